// The plant's figures, and whatever needs attention.

import { h } from "./dom.js";
import { DASH, count, direction, energy, isKnown, number, power, text } from "./format.js";
import { gridNotices } from "./grid.js";
import { figure, gauge } from "./parts.js";

function some(names) {
  return names.slice(0, 3).join(", ") + (names.length > 3 ? ` and ${names.length - 3} more` : "");
}

/** Each is [tone, section, message]. */
export function notices({ buses, grid, inverters, meters, modbus, mqtt, store, warnings }) {
  const about = (things, tone, target, message) =>
    things.length > 0 && [tone, target, `${message}: ${some(things.map((thing) => thing.name))}`];
  return [
    about(buses.filter((bus) => !bus.up), "bad", "buses", "Port down"),
    about(inverters.filter((one) => one.link === "lost"), "bad", "inverters", "Not answering"),
    about(inverters.filter((one) => one.problems.includes("fault")), "bad", "inverters", "Reporting a fault"),
    about(inverters.filter((one) => one.problems.includes("low_yield")), "warn", "events", "Low yield"),
    about(meters.filter((one) => one.link === "lost"), "bad", "meters", "Not answering"),
    ...gridNotices(grid),
    ...modbus.serial.map((line) => line.problem && [line.up ? "warn" : "bad", "outputs", `Trouble with Modbus RTU: ${line.port}`]),
    about(buses.filter((bus) => bus.up && bus.problem), "warn", "buses", "Trouble on the bus"),
    mqtt && !mqtt.connected && ["warn", "outputs", "The MQTT broker is not connected"],
    mqtt?.connected && mqtt.problem && ["warn", "outputs", "Trouble with the MQTT broker"],
    store.problem && (store.saving ? ["warn", "outputs", "The stored state was damaged"] : ["bad", "outputs", "State cannot be saved"]),
    ...warnings.map((warning) => ["warn", "inverters", warning]),
  ].filter(Boolean);
}

export function plantSection({ status, live }) {
  const { inverters, meters, plant: { values, balanced } } = status;
  const metered = meters.filter((one) => one.values.role === "pv");
  const having = (link) => inverters.filter((one) => one.link === link).length;
  const night = inverters.length > 0 && having("asleep") === inverters.length;
  const incomplete = (message) => h("p", { class: "note incomplete" }, `Incomplete: ${message}`);
  const note = (message) => h("p", { class: "note" }, message);
  const tile = (title, ...content) => h("div", { class: "tile" }, h("h2", {}, title), content);

  function powerNote() {
    if (inverters.length + metered.length === 0) return note("No inverter yet");
    if (values.power_complete === 0) {
      const missing = inverters.filter((one) => !isKnown(one.values.ac_power)).length;
      return incomplete(missing > 0 ? `no reading from ${count(missing, "inverter")}` : `not every ${metered.length > 0 ? "device" : "inverter"} has answered yet`);
    }
    if (metered.length > 0) return note(`From ${count(having("online"), "inverter")} and ${count(metered.length, "meter")}`);
    if (night) return note("All inverters are asleep");
    if (!values.rated_power || !isKnown(values.ac_power)) return note(`From ${count(having("online"), "inverter")}`);
    return note(`${number((100 * values.ac_power) / values.rated_power)}% of ${text(power(values.rated_power))}`);
  }

  /** A new gateway has no counters for the plant until its search is over, which can take minutes. */
  function counter(name) {
    const known = inverters.map((one) => one.values[name]).filter(isKnown);
    const provisional = !isKnown(values[name]) && known.length > 0;
    return [
      figure(name, energy(provisional ? known.reduce((sum, one) => sum + one) : values[name])),
      provisional && note("From the inverters found so far"),
    ];
  }

  function todayNote() {
    if (!inverters.some((one) => isKnown(one.values.energy_today))) return null;
    const missing = inverters.filter((one) => one.link === "lost" || !isKnown(one.values.energy_today)).length;
    if (missing > 0) return incomplete(`${count(missing, "inverter")} not up to date`);
    return night && note("Kept until the inverters wake");
  }

  function loadNote() {
    const { load_power: load, grid_power: grid, ac_power: made } = values;
    if (!isKnown(load)) return note(isKnown(grid) ? "Needs a fresh reading from all that produces" : "Needs the grid meter");
    return load > 0 && note(`${number(100 * Math.min(Math.max(made / load, 0), 1))}% from the plant`);
  }

  const gridNote = () => (isKnown(values.grid_power) ? note(direction(values.grid_power) ?? "In balance")
    : h("p", { class: "note incomplete" }, "No fresh reading from the meter"));

  const absent = ["asleep", "lost"].filter(having).map((link) => `${having(link)} ${link}`).join(", ");
  return h("section", { key: "plant", id: "plant", "aria-label": "Plant" },
    live && notices(status).map(([tone, target, message]) => h("a", { class: `notice ${tone}`, href: `#${target}` }, message)),
    h("div", { class: balanced ? "card tiles balanced" : "card tiles" },
      tile(balanced ? "Production" : "Power now", figure("ac_power", power(values.ac_power)),
        values.rated_power > 0 && gauge(values.ac_power, values.rated_power), live && powerNote()),
      balanced && [
        tile("Consumption", figure("load_power", power(values.load_power)), live && loadNote()),
        tile("Grid", figure("grid_power", power(values.grid_power)), live && gridNote()),
      ],
      tile("Energy today", counter("energy_today"), live && todayNote()),
      tile("Lifetime", counter("energy_total")),
      tile("Inverters online",
        figure("online", live ? [number(having("online")), `of ${number(inverters.length)}`] : [DASH]),
        absent !== "" && note(absent))));
}
