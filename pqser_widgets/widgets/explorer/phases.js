// @ts-check
// Draws the phases: a tinted column for each, headed by its name, and the supports between them.
// plots/_tree_drawing.py follows the same rules.

import { svg } from "../_shared/dom.js";
import { phaseStyle, pill } from "./shapes.js";
import { clamp, counted, SEVERAL, UNPLACED } from "./tree.js";

/** @import { Frame } from "./frame.js" */
/** @import { Layout } from "./layout.js" */
/** @import { Phases } from "./tree.js" */

const LETTER = 0.64; // about how wide a bold letter is, in font sizes
const SUPPORT_WIDTH = 2.9; // in font sizes
const NARROWEST_PHASE = 3; // pixels; below that, thousands of phases would each need elements

/** The first text that fits. @type {(texts: string[], size: number, room: number) => string | undefined} */
const fitting = (texts, size, room) =>
  texts.find((text) => text.length * LETTER * size + 2 <= room);

/**
 * What stands between two neighbours in the picture, whichever way round they are, and its hint.
 * @param {Phases} phases
 * @param {number} one
 * @param {number} other
 */
function boundary(phases, one, other) {
  const [low, high] = [Math.min(one, other), Math.max(one, other)];
  if (low < 0) return null;
  const text = high - low === 1 ? phases.support[low] : "?";
  const [first, second] = [low, high].map((phase) => `${phases.words.phase} ${phase + 1}`);
  const hint =
    text === "?"
      ? `Nothing links ${first} with ${second}, so ${phases.words.unlinked}.`
      : `Take one unit from ${first} and one from ${second}: the model's chance that they come ` +
        `in this order is ${text}. Real data bear it out less often.`;
  return { text, hint };
}

/**
 * The columns go behind the tree's edges, and the labels in front of them.
 * @param {Layout} layout
 * @param {Frame} frame
 * @param {number} row The y of the phases' nodes.
 * @param {number | null} selected
 */
export function drawPhases({ tree, sections }, frame, row, selected) {
  /** @type {{columns: SVGElement[], labels: SVGElement[]}} */
  const drawn = { columns: [], labels: [] };
  if (!tree.phases) return drawn;
  const { origin, slot, width, radius } = frame;
  const headerHeight = Math.round(frame.header * 0.75);
  const size = headerHeight * 0.66;
  const top = Math.round(row - radius - 4 - headerHeight);
  // Small print is better than leaving a boundary without its support.
  const least = sections
    .slice(1, -1)
    .reduce((x, { left, right }) => Math.min(x, right - left), width);
  const print = clamp((least * slot) / SUPPORT_WIDTH, 0.72 * size, 0.9 * size);
  // Bare numbers would pass for labels, unless one of them has room for its word.
  const counts =
    frame.captions === "none" &&
    sections.some(({ from, to, left, right }) =>
      fitting([counted(to - from, "unit")], 0.9 * size, (right - left) * slot - 3),
    );
  const freeFrom = [0, 0]; // in the supports' own line, and in the one above it
  for (const [i, { phase, node, left, right }] of sections.entries()) {
    const [start, end] = [origin + left * slot, origin + right * slot];
    if (end < 0 || start > width || end - start < NARROWEST_PHASE || phase === SEVERAL) continue;
    const inset = Math.min(1.5, (end - start) / 10);
    const [from, to] = [Math.max(start + inset, -4), Math.min(end - inset, width + 4)];
    const shape = { x: from, y: top, width: Math.max(0, to - from), rx: 3 };
    const style = phaseStyle(tree, phase);
    const chosen = selected !== null && node !== null && tree.contains(selected, node);
    const look = { class: `pq-column${chosen ? " pq-chosen" : ""}`, style, "data-column": node };
    const height = Math.max(0, frame.height - 7 - top);
    drawn.columns.push(svg("rect", { ...shape, ...look, height }));

    const names = phase === UNPLACED ? ["Unplaced", "–"] : [tree.phaseName(phase), `${phase + 1}`];
    const name = fitting(names, size, to - from);
    const place = { x: (from + to) / 2, y: top + headerHeight / 2 + size * 0.36 };
    drawn.labels.push(
      svg(
        "g",
        { class: "pq-phase", style, "data-phase": node },
        svg("rect", { ...shape, height: headerHeight }),
        name && svg("text", { ...place, "font-size": size }, name),
      ),
    );

    if (counts && node !== null) {
      const count = tree.size(node);
      const text = fitting([counted(count, "unit"), String(count)], 0.9 * size, to - from);
      const under = {
        class: "pq-count",
        x: place.x,
        y: frame.floor + radius + size + 2,
        "font-size": 0.9 * size,
      };
      if (text) drawn.labels.push(svg("text", under, text));
    }

    const between = i > 0 && boundary(tree.phases, sections[i - 1].phase, phase);
    const line = freeFrom.findIndex((x) => start >= x);
    if (between && line >= 0) {
      const transform = `translate(${start.toFixed(1)} ${top - size - 1.5 * print * line})`;
      const attributes = { class: "pq-support", transform, "data-hint": between.hint };
      drawn.labels.push(svg("g", attributes, ...pill(between.text, print)));
      freeFrom[line] = start + print * SUPPORT_WIDTH - 0.5;
    }
  }
  return drawn;
}
