// @ts-check
// What a MatrixView shows: Python's state, with the gestures that Python has yet to answer.

import { integers } from "../_shared/buffers.js";
import { Requests } from "../_shared/requests.js";
import { decodeMarks, decodeMatrix, placesIn, rearranged, runsOf } from "./data.js";
import { sameOrder } from "./edits.js";

/** @import { Model } from "../_shared/model.js" */
/** @import { Marks, Matrix, Run } from "./data.js" */

/**
 * @typedef {object} Derived
 * @property {Int32Array} places The row of each unit.
 * @property {Run[]} selectedRows
 * @property {Run[]} selectedColumns
 * @property {Run[]} phaseRuns
 * @property {Run[]} colorRuns
 * @typedef {Matrix & Derived} Shown
 */

const TRAITS = ["_spec", "_given", "_sorted", "_details", "_marks", "_selected", "_receipts"];

export class Store {
  /** @type {any} From `spec_of`. */
  spec = {};
  /** @type {Set<number>} */
  units = new Set();
  /** @type {Set<number>} */
  types = new Set();
  /** @type {Record<string, Shown | undefined>} By "given" and "sorted". */
  shown = {};
  /** Rises when a position comes to mean another unit. */
  edition = 0;
  /** @type {Int32Array?} The order that a gesture is making. */
  #draft = null;
  /** @type {Int32Array?} The order that the user has made, until Python has drawn it. */
  #made = null;
  /** @type {Record<"undo" | "redo", {from: Int32Array, to: Int32Array}[]>} */
  #moves = { undo: [], redo: [] };
  #stale = true;

  /** @param {Model} model @param {HTMLElement} root @param {() => void} redraw */
  constructor(model, root, redraw) {
    this.model = model;
    this.redraw = redraw;
    this.requests = new Requests(model, root);
    /** @type {Marks} */
    this.marks = decodeMarks(model.get("_marks"));
    for (const name of TRAITS) model.on(`change:${name}`, () => this.#changed());
  }

  #changed() {
    this.#stale = true;
    this.redraw();
  }

  /** Catch up, once a frame. @returns {boolean} Whether anything has changed. */
  refresh() {
    if (!this.#stale) return false;
    this.#stale = false;
    const { model } = this;
    const isRenumbered = model.get("_edition") !== this.edition;
    if (isRenumbered) [this.edition, this.#draft] = [model.get("_edition"), null];
    if (isRenumbered || (model.hasPython && !this.requests.awaits("move"))) this.#made = null;
    if (isRenumbered || !this.requests.awaits("select")) {
      const { units, types } = model.get("_selected");
      [this.units, this.types] = [new Set(integers(units)), new Set(integers(types))];
    }
    this.spec = model.get("_spec");
    this.marks = decodeMarks(model.get("_marks"));
    this.shown = { given: this.#derive("given"), sorted: this.#derive("sorted") };
    return true;
  }

  /** @param {string} key @returns {Shown | undefined} */
  #derive(key) {
    const sent = this.model.get(`_${key}`);
    if (!sent.tile) return undefined;
    let matrix = decodeMatrix(sent, this.model.get("_details")[key]);
    const moved = key === "sorted" && (this.#draft ?? this.#made);
    if (moved) matrix = rearranged(matrix, moved, this.spec.square);
    const [phaseRuns, colorRuns] = [this.marks.phases, this.marks.coloring].map((coloring) =>
      coloring ? runsOf(matrix.rows, (unit) => coloring.codes[unit]) : [],
    );
    const inColumns = this.spec.square ? this.units : this.types;
    return {
      ...matrix,
      places: placesIn(matrix.rows),
      selectedRows: runsOf(matrix.rows, (unit) => Number(this.units.has(unit))),
      selectedColumns: runsOf(matrix.columns, (each) => Number(inColumns.has(each))),
      phaseRuns,
      colorRuns,
    };
  }

  /** @param {string} event @param {object} [details] */
  send(event, details) {
    this.requests.sendNow(event, { edition: this.edition, ...details });
  }

  /** @param {Iterable<number>} units @param {Iterable<number>} types */
  select(units, types) {
    [this.units, this.types] = [new Set(units), new Set(types)];
    this.send("select", { units: [...this.units], types: [...this.types] });
    this.#changed();
  }

  /** The order on show, which may be ahead of the last frame. */
  get order() {
    return this.#draft ?? this.#settledOrder;
  }

  get #settledOrder() {
    return this.#made ?? integers(this.model.get("_sorted").rows);
  }

  /** Only Python can count the conflicts of another order, or bin its cells. */
  get canMove() {
    const isExact = Boolean(this.shown.sorted?.whole.values);
    return this.model.hasPython || (isExact && !this.spec.conflicts);
  }

  get canReset() {
    return this.model.hasPython ? this.model.get("_can_reset") : Boolean(this.#made);
  }

  /** Show another order, which `commit` sends and `abandon` drops. @param {Int32Array} order */
  arrange(order) {
    this.#draft = order;
    this.#changed();
  }

  commit() {
    if (!this.#draft) return;
    if (!this.spec.hosted) this.#remember(this.#draft);
    this.#move(this.#draft);
  }

  abandon() {
    this.#draft = null;
    this.#changed();
  }

  /** Take back all moves. */
  reset() {
    if (this.model.hasPython) return this.send("reset");
    this.#made = null;
    this.#changed();
  }

  /** Take back the last move, or make it again. @param {"undo" | "redo"} way */
  retrace(way) {
    const move = this.#moves[way].pop();
    // After an order from Python, the moves before it no longer lead anywhere.
    if (!move || !sameOrder(move.to, this.order)) return;
    this.#moves[way === "undo" ? "redo" : "undo"].push({ from: move.to, to: move.from });
    this.#move(move.from);
  }

  /** @param {Int32Array} to */
  #remember(to) {
    this.#moves = { undo: [...this.#moves.undo, { from: this.#settledOrder, to }], redo: [] };
  }

  /** @param {Int32Array} order */
  #move(order) {
    [this.#made, this.#draft] = [order, null];
    this.send("move", { order: [...order] });
    this.#changed();
  }
}
