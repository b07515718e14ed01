// The charts of today and of the last 30 days, for the plant or one device.

import { get, query } from "./api.js";
import { area, bars, chart } from "./chart.js";
import { energyPerDay, midnights, stepFor } from "./days.js";
import { h } from "./dom.js";
import { DASH, clock, day, duration, energy, isKnown, power, secondsOf, text, weekday } from "./format.js";
import { section } from "./parts.js";

const DAYS = 30;
const TODAY_STEP = 60;
const BALANCE = { load_power: "Consumption", grid_power: "Grid" };
/** Watts. A meter's peaks fall between the samples, so they cannot say how fast its counters may rise. */
const MOST_METERED = 2e6;

/** One query's samples, fetched again when the query changes or they are older than `life` seconds. */
function series(redraw) {
  let held = {};
  return (fields, life) => {
    const path = `api/history?${query(fields)}`;
    if (held.path !== path) held = { path, samples: null, asked: -Infinity };
    const mine = held;
    if (!mine.busy && performance.now() - mine.asked > 1000 * (mine.failed ? 5 : life)) {
      Object.assign(mine, { busy: true, asked: performance.now() });
      get(path, 30000)
        .then((rows) => rows.map((row) => ({ ...row, time: secondsOf(row.time) })).sort((a, b) => a.time - b.time))
        .then((samples) => ({ samples, failed: false }), () => ({ failed: true }))
        .then((outcome) => {
          Object.assign(mine, outcome, { busy: false });
          redraw();
        });
    }
    return mine;
  };
}

function powerData(samples, [start, end], spacing, meter) {
  const x = (time) => (time - start) / (end - start);
  const beside = Object.keys(BALANCE).filter((name) => samples.some((sample) => isKnown(sample[name])));
  const read = (sample) => ["ac_power", ...beside].some((name) => isKnown(sample?.[name]));
  const items = samples.flatMap((sample, i) => {
    const last = samples[i - 1];
    if (!read(sample)) return [];
    return {
      x: x(sample.time), time: sample.time, value: sample.ac_power,
      others: Object.fromEntries(beside.map((name) => [name, sample[name]])),
      afterGap: !read(last) || sample.time - last.time > 2.5 * spacing,
      get label() {
        const others = beside.map((name) => `${BALANCE[name].toLowerCase()} ${text(power(sample[name]))}`);
        return [clock(sample.time), text(power(sample.ac_power)), ...others].join(" · ");
      },
    };
  });
  const size = (item) => (meter ? Math.abs(item.value) : item.value);
  const peak = items.reduce((best, item) => (size(item) > size(best) ? item : best), { value: 0 });
  const hour = (n) => new Date(start * 1000).setHours(n) / 1000;
  return {
    items,
    ticks: [4, 8, 12, 16, 20].map((n) => ({ x: x(hour(n)), label: clock(hour(n)) })),
    summary: size(peak) > 0 ? `Peak ${text(power(peak.value))} at ${clock(peak.time)}` : meter ? "No power yet" : "No output yet",
    key: beside.length > 0 && h("p", { class: "key" }, h("span", {}, "Production"),
      beside.map((name) => h("span", { class: name }, BALANCE[name]))),
  };
}

function energyData(days) {
  const items = days.map(({ start, energy: value, partial }, i) => {
    const amount = `${partial ? "at least " : ""}${text(energy(value))}${i === DAYS - 1 ? " so far" : ""}`;
    return { x: (i + 0.5) / DAYS, start, value, partial, label: `${weekday(start)} · ${value === null ? DASH : amount}` };
  });
  const whole = days.every((one) => one.energy !== null && !one.partial);
  return {
    items: days.some((one) => one.energy !== null) ? items : [],
    ticks: items.filter((_, i) => i % 7 === 1).map(({ x, start }) => ({ x, label: day(start) })),
    summary: `${whole ? "Total" : "At least"} ${text(energy(days.reduce((sum, one) => sum + (one.energy ?? 0), 0)))}`,
  };
}

export function historySection(redraw) {
  const [todaySeries, monthSeries] = [series(redraw), series(redraw)];
  const todayChart = chart({
    id: "today", draw: area, least: 100,
    scale: (most) => (most >= 1e6 ? [1e6, "MW"] : most >= 1e3 ? [1e3, "kW"] : [1, "W"]),
  }, redraw);
  const monthChart = chart({
    id: "month", draw: bars, least: 1,
    scale: (most) => (most >= 1e3 ? [1e3, "MWh"] : [1, "kWh"]),
  }, redraw);
  let serial = "plant";

  function choose(other) {
    serial = other;
    redraw();
  }

  function view({ status, live }) {
    const interval = status.store.history_interval;
    if (!isKnown(interval)) {
      return section("history", "History", null, h("p", { class: "card empty" },
        "History is off. Remove ", h("code", {}, "history: off"), " from the configuration to get charts."));
    }
    const devices = [...status.inverters, ...status.meters];
    const device = devices.find((one) => one.serial === serial);
    const meter = status.meters.includes(device);
    const counted = !meter ? "total" : device.values.role === "pv" ? "exported" : "imported";
    const withTotal = (samples) => samples.map((sample) => ({ ...sample, energy_total: sample[`energy_${counted}`] }));
    if (!device) serial = "plant";
    const now = secondsOf(status.time);
    const bounds = midnights(now, DAYS);
    const [midnight, to] = bounds.slice(-2);
    const step = stepFor(bounds);
    const spacing = Math.max(step, interval);
    const today = todaySeries({ serial, from: midnight, to, step: TODAY_STEP }, live ? Math.min(Math.max(interval, 5), 60) : Infinity);
    // From a day earlier, for the total at the first midnight.
    const month = monthSeries({ serial, from: bounds[0] - 86400, to: midnight, step }, live ? 3600 : Infinity);
    const rated = (device ?? status.plant).values.rated_power ?? (meter ? MOST_METERED : 0);
    const loaded = today.samples && month.samples;
    const days = loaded ? energyPerDay([...withTotal(month.samples), ...lastOfEach(withTotal(today.samples), step)],
      bounds, now, spacing, Math.max(rated, ...today.samples.map((sample) => sample.ac_power ?? 0))) : [];
    const empty = (ready, message) => (ready ? message : today.failed || month.failed ? "The history cannot be read." : "Loading…");

    const tools = h("div", { class: "tools" },
      h("select", { "aria-label": "Show the history of", value: serial, onchange: (event) => choose(event.target.value) },
        h("option", { value: "plant" }, "Whole plant"),
        devices.map((one) => h("option", { key: one.serial, value: one.serial }, one.name))),
      h("a", { class: "button", href: `api/history.csv?${query({ serial })}`, download: true }, "Download CSV"));
    return section("history", "History", tools, h("div", { class: "charts" },
      todayChart({
        title: "Power today", ...powerData(today.samples ?? [], [midnight, to], Math.max(TODAY_STEP, interval), meter),
        empty: empty(today.samples, `Nothing recorded today. A sample is taken every ${duration(interval)}.`),
      }),
      monthChart({
        title: `Energy${meter ? ` ${counted}` : ""}, last ${DAYS} days`, ...energyData(days),
        empty: empty(loaded, "No energy recorded yet."),
      })),
    days.some((one) => one.partial && one.energy !== null) &&
      h("p", { class: "legend" }, "A pale bar is a day recorded in part, and a dash a day with no record."));
  }

  return { view, choose };
}

/** Thins as the gateway does, but keeps the first total too: on the first day there is no earlier one. */
function lastOfEach(samples, step) {
  const read = samples.filter((sample) => isKnown(sample.energy_total) && isKnown(sample.ac_power));
  return read.filter((sample, i) => i === 0 || Math.floor(sample.time / step) !== Math.floor(read[i + 1]?.time / step));
}
