// The inverters, as cards or as a table.

import { deviceCards, isTroubled, series } from "./devices.js";
import { h } from "./dom.js";
import { DASH, amount, energy, exact, isKnown, number, power, text, words } from "./format.js";
import { badge, fact, figure, gauge, problem, section } from "./parts.js";
import { sortableTable } from "./table.js";

const CARDS_AT_A_TIME = 24;
const ROWS_AT_A_TIME = 100;
const SEARCH_ABOVE = 8;
const TONES = { producing: "good", starting: "warn", throttled: "warn", fault: "bad" };

function condition({ link, problems, values: { state } }) {
  if (link === null) return badge("idle", DASH);
  if (link !== "online") return badge(link === "lost" ? "bad" : "idle", words(link));
  if (problems.includes("low_yield") && state !== "fault") return badge("warn", "Low yield");
  return badge(TONES[state] ?? "idle", state && state !== "unknown" ? words(state) : "Online");
}

function mainValues({ link, values }) {
  return [
    fact("Today", text(energy(values.energy_today)), "energy_today"),
    fact("Lifetime", text(energy(values.energy_total)), "energy_total"),
    fact("PV", series(values, /^pv\d+_voltage$/, "V")),
    fact("Grid", series(values, /^ac_voltage_l\d$/, "V")),
    fact("Frequency", text(amount(values.ac_frequency, "Hz", 2)), "ac_frequency"),
    fact("Temperature", text(amount(values.temperature, "°C", 0, 1)), "temperature"),
    isKnown(values.power_limit) && values.power_limit < 100 && fact("Power limit", exact(values.power_limit, "%")),
    fact("Link", link ?? DASH, "link"),
  ];
}

/** Today's energy for each kW of rated power, by which inverters of any size can be compared. */
const fullHours = ({ values }) => (isKnown(values.energy_today) && values.rated_power > 0 ? (1000 * values.energy_today) / values.rated_power : null);

function columns(showHistory) {
  const point = (title, name, shown, wide) =>
    ({ title, wide, value: (one) => one.values[name], cell: (one) => text(shown(one.values[name])) });
  return [
    { title: "Name", value: (one) => one.name, cell: (one) => h("a", { href: "#history", onclick: () => showHistory(one.serial) }, one.name) },
    { title: "State", value: (one) => `${isTroubled(one) ? 0 : 1} ${one.link} ${one.values.state}`, cell: condition },
    point("Power", "ac_power", power),
    point("Today", "energy_today", energy, true),
    { title: "kWh per kW", wide: true, value: fullHours, cell: (one) => number(fullHours(one), 2) },
    point("Lifetime", "energy_total", energy, true),
    point("Temperature", "temperature", (value) => amount(value, "°C"), true),
    point("Bus", "bus", (value) => [value ?? DASH], true),
  ];
}

export function invertersSection(redraw, showHistory) {
  const cards = deviceCards("inverters", redraw, showHistory);
  const table = sortableTable("Inverters", columns(showHistory), redraw);
  const filter = { search: "", troubled: false, screens: 1, asTable: null };

  function narrow(change) {
    Object.assign(filter, change);
    redraw();
  }

  function card(inverter, model) {
    const { values } = inverter;
    return cards.card(inverter, model,
      h("div", { class: "output" }, figure("ac_power", power(values.ac_power)), condition(inverter)),
      gauge(values.ac_power, values.rated_power),
      problem(values.faults?.map(words).join(", ")),
      h("dl", { class: "facts main" }, mainValues(inverter)));
  }

  function nothingYet({ status, live }) {
    if (!live) return "No inverter was known at the last contact.";
    if (status.buses.every((bus) => !bus.up)) return "No inverter can be found while the port is down. The cause is under Buses.";
    return "No inverter has answered yet. Most are silent without daylight; they appear here once they answer.";
  }

  function view(model) {
    const all = model.status.inverters;
    const sought = filter.search.trim().toLowerCase();
    const matching = all.filter((one) => (!filter.troubled || !model.live || isTroubled(one)) &&
      [one.name, one.serial, one.values.manufacturer, one.values.model, one.values.bus].join(" ").toLowerCase().includes(sought));
    const asTable = filter.asTable ?? all.length > CARDS_AT_A_TIME;
    const most = filter.screens * (asTable ? ROWS_AT_A_TIME : CARDS_AT_A_TIME);
    const rest = matching.length - most;
    const many = all.length > SEARCH_ABOVE || sought !== "" || filter.troubled;
    const tools = all.length > 1 && h("div", { class: "tools" }, many && [
      h("label", {}, h("input", { type: "checkbox", onchange: (event) => narrow({ troubled: event.target.checked }) }), "Problems only"),
      h("input", {
        type: "search", placeholder: "Name, serial, model or bus", "aria-label": "Find an inverter",
        oninput: (event) => narrow({ search: event.target.value }),
      })],
    h("button", { class: "button", onclick: () => narrow({ asTable: !asTable, screens: 1 }) }, asTable ? "Show cards" : "Show table"));
    return section("inverters", "Inverters", tools,
      matching.length === 0 && h("p", { class: "card empty" }, all.length === 0 ? nothingYet(model) : "No inverter matches."),
      asTable && matching.length > 0
        ? table(matching, most, ({ serial }) => ({ key: serial, "data-serial": serial }))
        : h("div", { class: "cards" }, matching.slice(0, most).map((one) => card(one, model))),
      rest > 0 && h("button", { class: "button more", onclick: () => narrow({ screens: 2 * filter.screens }) },
        `Show more (${number(rest)} left)`));
  }

  return { view, refresh: cards.refresh };
}
