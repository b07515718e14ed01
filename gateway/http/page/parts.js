// The small pieces that several sections share.

import { h } from "./dom.js";

/** `tone` is good, warn, bad or idle. */
export const badge = (tone, label) => h("span", { class: `badge ${tone}` }, label);

export const figure = (name, [value, unit]) =>
  h("p", { class: "figure", "data-value": name }, value, unit ? h("span", {}, ` ${unit}`) : null);

export const fact = (label, value, name) =>
  h("div", { key: name ?? label }, h("dt", {}, label), h("dd", { "data-value": name }, value));

export const problem = (message) => (message ? h("p", { class: "problem" }, message) : null);

export function gauge(part, whole) {
  const share = whole > 0 ? Math.min(Math.max((part ?? 0) / whole, 0), 1) : 0;
  return h("svg", { class: whole > 0 ? "gauge" : "gauge unrated", "aria-hidden": "true" },
    h("rect", { width: `${(100 * share).toFixed(1)}%`, height: "100%", rx: 3 }));
}

export const section = (id, title, tools, ...content) =>
  h("section", { key: id, id, "aria-labelledby": `${id}-title` },
    h("div", { class: "heading" }, h("h2", { id: `${id}-title` }, title), tools), content);
