// @ts-check
// The units' names, and any matrix with a row per unit: the data, F, or what the sort made of it.

import { textWidth } from "../explorer/shapes.js";
import { shortened } from "../explorer/tree.js";
import { at, classes, part } from "./patch.js";
import { keysOf, number } from "./scene.js";

/** @import { Rows } from "./pictures.js" */
/** @import { Moment } from "./scene.js" */

export const GRIP = 16; // the width of the handle before a name
export const SLANT = 50; // degrees, of a heading that is wider than its column
const DIGIT = 0.62; // its width, as a share of the font's size

/**
 * A name, shortened until it fits.
 * @param {string} name
 * @param {number} width
 * @param {string} font
 */
export function fitted(name, width, font) {
  let [text, letters] = [name, Math.min([...name].length, 40)];
  while (letters > 3 && textWidth(text, font) > width) text = shortened(name, --letters);
  return text;
}

/**
 * @param {Moment} moment
 * @param {Rows} rows
 * @param {number} width
 */
export function names(moment, rows, width) {
  const { scene, state } = moment;
  return moment.units.map((unit) =>
    part(
      "g",
      {
        key: moment.keys[unit],
        class: classes(
          `pq-name pq-glides${moment.look(unit)}`,
          state.dragged === unit && "pq-dragged",
          state.cursor?.unit === unit && "pq-at-cursor",
        ),
        style: at(0, rows.middle(unit)),
        role: "rowheader",
        "aria-label": scene.units[unit],
        "data-unit": unit,
      },
      part("rect", { x: 1, y: 1 - rows.step / 2, width: width - 3, height: rows.step - 2, rx: 3 }),
      part("path", { class: "pq-grip", d: "M4 -3h7M4 0h7M4 3h7" }),
      part(
        "text",
        { x: width - 7, dy: "0.35em" },
        fitted(scene.units[unit], width - GRIP - 7, rows.font),
      ),
    ),
  );
}

/**
 * The columns' names: level if all fit, else slanted.
 * @param {Moment} moment
 * @param {Rows} rows
 * @param {number} cell The width of a column.
 * @param {boolean} ofTypes
 * @param {boolean} dims Whether the units that are not in hand fade.
 */
function headings(moment, rows, cell, ofTypes, dims) {
  const labels = (ofTypes && moment.scene.types) || moment.scene.units;
  const level = labels.every((label) => textWidth(label, rows.font) <= cell - 2);
  const room = (rows.top - 12) / Math.sin((SLANT * Math.PI) / 180);
  return keysOf(labels).map((key, k) => {
    const look = ofTypes ? (moment.litTypes.has(k) ? " pq-lit" : "") : moment.look(k);
    const place = ofTypes ? k : moment.places[k];
    const text = level ? labels[k] : fitted(labels[k], room, rows.font);
    const length = level ? cell : textWidth(text, rows.font) + 6;
    const atCursor = ofTypes && moment.state.cursor?.type === k;
    return part(
      "g",
      {
        key,
        class: classes(
          `pq-heading pq-glides${dims || ofTypes ? look : look.replace(" pq-idle", "")}`,
          level && "pq-level",
          atCursor && "pq-at-cursor",
        ),
        style: at((place + 0.5) * cell, rows.top - (level ? 10 : 7)),
        role: "columnheader",
        "aria-label": labels[k],
        [ofTypes ? "data-type" : "data-unit"]: k,
      },
      part(
        "g",
        { transform: level ? undefined : `rotate(${-SLANT})` },
        part("rect", { x: level ? -cell / 2 : -3, y: -7, width: length, height: 14, rx: 3 }),
        part("text", { dy: "0.35em" }, text),
      ),
    );
  });
}

/**
 * @param {Moment} moment
 * @param {Rows} rows
 * @param {number} cell The width of a column.
 * @param {string} of Which matrix: see `Target`.
 */
export function matrix(moment, rows, cell, of) {
  const { scene, state, units, step } = moment;
  const isTable = of === "data" && scene.types !== null;
  const columns = isTable ? keysOf(scene.types ?? []) : moment.keys;
  const entries = units.map((row) => columns.map((_, column) => moment.entry(of, row, column)));
  // F and its translation share a scale, so that what was subtracted shows.
  const scaled = of === "translated" ? "similarity" : of;
  const sizes = units.flatMap((row) =>
    columns.map((_, k) => (isTable || row !== k ? Math.abs(moment.entry(scaled, row, k) ?? 0) : 0)),
  );
  const largest = Math.max(...sizes) || 1;
  const written = (/** @type {number} */ value) => number(value, 2).replace(/^(−?)0\./, "$1.");
  const letters = Math.max(...entries.flat().map((value) => written(value ?? 0).length));
  const size = Math.min(12, rows.step - 5, (cell - 3) / (DIGIT * letters));
  const marksOnly = isTable && moment.isBinary;
  const showsF = of === "similarity" || (of === "data" && !isTable);
  const inConflict = new Set(moment.conflicts.map(({ unit, far }) => showsF && `${unit} ${far}`));
  const least = step.stage === "translate" && of === "similarity" && moment.block?.subtracted;
  const focus = new Set(moment.focus);
  const cursor = of === "data" ? state.cursor : null;
  const shape = { x: 1, y: 1 - rows.step / 2, width: cell - 2, height: rows.step - 2, rx: 3 };

  /** @type {(row: number, column: number) => import("./patch.js").Part} */
  function draw(row, column) {
    const value = entries[row][column];
    const diagonal = !isTable && row === column;
    const lit = isTable
      ? focus.has(row) && moment.litTypes.has(column) && value
      : focus.size === 2 && focus.has(row) && focus.has(column) && !diagonal;
    const level = Math.min(1, Math.abs(value ?? 0) / largest);
    const name = `${scene.units[row]}, ${(isTable ? scene.types : scene.units)?.[column]}`;
    return part(
      "g",
      {
        key: columns[column],
        class: classes(
          "pq-entry pq-glides",
          value === null
            ? "pq-outside"
            : diagonal
              ? "pq-diagonal"
              : value
                ? "pq-filled"
                : "pq-zero",
          marksOnly && "pq-mark",
          (value ?? 0) < 0 && of !== "laplacian" && "pq-negative",
          least && value === least && !diagonal && "pq-least",
          lit && value !== null && "pq-lit",
          cursor?.row === row && cursor.column === column && "pq-at-cursor",
        ),
        style: `${at((isTable ? column : moment.places[column]) * cell, 0)} --pq-level: ${level.toFixed(2)}`,
        role: "gridcell",
        "aria-label": value === null ? undefined : `${name}: ${number(value)}`,
        "data-row": value === null ? undefined : row,
        "data-column": column,
      },
      part("rect", shape),
      value !== null &&
        size >= 7.5 &&
        !marksOnly &&
        (value !== 0 || !isTable) &&
        part("text", { x: cell / 2, dy: "0.35em" }, written(value)),
      inConflict.has(`${row} ${column}`) &&
        part("path", { class: "pq-conflict", d: `M${cell - 1} ${shape.y}h-8l8 8z` }),
    );
  }

  return [
    part("g", { role: "row" }, ...headings(moment, rows, cell, isTable, of !== "data")),
    ...units.map((row) =>
      part(
        "g",
        {
          key: moment.keys[row],
          class: classes("pq-glides", of === "data" && !moment.inHand.has(row) && "pq-idle"),
          style: `${at(0, rows.middle(row))} font-size: ${size.toFixed(1)}px`,
          role: "row",
        },
        ...columns.map((_, column) => draw(row, column)),
      ),
    ),
  ];
}
