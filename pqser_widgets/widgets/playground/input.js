// @ts-check
// The mouse, a finger and the keyboard on the pictures.

import { clamp } from "../explorer/tree.js";
import { moved } from "./orders.js";

/** @import { Actions } from "./actions.js" */
/** @import { Rows } from "./pictures.js" */
/** @import { Moment, Target } from "./scene.js" */
/**
 * A press, from when it goes down until it is released.
 * @typedef {object} Press
 * @property {Target | null} target
 * @property {Element} picture
 * @property {Moment} moment As it was then.
 * @property {number} x
 * @property {number} y
 * @property {boolean} dragging
 */

const SLACK = 8; // pixels that a click may wander before it is a drag

/** @param {EventTarget | null} element @returns {Target | null} */
function targetAt(element) {
  const item =
    element instanceof Element && element.closest("[data-unit], [data-type], [data-row]");
  if (!(item instanceof SVGElement)) return null;
  const { unit, type, row, column } = item.dataset;
  if (unit) return { unit: Number(unit) };
  if (type) return { type: Number(type) };
  const of = item.closest("[data-of]")?.getAttribute("data-of") ?? "data";
  return { row: Number(row), column: Number(column), of };
}

/**
 * @param {HTMLElement} root Holds the pictures.
 * @param {() => {moment: Moment, rows: Rows}} drawn
 * @param {Actions} actions
 */
export function listenToPointer(root, drawn, actions) {
  /** @type {Press | null} */
  let press = null;
  /** The element under the pointer, which a captured event does not name. */
  const under = (/** @type {PointerEvent} */ { clientX, clientY }) =>
    /** @type {Document} */ (root.getRootNode()).elementFromPoint(clientX, clientY);
  const isGraph = (/** @type {Press} */ { picture, moment }) =>
    picture.matches(".pq-graph") && moment.editable && !moment.scene.types;

  /** Give up a drag. One that moved a row leaves the order and the step as they were. */
  function cancel() {
    const before = press?.dragging && press.moment.state;
    press = null;
    if (before) actions.set({ order: before.order, step: before.step, dragged: null, link: null });
  }

  root.addEventListener("pointerdown", (event) => {
    const picture = /** @type {Element} */ (event.target).closest("svg");
    if (event.button !== 0 || !picture) return;
    const [target, { moment }] = [targetAt(event.target), drawn()];
    press = { target, picture, moment, x: event.clientX, y: event.clientY, dragging: false };
  });

  root.addEventListener("pointermove", (event) => {
    const { moment, rows } = drawn();
    // The button was released elsewhere, or Python has sent other units.
    if (press && !event.buttons) cancel();
    if (press && String(press.moment.keys) !== String(moment.keys)) {
      press = null;
      actions.set({ dragged: null, link: null });
    }
    if (!press) return actions.point(targetAt(event.target));
    const unit = press.target?.unit;
    const inNames = press.picture.matches(".pq-names");
    if (unit === undefined || !(inNames || isGraph(press))) return;
    press.dragging ||= Math.hypot(event.clientX - press.x, event.clientY - press.y) > SLACK;
    if (!press.dragging) return;
    root.setPointerCapture(event.pointerId);
    const { left, top } = press.picture.getBoundingClientRect();
    const [x, y] = [event.clientX - left, event.clientY - top];
    if (!inNames)
      return actions.set({ link: { from: unit, x, y }, pointed: targetAt(under(event)) });
    const place = clamp(Math.floor((y - rows.top) / rows.step), 0, moment.units.length - 1);
    if (place === moment.places[unit]) return;
    actions.pause();
    const order = moved(press.moment.order, unit, place);
    actions.set({ order, step: 0, dragged: unit, pointed: { unit }, marksConflicts: true });
  });

  root.addEventListener("pointerup", (event) => {
    if (!press) return;
    const [{ target }, inGraph, { state }] = [press, isGraph(press), drawn().moment];
    const end = state.link ? targetAt(under(event))?.unit : undefined;
    press = null;
    if (state.dragged !== null) actions.order(state.order);
    else if (state.link && end !== state.link.from) {
      if (end !== undefined) actions.link(state.link.from, end);
    } else if (inGraph && target?.of) actions.link(target.row ?? 0, target.column ?? 0);
    else actions.press(target, event.shiftKey || event.ctrlKey || event.metaKey);
    const inData = target && (target.of === "data" || !target.of);
    actions.set({ dragged: null, link: null, ...(inData && { cursor: target }) });
    // A finger does not hover, so what it touched last is what it points at.
    if (event.pointerType === "touch") actions.point(target);
  });

  root.addEventListener("dblclick", (event) => {
    const target = targetAt(event.target);
    if (target && !target.of) actions.type(target);
  });
  root.addEventListener("pointercancel", cancel);
  root.addEventListener("pointerleave", (event) => {
    if (event.pointerType !== "touch" || drawn().moment.state.pointed?.of === "data")
      actions.point(null);
  });
  return cancel;
}

/**
 * A key in the data, whose names count as row and column −1.
 * @param {KeyboardEvent} event
 * @param {Moment} moment
 * @param {Actions} actions
 * @returns {(() => void) | undefined} What it does, if anything.
 */
export function keyInData({ key, shiftKey, altKey }, moment, actions) {
  const { scene, order, places } = moment;
  const cursor = moment.state.cursor ?? { unit: order[0] };
  const [unit, column] = [cursor.unit ?? cursor.row, cursor.type ?? cursor.column];
  const y = unit === undefined ? -1 : places[unit];
  const x = column === undefined ? -1 : scene.types ? column : places[column];

  /** @type {(down: number, across: number) => void} */
  function moveCursor(down, across) {
    const row = clamp(y + down, scene.types && x + across >= 0 ? -1 : 0, order.length - 1);
    const place = clamp(x + across, -1, scene.values[0].length - 1);
    const entry = { row: order[row], column: scene.types ? place : order[place], of: "data" };
    const next = row < 0 ? { type: place } : place < 0 ? { unit: order[row] } : entry;
    actions.set({ cursor: next, pointed: next });
  }
  const vertical = (/** @type {number} */ by) =>
    (shiftKey || altKey) && unit !== undefined
      ? actions.order(moved(order, unit, y + by))
      : moveCursor(by, 0);
  const press = () => actions.press(cursor, shiftKey);
  if (cursor.of && /^[\d.-]$/.test(key)) return () => actions.type(cursor, key);
  /** @type {Record<string, () => void>} */
  const keys = {
    ArrowUp: () => vertical(-1),
    ArrowDown: () => vertical(1),
    ArrowLeft: () => moveCursor(0, -1),
    ArrowRight: () => moveCursor(0, 1),
    Enter: press,
    " ": press,
    F2: () => actions.type(cursor),
  };
  return keys[key];
}
