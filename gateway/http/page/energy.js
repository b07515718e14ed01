// The chart of energy by day, month or year. Its dates are the site's, and are held here as midnights in UTC.

import { query, resource } from "./api.js";
import { bars, chart } from "./chart.js";
import { h } from "./dom.js";
import { DASH, energy, text } from "./format.js";

const named = (options) => new Intl.DateTimeFormat(undefined, { timeZone: "UTC", ...options }).format;

/** `back` gives the first day of the period that lies `n` before the one with the given day. */
const PERIODS = {
  day: {
    title: "Days", size: 10, count: 30, tickEvery: 7, back: (y, m, d, n) => Date.UTC(y, m, d - n),
    tick: named({ day: "numeric", month: "short" }), label: named({ weekday: "short", day: "numeric", month: "short", year: "numeric" }),
  },
  month: {
    title: "Months", size: 7, count: 12, tickEvery: 2, back: (y, m, d, n) => Date.UTC(y, m - n),
    tick: named({ month: "short" }), label: named({ month: "long", year: "numeric" }),
  },
  year: {
    title: "Years", size: 4, count: 10, tickEvery: 2, back: (y, m, d, n) => Date.UTC(y - n),
    tick: named({ year: "numeric" }), label: named({ year: "numeric" }),
  },
};

/** The periods on show, `page` screens before the one that ends with today. */
function spanOf(period, today, page) {
  const [year, month, day] = today.split("-").map(Number);
  return Array.from({ length: period.count }, (_, i) => {
    const start = period.back(year, month - 1, day, (page + 1) * period.count - 1 - i);
    return { start, date: new Date(start).toISOString().slice(0, period.size) };
  });
}

function energyData(period, span, rows, key, today) {
  const items = span.map(({ start, date }, i) => {
    const row = rows.find((one) => one.date === date);
    const value = row?.[key] ?? null;
    const amount = `${row?.partial ? "at least " : ""}${text(energy(value))}${today.startsWith(date) ? " so far" : ""}`;
    return { x: (i + 0.5) / span.length, start, value, partial: row?.partial, label: `${period.label(start)} · ${value === null ? DASH : amount}` };
  });
  const since = items.slice(items.findIndex((item) => item.value !== null));
  const whole = since.every((item) => item.value !== null && !item.partial);
  return {
    items: items.some((item) => item.value !== null) ? items : [],
    ticks: items.filter((_, i) => i % period.tickEvery === 1).map(({ x, start }) => ({ x, label: period.tick(start) })),
    summary: `${whole ? "Total" : "At least"} ${text(energy(items.reduce((sum, item) => sum + (item.value ?? 0), 0)))}`,
  };
}

export function energyChart(redraw) {
  const fetched = resource(redraw);
  const draw = chart({ id: "energy", draw: bars, least: 1, scale: (most) => (most >= 1e3 ? [1e3, "MWh"] : [1, "kWh"]) }, redraw);
  const shown = { period: "day", page: 0, direction: null };

  function show(change) {
    Object.assign(shown, change);
    redraw();
  }

  const button = (label, attributes, change) => h("button", { class: "button", ...attributes, onclick: () => show(change) }, label);

  /** `meter` is the device, if it is one. */
  return ({ status, live }, serial, meter) => {
    const period = PERIODS[shown.period];
    const span = spanOf(period, status.today, shown.page);
    const all = { serial, period: shown.period };
    const { answer, failed } = fetched(`api/energy?${query({ ...all, from: span[0].date, to: span.at(-1).date })}`, live ? 20 : Infinity);
    const direction = meter && (shown.direction ?? (meter.values.role === "pv" ? "exported" : "imported"));
    const data = energyData(period, span, answer ?? [], direction ? `energy_${direction}` : "energy", status.today);
    return draw({
      ...data,
      title: `Energy${direction ? ` ${direction}` : ""} per ${shown.period}`,
      empty: answer ? "No energy is recorded for this time." : failed ? "The energy cannot be read." : "Loading…",
      key: data.items.some((item) => item.partial && item.value !== null) &&
        h("p", { class: "key" }, `A pale bar is a ${shown.period} recorded in part.`),
      tools: h("div", { class: "tools" },
        Object.entries(PERIODS).map(([name, { title }]) =>
          button(title, { key: name, "aria-pressed": String(name === shown.period) }, { period: name, page: 0 })),
        button("‹", { key: "earlier", "aria-label": "Earlier", disabled: answer?.length === 0 && span[0].date < "2020" }, { page: shown.page + 1 }),
        button("›", { key: "later", "aria-label": "Later", disabled: shown.page === 0 }, { page: shown.page - 1 }),
        direction && button(direction === "imported" ? "Export" : "Import", { key: "direction" },
          { direction: direction === "imported" ? "exported" : "imported" }),
        h("a", { href: `api/energy.csv?${query(all)}`, download: true, "aria-label": `Energy per ${shown.period} as CSV` }, "CSV")),
    });
  };
}
