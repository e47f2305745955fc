// @ts-check
// The order on show, in full, with a button for each run of tied units.

import { html } from "../_shared/dom.js";

/**
 * @typedef {object} Aim
 * @property {number[]} heading
 * @property {number[]} order The units, or the first few hundred of them.
 * @property {string[]} names Of those.
 * @property {number[][]} ties The start and the size of each run of equal entries in the order.
 * @property {string} scores
 * @property {DataView} [cell] On the sphere, the outline of the order's cell; empty on a boundary.
 * @property {import("../_shared/thumbnail.js").Thumbnail} [matrix]
 */

/** The next arrangement in lexicographic order, and after the last the first. @param {number[]} units */
function nextArrangement(units) {
  const pivot = units.findLastIndex((unit, k) => unit < units[k + 1]);
  const next = [...units];
  if (pivot >= 0) {
    const larger = units.findLastIndex((unit) => unit > units[pivot]);
    [next[pivot], next[larger]] = [units[larger], units[pivot]];
  }
  return [...next.slice(0, pivot + 1), ...next.slice(pivot + 1).reverse()];
}

/** @param {(order: number[]) => void} rearranged */
export function orderLine(rearranged) {
  const [scores, units] = [html("b"), html("span")];
  const root = html("div", { class: "pq-status pq-answer" }, scores, units);

  /** @param {Aim} aim @param {import("./steering.js").Scene} scene */
  function show({ order, names, ties, scores: text }, { separator, units: count }) {
    /** @type {(string | HTMLElement)[]} */
    const parts = [...names];
    for (const [start, size] of [...ties].reverse()) {
      const tied = order.slice(start, start + size);
      const attributes = {
        type: "button",
        class: "pq-tied",
        title: "These entries are equal. Click for their next order",
        disabled: order.length < count,
        onclick: () =>
          rearranged([
            ...order.slice(0, start),
            ...nextArrangement(tied),
            ...order.slice(start + size),
          ]),
      };
      const label = names.slice(start, start + size).join(separator);
      parts.splice(start, size, html("button", attributes, label));
    }
    if (order.length < count) parts.push(`and ${(count - order.length).toLocaleString("en")} more`);
    const focused = [...units.children].indexOf(/** @type {Element} */ (document.activeElement));
    scores.textContent = text;
    units.replaceChildren(...parts.flatMap((part) => [separator, part]).slice(1));
    /** @type {HTMLElement | undefined} */ (units.children[focused])?.focus();
  }

  return { root, show };
}
