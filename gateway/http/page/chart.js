// A chart that is read with the pointer or the arrow keys. It is laid out in percent, so it needs no measuring.

import { h } from "./dom.js";
import { isKnown, number } from "./format.js";

const percent = (share) => `${(100 * share).toFixed(2)}%`;

/** Round values that reach from `lowest`, which is 0 or less, to `most`. */
function levels(lowest, most) {
  const steps = lowest < 0 ? 6 : 4;
  const decade = 10 ** Math.floor(Math.log10((most - lowest) / steps));
  const step = decade * [1, 2, 2.5, 5, 10].find((factor) => steps * factor * decade >= most - lowest);
  const first = Math.floor(lowest / step);
  return Array.from({ length: Math.ceil(most / step) - first + 1 }, (_, i) => (first + i) * step);
}

/** The corners of each unbroken line. One ends at an unknown value, and before an item that has `afterGap`. */
function runsOf(items, valueOf, y) {
  const runs = [[]];
  for (const item of items) {
    const value = valueOf(item);
    if (item.afterGap || !isKnown(value)) runs.push([]);
    if (isKnown(value)) runs.at(-1).push([(1000 * item.x).toFixed(1), (1000 * y(value)).toFixed(1)]);
  }
  return runs.filter((run) => run.length > 0);
}

/** An area between a line and zero, and a plain line for each of the items' `others`. */
export function area(items, y) {
  const runs = runsOf(items, (item) => item.value, y);
  // "h0" makes a lone sample a dot.
  const line = (run) => `M${run.join("L")}h0`;
  const fill = (run) => `${line(run)}V${(1000 * y(0)).toFixed(0)}H${run[0][0]}Z`;
  const last = items.at(-1);
  return [
    h("linearGradient", { id: "glow", x2: 0, y2: 1 }, h("stop", { offset: 0 }), h("stop", { offset: 1 })),
    h("svg", { viewBox: "0 0 1000 1000", preserveAspectRatio: "none" },
      h("path", { class: "area", d: runs.map(fill).join("") }),
      h("path", { class: "line", d: runs.map(line).join("") }),
      Object.keys(last.others).map((name) =>
        h("path", { class: `beside ${name}`, d: runsOf(items, (item) => item.others[name], y).map(line).join("") }))),
    isKnown(last.value) && h("circle", { class: "dot", cx: percent(last.x), cy: percent(y(last.value)), r: 4 }),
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
 * Makes a view with a cursor of its own. Its items are { x, value, others, label } and its ticks { x, label }, with x
 * from 0 to 1. `scale` maps the largest value to [divisor, unit], and `empty` is shown in place of no items.
 */
export function chart({ id, draw, scale, least }, redraw) {
  let cursor = null;
  const move = (x) => {
    cursor = x;
    redraw();
  };

  return ({ title, items, ticks, summary, empty, key, tools }) => {
    const frame = (readout, body) =>
      h("figure", { class: "card chart", id },
        h("figcaption", {}, h("h3", {}, title), h("span", { class: "readout" }, readout)), body,
        items.length > 0 && key, tools);
    if (items.length === 0) return frame("", h("p", { class: "empty" }, empty));

    const values = items.flatMap((item) => [item.value, ...Object.values(item.others ?? {})]).filter(isKnown);
    const most = Math.max(least, ...values);
    // An inverter's few watts of standby are not worth a part of the axis.
    const lowest = Math.min(0, ...values.filter((value) => value < -most / 50));
    const grid = levels(lowest, most);
    const [divisor, unit] = scale(Math.max(most, -lowest));
    const y = (value) => 1 - Math.max(value - grid[0], 0) / (grid.at(-1) - grid[0]);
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
