// @ts-check
// What the mouse, or a finger, does on a pane.

import { keepShiftClicks, wheelRequest } from "../_shared/painted.js";
import { isFinger, listenToPinch, slack } from "../_shared/pointer.js";
import { overviewBox } from "./annotations.js";
import { gathered, sameOrder, selectPlaces } from "./edits.js";
import { scales } from "./layout.js";
import { clamp } from "./viewport.js";

/** @import { Scene } from "./layout.js" */
/** @import { Pane } from "./pane.js" */
/**
 * @typedef {object} Spot What lies under the pointer.
 * @property {"cell"|"row"|"phase"|"color"|"column"|"overview"|null} part A "row" is beside the matrix.
 * @property {number} row
 * @property {number} column
 * @property {number} x
 * @property {number} y
 * @typedef {{move: (spot: Spot) => void, end?: (kept: boolean) => void}} Drag
 */

const SCROLL_SPEED = 0.12; // per frame, as a share of how far a dragged row is past the edge

/** @param {Pane} pane @param {Scene} painted @param {{clientX: number, clientY: number}} event @returns {Spot} */
function locate(pane, painted, event) {
  const scene = { ...painted, view: pane.viewport.view };
  const { box, phases, colors, overview } = scene.layout;
  const corner = pane.canvas.getBoundingClientRect();
  const [x, y] = [event.clientX - corner.left, event.clientY - corner.top];
  const scale = scales(scene);
  const spot = { row: scale.row(y), column: scale.column(x), x, y };
  const over = (/** @type {{x: number, width: number}} */ span) =>
    x >= span.x && x < span.x + span.width;
  if (y < box.y && over(box)) {
    const distance = (/** @type {{at: number}} */ name) => Math.abs(name.at - x);
    const [name] = pane.columnNames.toSorted((a, b) => distance(a) - distance(b));
    const onName = name && !name.position && distance(name) < 5;
    return { ...spot, part: "column", column: onName ? name.place + 0.5 : spot.column };
  }
  if (y < box.y || y >= box.y + box.height) return { ...spot, part: null };
  if (over(box)) return { ...spot, part: "cell" };
  if (over(overview)) return { ...spot, part: "overview" };
  if (over(colors)) return { ...spot, part: "color" };
  return { ...spot, part: over(phases) ? "phase" : x < overview.x ? "row" : null };
}

/** Whether a drag from here moves a row: by its name, or anywhere once it is selected. */
function movesRow(/** @type {Pane} */ pane, /** @type {Scene} */ scene, /** @type {Spot} */ spot) {
  if (pane.key !== "sorted" || scene.matrix.tile.step[0] > 1 || !pane.store.canMove) return false;
  const selected = pane.store.units.has(scene.matrix.rows[Math.floor(spot.row)]);
  return spot.part === "row" || (spot.part === "cell" && selected);
}

/** @param {Pane} pane @param {Scene} scene @param {Spot} from @returns {Drag} */
function dragRows(pane, scene, from) {
  const { store, viewport } = pane;
  const [before, edition] = [store.order, store.edition];
  const held = before[Math.floor(from.row)];
  if (!store.units.has(held)) store.select([held], []);
  const units = new Set(store.units);
  const { box } = scene.layout;
  const isCurrent = () => store.edition === edition;
  let [y, place, frame] = [from.y, Math.floor(from.row), 0];
  // Once a frame, so that the matrix goes on scrolling while the pointer rests past its edge.
  const step = () => {
    frame = 0;
    if (!isCurrent() || !pane.canvas.isConnected) return;
    const inside = clamp(y, box.y + 1, box.y + box.height - 1);
    const past = (y - inside) / scales(scene).rowHeight;
    if (past && viewport.pan(SCROLL_SPEED * past, 0)) frame = requestAnimationFrame(step);
    const row = Math.floor(scales({ ...scene, view: viewport.view }).row(inside));
    if (row !== place) store.arrange(gathered(before, units, held, row));
    place = row;
  };
  return {
    move(spot) {
      y = spot.y;
      if (!frame) step();
    },
    end(kept) {
      cancelAnimationFrame(frame);
      if (!isCurrent()) return;
      if (kept && !sameOrder(store.order, before)) store.commit();
      else store.abandon();
    },
  };
}

/** @param {Pane} pane @param {Scene} scene @param {Spot} from @returns {Drag} */
function dragOverview({ viewport }, scene, from) {
  const area = overviewBox(scene);
  const [n, m] = scene.spec.shape;
  const rowAt = (/** @type {Spot} */ { y }) => (n * (y - area.y)) / area.height;
  const columnAt = (/** @type {Spot} */ { x }) => (m * (x - area.x)) / area.width;
  // The frame stays under the pointer where it was gripped. From outside, it jumps there.
  /** @param {number} at @param {number} low @param {number} high */
  const grip = (at, low, high) => (at >= low && at <= high ? at - low : (high - low) / 2);
  const [top, bottom, left, right] = viewport.view;
  const [down, across] = [grip(rowAt(from), top, bottom), grip(columnAt(from), left, right)];
  const move = (/** @type {Spot} */ spot) =>
    viewport.pan(rowAt(spot) - down - viewport.view[0], columnAt(spot) - across - viewport.view[2]);
  move(from);
  return { move };
}

/** @param {Pane} pane @param {Scene} scene @param {Spot} spot @param {MouseEvent} event */
function click(pane, { matrix }, spot, event) {
  const phase = matrix.phaseRuns.find((run) => run.start <= spot.row && spot.row < run.stop);
  if (spot.part === "phase" && phase) {
    selectPlaces(pane, 0, phase.start, phase.stop, event);
  } else if (spot.part) {
    const side = spot.part === "column" ? 1 : 0;
    const [first, end] = matrix.tile.window.slice(2 * side);
    const step = matrix.tile.step[side];
    const start = first + Math.floor(((side ? spot.column : spot.row) - first) / step) * step;
    if (start >= first && start < end) {
      selectPlaces(pane, side, start, Math.min(start + step, end), event);
    }
  }
}

/** @param {Pane} pane @param {Scene} scene @param {Spot} spot */
function hover(pane, scene, spot) {
  const { part } = spot;
  const row = part === "column" ? null : spot.row;
  const column = part === "cell" || part === "column" ? spot.column : null;
  pane.point(part && part !== "overview" ? { row, column } : null);
  const usual = part === "cell" ? "crosshair" : part ? "pointer" : "";
  pane.canvas.style.cursor = movesRow(pane, scene, spot) ? "grab" : usual;
}

/** @param {Pane} pane */
export function listenToMouse(pane) {
  const { canvas, viewport } = pane;
  /** @type {Spot?} */
  let pressed = null;
  /** @type {Drag?} */
  let drag = null;
  /** @param {string} type @param {(event: any, scene: Scene, spot: Spot) => void} handler */
  const on = (type, handler) =>
    canvas.addEventListener(type, (/** @type {any} */ event) => {
      if (pane.scene) handler(event, pane.scene, locate(pane, pane.scene, event));
    });
  const release = (/** @type {boolean} */ kept) => {
    drag?.end?.(kept);
    pressed = drag = null;
  };

  listenToPinch(canvas, {
    start: () => release(false),
    move(factor, middle, [across, down]) {
      const { scene } = pane;
      if (!scene) return;
      const { box } = scene.layout;
      viewport.zoom(factor, box, locate(pane, scene, middle));
      viewport.panPixels(box, -down, -across);
      pane.point(null);
    },
  });
  on("pointerdown", (event, scene, spot) => {
    if (event.button) return;
    pressed = spot;
    canvas.setPointerCapture(event.pointerId);
    if (spot.part === "overview") drag = dragOverview(pane, scene, spot);
  });
  keepShiftClicks(canvas);
  on("pointermove", (event, scene, spot) => {
    const from = pressed;
    if (from && !drag && Math.hypot(spot.x - from.x, spot.y - from.y) > slack(event)) {
      const pan = (/** @type {Spot} */ to) =>
        viewport.pan(from.row - to.row, from.column - to.column);
      drag = movesRow(pane, scene, from) ? dragRows(pane, scene, from) : { move: pan };
      canvas.style.cursor = "grabbing";
      pane.point(null);
    }
    if (drag) drag.move(spot);
    else hover(pane, scene, spot);
  });
  on("pointerup", (event, scene) => {
    if (pressed && !drag) {
      click(pane, scene, pressed, event);
      hover(pane, scene, pressed); // a finger has not pointed before
    }
    release(true);
  });
  canvas.addEventListener("pointercancel", () => release(false));
  canvas.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !drag) return;
    event.stopImmediatePropagation();
    release(false);
  });
  canvas.addEventListener("pointerleave", (event) => isFinger(event) || pane.point(null));
  on("dblclick", (_, scene, spot) => {
    if (spot.part === "cell") viewport.zoom(3, scene.layout.box, spot);
  });
  on("wheel", (event, scene, spot) => {
    const { box } = scene.layout;
    const { zoom, across, down } = wheelRequest(event);
    if (zoom) viewport.zoom(zoom, box, spot);
    else if (!viewport.panPixels(box, down, across)) return; // then the page scrolls
    event.preventDefault();
    pane.point(null);
  });
}
