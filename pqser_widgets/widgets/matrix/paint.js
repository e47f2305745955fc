// @ts-check
// Paints one pane of a MatrixView.

import { css } from "../_shared/shades.js";
import {
  paintBand,
  paintConflicts,
  paintIntervals,
  paintOverview,
  paintPairs,
  paintRules,
} from "./annotations.js";
import { number, percent } from "./data.js";
import { paintEntries } from "./entries.js";
import { scales, within } from "./layout.js";
import { lifespanOf, lifespanWords, paintLifespans, selectedTypes } from "./lifespan.js";
import { paintColumnNames, paintRowNames } from "./names.js";

/** @import { Run } from "./data.js" */
/** @import { Scene } from "./layout.js" */
/** @typedef {CanvasRenderingContext2D} Context */

/**
 * Paint on a cleared context.
 * @param {Context} g
 * @param {Scene} scene
 * @returns {import("./names.js").Name[]} The names of the columns, and where they stand.
 */
export function paint(g, scene) {
  const { layout, theme, marks, matrix } = scene;
  const { box } = layout;
  within(g, box, () => {
    paintEntries(g, scene);
    paintColumns(g, scene);
    paintRules(g, scene);
    paintLifespans(g, scene);
  });
  g.strokeStyle = css(theme.border);
  g.lineWidth = 1;
  g.strokeRect(box.x - 0.5, box.y - 0.5, box.width + 1, box.height + 1);
  within(g, { x: 0, y: box.y, width: layout.overview.x, height: box.height }, () => {
    paintRows(g, scene);
    if (marks.phases) paintBand(g, scene, marks.phases, matrix.phaseRuns, layout.phases);
    if (marks.coloring) paintBand(g, scene, marks.coloring, matrix.colorRuns, layout.colors);
    if (layout.pairs.width) paintPairs(g, scene);
    if (layout.conflicts.width) paintConflicts(g, scene);
    if (layout.intervals.width) paintIntervals(g, scene);
  });
  if (layout.overview.width) paintOverview(g, scene);
  const allNamed = paintRowNames(g, scene);
  paintCaptions(g, scene, allNamed);
  return paintColumnNames(g, scene);
}

/**
 * Fill the runs as one shape, so that those which share a pixel are no darker.
 * @param {Context} g
 * @param {Run[]} runs
 * @param {(place: number) => number} pixel
 * @param {(from: number, length: number) => void} addRectangle
 */
function fillRuns(g, runs, pixel, addRectangle) {
  let reached = -Infinity;
  g.beginPath();
  for (const { start, stop } of runs) {
    const [from, to] = [pixel(start), pixel(stop)];
    if (to <= reached || to < 0 || from > g.canvas.width + g.canvas.height) continue;
    reached = Math.max(to, from + 1);
    addRectangle(from, reached - from);
  }
  g.fill();
}

/** Highlight the selected types, and the cursor's column. @param {Context} g @param {Scene} scene */
function paintColumns(g, scene) {
  const { spec, matrix, theme, cursor } = scene;
  const { box } = scene.layout;
  const { x, y } = scales(scene);
  g.fillStyle = css(theme.orange, spec.holdsFinds && selectedTypes(scene).length ? 0.12 : 0.24);
  const runs = spec.square ? [] : matrix.selectedColumns;
  fillRuns(g, runs, x, (left, width) => g.rect(left, box.y, width, box.height));
  if (!cursor || cursor.column === null) return;
  const [down, across] = matrix.tile.step;
  const left = x(cursor.column);
  const width = Math.max(x(cursor.column + across) - left, 1);
  g.fillStyle = css(theme.text, 0.08);
  g.fillRect(left, box.y, width, box.height);
  if (cursor.row === null) return;
  g.strokeStyle = css(theme.text);
  g.lineWidth = 1;
  g.strokeRect(left, y(cursor.row), width, Math.max(y(cursor.row + down) - y(cursor.row), 1));
}

/** Highlight the selected units, and the cursor's row. @param {Context} g @param {Scene} scene */
function paintRows(g, scene) {
  const { layout, matrix, theme, cursor } = scene;
  const { y, rowHeight } = scales(scene);
  const right = layout.overview.x;
  g.fillStyle = css(theme.orange, 0.24);
  // Behind the entries, so that they keep their colour; but a heat map would hide it there.
  if (scene.spec.style !== "heatmap") g.globalCompositeOperation = "destination-over";
  fillRuns(g, matrix.selectedRows, y, (top, height) => g.rect(0, top, right, height));
  g.globalCompositeOperation = "source-over";
  g.fillStyle = css(theme.orange);
  const edge = layout.names.width - 4;
  fillRuns(g, matrix.selectedRows, y, (top, height) => g.rect(edge, top, 3, height));
  if (!cursor || cursor.row === null) return;
  g.fillStyle = css(theme.text, 0.08);
  g.fillRect(0, y(cursor.row), right, Math.max(rowHeight * matrix.tile.step[0], 1));
}

/** What the annotations are, the scales, and how much is in sight. @param {Context} g @param {Scene} scene @param {boolean} allNamed */
function paintCaptions(g, scene, allNamed) {
  const { spec, marks, matrix, layout, theme, view } = scene;
  const { box, phases, intervals, conflicts } = layout;
  const [above, below, n] = [box.y - 8, box.y + box.height + 11, spec.shape[0]];
  /** @param {string} text @param {CanvasTextAlign} align @param {number} x @param {number} y */
  const write = (text, align, x, y) => {
    g.textAlign = align;
    g.fillText(text, x, y);
  };
  g.font = `10px ${theme.font}`;
  g.textBaseline = "middle";
  g.fillStyle = css(theme.muted);
  if (phases.width) write(spec.noun, "right", box.x - 4, above);
  if (conflicts.width) write("conflicts", "left", conflicts.x + 4, above);
  if (intervals.width) {
    const [left, right] = [intervals.x + 6, intervals.x + intervals.width - 2];
    write(
      marks.level ? `${percent(marks.level)} rank` : "rank",
      "center",
      (left + right) / 2,
      above,
    );
    write("1", "left", left, below);
    write(number(n), "right", right, below);
  }
  const end = box.x + box.width - (intervals.width ? 16 : 0); // clear of that scale's "1"
  let free = end - box.x;
  if (spec.ruler) {
    const { unit } = scales(scene);
    const share = [spec.ruler, 10, 1].find((each) => each * unit < box.width / 3) ?? 0.1;
    const words = `${share}% of the row`;
    g.fillRect(box.x, below - 2, share * unit, 4);
    write(words, "left", box.x + share * unit + 4, below);
    free -= share * unit + g.measureText(words).width + 14;
  }
  const [first, last] = [Math.round(view[0]) + 1, Math.round(view[1])];
  const [down, across] = matrix.tile.step.map((step) => number(step));
  let note = allNamed ? "" : "press Names for every row's name";
  if (last - first + 1 < n) note = `rows ${number(first)} to ${number(last)} of ${number(n)}`;
  if (!matrix.tile.values) note = `a mark covers ${down} × ${across} cells`;
  const types = selectedTypes(scene);
  const span = types.length === 1 ? lifespanOf(scene, types[0]) : null;
  const notes = span ? lifespanWords(span).map((words) => `${span.name}: ${words}`) : [note];
  if (span) g.fillStyle = css(theme.text);
  write(notes.find((text) => g.measureText(text).width <= free) ?? "", "right", end, below);
}
