// @ts-check
// The line under the pictures, which says what the pointer is on.

import { number } from "./scene.js";

/** @import { Shown } from "./playground.js" */
/** @import { Moment, Target } from "./scene.js" */

/** @param {string[]} names */
const all = (names) => new Intl.ListFormat("en-GB").format(names);

/**
 * @param {Moment} moment
 * @param {number} row
 * @param {number} column
 * @param {string} of
 */
function ofEntry(moment, row, column, of) {
  const { units, types, values } = moment.scene;
  const value = number(moment.entry(of, row, column) ?? 0);
  const pair = `${units[row]} and ${units[column]}`;
  if (types && of === "data") {
    if (!moment.isBinary) return `${units[row]}, ${types[column]}: ${value}`;
    return `${units[row]} ${values[row][column] ? "holds" : "lacks"} ${types[column]}.`;
  }
  if (row === column) {
    if (of === "laplacian") return `${value}: the sum of the links of ${units[row]}.`;
    return "The sort ignores the diagonal.";
  }
  const shared = moment.shared([row, column]);
  const names = all(shared.map((type) => types?.[type] ?? "")) || "no type";
  const reason = types ? ` They share ${names}.` : "";
  if (of === "laplacian") return `${value}: minus the link between ${pair}.${reason}`;
  if (of === "translated") return `${value}: what is left of the link between ${pair}.${reason}`;
  const conflict = moment.conflicts.find(({ unit, far }) => unit === row && far === column);
  const against = conflict
    ? ` A conflict: ${units[row]} is less like ${units[conflict.near]}, which is nearer.`
    : "";
  if (!types) return `${pair}: ${value}.${against}`;
  const products = shared.map(
    (type) => `${number(values[row][type])} × ${number(values[column][type])}`,
  );
  const sum = moment.isBinary || !shared.length ? "" : `${products.join(" + ")} = `;
  return `${sum}${value}: ${pair} share ${names}.${against}`;
}

/**
 * @param {Moment} moment
 * @param {Target} target
 */
function ofTarget(moment, target) {
  const { units, types } = moment.scene;
  const { unit, type, row, column, of = "data" } = target;
  if (row !== undefined && column !== undefined) return ofEntry(moment, row, column, of);
  if (type !== undefined) {
    const holders = moment.unitsOf(target).map((each) => units[each]);
    return `${types?.[type]} is in ${all(holders) || "no unit"}.`;
  }
  if (unit === undefined) return "";
  const held = all(moment.shared([unit]).map((each) => types?.[each] ?? "")) || "no type";
  const entry = moment.vector.get(unit);
  const place =
    entry === undefined ? "" : ` Its entry in the vector is ${number(Number(entry.toFixed(9)))}.`;
  return `${units[unit]}${types ? ` holds ${held}` : ""}.${place}`;
}

/** What to try. @param {Moment} moment */
function invitation({ scene, editable, block }) {
  const drag = "Drag a name to try your own order.";
  if (!editable) return block ? "" : `Press Next to watch the sort. ${drag}`;
  if (block) return "You can change the data at any step.";
  if (scene.types) return `Click a cell to give a unit a find. Point at F. ${drag}`;
  return `Drag between two units of the graph to link them, or click a link. ${drag}`;
}

/**
 * @param {Moment} moment
 * @param {Shown} shown
 * @returns {{text: string, isHint: boolean}}
 */
export function readout(moment, { held }) {
  const { pointed } = moment.state;
  const text = (pointed && ofTarget(moment, pointed)) || held;
  return { text: text || invitation(moment), isHint: !text };
}
