// Each bus's problem, counts and last frames.

import { h } from "./dom.js";
import { DASH, exact, instant, number, secondsOf } from "./format.js";
import { badge, fact, problem, section } from "./parts.js";

const REJECTIONS = {
  checksum: "Bad checksum", truncated: "Truncated", malformed: "Malformed",
  foreign: "Foreign", unexpected: "Unexpected", noise: "Noise bytes",
};

function condition(bus, live) {
  if (!live) return badge("idle", DASH);
  if (!bus.up) return badge("bad", "Port down");
  if (bus.state === "yielding") return badge("warn", "Yielding");
  if (bus.problem) return badge("warn", "Trouble");
  if (bus.state === "searching") return badge("idle", `Searching ${bus.search_percent}%`);
  if (bus.state === "polling") return badge("good", "Polling");
  if (bus.state === "detecting") return badge("idle", "Detecting");
  return badge(bus.listen_only && bus.protocol ? "good" : "idle", "Listening");
}

function frame({ time, sent, hex, summary, fields, readings }) {
  const pairs = [...fields.map(({ name, value }) => [name, value]), ...Object.entries(readings)];
  return h("li", { key: `${time} ${hex}` },
    h("p", {}, h("time", {}, instant(secondsOf(time))), h("span", { class: "way" }, sent ? "sent" : "heard"), h("b", {}, summary)),
    h("dl", {}, pairs.map(([name, value]) => h("div", {}, h("dt", {}, name), h("dd", {}, exact(value))))),
    h("code", {}, hex));
}

export function busesSection(redraw) {
  /** By bus name, for each open list: { frames, paused, element }. */
  const opened = new Map();

  function frames(bus, live) {
    const list = opened.get(bus.name);
    if (!list) return null;
    // Twenty frames can pass in a second, so the list also holds still for someone who is reading or copying.
    const selection = getSelection();
    const inUse = list.element.querySelector(".frames")?.scrollTop > 0 ||
      (!selection.isCollapsed && list.element.contains(selection.anchorNode));
    if (!list.paused && !inUse) list.frames = [...bus.frames].reverse();
    const pause = (event) => {
      list.paused = event.target.checked;
      redraw();
    };
    return [
      h("div", { class: "tools" },
        h("label", {}, h("input", { type: "checkbox", onchange: pause }), "Pause"),
        h("span", { class: "note" }, live && !list.paused && !inUse ? "Newest first" : "Not updating")),
      list.frames.length === 0 ? h("p", { class: "note" }, "No frame yet.")
        : h("ol", { class: "scroller frames", tabindex: 0, "aria-label": `Frames on ${bus.name}` }, list.frames.map(frame)),
    ];
  }

  function card(bus, live) {
    const counter = (label, value, name) => fact(label, number(live ? value : null), name);
    const toggle = ({ target }) => {
      if (target.open) opened.set(bus.name, { frames: [], paused: false, element: target });
      else opened.delete(bus.name);
      redraw();
    };
    return h("article", { key: bus.name, class: live && !bus.up ? "card troubled" : "card", "data-bus": bus.name },
      h("header", {}, h("h3", {}, bus.name), condition(bus, live)),
      h("p", { class: "note" }, [bus.port, bus.protocol, bus.listen_only && "listening only"].filter(Boolean).join(" · ")),
      live && problem(bus.problem),
      h("dl", { class: "counts" },
        counter("Requests", bus.requests, "requests"), counter("Replies", bus.replies, "replies"),
        counter("Timeouts", bus.timeouts, "timeouts"), counter("Late replies", bus.late_replies, "late_replies"),
        Object.entries(bus.rejected).map(([reason, n]) => counter(REJECTIONS[reason] ?? reason, n, reason))),
      h("footer", {}, h("details", { ontoggle: toggle },
        h("summary", { "aria-label": `Last frames on ${bus.name}` }, "Last frames"), frames(bus, live))));
  }

  return ({ status, live }) =>
    section("buses", "Buses", null, h("div", { class: "cards wide" }, status.buses.map((bus) => card(bus, live))));
}
