// @ts-check
// Which rows and columns are in sight. It moves at once, and then tells Python.

/** @import { Extent } from "./data.js" */
/** @import { Layout } from "./layout.js" */
/** @import { Store } from "./store.js" */

const CLOSEST = 36; // zooming stops when a cell has this many pixels
const INTERVAL = 80; // ms between two reports to Python
// A workbench opens a taller table whole, since a screenful would say too little. So it does any
// data but finds, in which the pattern matters more than the names.
const MOST_NAMED = 512;

export const clamp = (
  /** @type {number} */ value,
  /** @type {number} */ low,
  /** @type {number} */ high,
) => Math.max(low, Math.min(value, high));

export class Viewport {
  /** @type {"whole"|"names"|"free"} Under "names", the zoom is whatever lets all be read. */
  mode = "whole";
  /** @type {Extent} */
  view = [0, 1, 0, 1];
  #token = String(Math.random());
  #timer = 0;
  /** @type {{serial?: number, source?: number, reveals?: number, window?: Extent?, whole?: Extent}} */
  #seen = {};

  /** @param {Store} store */
  constructor(store) {
    this.store = store;
    store.model.on("change:_placement", () => {
      if (store.model.get("_placement").by !== this.#token) store.redraw();
    });
  }

  get whole() {
    const [n, m] = this.store.spec.shape;
    return [0, n, 0, m];
  }

  /** The view in whole cells, or null if it is everything. */
  get window() {
    const cells = this.view.map((edge, k) =>
      k % 2 ? Math.ceil(edge - 1e-6) : Math.max(0, Math.floor(edge + 1e-6)),
    );
    return `${cells}` === `${this.whole}` ? null : cells;
  }

  /** Take the window that Python has, unless this view put it there. */
  follow() {
    const { window, by, serial } = this.store.model.get("_placement");
    const [seen, { spec }, { whole }] = [this.#seen, this.store, this];
    const reshaped = `${seen.whole}` !== `${whole}`;
    const [oldWhole, newSource] = [seen.whole, seen.source !== spec.source];
    const news = serial !== seen.serial;
    Object.assign(seen, { serial, source: spec.source, whole });
    if (!news || (by === this.#token && !reshaped)) return;
    this.stop();
    seen.window = window;
    const [top, bottom, left, right] = this.view;
    if (newSource && !window) {
      this.mode = spec.hosted && spec.holdsFinds && whole[1] <= MOST_NAMED ? "names" : "whole";
      this.view = whole;
    } else if (by === "data" && oldWhole) {
      // The zoom stays, and a side that was all in sight stays so.
      const rows = bottom - top < oldWhole[1] ? bottom - top : whole[1];
      const columns = right - left < oldWhole[3] ? right - left : whole[3];
      const [newTop, , newLeft] = window ?? whole;
      this.#set(newTop + (top % 1), rows, newLeft + (left % 1), columns);
    } else if (by === "reset" && this.mode === "names") {
      this.#set(top, bottom - top, spec.square ? top : 0, bottom - top);
    } else {
      this.mode = window ? "free" : "whole";
      this.view = window ?? whole;
    }
  }

  /** If Python has found a unit for the user, zoom in until its name can be read. @param {Layout} layout */
  makeLegible({ named }) {
    const { reveals, isFound } = this.store.model.get("_selected");
    const isNew = reveals !== (this.#seen.reveals ?? reveals);
    if (isNew && isFound && this.view[1] - this.view[0] > named[0] + 1e-6) this.mode = "names";
  }

  /** Whether, in this layout, part of the matrix is out of sight. @param {Layout} layout */
  overflows({ named }) {
    const [, n, , m] = this.whole;
    return this.mode === "names" ? named[0] < n || named[1] < m : Boolean(this.window);
  }

  /** Fit the view to the layout, scroll to the selection if asked, and have Python know. */
  settle(/** @type {Layout} */ { named }) {
    if (this.mode === "whole") this.view = this.whole;
    if (this.mode === "names") this.#set(this.view[0], named[0], this.view[2], named[1]);
    const { reveals } = this.store.model.get("_selected");
    if (reveals !== (this.#seen.reveals ?? reveals)) this.#reveal();
    this.#seen.reveals = reveals;
    if (`${this.window}` === `${this.#seen.window}`) return;
    this.#timer ||= setTimeout(() => {
      this.#timer = 0;
      this.#seen.window = this.window;
      const { square } = this.store.spec;
      this.store.model.send({ event: "look", window: this.window, square, by: this.#token });
    }, INTERVAL);
  }

  /** Drop the report that is due. */
  stop() {
    clearTimeout(this.#timer);
    this.#timer = 0;
  }

  #reveal() {
    const shown = this.store.shown.sorted;
    const [top, bottom, left, right] = this.view;
    /** @param {import("./data.js").Run[]} runs @param {number} low @param {number} high */
    const start = (runs, low, high) => {
      const [first, last] = [runs[0]?.start ?? low, runs.at(-1)?.stop ?? high];
      if (first >= low && last <= high) return low;
      if (last - first <= high - low) return (first + last - (high - low)) / 2;
      return runs.some((run) => run.start >= low && run.stop <= high) ? low : first;
    };
    if (!shown) return;
    const newTop = start(shown.selectedRows, top, bottom);
    this.#set(newTop, bottom - top, start(shown.selectedColumns, left, right), right - left);
  }

  /** @param {number} top @param {number} rows @param {number} left @param {number} columns */
  #set(top, rows, left, columns) {
    const [, n, , m] = this.whole;
    [rows, columns] = [Math.min(rows, n), Math.min(columns, m)];
    [top, left] = [clamp(top, 0, n - rows), clamp(left, 0, m - columns)];
    this.view = [top, top + rows, left, left + columns];
  }

  /** @param {"whole"|"names"} mode */
  show(mode) {
    const [top, bottom, left, right] = this.view;
    // From a view of everything, go to the selection; else stay where the view is.
    const row = this.window ? top : (this.store.shown.sorted?.selectedRows[0]?.start ?? 0) - 3;
    const column = this.store.spec.square && !this.window ? row : left;
    this.view = [row, row + bottom - top, column, column + right - left];
    if (mode === "whole") this.view = this.whole;
    this.mode = mode;
    this.store.redraw();
  }

  /** Scroll by some rows and columns. @returns {boolean} Whether there was room to. */
  pan(/** @type {number} */ down, /** @type {number} */ across) {
    const [top, bottom, left, right] = this.view;
    this.#set(top + down, bottom - top, left + across, right - left);
    this.store.redraw();
    return Math.abs(this.view[0] - top) + Math.abs(this.view[2] - left) > 1e-9;
  }

  /** Like `pan`. @param {{width: number, height: number}} box @param {number} down @param {number} across */
  panPixels({ width, height }, down, across) {
    const [top, bottom, left, right] = this.view;
    return this.pan((down * (bottom - top)) / height, (across * (right - left)) / width);
  }

  /** Scroll just enough to have a row, and perhaps a column, in sight. */
  include(/** @type {number} */ row, /** @type {number?} */ column = null) {
    const [top, bottom, left, right] = this.view;
    /** @param {number} at @param {number} low @param {number} high */
    const beyond = (at, low, high) => Math.min(0, at - low) + Math.max(0, at + 1 - high);
    this.pan(beyond(row, top, bottom), column === null ? 0 : beyond(column, left, right));
  }

  /**
   * Zoom about a place, or the middle. A side with room to spare waits for the other.
   * @param {number} factor
   * @param {{width: number, height: number}} box
   * @param {{row: number?, column: number?}?} [place]
   */
  zoom(factor, { width, height }, place) {
    const [top, bottom, left, right] = this.view;
    const [, n, , m] = this.whole;
    const tightest = Math.min(height / (bottom - top), width / (right - left));
    const cell = Math.min(tightest * factor, Math.max(CLOSEST, tightest));
    /** @type {(low: number, high: number, pixels: number, count: number, at?: number?) => number[]} */
    const side = (low, high, pixels, count, at) => {
      const size =
        factor > 1
          ? clamp(pixels / cell, 1, high - low)
          : Math.min(count, Math.max(pixels / cell, (high - low) / factor));
      const fixed = clamp(at ?? (low + high) / 2, low, high);
      return [fixed - ((fixed - low) * size) / (high - low), size];
    };
    const [newTop, rows] = side(top, bottom, height, n, place?.row);
    const [newLeft, columns] = side(left, right, width, m, place?.column);
    this.#set(newTop, rows, newLeft, columns);
    this.mode = this.window ? "free" : "whole";
    this.store.redraw();
  }
}
