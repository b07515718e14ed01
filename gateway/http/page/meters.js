// A card for each meter. A plant without one has no such section.

import { deviceCards, series } from "./devices.js";
import { h } from "./dom.js";
import { DASH, amount, direction, energy, power, text, words } from "./format.js";
import { badge, fact, figure, section } from "./parts.js";

const ROLES = { grid: "The grid", pv: "Production", other: "A circuit" };

function condition({ link, values }) {
  if (link === null) return badge("idle", DASH);
  return link === "lost" ? badge("bad", "Lost") : badge("good", direction(values.ac_power) ?? words(link));
}

export function metersSection(redraw, showHistory) {
  const cards = deviceCards("meters", redraw, showHistory);

  function card(meter, model) {
    const { values } = meter;
    return cards.card(meter, model,
      h("div", { class: "output" }, figure("ac_power", power(values.ac_power)), condition(meter)),
      h("dl", { class: "facts main" },
        fact("Imported", text(energy(values.energy_imported)), "energy_imported"),
        fact("Exported", text(energy(values.energy_exported)), "energy_exported"),
        "ac_power_l3" in values && fact("Phases", series(values, /^ac_power_l\d$/, "W")),
        fact("Voltage", series(values, /^ac_voltage_l\d$/, "V")),
        fact("Frequency", text(amount(values.ac_frequency, "Hz", 2)), "ac_frequency"),
        fact("Measures", ROLES[values.role] ?? DASH, "role")));
  }

  const view = (model) => model.status.meters.length > 0 &&
    section("meters", "Meters", null, h("div", { class: "cards" }, model.status.meters.map((one) => card(one, model))));

  return { view, refresh: cards.refresh };
}
