// The export limit, and the meters that the gateway plays.

import { h } from "./dom.js";
import { DASH, isKnown, number, power, text } from "./format.js";
import { badge, fact, problem, section } from "./parts.js";

const watts = (value) => text(power(value));

/** Each is [tone, section, message], as in plant.js. */
export const gridNotices = (grid) => (!grid ? [] : [
  grid.problem && ["warn", "grid", "No reading from the grid's topic"],
  grid.export?.problem && ["bad", "grid", "Trouble with the export limit"],
  ...grid.serve.map((line) => line.problem && [line.up ? "warn" : "bad", "grid", `Trouble playing the meter: ${line.port}`]),
]);

export function gridSection({ status: { grid, inverters }, live }) {
  if (!grid) return null;
  const card = (id, title, [tone, label], note, trouble, ...facts) =>
    h("article", { class: "card", id },
      h("header", {}, h("h3", {}, title), live ? badge(tone, label) : badge("idle", DASH)),
      h("p", { class: "note" }, note), live && problem(trouble), live && h("dl", { class: "facts" }, facts));
  const nameOf = (serial) => inverters.find((one) => one.serial === serial)?.name ?? serial;

  const limitCard = (limit) => card("export", "Export limit",
    limit.regulating ? ["good", "Regulating"] : ["warn", "Not regulating"], `At most ${watts(limit.limit)}`, limit.problem,
    limit.inverters.map((one) =>
      fact(nameOf(one.serial), isKnown(one.limit) ? `limited to ${one.limit}%` : `not used: ${one.left_out}`, one.serial)));

  const lineCard = (line, i) => card(`serve-${i}`, `Playing the meter: ${line.as}`,
    !line.up ? ["bad", "Port down"] : line.silent ? ["warn", "Silent"] : isKnown(line.asked_every) ? ["good", "Serving"] : ["idle", "No request"],
    `${line.port}, address ${line.address}`, line.problem,
    fact("Asked by", line.asker ?? DASH, "asker"),
    fact("Every", isKnown(line.asked_every) ? `${line.asked_every.toFixed(2)} s` : DASH, "asked_every"),
    fact("Last served", watts(line.served_power), "served_power"),
    fact("Answered", number(line.requests)), fact("Not answered", number(line.unanswered)),
    fact("Reads", line.reads.join(", ") || DASH));

  return section("grid", "Grid", null, h("div", { class: "cards wide" },
    card("grid-source", "Grid power", isKnown(grid.power) ? ["good", "Fresh"] : ["bad", "Stale"],
      grid.source ? `From ${grid.source}` : "From the grid meter", grid.problem, fact("Import", watts(grid.power), "power")),
    grid.export && limitCard(grid.export), grid.serve.map(lineCard)));
}
