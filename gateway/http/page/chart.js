// A chart that is read with the pointer or the arrow keys. It is laid out in percent, so it needs no measuring.

import { h } from "./dom.js";
import { number } from "./format.js";

const percent = (share) => `${(100 * share).toFixed(2)}%`;

/** Round values from 0 to at least `most`. */
function levels(most) {
  const decade = 10 ** Math.floor(Math.log10(most / 4));
  const step = decade * [1, 2, 2.5, 5, 10].find((factor) => 4 * factor * decade >= most);
  return Array.from({ length: Math.ceil(most / step) + 1 }, (_, i) => i * step);
}

/** An area under a line, broken before each item that has `afterGap`. */
export function area(items, y) {
  const runs = [];
  for (const item of items) {
    if (item.afterGap || runs.length === 0) runs.push([]);
    runs.at(-1).push([(1000 * item.x).toFixed(1), (1000 * y(item.value)).toFixed(1)]);
  }
  // "h0" makes a lone sample a dot.
  const line = (run) => `M${run.join("L")}h0`;
  const fill = (run) => `${line(run)}V1000H${run[0][0]}Z`;
  return [
    h("linearGradient", { id: "glow", x2: 0, y2: 1 }, h("stop", { offset: 0 }), h("stop", { offset: 1 })),
    h("svg", { viewBox: "0 0 1000 1000", preserveAspectRatio: "none" },
      h("path", { class: "area", d: runs.map(fill).join("") }),
      h("path", { class: "line", d: runs.map(line).join("") })),
    h("circle", { class: "dot", cx: percent(items.at(-1).x), cy: percent(y(items.at(-1).value)), r: 4 }),
  ];
}

/** A bar for each item, and a dash where the value is unknown. */
export function bars(items, y) {
  const width = 0.7 / items.length;
  return items.map(({ x, value, partial }) => {
    const place = { x: percent(x - width / 2), width: percent(width) };
    if (value === null) return h("rect", { class: "bar unknown", ...place, y: "96%", height: 2 });
    const top = Math.min(y(value), 0.992);
    return h("rect", { class: partial ? "bar partial" : "bar", ...place, y: percent(top), height: percent(1 - top), rx: 2 });
  });
}

/**
 * Makes a view with a cursor of its own. Its items are { x, value, label } and its ticks { x, label }, with x
 * from 0 to 1. `scale` maps the largest value to [divisor, unit], and `empty` is shown in place of no items.
 */
export function chart({ id, title, draw, scale, least }, redraw) {
  let cursor = null;
  const move = (x) => {
    cursor = x;
    redraw();
  };

  return ({ items, ticks, summary, empty }) => {
    const frame = (readout, body) =>
      h("figure", { class: "card chart", id },
        h("figcaption", {}, h("h3", {}, title), h("span", { class: "readout" }, readout)), body);
    if (items.length === 0) return frame("", h("p", { class: "empty" }, empty));

    const most = Math.max(least, ...items.map((item) => item.value ?? 0));
    const grid = levels(most);
    const [divisor, unit] = scale(most);
    const y = (value) => 1 - Math.max(value, 0) / grid.at(-1);
    const away = (item) => Math.abs(item.x - (cursor ?? 1));
    const at = items.reduce((best, item, i) => (away(item) < away(items[best]) ? i : best), 0);

    const point = (event) => {
      const box = event.currentTarget.getBoundingClientRect();
      move((event.clientX - box.left) / box.width);
    };
    const press = (event) => {
      const page = Math.ceil(items.length / 12);
      const by = { ArrowLeft: -1, ArrowRight: 1, PageDown: -page, PageUp: page, Home: -Infinity, End: Infinity }[event.key];
      if (!by || event.altKey) return;
      event.preventDefault();
      move(items[Math.min(Math.max(at + by, 0), items.length - 1)].x);
    };

    return frame(cursor === null ? summary : items[at].label,
      h("div", {
        class: "plot", tabindex: 0, role: "slider", "aria-label": title,
        "aria-valuemin": 0, "aria-valuemax": items.length - 1, "aria-valuenow": at, "aria-valuetext": items[at].label,
        onpointermove: point, onpointerdown: point, onkeydown: press, onblur: () => move(null),
        onpointerleave: (event) => event.pointerType === "touch" || move(null),
      }, h("svg", { "aria-hidden": "true" },
        h("g", { class: "levels" }, grid.map((value, i) => [
          h("line", { x2: "100%", y1: percent(y(value)), y2: percent(y(value)) }),
          h("text", { x: -8, y: percent(y(value)), dy: 4 }, number(value / divisor, 0, 3), i === grid.length - 1 && ` ${unit}`),
        ])),
        h("g", { class: "ticks" }, ticks.map(({ x, label }) => h("text", { x: percent(x), y: "100%", dy: 19 }, label))),
        h("g", { class: "data" }, draw(items, y)),
        cursor !== null && h("line", { class: "cursor", x1: percent(items[at].x), x2: percent(items[at].x), y2: "100%" }))));
  };
}
