// The latest events, the newest first.

import { resource } from "./api.js";
import { h } from "./dom.js";
import { moment, secondsOf, words } from "./format.js";
import { badge, section } from "./parts.js";

const AT_FIRST = 8;
const TONES = { lost: "bad", fault: "bad", not_waking: "bad", low_yield: "warn", total_corrected: "warn", back: "good", fault_cleared: "good" };

export function eventsSection(redraw) {
  const fetched = resource(redraw);
  let most = AT_FIRST;
  let events = [];

  function showMore() {
    most *= 4;
    redraw();
  }

  return ({ status, live }) => {
    const { answer, failed } = fetched(`api/events?limit=${most + 1}`, live ? 4 : Infinity);
    events = answer ?? events;
    const names = new Map([["plant", "Plant"], ...[...status.inverters, ...status.meters].map((one) => [one.serial, one.name])]);
    return section("events", "Events", null,
      events.length === 0
        ? h("p", { class: "card note" }, answer ? "Nothing has happened that needs your attention." : failed ? "The events cannot be read." : "Loading…")
        : h("ol", { class: "card events" }, events.slice(0, most).map(({ time, serial, event, detail }) =>
          h("li", {},
            h("time", { datetime: time }, moment(secondsOf(time))), badge(TONES[event] ?? "idle", words(event)),
            h("span", {}, h("b", {}, names.get(serial) ?? serial), `: ${detail}`)))),
      events.length > most && h("button", { class: "button more", onclick: showMore }, "Show earlier events"));
  };
}
