// @ts-check
// What the keys do on a pane. Those that it does not know go on to a workbench.

import { shortcutKey } from "../_shared/keyboard.js";
import { nudged, selectPlaces } from "./edits.js";
import { clamp } from "./viewport.js";

/** @import { Scene } from "./layout.js" */
/** @import { Pane } from "./pane.js" */

const PAUSE = 400; // ms; moves by key that follow each other sooner are one change

/** @type {Record<string, number[]>} */
const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** The keys that act on the cursor of one pane. @param {Pane} pane */
export function listenToKeys(pane) {
  pane.canvas.addEventListener("keydown", (event) => {
    if (!pane.scene || !press(pane, pane.scene, event)) return;
    event.preventDefault();
    event.stopPropagation();
  });
  pane.canvas.addEventListener("blur", () => pane.point(null));
}

/**
 * The keys that move rows, wherever the focus is in the widget, or in a workbench round it.
 * @param {HTMLElement} root
 * @param {Pane} pane The reordered one.
 * @returns {() => void} Stops listening.
 */
export function listenToMoves(root, pane) {
  const { store } = pane;
  let timer = 0;
  const finishMove = () => {
    if (!timer) return;
    clearTimeout(timer);
    timer = 0;
    store.commit();
  };
  /** @param {KeyboardEvent} event */
  function onKey(event) {
    const widget = event.composedPath().findLast((node) => isWidget(node));
    if (!pane.scene || !(widget instanceof Element && widget.contains(root))) return;
    const way = store.spec.hosted ? null : historyKey(event);
    if (event.altKey && ["ArrowUp", "ArrowDown"].includes(event.key)) {
      moveRows(pane, ARROWS[event.key][0]);
      clearTimeout(timer);
      timer = setTimeout(finishMove, PAUSE);
    } else {
      if (event.key !== "Alt") finishMove(); // an undo must find it done
      if (!way) return;
      store.retrace(way);
    }
    event.preventDefault();
    event.stopPropagation();
  }
  // On the way down, since a menu or a slider would take Alt and an arrow for its own.
  const stopper = new AbortController();
  const options = { capture: true, signal: stopper.signal };
  document.addEventListener("keydown", onKey, options);
  document.addEventListener("pointerdown", finishMove, options);
  return () => stopper.abort();
}

/** @param {EventTarget} node */
const isWidget = (node) => node instanceof Element && node.matches(".pq-widget");

/** @param {KeyboardEvent} event @returns {"undo" | "redo" | null} */
function historyKey(event) {
  const key = event.ctrlKey || event.metaKey ? shortcutKey(event) : "";
  if (key === "z") return event.shiftKey ? "redo" : "undo";
  return key === "y" ? "redo" : null;
}

/** Move the selected rows, or else the cursor's. @param {Pane} pane @param {number} direction */
function moveRows(pane, direction) {
  const { store, viewport } = pane;
  const row = pane.scene?.cursor?.row ?? null;
  if (!store.canMove) return;
  if (!store.units.size && row !== null) store.select([store.order[row]], []);
  const before = store.order;
  const order = nudged(before, store.units, direction);
  if (!store.units.size || order === before) return;
  store.arrange(order);
  const selected = (/** @type {number} */ unit) => store.units.has(unit);
  viewport.include(direction < 0 ? order.findIndex(selected) : order.findLastIndex(selected));
  pane.point(null);
}

/** Act on a key, and say whether it was ours. @param {Pane} pane @param {Scene} scene @param {KeyboardEvent} event */
function press(pane, scene, event) {
  const { viewport, store, cursor } = pane;
  const [down, across] = scene.matrix.tile.step;
  const [top, bottom] = viewport.view;
  const [n, page] = [scene.spec.shape[0], Math.floor(bottom - top)];
  /** @type {Record<string, number>} */
  const jumps = { PageUp: -page, PageDown: page, Home: -n, End: n };
  const side = event.key === "Enter" ? 1 : 0;
  const place = cursor && (side ? cursor.column : cursor.row);
  if (event.altKey) return false;
  if (event.key in ARROWS) {
    const [rows, columns] = ARROWS[event.key];
    moveCursor(pane, scene, cursor ? rows * down : 0, cursor ? columns * across : 0);
  } else if (event.key in jumps) {
    moveCursor(pane, scene, jumps[event.key], 0);
  } else if ([" ", "Enter"].includes(event.key) && place !== null) {
    selectPlaces(pane, side, Math.floor(place), Math.floor(place) + (side ? across : down), event);
  } else if (event.ctrlKey || event.metaKey) {
    return false; // the browser's own zoom, or a workbench's undo
  } else if (["+", "=", "-"].includes(event.key)) {
    viewport.zoom(event.key === "-" ? 0.5 : 2, scene.layout.box, cursor);
  } else if (event.key === "0") {
    viewport.show("whole");
  } else if (event.key === "Escape" && !scene.spec.hosted && store.units.size + store.types.size) {
    store.select([], []);
  } else {
    return false;
  }
  return true;
}

/** @param {Pane} pane @param {Scene} scene @param {number} rows @param {number} columns */
function moveCursor(pane, { spec, matrix }, rows, columns) {
  const [top, bottom, left] = pane.viewport.view;
  const selected = matrix.selectedRows.find(({ start }) => start >= top && start < bottom);
  const fromRow = Math.floor(pane.cursor?.row ?? selected?.start ?? Math.ceil(top));
  const fromColumn = Math.floor(pane.cursor?.column ?? Math.ceil(left));
  const row = clamp(fromRow + rows, 0, spec.shape[0] - 1);
  const column = clamp(fromColumn + columns, 0, spec.shape[1] - 1);
  pane.viewport.include(row, column);
  // Left of the first column, the cursor is on the row's name.
  const onName = fromColumn + columns < 0 || (pane.cursor?.column === null && columns <= 0);
  pane.point({
    row,
    column: onName ? null : pane.cursor?.column === null ? Math.ceil(left) : column,
  });
}
