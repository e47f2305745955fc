// @ts-check
// The words about what the cursor is on.

import { isBroken } from "./annotations.js";
import { number, percent } from "./data.js";
import { lifespanOf, lifespanWords } from "./lifespan.js";
import { LONG_LIVED, MISFIT } from "./names.js";

/** @import { Cursor, Scene } from "./layout.js" */

const MOST_PAIRS = 4;

/** The share of its comparisons in which a unit conflicts: two with each two other units. */
export const conflictShare = (/** @type {number} */ count, /** @type {number} */ n) =>
  count && count / ((n - 1) * (n - 2));

/** @param {Scene} scene @param {Cursor} cursor @returns {string[]} A heading, then facts. */
export function describe(scene, { row, column }) {
  const { tile } = scene.matrix;
  /** @param {number} place @param {0|1} side */
  const indexOf = (place, side) => (place - tile.window[2 * side]) / tile.step[side];
  /** @param {number} place @param {0|1} side */
  const nameOf = (place, side) => {
    const last = Math.min(place + tile.step[side], tile.window[2 * side + 1]);
    const name = (side ? tile.columns : tile.rows)?.[indexOf(place, side)];
    return name ?? `${side ? "columns" : "rows"} ${number(place + 1)} to ${number(last)}`;
  };
  const names = [row === null ? [] : nameOf(row, 0), column === null ? [] : nameOf(column, 1)];
  const lines = [names.flat().join(" × ")];
  if (row !== null && column !== null) {
    lines.push(...aboutCell(scene, indexOf(row, 0), indexOf(column, 1)));
  }
  if (row !== null && tile.conflicts && tile.rows) {
    const share = conflictShare(tile.conflicts[indexOf(row, 0)], scene.spec.shape[0]);
    lines.push(`The row conflicts in ${percent(share)} of its comparisons`);
  }
  if (row !== null && column === null && tile.rows) lines.push(...aboutUnit(scene, row));
  if (column !== null && row === null && tile.columns && !scene.spec.square) {
    const span = lifespanOf(scene, column);
    if (span) lines.push(`It is ${lifespanWords(span)[0]}`);
    const longLived = scene.marks.longLived.includes(scene.matrix.columns[column]);
    if (longLived) lines.push(`${LONG_LIVED} Among the longest in use, so it dates little`);
  }
  return lines;
}

/** @param {Scene} scene @param {number} i @param {number} j */
function aboutCell({ spec, hasPython, matrix: { tile } }, i, j) {
  if (!tile.values) return [hasPython ? "Zoom in for single cells" : "Single cells need Python"];
  const k = i * tile.shape[1] + j;
  const [value, total] = [tile.values[k], tile.totals?.[i]];
  const words = `${spec.square ? `${spec.name} ` : ""}${number(value)}`;
  return [
    total ? `${words} of the row's ${number(total)} (${percent(value / total, 3)})` : words,
    ...(tile.excess?.[k] ? ["More alike than a pair nearer the diagonal"] : []),
  ];
}

/** @param {Scene} scene @param {number} row */
function aboutUnit({ spec, marks, matrix }, row) {
  const unit = matrix.rows[row];
  const lines = [`Rank ${number(row + 1)} of ${number(matrix.rows.length)}`];
  const [low, high] = [0, 1].map((end) => Math.round(marks.ranks?.[2 * unit + end] ?? NaN) + 1);
  if (low) lines[0] += `; could be ${low === high ? "only" : `${number(low)} to`} ${number(high)}`;
  const { phases, coloring } = marks;
  const phase = phases?.codes[unit];
  if (phase) {
    const support = marks.support[phase - 1];
    const chance = support && `${Math.min(99, Math.round(100 * support))}%`;
    const next = chance
      ? `, before ${spec.noun} ${phase + 1} with the model's ${chance} support`
      : "";
    lines.push(`In ${spec.noun} ${phase} of ${phases.colors.length}${next}`);
  }
  if (coloring) lines.push(coloring.describe(unit));
  if (marks.misfits.includes(unit)) lines.push(`${MISFIT} Among the units that fit worst`);
  const pairs = marks.pairs.filter(({ units }) => units.includes(unit));
  for (const { units, names } of pairs.slice(0, MOST_PAIRS)) {
    const [before, after] = spec.ofTime ? ["Earlier than", "Later than"] : ["Before", "After"];
    const fact = units[0] === unit ? `${before} ${names[1]}` : `${after} ${names[0]}`;
    lines.push(isBroken(matrix.places, units) ? `${fact}: the order breaks this` : fact);
  }
  if (pairs.length > MOST_PAIRS) lines.push(`and ${pairs.length - MOST_PAIRS} more pairs`);
  return lines;
}
