// @ts-check
// What Python sends to a MatrixView (see _encode.py), decoded.

import { integers, reals, shorts } from "../_shared/buffers.js";
import { Coloring } from "../_shared/coloring.js";

/**
 * @typedef {number[]} Extent Top, bottom, left and right, in rows and columns. Fractions occur.
 *
 * @typedef {object} Tile The marks in a window.
 * @property {Extent} window
 * @property {number[]} step Rows and columns to a mark.
 * @property {number[]} shape
 * @property {Uint16Array} level 0 for no mark, and 1 to 65535 for the levels 0 to 1.
 * @property {Uint16Array?} excess Likewise, above the Robinson form.
 * @property {(Float32Array | Float64Array)?} values
 * @property {Float64Array?} totals
 * @property {Float64Array?} conflicts
 * @property {string[]?} rows
 * @property {string[]?} columns
 * @property {string[]?} rowsInBrief If some of the names are long.
 * @property {string[]?} columnsInBrief
 *
 * @typedef {object} Matrix The data in one order.
 * @property {string} title
 * @property {number?} events How many conflicts there are.
 * @property {number[]?} edges Where the battleships' columns meet.
 * @property {Int32Array} rows The unit in each row.
 * @property {Int32Array} columns The type in each column, or for a similarity the unit.
 * @property {string[]} longestNames Of a row, and of a column.
 * @property {Tile} whole
 * @property {Tile} tile The finest that there is. `whole` shows where it does not reach.
 *
 * @typedef {object} Marks What is drawn over the matrix, by unit and by type.
 * @property {Coloring?} phases
 * @property {Coloring?} coloring By a column.
 * @property {Float64Array?} lifespans As shares of the sequence.
 * @property {(number | null)[]} support
 * @property {Float64Array?} ranks Two for each unit: the ends of its interval.
 * @property {number?} level Of the intervals.
 * @property {number[]} misfits
 * @property {number[]} longLived
 * @property {{units: number[], names: string[]}[]} pairs The earlier unit, then the later.
 * @property {string[]} leftOutUnits
 * @property {string[]} leftOutTypes
 *
 * @typedef {{start: number, stop: number, value: number}} Run
 */

/** @param {any} sent @returns {Tile} */
function decodeTile(sent) {
  const tile = { ...sent };
  for (const name of ["level", "excess"]) tile[name] &&= shorts(sent[name]);
  for (const name of ["totals", "conflicts"]) tile[name] &&= reals(sent[name]);
  const isSingle = sent.values?.byteLength === 4 * tile.level.length;
  tile.values &&= isSingle ? new Float32Array(integers(sent.values).buffer) : reals(sent.values);
  return tile;
}

/** @type {WeakMap<object, Tile>} */
const decoded = new WeakMap();

/** The same tile gives the same object, so that its bitmap is kept. @param {any} sent */
function tileOf(sent) {
  const tile = decoded.get(sent) ?? decodeTile(sent);
  decoded.set(sent, tile);
  return tile;
}

/** @param {any} sent @param {any} detail @returns {Matrix} */
export function decodeMatrix(sent, detail) {
  const [whole, tile] = [tileOf(sent.tile), tileOf(detail ?? sent.tile)];
  return { ...sent, rows: integers(sent.rows), columns: integers(sent.columns), whole, tile };
}

/** @param {any} sent @returns {Marks} */
export function decodeMarks(sent) {
  const [ranks, lifespans] = [sent.ranks, sent.lifespans].map((each) => each && reals(each));
  const [phases, coloring] = [sent.phases, sent.coloring].map(Coloring.of);
  return { ...sent, phases, coloring, ranks, lifespans };
}

/** Where each unit stands in `order`. @param {Int32Array} order */
export function placesIn(order) {
  const places = new Int32Array(order.length);
  for (let place = 0; place < order.length; place++) places[order[place]] = place;
  return places;
}

/**
 * The stretches of `order` over which `valueFor` gives one value other than 0.
 * @param {Int32Array} order
 * @param {(unit: number) => number} valueFor
 */
export function runsOf(order, valueFor) {
  /** @type {Run[]} */
  const runs = [];
  for (let place = 0; place < order.length; place++) {
    const [value, last] = [valueFor(order[place]), runs.at(-1)];
    if (last?.stop === place && last.value === value) last.stop++;
    else if (value) runs.push({ start: place, stop: place + 1, value });
  }
  return runs;
}

/**
 * `matrix` with its units in another order, as far as its tiles hold them one by one. It stands in
 * until Python has drawn that order, which may also move the types and changes the conflicts.
 * @param {Matrix} matrix
 * @param {Int32Array} order
 * @param {boolean} square Whether the columns move too.
 * @returns {Matrix}
 */
export function rearranged(matrix, order, square) {
  const places = placesIn(matrix.rows);
  const move = (/** @type {Tile} */ tile) => {
    if (tile.step[0] > 1 || (square && tile.step[1] > 1)) return tile;
    const [height, width] = tile.shape;
    const [top, , left] = tile.window;
    /** For each row or column of the tile, which one it was; -1 if it lay outside. */
    const sources = (/** @type {number} */ start, /** @type {number} */ count) =>
      Array.from({ length: count }, (_, k) => places[order[start + k]] - start).map((k) =>
        k >= 0 && k < count ? k : -1,
      );
    const down = sources(top, height);
    const across = square ? sources(left, width) : Array.from({ length: width }, (_, k) => k);
    const cells = (/** @type {any} */ old) =>
      old?.map((/** @type {number} */ _, /** @type {number} */ k) => {
        const [i, j] = [down[Math.floor(k / width)], across[k % width]];
        return i < 0 || j < 0 ? 0 : old[i * width + j];
      }) ?? null;
    const line = (/** @type {any} */ old, /** @type {number[]} */ from, /** @type {any} */ none) =>
      old?.map((/** @type {any} */ _, /** @type {number} */ k) => old[from[k]] ?? none) ?? null;
    return {
      ...tile,
      level: cells(tile.level),
      values: cells(tile.values),
      excess: null,
      totals: line(tile.totals, down, 0),
      conflicts: null,
      rows: line(tile.rows, down, "…"),
      columns: line(tile.columns, across, "…"),
      rowsInBrief: line(tile.rowsInBrief, down, "…"),
      columnsInBrief: line(tile.columnsInBrief, across, "…"),
    };
  };
  const whole = move(matrix.whole);
  const tile = matrix.tile === matrix.whole ? whole : move(matrix.tile);
  return { ...matrix, rows: order, columns: square ? order : matrix.columns, whole, tile };
}

export const number = (/** @type {number} */ value, digits = 6) =>
  value && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e15)
    ? Number(value.toPrecision(digits)).toExponential()
    : value.toLocaleString("en", {
        maximumSignificantDigits: Number.isInteger(value) ? 15 : digits,
      });

export const percent = (/** @type {number} */ share, digits = 2) =>
  `${number(100 * share, digits)}%`;
