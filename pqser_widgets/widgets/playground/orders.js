// @ts-check
// What can be said of an order made by hand, in the page, so that it follows a drag.

import { Q } from "../explorer/tree.js";

/** @import { Tree } from "../explorer/tree.js" */

/**
 * Each pair's similarity times the square of its distance, added up.
 * @param {number[][]} F
 * @param {number[]} order
 */
export function twoSum(F, order) {
  let sum = 0;
  order.forEach((unit, i) => {
    for (let j = i + 1; j < order.length; j++) sum += F[unit][order[j]] * (j - i) ** 2;
  });
  return sum;
}

/**
 * The cases of a unit being more like a farther unit than a nearer one on the same side.
 * @param {number[][]} F
 * @param {number[]} order
 */
export function conflicts(F, order) {
  const found = [];
  for (const side of [order, order.toReversed()]) {
    for (const [i, unit] of side.entries()) {
      for (const [k, far] of side.entries()) {
        const nearer = side.slice(i + 1, Math.max(k, i + 1));
        for (const near of nearer)
          if (F[unit][far] > F[unit][near]) found.push({ unit, near, far });
      }
    }
  }
  return found;
}

/**
 * The units under a node, in stored order.
 * @param {Tree} tree
 * @param {number} node
 */
export const unitsUnder = (tree, node) =>
  Array.from(tree.units.slice(tree.start[node], tree.stop[node]), Number);

/**
 * Where each node's units start in `order`; null if the tree does not admit it.
 * @param {Tree} tree
 * @param {number[]} order
 */
export function firstPlaces(tree, order) {
  const first = new Int32Array(tree.kind.length);
  /** @type {number[][]} */
  const children = Array.from(first, () => []);
  for (let node = 0; node < first.length; node++) {
    const places = unitsUnder(tree, node).map((unit) => order.indexOf(unit));
    first[node] = Math.min(...places);
    if (Math.max(...places) - first[node] >= places.length) return null;
    children[tree.parent[node]]?.push(first[node]);
  }
  const keepsItsOrder = (/** @type {number[]} */ starts, /** @type {number} */ node) =>
    tree.kind[node] !== Q ||
    new Set(starts.slice(1).map((start, k) => start > starts[k])).size === 1;
  return children.every(keepsItsOrder) ? first : null;
}

/**
 * A copy of a list with one item at another place.
 * @template T
 * @param {T[]} items
 * @param {T} item
 * @param {number} place
 */
export function moved(items, item, place) {
  return items.filter((each) => each !== item).toSpliced(Math.max(0, place), 0, item);
}

/** The same units in a random order. @param {number[]} order */
export function shuffled(order) {
  const keys = order.map(Math.random);
  return order.toSorted((a, b) => keys[a] - keys[b]);
}
