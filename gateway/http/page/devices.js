// What the cards of inverters and meters share: the heading, the place, and all points on demand.

import { get } from "./api.js";
import { h } from "./dom.js";
import { DASH, exact, isKnown, number } from "./format.js";
import { fact } from "./parts.js";

const GROUPS = { state: "Live values", info: "Identity", settings: "Settings", status: "Communication", logs: "Logs" };

export const isTroubled = ({ link, problems }) => link === "lost" || problems.length > 0;

/** The points whose names match, such as those of the three phases, in one line. */
export function series(values, pattern, unit) {
  const all = Object.keys(values).filter((name) => pattern.test(name)).sort().map((name) => values[name]);
  const fitted = all.slice(0, all.findLastIndex(isKnown) + 1);
  return fitted.length > 0 ? `${fitted.map((one) => number(one)).join(" / ")} ${unit}` : DASH;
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

/** `kind` is "inverters" or "meters", as in the status and the routes. */
export function deviceCards(kind, redraw, showHistory) {
  /** By serial number, for each open card: its points, or null while there are none to show. */
  const opened = new Map();
  let vocabulary = null;

  async function load(serial) {
    let points = null;
    try {
      vocabulary ??= await get("api/points");
      ({ points } = await get(`api/${kind}/${encodeURIComponent(serial)}`));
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

  function card(device, { live }, ...content) {
    const { serial, name, unit, values } = device;
    const points = opened.get(serial);
    const make = [values.manufacturer, values.model].filter(Boolean).join(" ");
    return h("article", { key: serial, class: isTroubled(device) ? "card troubled" : "card", "data-serial": serial },
      h("h3", {}, name),
      h("p", { class: "note" }, make || DASH),
      content,
      h("p", { class: "note place" }, [name !== serial && serial, values.bus, unit > 0 && `unit ${unit}`].filter(Boolean).join(" · ")),
      h("footer", {},
        h("details", { open: opened.has(serial), ontoggle: (event) => toggle(serial, event.target.open) },
          h("summary", { "aria-label": `All points of ${name}` }, "All points"),
          opened.has(serial) && h("div", { class: "scroller points", tabindex: 0, role: "group", "aria-label": `Points of ${name}` },
            points ? allPoints(points, vocabulary, live) : h("p", { class: "note" }, "Waiting for the gateway…"))),
        h("a", { href: "#history", "aria-label": `Charts of ${name}`, onclick: () => showHistory(serial) }, "Charts")));
  }

  function refresh(status) {
    for (const serial of opened.keys()) {
      if (!status[kind].some((one) => one.serial === serial)) opened.delete(serial);
    }
    return Promise.all([...opened.keys()].map(load));
  }

  return { card, refresh };
}
