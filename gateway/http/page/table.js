// A table that is sorted by a click on a column's heading.

import { h } from "./dom.js";
import { isKnown } from "./format.js";

const byText = new Intl.Collator(undefined, { numeric: true });

/** Each column is { title, value, cell, wide }, and one that is `wide` is left out on a phone. The first is sorted by at first. */
export function sortableTable(label, columns, redraw) {
  let [sorted, descending] = [columns[0], false];

  function sortBy(column) {
    [sorted, descending] = [column, column === sorted && !descending];
    redraw();
  }

  /** What is unknown comes last either way. */
  function compare(one, other) {
    const [a, b] = [sorted.value(one), sorted.value(other)];
    if (!isKnown(a) || !isKnown(b)) return isKnown(b) - isKnown(a);
    return (typeof a === "number" ? a - b : byText.compare(a, b)) * (descending ? -1 : 1);
  }

  return (rows, most, attributesOf) => h("div", { class: "card" }, h("table", { class: "sortable", "aria-label": label },
    h("thead", {}, h("tr", {}, columns.map((column) =>
      h("th", { scope: "col", class: column.wide ? "wide" : null, "aria-sort": column === sorted && (descending ? "descending" : "ascending") },
        h("button", { onclick: () => sortBy(column) }, column.title))))),
    h("tbody", {}, [...rows].sort(compare).slice(0, most).map((row) =>
      h("tr", attributesOf(row), columns.map((column) => h("td", { class: column.wide ? "wide" : null }, column.cell(row))))))));
}
