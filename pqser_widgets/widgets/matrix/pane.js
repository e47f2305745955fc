// @ts-check
// One order of a MatrixView: its canvas, its heading and its cursor.

import { html } from "../_shared/dom.js";
import { number, percent } from "./data.js";
import { layOut, scales } from "./layout.js";
import { paint } from "./paint.js";
import { conflictShare, describe } from "./tip.js";

/** @import { Theme } from "../_shared/shades.js" */
/** @import { Cursor, Layout, Scene } from "./layout.js" */
/** @import { Store } from "./store.js" */
/** @import { Viewport } from "./viewport.js" */

export class Pane {
  /** @type {Scene?} What was last painted. */
  scene = null;
  /** @type {Cursor?} */
  cursor = null;
  /** @type {import("./names.js").Name[]} */
  columnNames = [];
  canvas = html("canvas", { tabindex: 0, role: "img" });
  #context = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d"));
  #tip = html("div", { class: "pq-matrix-tip", role: "status", hidden: true });
  #heading = html("div", { class: "pq-matrix-heading" });
  #frame = html("div", { class: "pq-matrix-frame" }, this.canvas, this.#tip);

  /** @param {"given"|"sorted"} key @param {Store} store @param {Viewport} viewport */
  constructor(key, store, viewport) {
    this.key = key;
    this.store = store;
    this.viewport = viewport;
    const attributes = { class: "pq-matrix-pane", "data-pane": key };
    this.root = html("div", attributes, this.#heading, this.#frame);
  }

  /** Bring what lies outside the canvas up to date. */
  update() {
    const { spec, shown } = this.store;
    const matrix = shown[this.key];
    this.root.hidden = !matrix;
    if (!matrix) return;
    const [n, m] = spec.shape;
    this.canvas.ariaLabel = `${matrix.title}: ${spec.name} of ${n} rows and ${m} columns`;
    // In a workbench, a lone pane needs no title, and the conflicts go in the legend.
    this.#heading.hidden = spec.hosted && !shown.given;
    const note = html("span", { class: "pq-muted" }, conflictWords(matrix.events, spec));
    this.#heading.replaceChildren(html("b", {}, matrix.title), note);
  }

  /** @param {Theme} theme @param {boolean} overview @returns {Layout?} Null if it is out of sight. */
  layOut(theme, overview) {
    const { spec, marks, shown, model } = this.store;
    const [matrix, width] = [shown[this.key], this.#frame.clientWidth];
    if (!matrix || !width) return null;
    const room = {
      width,
      height: spec.hosted ? this.#frame.clientHeight : null,
      wanted: model.get("height"),
      alone: !shown.given,
      overview,
    };
    return layOut(this.#context, { spec, matrix, marks, theme }, room);
  }

  /** @param {Theme} theme @param {Layout?} layout */
  draw(theme, layout) {
    const { spec, marks, shown } = this.store;
    const [matrix, { canvas }, g] = [shown[this.key], this, this.#context];
    this.scene = null;
    if (!matrix || !layout) return;
    const [{ view }, { hasPython }] = [this.viewport, this.store.model];
    const scene = { spec, matrix, marks, layout, theme, view, hasPython, cursor: null };
    this.scene = { ...scene, cursor: snapped(scene, this.cursor) };
    const size = [this.#frame.clientWidth, layout.height];
    const [width, height] = size.map((length) => Math.round(length * devicePixelRatio));
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    canvas.style.height = `${layout.height}px`;
    canvas.dataset.box = JSON.stringify(layout.box);
    canvas.dataset.view = JSON.stringify(scene.view);
    this.#heading.style.paddingLeft = `${spec.hosted ? 8 : layout.box.x}px`;
    g.setTransform(width / size[0], 0, 0, height / size[1], 0, 0);
    g.clearRect(0, 0, size[0], size[1]);
    this.columnNames = paint(g, this.scene);
    this.#placeTip(this.scene);
  }

  /** Put the cursor on a place, or take it away. @param {Cursor?} place */
  point(place) {
    this.cursor = place;
    const mark = this.scene && snapped(this.scene, place);
    if (JSON.stringify(mark) !== JSON.stringify(this.scene?.cursor)) this.store.redraw();
  }

  /** @param {Scene} scene */
  #placeTip(scene) {
    const [{ cursor, layout, matrix }, tip] = [scene, this.#tip];
    tip.hidden = !cursor;
    if (!cursor) return;
    tip.replaceChildren(...describe(scene, cursor).map((line) => html("div", {}, line)));
    const { x, y } = scales(scene);
    const [down, across] = matrix.tile.step;
    const left = cursor.column === null ? layout.box.x : x(cursor.column + across);
    tip.style.left = `${Math.max(0, Math.min(left + 10, this.#frame.clientWidth - tip.offsetWidth))}px`;
    const [top, bottom] = [0, down].map((rows) =>
      cursor.row === null ? layout.box.y : y(cursor.row + rows),
    );
    const fits = bottom + 14 + tip.offsetHeight < layout.height;
    tip.style.top = `${fits ? bottom + 14 : Math.max(0, top - 8 - tip.offsetHeight)}px`;
  }
}

/** The first row and column of the mark at a place. @param {Scene} scene @param {Cursor?} place */
function snapped({ matrix: { tile } }, place) {
  /** @param {number?} at @param {0|1} side @returns {number?} NaN if it is outside the tile. */
  const snap = (at, side) => {
    const [start, stop] = tile.window.slice(2 * side);
    if (at === null) return null;
    return at < start || at >= stop
      ? NaN
      : Math.floor(at - ((at - start) % tile.step[side]) + 1e-9);
  };
  const cursor = place && { row: snap(place.row, 0), column: snap(place.column, 1) };
  return Number.isNaN(cursor?.row) || Number.isNaN(cursor?.column) ? null : cursor;
}

/** How many conflicts an order has, and out of how many. @param {number?} events @param {any} spec */
export function conflictWords(events, spec) {
  if (events === null) return "";
  if (!events) return "no conflicts";
  const n = spec.shape[0];
  const share = `${percent(conflictShare((3 * events) / n, n))} of comparisons`;
  if (spec.hosted) return `${share} conflict`;
  return `${number(events)} conflict${events > 1 ? "s" : ""} (${share})`;
}
