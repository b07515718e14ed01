// Where the values go: Modbus clients, the broker and the store.

import { h } from "./dom.js";
import { DASH, count, duration, isKnown, number } from "./format.js";
import { badge, fact, problem, section } from "./parts.js";

function clients(all) {
  const row = (tag, cells, key) => h("tr", { key }, cells.map((cell) => h(tag, {}, cell)));
  return all.length > 0 && h("div", { class: "scroller", tabindex: 0, role: "group", "aria-label": "Modbus clients" },
    h("table", {},
      h("thead", {}, row("th", ["Client", "Requests", "For", "Idle"])),
      h("tbody", {}, all.map((one) =>
        row("td", [one.address, number(one.requests), duration(one.connected_for), duration(one.idle_for)], one.address)))));
}

export function outputsSection({ status: { modbus, mqtt, store }, live }) {
  const card = (id, title, [tone, label], note, ...content) =>
    h("article", { class: "card", id },
      h("header", {}, h("h3", {}, title), live ? badge(tone, label) : badge("idle", DASH)),
      h("p", { class: "note" }, note), content);
  const counter = (label, value) => h("dl", { class: "facts" }, fact(label, number(live ? value : null)));
  const off = ["idle", "Off"];
  const interval = store.history_interval;

  return section("outputs", "Outputs", null, h("div", { class: "cards wide" },
    modbus.listeners.length === 0 ? card("modbus", "Modbus-TCP", off, "Turned off in the configuration")
      : card("modbus", "Modbus-TCP", modbus.clients.length > 0 ? ["good", count(modbus.clients.length, "client")] : ["idle", "No client"],
        modbus.listeners.join(", "), counter("Requests", modbus.requests), live && clients(modbus.clients)),
    modbus.serial.map((line, i) => card(`rtu-${i}`, "Modbus RTU",
      !line.up ? ["bad", "Port down"] : line.requests > 0 ? ["good", "Serving"] : ["idle", "No request"],
      line.port, live && problem(line.problem), counter("Requests", line.requests))),
    !mqtt ? card("mqtt", "MQTT", off, "No broker is configured")
      : card("mqtt", "MQTT", mqtt.connected ? ["good", "Connected"] : ["bad", "Not connected"], mqtt.url,
        live && problem(mqtt.problem), counter("Messages published", mqtt.published)),
    card("store", "Store", store.saving ? ["good", "Saving"] : ["bad", "Not saving"], "Identities, totals and history",
      live && problem(store.problem),
      h("dl", { class: "facts" }, fact("History", isKnown(interval) ? `a sample every ${duration(interval)}` : "off")))));
}
