// @ts-check
// The lifespan of a selected type: the rows from its first find to its last, and those between
// them in which it is in use.

import { css } from "../_shared/shades.js";
import { number, percent } from "./data.js";
import { scales } from "./layout.js";

/** @import { Scene } from "./layout.js" */
/**
 * Stretches of rows are as in a slice.
 * @typedef {{name: string, found: number[], inUse: number[]?, share: number}} Lifespan
 */

const MOST_SPANS = 20;

/** @param {Scene} scene @param {number} column @returns {Lifespan?} */
export function lifespanOf({ spec, marks, matrix }, column) {
  const { level, shape, step, columns } = matrix.whole;
  if (!spec.holdsFinds || !columns) return null;
  const amounts = Array.from({ length: shape[0] }, (_, i) => level[i * shape[1] + column]);
  const [first, last] = [amounts.findIndex(Boolean), amounts.findLastIndex(Boolean) + 1];
  if (first < 0) return null;
  const rows = (/** @type {number[]} */ ...ends) =>
    ends.map((end) => Math.min(end * step[0], spec.shape[0]));
  const share = marks.lifespans?.[matrix.columns[column]] ?? NaN;
  const span = { name: columns[column], found: rows(first, last), inUse: null, share };
  if (!share) return span;
  // The model says how long it is in use. That stretch lies where it holds most of the finds.
  const length = Math.min(last - first, Math.max(1, Math.round(share * shape[0])));
  let [best, most, sum] = [first, -1, 0];
  for (let i = first; i < last; i++) {
    sum += amounts[i] - (i - length >= first ? amounts[i - length] : 0);
    if (i + 1 - length >= first && sum > most) [best, most] = [i + 1 - length, sum];
  }
  return { ...span, inUse: rows(best, best + length) };
}

/** In full, and in brief. @param {Lifespan} span */
export function lifespanWords({ found: [start, stop], share }) {
  const rows =
    stop - start > 1 ? `rows ${number(start + 1)} to ${number(stop)}` : `row ${number(stop)}`;
  const use = share ? `; in use for ${percent(share)} of the sequence` : "";
  return [`found in ${rows}${use}`, rows];
}

/** The columns of the selected types, unless they are too many to tell apart. @param {Scene} scene */
export function selectedTypes({ spec, matrix }) {
  const columns = (spec.square ? [] : matrix.selectedColumns).flatMap(({ start, stop }) =>
    Array.from({ length: stop - start }, (_, k) => start + k),
  );
  return columns.length > MOST_SPANS ? [] : columns;
}

/** @param {CanvasRenderingContext2D} g @param {Scene} scene */
export function paintLifespans(g, scene) {
  const [{ box }, { x, y }, columns] = [scene.layout, scales(scene), selectedTypes(scene)];
  for (const column of columns) {
    const span = lifespanOf(scene, column);
    if (!span) continue;
    const [left, width] = [x(column), Math.max(2, x(column + 1) - x(column))];
    const [top, bottom] = span.found.map(y);
    const [from, to] = (span.inUse ?? span.found).map(y);
    g.strokeStyle = g.fillStyle = css(scene.theme.orange);
    g.lineWidth = 1.5;
    g.strokeRect(left, top, width, bottom - top);
    // For one type, lines lead across to the names of its first unit and its last.
    for (const edge of columns.length === 1 ? [top, bottom] : []) {
      g.fillRect(box.x, edge - 0.5, box.width, 1);
    }
    g.fillStyle = css(scene.theme.orange, 0.35);
    g.globalCompositeOperation = "destination-over";
    g.fillRect(left, from, width, to - from);
    g.globalCompositeOperation = "source-over";
  }
}
