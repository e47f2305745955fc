// @ts-check
// Paints the annotations beside the matrix: pairs, phases, conflicts, intervals and the overview.

import { css } from "../_shared/shades.js";
import { bitmapOf, ROOMY, stretch } from "./entries.js";
import { LANE, MOST_LANES, scales } from "./layout.js";

/** @import { Coloring } from "../_shared/coloring.js" */
/** @import { Run } from "./data.js" */
/** @import { Box, Scene, Span } from "./layout.js" */
/** @typedef {CanvasRenderingContext2D} Context */

/** Whether the order on show has the later unit of a pair first. */
export const isBroken = (/** @type {Int32Array} */ places, /** @type {number[]} */ [early, late]) =>
  places[early] > places[late];

/** A bracket for each pair, with an arrow to the later unit. @param {Context} g @param {Scene} scene */
export function paintPairs(g, scene) {
  const { marks, matrix, layout, theme, view, cursor } = scene;
  const { y } = scales(scene);
  const right = layout.pairs.x + layout.pairs.width - 2;
  const pairs = marks.pairs.map(({ units }) => {
    const [from, to] = units.map((unit) => matrix.places[unit]);
    return { from, to, first: Math.min(from, to), last: Math.max(from, to), lane: 0 };
  });
  // Each takes the lane that has been free for longest, if the innermost ones are in use.
  const freeFrom = Array(Math.min(pairs.length, MOST_LANES)).fill(-1);
  for (const pair of pairs.sort((a, b) => a.first - b.first || a.last - b.last)) {
    const free = freeFrom.findIndex((row) => row < pair.first);
    pair.lane = free < 0 ? freeFrom.indexOf(Math.min(...freeFrom)) : free;
    freeFrom[pair.lane] = Math.max(freeFrom[pair.lane], pair.last);
  }
  const inSight = pairs.filter(({ first, last }) => last + 1 > view[0] && first < view[1]);
  const brokenLast = inSight.sort((a, b) => Number(a.from > a.to) - Number(b.from > b.to));
  for (const { from, to, lane } of brokenLast) {
    const [y0, y1, left] = [y(from + 0.5), y(to + 0.5), right - 8.5 - LANE * lane];
    const corner = Math.min(3, Math.abs(y1 - y0) / 2);
    g.strokeStyle = g.fillStyle = css(from > to ? theme.red : theme.green);
    g.lineWidth = cursor?.row === from || cursor?.row === to ? 2.5 : 1.3;
    g.setLineDash(from > to ? [4, 2] : []);
    g.beginPath();
    g.moveTo(right, y0);
    g.arcTo(left, y0, left, y1, corner);
    g.arcTo(left, y1, right, y1, corner);
    g.lineTo(right - 3, y1);
    g.stroke();
    g.beginPath();
    g.moveTo(right + 1, y1);
    g.lineTo(right - 5, y1 - 3.5);
    g.lineTo(right - 5, y1 + 3.5);
    g.fill();
  }
  g.setLineDash([]);
}

/**
 * A band of colours beside the rows. Phases get their numbers.
 * @param {Context} g
 * @param {Scene} scene
 * @param {Coloring} coloring
 * @param {Run[]} runs
 * @param {Span} span
 */
export function paintBand(g, scene, coloring, runs, span) {
  const [{ theme, view }, { y }] = [scene, scales(scene)];
  g.font = `600 10px ${theme.font}`;
  g.textAlign = "center";
  g.textBaseline = "middle";
  for (const { start, stop, value } of runs) {
    // On whole pixels, or the page would shine through where thin rows meet.
    const [top, bottom] = [Math.max(start, view[0]), Math.min(stop, view[1])].map((row) =>
      Math.round(y(row)),
    );
    if (bottom <= top) continue;
    g.fillStyle = coloring.colors[value - 1];
    g.fillRect(span.x, top, span.width - 2, bottom - top);
    if (coloring.kind === "phases" && bottom - top >= 9) {
      g.fillStyle = coloring.inks[value - 1];
      g.fillText(String(value), span.x + span.width / 2 - 1, (top + bottom) / 2 + 0.5);
    }
  }
}

/** Rules between the phases of a table, or a frame round each on a similarity's diagonal. */
export function paintRules(/** @type {Context} */ g, /** @type {Scene} */ scene) {
  const { spec, marks, matrix, layout, theme, view } = scene;
  const [{ box }, { x, y }] = [layout, scales(scene)];
  // A row that is being moved adds two runs. Many more mean an order that mixes the phases.
  if (!marks.phases || matrix.phaseRuns.length > marks.phases.colors.length + 2) return;
  g.fillStyle = g.strokeStyle = css(theme.text, 0.55);
  g.lineWidth = 1;
  if (spec.square) {
    for (const { start, stop } of matrix.phaseRuns) {
      g.strokeRect(x(start), y(start), x(stop) - x(start), y(stop) - y(start));
    }
    return;
  }
  for (const edge of new Set(matrix.phaseRuns.flatMap(({ start, stop }) => [start, stop]))) {
    if (edge > view[0] && edge < view[1])
      g.fillRect(box.x, Math.round(y(edge) - 0.5), box.width, 1);
  }
}

/** @param {Context} g @param {Scene} scene */
export function paintConflicts(g, scene) {
  const { spec, theme, layout } = scene;
  const { tile } = scene.matrix;
  const { y, rowHeight } = scales(scene);
  const height = rowHeight * tile.step[0];
  const gap = height >= ROOMY ? 0.1 * height : 0;
  g.fillStyle = css(theme.red);
  g.beginPath();
  tile.conflicts?.forEach((count, i) => {
    const top = y(tile.window[0] + i * tile.step[0]);
    const length = Math.max(1, (count / spec.mostConflicts) * (layout.conflicts.width - 6));
    if (count) g.rect(layout.conflicts.x + 4, top + gap, length, height - 2 * gap);
  });
  g.fill();
}

/** Each unit's interval, on a scale of all the ranks. @param {Context} g @param {Scene} scene */
export function paintIntervals(g, scene) {
  const { marks, matrix, layout, theme, view } = scene;
  const { box, intervals: span } = layout;
  const { ranks, phases } = marks;
  const { y, rowHeight } = scales(scene);
  const [left, width] = [span.x + 6, span.width - 8];
  const x = (/** @type {number} */ rank) => left + (width * rank) / matrix.rows.length;
  g.fillStyle = css(theme.text, 0.05);
  g.fillRect(left, box.y, width, box.height);
  const step = Math.max(1, Math.floor(1 / rowHeight)); // no more rows than there are pixels
  const thickness = rowHeight >= ROOMY ? Math.min(6, 0.5 * rowHeight) : rowHeight * step;
  const last = Math.min(matrix.rows.length, view[1]);
  for (let row = Math.floor(view[0]); ranks && row < last; row += step) {
    const unit = matrix.rows[row];
    const [low, high, middle] = [ranks[2 * unit], ranks[2 * unit + 1], y(row + 0.5)];
    if (Number.isNaN(low)) continue;
    g.fillStyle = phases?.colorOf(unit) ?? css(theme.muted);
    g.fillRect(x(low), middle - thickness / 2, Math.max(1, x(high + 1) - x(low)), thickness);
    if (rowHeight >= ROOMY) {
      g.fillStyle = css(theme.text, 0.85);
      g.fillRect(x(row + 0.5) - 0.5, middle - thickness / 2, 1, thickness);
    }
  }
}

/** Where the overview shows the matrix. @param {Scene} scene @returns {Box} */
export function overviewBox({ layout: { box, overview } }) {
  return { x: overview.x + 10, y: box.y, width: overview.width - 11, height: box.height };
}

/** The whole matrix, small, with a frame around what is in sight. @param {Context} g @param {Scene} scene */
export function paintOverview(g, scene) {
  const { spec, marks, matrix, theme, view } = scene;
  const area = overviewBox(scene);
  const [n, m] = spec.shape;
  const y = (/** @type {number} */ row) => area.y + (area.height * row) / n;
  /** @param {Pick<Run, "start"|"stop">} run @param {number} left @param {number} width */
  const fill = ({ start, stop }, left, width) =>
    g.fillRect(left, y(start), width, Math.max(1.5, y(stop) - y(start)));
  g.fillStyle = css(theme.text, 0.07);
  g.fillRect(area.x, area.y, area.width, area.height);
  const [left, right] = view.slice(2).map((column) => area.x + (area.width * column) / m);
  const height = Math.max(6, y(view[1]) - y(view[0]));
  const top = Math.min(y(view[0]), area.y + area.height - height);
  const width = Math.max(3, right - left);
  g.clearRect(left, top, width, height);
  stretch(g, bitmapOf(matrix.whole, matrix.whole.level, spec.style, scene), area);
  for (const run of matrix.phaseRuns) {
    g.fillStyle = marks.phases?.colors[run.value - 1] ?? "";
    fill(run, area.x - 4, 3);
  }
  g.fillStyle = css(theme.red);
  for (const row of marks.misfits.map((unit) => matrix.places[unit])) {
    fill({ start: row + 0.5, stop: row + 0.5 }, area.x, area.width);
  }
  g.fillStyle = css(theme.orange, 0.6);
  for (const run of matrix.selectedRows) fill(run, area.x, area.width);
  g.strokeStyle = css(theme.text, 0.7);
  g.lineWidth = 1;
  g.strokeRect(left, top, width, height);
}
