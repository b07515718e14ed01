// A card for each inverter, with all its points on demand.

import { get } from "./api.js";
import { h } from "./dom.js";
import { DASH, amount, energy, exact, isKnown, number, power, text, words } from "./format.js";
import { badge, fact, figure, gauge, problem, section } from "./parts.js";

const CARDS_AT_A_TIME = 24;
const SEARCH_ABOVE = 8;
const GROUPS = { state: "Live values", info: "Identity", settings: "Settings", status: "Communication", logs: "Logs" };
const TONES = { producing: "good", starting: "warn", throttled: "warn", fault: "bad" };

export const isTroubled = ({ link, values }) => link === "lost" || values.state === "fault" || values.faults?.length > 0;

function condition({ link, values: { state } }) {
  if (link === null) return badge("idle", DASH);
  if (link !== "online") return badge(link === "lost" ? "bad" : "idle", words(link));
  return badge(TONES[state] ?? "idle", state && state !== "unknown" ? words(state) : "Online");
}

function mainValues({ link, values }) {
  const numbered = (pattern) => Object.keys(values).filter((name) => pattern.test(name)).sort().map((name) => values[name]);
  const joined = (all, unit) => {
    const fitted = all.slice(0, all.findLastIndex(isKnown) + 1);
    return fitted.length > 0 ? `${fitted.map((one) => number(one)).join(" / ")} ${unit}` : DASH;
  };
  return [
    fact("Today", text(energy(values.energy_today)), "energy_today"),
    fact("Lifetime", text(energy(values.energy_total)), "energy_total"),
    fact("PV", joined(numbered(/^pv\d+_voltage$/), "V")),
    fact("Grid", joined(numbered(/^ac_voltage_l\d$/), "V")),
    fact("Frequency", text(amount(values.ac_frequency, "Hz", 2)), "ac_frequency"),
    fact("Temperature", text(amount(values.temperature, "°C", 0, 1)), "temperature"),
    isKnown(values.power_limit) && values.power_limit < 100 && fact("Power limit", exact(values.power_limit, "%")),
    fact("Link", link ?? DASH, "link"),
  ];
}

function allPoints(points, vocabulary, live) {
  return Object.entries(GROUPS).map(([group, title]) => {
    const rows = Object.entries(points).filter(([name]) => (vocabulary[name]?.group ?? "state") === group);
    return rows.length > 0 && h("div", { key: group }, h("h4", {}, title), h("dl", { class: "facts" },
      rows.map(([name, { value, quality }]) => fact(h("span", { title: name }, vocabulary[name]?.title ?? name), [
        live && ["kept", "assumed"].includes(quality) && h("small", {}, `${quality} `),
        exact(live ? value : null, vocabulary[name]?.unit),
      ], name))));
  });
}

export function invertersSection(redraw, showHistory) {
  /** By serial number, for each open card: its points, or null while there are none to show. */
  const opened = new Map();
  const filter = { search: "", troubled: false, most: CARDS_AT_A_TIME };
  let vocabulary = null;

  async function load(serial) {
    let points = null;
    try {
      vocabulary ??= await get("api/points");
      ({ points } = await get(`api/inverters/${encodeURIComponent(serial)}`));
    } catch {
      // The card says so, and the next refresh tries again.
    }
    if (opened.has(serial)) opened.set(serial, points);
  }

  function toggle(serial, open) {
    if (!open) opened.delete(serial);
    else if (!opened.has(serial)) {
      opened.set(serial, null);
      load(serial).then(redraw);
    }
    redraw();
  }

  function narrow(change) {
    Object.assign(filter, change);
    redraw();
  }

  function card(inverter, { status, live }) {
    const { serial, name, unit, values } = inverter;
    const points = opened.get(serial);
    const make = [values.manufacturer, values.model].filter(Boolean).join(" ");
    return h("article", { key: serial, class: isTroubled(inverter) ? "card troubled" : "card", "data-serial": serial },
      h("h3", {}, name),
      h("p", { class: "note" }, make || DASH),
      h("div", { class: "output" }, figure("ac_power", power(values.ac_power)), condition(inverter)),
      gauge(values.ac_power, values.rated_power),
      problem(values.faults?.map(words).join(", ")),
      h("dl", { class: "facts main" }, mainValues(inverter)),
      h("p", { class: "note place" }, [name !== serial && serial, values.bus, unit > 0 && `unit ${unit}`].filter(Boolean).join(" · ")),
      h("footer", {},
        h("details", { open: opened.has(serial), ontoggle: (event) => toggle(serial, event.target.open) },
          h("summary", { "aria-label": `All points of ${name}` }, "All points"),
          opened.has(serial) && h("div", { class: "scroller points", tabindex: 0, role: "group", "aria-label": `Points of ${name}` },
            points ? allPoints(points, vocabulary, live) : h("p", { class: "note" }, "Waiting for the gateway…"))),
        isKnown(status.store.history_interval) &&
          h("a", { href: "#history", "aria-label": `Charts of ${name}`, onclick: () => showHistory(serial) }, "Charts")));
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
    const rest = matching.length - filter.most;
    const tools = (all.length > SEARCH_ABOVE || sought !== "" || filter.troubled) && h("div", { class: "tools" },
      h("label", {}, h("input", { type: "checkbox", onchange: (event) => narrow({ troubled: event.target.checked }) }), "Problems only"),
      h("input", {
        type: "search", placeholder: "Name, serial, model or bus", "aria-label": "Find an inverter",
        oninput: (event) => narrow({ search: event.target.value }),
      }));
    return section("inverters", "Inverters", tools,
      matching.length === 0 && h("p", { class: "card empty" }, all.length === 0 ? nothingYet(model) : "No inverter matches."),
      h("div", { class: "cards" }, matching.slice(0, filter.most).map((one) => card(one, model))),
      rest > 0 && h("button", { class: "button more", onclick: () => narrow({ most: 2 * filter.most }) },
        `Show more (${number(rest)} left)`));
  }

  function refresh(status) {
    for (const serial of opened.keys()) {
      if (!status.inverters.some((one) => one.serial === serial)) opened.delete(serial);
    }
    return Promise.all([...opened.keys()].map(load));
  }

  return { view, refresh };
}
