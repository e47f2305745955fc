// @ts-check
// What a gesture does to the selection or to the order.

/** @import { Pane } from "./pane.js" */

/** @type {WeakMap<object, {side: number, member: number, edition: number}>} By store. */
const anchors = new WeakMap();

/**
 * Select some rows or columns as a click does: alone, with Ctrl as well as the others, and with
 * Shift as far as the last click.
 * @param {Pane} pane
 * @param {0|1} side 0 for rows.
 * @param {number} start
 * @param {number} stop
 * @param {MouseEvent|KeyboardEvent} event
 */
export function selectPlaces({ scene, store }, side, start, stop, event) {
  if (!scene) return;
  const order = side ? scene.matrix.columns : scene.matrix.rows;
  const ofTypes = side === 1 && !scene.spec.square;
  const [own, other] = ofTypes ? [store.types, store.units] : [store.units, store.types];
  const anchor = anchors.get(store);
  const { edition } = store;
  const adds = event.ctrlKey || event.metaKey;
  const extend = event.shiftKey && anchor?.side === side && anchor.edition === edition;
  if (extend) {
    const place = order.indexOf(anchor.member);
    [start, stop] = [Math.min(place, start), Math.max(place + 1, stop)];
  } else {
    anchors.set(store, { side, member: order[start], edition });
  }
  const hit = [...order.subarray(start, stop)];
  const held = !extend && hit.every((member) => own.has(member));
  const chosen = new Set(adds ? own : []);
  const drops = held && (adds || own.size === hit.length);
  for (const member of hit) chosen[drops ? "delete" : "add"](member);
  const kept = adds || extend ? other : [];
  if (ofTypes) store.select(kept, chosen);
  else store.select(chosen, kept);
}

/**
 * `order` with `units` brought together, so that `held`, one of them, comes as near `place` as can be.
 * @param {Int32Array} order
 * @param {Set<number>} units
 * @param {number} held
 * @param {number} place
 */
export function gathered(order, units, held, place) {
  const moving = order.filter((unit) => units.has(unit));
  const staying = order.filter((unit) => !units.has(unit));
  const at = Math.max(0, Math.min(place - moving.indexOf(held), staying.length));
  const result = new Int32Array(order.length);
  result.set(staying.subarray(0, at));
  result.set(moving, at);
  result.set(staying.subarray(at), at + moving.length);
  return result;
}

/**
 * `order` with each of `units` one row up (−1) or down (1), if none is at that end.
 * @param {Int32Array} order
 * @param {Set<number>} units
 * @param {number} direction
 */
export function nudged(order, units, direction) {
  const result = direction < 0 ? order.slice() : order.toReversed();
  if (units.has(result[0])) return order;
  for (let k = 1; k < result.length; k++) {
    if (units.has(result[k])) [result[k - 1], result[k]] = [result[k], result[k - 1]];
  }
  return direction < 0 ? result : result.reverse();
}

export const sameOrder = (/** @type {Int32Array} */ one, /** @type {Int32Array} */ other) =>
  one.every((unit, place) => unit === other[place]);
