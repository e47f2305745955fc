// @ts-check
// The small shapes and measures that the drawing, the legend and the saved file share.

import { svg } from "../_shared/dom.js";
import { clamp, KINDS, LEAF, M, MEANINGS, P, Q, SEVERAL, UNPLACED } from "./tree.js";

/** @import { Coloring } from "../_shared/coloring.js" */
/** @import { Frame } from "./frame.js" */
/** @import { Layout } from "./layout.js" */
/** @import { Tree } from "./tree.js" */

const ruler = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

/** @type {(text: string, font: string) => number} */
export const textWidth = (text, font) => {
  ruler.font = font;
  return ruler.measureText(text).width;
};

/**
 * An element that is not in the page yet has no style, but will get the theme's font.
 * @param {Element} element
 */
export function fontFamily(element) {
  const theme = getComputedStyle(document.body).getPropertyValue("--jp-ui-font-family");
  return getComputedStyle(element).fontFamily || theme || "system-ui, sans-serif";
}

/** @type {(left: number, right: number, top: number, bottom: number) => string} */
export const box = (left, right, top, bottom) =>
  `M${left.toFixed(1)} ${top}H${right.toFixed(1)}V${bottom}H${left.toFixed(1)}Z`;

/**
 * A path for the column over a node's slots, moved by `shift` and cut to the pane.
 * @param {Layout} layout
 * @param {Frame} frame
 * @param {number} node
 */
export function column(layout, { origin, slot, width, height }, node, shift = 0, top = 0) {
  const left = origin + shift + layout.left(node) * slot;
  const right = Math.max(left + 2, origin + shift + layout.right(node) * slot);
  return box(clamp(left, 0, width), clamp(right, 0, width), top, height);
}

/**
 * The `style` attribute that gives an element a phase's colours.
 * @param {Tree} tree
 * @param {number} phase
 */
export function phaseStyle({ phaseColoring: phases }, phase) {
  if (!phases || phase === SEVERAL) return undefined;
  if (phase === UNPLACED) return "--pq-phase: var(--pq-grey); --pq-ink: #111";
  return `--pq-phase: ${phases.colors[phase]}; --pq-ink: ${phases.inks[phase]}`;
}

/**
 * A node's shape about the origin, with its letter if there is room.
 * @param {number} kind
 * @param {number} rx
 * @param {number} ry
 * @returns {SVGElement[]}
 */
export function glyph(kind, rx, ry) {
  const attributes = { class: `pq-shape pq-kind-${KINDS[kind]}` };
  const polygon = (/** @type {number[]} */ ...points) =>
    svg("polygon", { ...attributes, points: points.join(" ") });
  const tip = ry * 1.2; // a diamond looks smaller than a circle of its width
  const shape = {
    [LEAF]: () => polygon(0, -ry, rx, ry, -rx, ry),
    [P]: () => svg("circle", { ...attributes, r: rx }),
    [Q]: () => svg("rect", { ...attributes, x: -rx, y: -ry, width: 2 * rx, height: 2 * ry }),
    [M]: () => polygon(0, -tip, tip, 0, 0, tip, -tip, 0),
  }[kind]();
  if (kind === LEAF || Math.min(rx, ry) < 7) return [shape];
  const letter = { class: "pq-letter", y: ry * 0.42, "font-size": ry * 1.2 };
  return [shape, svg("text", letter, KINDS[kind])];
}

/**
 * A short text in a rounded frame about the origin, as for a boundary's support.
 * @param {string} text
 * @param {number} size Of the font.
 */
export function pill(text, size) {
  const [rx, ry] = [size * Math.max(0.7, 0.25 + 0.38 * text.length), size * 0.7];
  return [
    svg("rect", { class: "pq-pill", x: -rx, y: -ry, width: 2 * rx, height: 2 * ry, rx: ry }),
    svg("text", { class: "pq-pill-text", y: size * 0.36, "font-size": size }, text),
  ];
}

/**
 * The legend's entries. M-nodes are rare, so they are explained only where they occur.
 * @param {Tree} tree
 * @param {Coloring?} [coloring] Of the leaves.
 */
export function legend(tree, coloring) {
  const entries = [P, Q, M, LEAF]
    .filter((kind) => kind !== M || tree.kind.includes(M))
    .map((kind) => {
      const style = kind === Q ? undefined : phaseStyle(tree, UNPLACED); // their colours vary
      return {
        icon: svg("g", { style }, ...glyph(kind, kind === Q ? 9 : 6, kind === Q ? 5 : 6)),
        text: `${kind === LEAF ? "" : `${KINDS[kind]}: `}${MEANINGS[kind][0]}`,
      };
    });
  for (const [sign, text] of tree.phases?.key ?? []) {
    entries.push({ icon: svg("g", {}, ...pill(sign, 10)), text });
  }
  const values = coloring?.key.map(([name, code]) => [name, coloring.colors[code - 1]]) ?? [];
  for (const [k, [name, color]] of [
    ...values,
    ...(coloring?.gap ? [coloring.gap] : []),
  ].entries()) {
    const icon = svg(
      "g",
      { class: "pq-valued", style: `--pq-value: ${color}` },
      ...glyph(LEAF, 6, 6),
    );
    entries.push({ icon, text: k || !coloring?.title ? name : `${coloring.title}: ${name}` });
  }
  return entries;
}
