// @ts-check
// What stands under the tips: how much room it needs, and its elements.

import { svg } from "../_shared/dom.js";
import { textWidth } from "./shapes.js";
import { counted, LEAF, shortened } from "./tree.js";

/** @import { State } from "./draw.js" */
/** @import { Frame } from "./frame.js" */
/** @import { Layout } from "./layout.js" */
/** @import { Tree } from "./tree.js" */

const LONGEST_LABEL = 28;
const MEASURED = 200;
/** Captions on end shrink to this share of their size before any is left out. */
export const SMALLEST_PRINT = 0.7;

/**
 * The widths, in pixels, of the widest caption and of the widest half of one, and the most letters.
 * @typedef {{whole: number, half: number, letters: number}} Measures
 */

/**
 * @param {Tree} tree
 * @param {number} node
 */
function caption(tree, node, most = LONGEST_LABEL) {
  if (tree.kind[node] !== LEAF) return counted(tree.size(node), "unit");
  const short = most >= LONGEST_LABEL && tree.captions?.[tree.start[node]];
  return short || shortened(tree.name(node), most);
}

/**
 * A caption on two lines, if it has a space to break at: the one nearest its middle.
 * @param {string} text
 */
function lines(text) {
  const spaces = [...text.matchAll(/ /g)].map((match) => match.index);
  const offset = (/** @type {number} */ index) => Math.abs(index - text.length / 2);
  const [at] = spaces.sort((a, b) => offset(a) - offset(b));
  return at ? [text.slice(0, at), text.slice(at)] : [text];
}

/**
 * Measuring thousands of captions would be slow, and the widest is among the longest.
 * @param {Layout} layout
 */
export function longestCaptions({ tree, tips, collapsed }) {
  const lengths = tips.map(
    (node) => (collapsed.has(node) ? caption(tree, node) : tree.name(node)).length,
  );
  const least = lengths.toSorted()[Math.max(0, tips.length - MEASURED)];
  const ties = tips.filter((_, i) => lengths[i] === least).slice(-MEASURED);
  const longer = tips.filter((_, i) => lengths[i] > least);
  return [...longer, ...ties].map((node) => caption(tree, node));
}

/**
 * @param {string[]} captions
 * @param {string} font
 * @returns {Measures}
 */
export function measure(captions, font) {
  const widest = (/** @type {string[]} */ texts) =>
    Math.max(0, ...texts.map((text) => textWidth(text, font)));
  const letters = Math.max(0, ...captions.map((text) => text.length));
  return { whole: widest(captions), half: widest(captions.flatMap(lines)), letters };
}

/**
 * Every tip's caption if they fit; else every few, like the numbers on a ruler.
 * @param {Layout} layout
 * @param {Frame} frame
 * @param {State} state
 */
export function drawCaptions(layout, frame, { matches, marked, selected, cursor, fontSize }) {
  const { origin, slot, width, floor, radius, captions } = frame;
  if (captions === "none") return [];
  const upright = captions === "upright";
  const crowded = upright && slot < SMALLEST_PRINT * fontSize;
  const size = upright && !crowded ? Math.min(0.95 * slot, fontSize) : fontSize;
  const every = crowded ? 2 ** Math.ceil(Math.log2((fontSize * 1.6) / slot)) : 1;
  const start = Math.ceil(layout.tipsLeftOf(-origin / slot) / every) * every;
  const stop = layout.tipsLeftOf((width - origin) / slot);
  /** @type {(part: string, row: number) => SVGElement} */
  const line = (part, row) => svg("tspan", { x: 0, dy: row * size * 1.2 }, part);
  const texts = [];
  for (let i = start; i < stop; i += every) {
    const node = layout.tips[i];
    const [x, y] = [origin + layout.tipX(i) * slot, floor + radius + 6];
    const strong = node === selected || marked.has(node) || (node === cursor && matches.has(node));
    const classes = [
      "pq-caption",
      matches.has(node) && "pq-match",
      strong && "pq-strong",
      layout.tree.kind[node] !== LEAF && "pq-folded",
    ];
    const lowered = captions === "staggered" && i % 2 ? 1.1 : 0;
    const attributes = {
      class: classes.filter(Boolean).join(" "),
      "data-caption": node,
      "font-size": size,
      "text-anchor": upright ? "end" : "middle",
      transform: `translate(${x.toFixed(1)} ${y})${upright ? " rotate(-90)" : ""}`,
      y: size * (upright ? 0.35 : 0.9 + lowered),
    };
    const text = caption(layout.tree, node, frame.mostLetters);
    texts.push(
      svg("text", attributes, ...(captions === "wrapped" ? lines(text).map(line) : [text])),
    );
    if (crowded) texts.push(svg("path", { class: "pq-edge", d: `M${x.toFixed(1)} ${y - 2}v-6` }));
  }
  return texts;
}
