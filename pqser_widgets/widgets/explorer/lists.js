// @ts-check
// The lists under the tree: units by name, the types that they hold, and the phases' typical types.

import { html } from "../_shared/dom.js";
import { phaseStyle, textWidth } from "./shapes.js";
import { counted, shortened } from "./tree.js";

/** @import { Layout } from "./layout.js" */

/**
 * As `Finds.of` in _finds.py gives them.
 * @typedef {[name: string, figure: string, own: number | null, others: number | null]} Type
 * @typedef {{title: string, note?: string, types: Type[], more: number}} Finds
 */

const MOST_NAMES = 300;
const LONGEST_TYPE = 24; // letters

/** @param {number} count How many entries were left out. */
function rest(count) {
  return count > 0 && html("li", { class: "pq-muted" }, `and ${counted(count, "other")}`);
}

/** @param {Type} type */
function typeEntry([name, figure, own, others]) {
  const label = html("span", { class: "pq-type-name", title: name }, shortened(name, LONGEST_TYPE));
  if (own === null) return html("li", { class: "pq-chip" }, label);
  const tick =
    others !== null && html("span", { class: "pq-tick", style: `left: ${100 * others}%` });
  const bar = html("span", { class: "pq-bar", style: `width: ${100 * own}%` });
  const track = html("span", { class: "pq-track" }, bar, tick);
  return html("li", { class: "pq-type" }, label, track, html("span", {}, figure));
}

/**
 * @param {Finds} finds
 * @param {string} font Of the types' names.
 * @param {string} owner The one unit's name, if nothing else shows it.
 */
export function findsList({ title, note, types, more }, font, owner) {
  const compared = types.some(([, , , others]) => others !== null);
  const key = html(
    "span",
    { class: "pq-tick-key", title: "The same figure among all other units" },
    html("span", { class: "pq-tick" }),
    "elsewhere",
  );
  const widest = Math.max(
    0,
    ...types.map(([name]) => textWidth(shortened(name, LONGEST_TYPE), font)),
  );
  const words = html("span", { title }, owner && html("strong", {}, owner), title);
  return [
    html("div", { class: "pq-list-note" }, note),
    html("div", { class: "pq-list-title" }, words, compared && key),
    html(
      "ul",
      { style: `--pq-name: ${Math.ceil(widest) + 1}px` },
      ...types.map(typeEntry),
      rest(more),
    ),
  ];
}

/**
 * The labels of some leaves, from left to right.
 * @param {Layout} layout
 * @param {number[]} leaves
 * @param {string} owner The name of their node, if nothing else shows it.
 */
export function namesList({ tree, first }, leaves, owner) {
  const shown = leaves.toSorted((a, b) => first[a] - first[b]).slice(0, MOST_NAMES);
  const names = shown.map((leaf) =>
    html("li", { class: "pq-chip", style: phaseStyle(tree, tree.phase(leaf)) }, tree.name(leaf)),
  );
  const words = html(
    "span",
    {},
    owner && html("strong", {}, owner),
    counted(leaves.length, "unit"),
  );
  return [
    html("div", { class: "pq-list-title" }, words),
    html("ul", {}, ...names, rest(leaves.length - shown.length)),
  ];
}

/**
 * Each phase's typical types, in the order on show.
 * @param {Layout} layout
 * @param {(node: number) => void} select
 */
export function overviewList({ tree, sections }, select) {
  const typical = tree.phases?.typical ?? [];
  const entries = sections.flatMap(({ phase, node }) => {
    if (node === null || !typical[phase]?.length) return [];
    const names = typical[phase].map((name, k) => html("span", {}, k ? `, ${name}` : name));
    const entry = html(
      "button",
      { type: "button", title: `Select ${tree.noun} ${phase + 1}`, onclick: () => select(node) },
      html("span", { class: "pq-swatch", style: phaseStyle(tree, phase) }, `${phase + 1}`),
      html("span", { class: "pq-typical", title: typical[phase].join(", ") }, ...names),
    );
    return [html("li", {}, entry)];
  });
  const title = entries.length
    ? `The ${tree.phases?.typicalOf} that are most typical of each ${tree.noun}`
    : "Select units to see what sets them apart.";
  return [html("div", { class: "pq-list-title" }, title), html("ul", {}, ...entries)];
}
