// @ts-check
// Where the parts of one pane lie. From the left: the names, the "earlier" pairs, a column's colours,
// the phases, the matrix, the conflicts, the intervals, and an overview that serves as a scroll bar.

/** @import { Theme } from "../_shared/shades.js" */
/** @import { Marks, Extent } from "./data.js" */
/** @import { Shown } from "./store.js" */

/**
 * @typedef {{x: number, y: number, width: number, height: number}} Box
 * @typedef {{x: number, width: number}} Span As tall as the matrix. No width means none.
 * @typedef {object} Layout
 * @property {Box} box Of the matrix.
 * @property {Span} names
 * @property {Span} pairs
 * @property {Span} colors
 * @property {Span} phases
 * @property {Span} conflicts
 * @property {Span} intervals
 * @property {Span} overview
 * @property {number} height Of the canvas.
 * @property {number} tier The height of one of two tiers of column names; 0 for a single tier.
 * @property {number[]} named How many rows and columns fit, if each is to have its name.
 *
 * @typedef {{row: number?, column: number?}} Cursor On a name, it has only a row or a column.
 * @typedef {object} Scene All that a pane is painted from.
 * @property {any} spec
 * @property {Shown} matrix
 * @property {Marks} marks
 * @property {Extent} view
 * @property {Layout} layout
 * @property {Theme} theme
 * @property {Cursor?} cursor
 * @property {boolean} hasPython
 */

// Lengths are in pixels.
export const LINE = 9; // the least between two names
export const LANE = 5; // between the lines of two pairs
export const MOST_LANES = 4;
export const SIGN = 12; // for the sign before a marked name
const ROW = 12; // the height of a row in a matrix that scrolls
const USUAL_HEIGHT = 480; // with its headings and buttons, the widget then fits a laptop's screen
const NAMED_AT_ONCE = 62; // rows, for whose names the matrix grows a little taller
const FOOTER = 20;
const WIDEST_CELL = 44;
const TALLEST_CELL = 28;
const SHORT_NAME = 36; // names up to this long may stand in two tiers
const ROOM_FOR_INTERVALS = 460;

/** @type {WeakMap<string[], {font: string, width: number}>} */
const measured = new WeakMap();

/** @param {import("./data.js").Tile} tile @param {number} side 0 for the rows. */
export const namesToPaint = (tile, side) =>
  side ? (tile.columnsInBrief ?? tile.columns) : (tile.rowsInBrief ?? tile.rows);

/** The width of the widest name. @param {CanvasRenderingContext2D} g @param {string[]} names */
function widest(g, names) {
  const kept = measured.get(names);
  if (kept?.font === g.font) return kept.width;
  const width = Math.ceil(Math.max(...names.map((name) => g.measureText(name).width)));
  measured.set(names, { font: g.font, width });
  return width;
}

/**
 * @param {CanvasRenderingContext2D} g
 * @param {Pick<Scene, "spec"|"matrix"|"marks"|"theme">} scene
 * @param {object} room
 * @param {number} room.width
 * @param {number?} room.height Of the canvas, if it is to fill a pane.
 * @param {number?} room.wanted The height of the matrix, if the user has set one.
 * @param {boolean} room.alone
 * @param {boolean} room.overview
 * @returns {Layout}
 */
export function layOut(g, { spec, matrix, marks, theme }, room) {
  const [n, m] = spec.shape;
  const [rowName, columnName] = [0, 1]
    .map((side) => namesToPaint(matrix.whole, side))
    .map((names, side) => {
      g.font = `${side || n <= 30 ? 12 : 11}px ${theme.font}`;
      // Where the marks are coarser than the cells, positions may stand in for names.
      return widest(g, names ?? [matrix.longestNames[side], "0,000,000"]);
    });
  const longLived = spec.square ? [] : marks.longLived;
  const widths = {
    names: 8 + Math.min(rowName + (marks.misfits.length ? SIGN : 0), 150, room.width / 3.8),
    pairs: marks.pairs.length ? 8 + LANE * Math.min(marks.pairs.length, MOST_LANES) : 0,
    colors: marks.coloring ? 13 : 0,
    phases: marks.phases ? 17 : 0,
    conflicts: spec.conflicts ? 44 : 0,
    intervals: marks.ranks && room.width >= ROOM_FOR_INTERVALS ? 54 : 0,
    overview: room.overview ? 38 : 0,
  };
  const beside = Object.values(widths).reduce((sum, each) => sum + each);
  let width = Math.max(40, Math.floor(room.width - beside - 3));
  if (!spec.ruler) width = Math.min(width, WIDEST_CELL * m);

  const twoTiers = !spec.square && columnName <= SHORT_NAME && width / m < LINE;
  const sign = longLived.length ? SIGN : 0;
  const tier = twoTiers && width / m >= LINE / 2 ? Math.ceil(0.85 * columnName) + 3 : 0;
  const longest = Math.min(columnName + sign, room.height ? room.height / 5 : 120);
  const y = Math.ceil(Math.max(20, 10 + tier + longest));

  const spare = room.height ? Math.max(40, room.height - y - FOOTER) : Infinity;
  const tallest = n <= NAMED_AT_ONCE ? Math.max(USUAL_HEIGHT, LINE * n) : USUAL_HEIGHT;
  let usual = Math.min(24 * n, Math.max(300, Math.min(ROW * n, tallest)));
  if (room.height) usual = TALLEST_CELL * n;
  else if (spec.square) usual = tallest;
  let height = Math.min(room.wanted ?? usual, spare);
  if (spec.square) width = height = Math.min(width, height);

  let x = 0;
  const next = (/** @type {number} */ size) => {
    x += Math.round(size);
    return { x: x - Math.round(size), width: Math.round(size) };
  };
  const left = [widths.names, widths.pairs, widths.colors, widths.phases];
  const [names, pairs, colors, phases] = left.map(next);
  const box = { ...next(width), y, height };
  const right = [widths.conflicts, widths.intervals, widths.overview];
  const [conflicts, intervals, overview] = right.map(next);

  const rows = height / n >= LINE + 1 ? n : height / ROW;
  // Side by side, there is no room for the types' names, and the pattern is the point.
  const allColumns = tier || width / m >= LINE || !room.alone;
  const named = [rows, spec.square ? rows : allColumns ? m : width / (LINE + 2)];
  const spans = { names, pairs, colors, phases, conflicts, intervals, overview };
  return { box, ...spans, height: y + height + FOOTER, tier, named };
}

/** For the order of the input: the same, so that the two compare. @param {Layout} layout */
export const withoutExtras = (layout) => ({
  ...layout,
  intervals: { ...layout.intervals, width: 0 },
  overview: { x: layout.intervals.x, width: 0 },
});

/** Maps between rows or columns and pixels. @param {Scene} scene */
export function scales({ view: [top, bottom, left, right], layout: { box }, matrix: { edges } }) {
  const along = (/** @type {number} */ column) => {
    if (!edges) return column;
    const j = Math.max(0, Math.min(Math.floor(column), edges.length - 2));
    return edges[j] + (column - j) * (edges[j + 1] - edges[j]);
  };
  const unit = box.width / (along(right) - along(left));
  return {
    unit,
    rowHeight: box.height / (bottom - top),
    x: (/** @type {number} */ column) => box.x + (along(column) - along(left)) * unit,
    y: (/** @type {number} */ row) => box.y + ((row - top) * box.height) / (bottom - top),
    row: (/** @type {number} */ y) => top + ((y - box.y) * (bottom - top)) / box.height,
    column(/** @type {number} */ x) {
      const place = along(left) + (x - box.x) / unit;
      if (!edges) return place;
      const j = Math.max(
        0,
        edges.slice(0, -1).findLastIndex((edge) => edge <= place),
      );
      return j + (place - edges[j]) / (edges[j + 1] - edges[j]);
    },
  };
}

/**
 * Run `draw` with painting confined to a rectangle.
 * @param {CanvasRenderingContext2D} g
 * @param {Box} area
 * @param {() => void} draw
 */
export function within(g, { x, y, width, height }, draw) {
  g.save();
  g.beginPath();
  g.rect(x, y, width, height);
  g.clip();
  draw();
  g.restore();
}
