// @ts-check
// The bipartite graph of units and types, and the graph of the units' similarities.

import { textWidth } from "../explorer/shapes.js";
import { fitted } from "./matrix.js";
import { at, classes, part } from "./patch.js";
import { keysOf } from "./scene.js";

/** @import { Rows } from "./pictures.js" */
/** @import { Moment } from "./scene.js" */

const COLORS = ["blue", "purple", "green", "sky", "grey"];

/** The style that tells one component, or one vector's dots, from the next. @param {number} k */
export const colored = (k) => `--pq-group: var(--pq-${COLORS[k % COLORS.length]});`;

/** @type {(...ends: number[]) => string} */
const segment = (x1, y1, x2, y2) =>
  `M${x1.toFixed(1)} ${y1.toFixed(1)}L${x2.toFixed(1)} ${y2.toFixed(1)}`;

/**
 * Units on the left in their rows, types on the right, and an edge for each find.
 * @param {Moment} moment
 * @param {Rows} rows
 * @param {number} width
 */
export function bipartite(moment, rows, width) {
  const { units, scene, obstruction } = moment;
  const types = scene.types ?? [];
  const widest = Math.max(...types.map((name) => textWidth(name, rows.font)));
  const room = Math.min(widest, width * 0.4);
  const [left, right] = [8, width - room - 14];
  const spacing = Math.min(
    32,
    Math.max(rows.step * units.length, 12 * types.length) / types.length,
  );
  const top = rows.top + Math.max(0, rows.step * units.length - spacing * types.length) / 2;
  const y = (/** @type {number} */ type) => top + (type + 0.5) * spacing;
  const [focus, keys] = [new Set(moment.focus), keysOf(types)];
  // A type that just one of the obstruction's units holds, or all of them, has no part in it.
  const obstructs = types.map((_, type) => {
    const holders = [...obstruction].filter((unit) => scene.values[unit][type]).length;
    return holders > 1 && (holders < obstruction.size || !moment.isBinary);
  });
  const edges = units.flatMap((unit) =>
    types.map(
      (_, type) =>
        scene.values[unit][type] !== 0 &&
        part("path", {
          key: `${moment.keys[unit]} ${keys[type]}`,
          class: classes(
            "pq-link",
            focus.has(unit) && moment.litTypes.has(type) && "pq-lit",
            obstruction.has(unit) && obstructs[type] && "pq-obstructs",
          ),
          d: segment(left, rows.middle(unit), right, y(type)),
        }),
    ),
  );
  const unitDots = units.map((unit) =>
    part("circle", {
      key: moment.keys[unit],
      class: `pq-dot pq-glides${moment.look(unit)}`,
      style: at(left, rows.middle(unit)),
      r: 5,
      "data-unit": unit,
    }),
  );
  const typeSquares = types.map((name, type) =>
    part(
      "g",
      {
        key: keys[type],
        class: classes("pq-type pq-glides", moment.litTypes.has(type) && "pq-lit"),
        style: at(right, y(type)),
        "data-type": type,
      },
      part("rect", { x: -4.5, y: -4.5, width: 9, height: 9, rx: 1.5 }),
      part("text", { x: 10, dy: "0.35em" }, fitted(name, room + 1, rows.font)),
    ),
  );
  return [edges, unitDots, typeSquares].map((layer) => part("g", {}, ...layer));
}

/**
 * The units in hand round a circle, in the order of their rows, with a line for each link.
 * @param {Moment} moment
 * @param {Rows} rows
 * @param {number} width
 */
export function graph(moment, rows, width) {
  const { scene, step, state, obstruction } = moment;
  const around = moment.order.filter((unit) => moment.inHand.has(unit));
  const units = around.toSorted((a, b) => a - b);
  const widest = Math.max(...units.map((unit) => textWidth(scene.units[unit], rows.font)));
  const inside = widest <= 17; // whether the names fit in the dots
  const [size, room] = inside ? [12, 0] : [7, Math.min(widest, width * 0.22)];
  const centre = [width / 2, rows.height / 2];
  const reach = Math.min(width / 2 - room - 16, rows.height / 2 - (inside ? 16 : 26));
  const radius = Math.min(reach, 35 * around.length);
  const angle = (/** @type {number} */ unit) =>
    2 * Math.PI * ((around.indexOf(unit) + 0.5) / around.length);
  /** @type {(unit: number) => number[]} */
  const point = (unit) => [
    centre[0] - radius * Math.sin(angle(unit)),
    centre[1] - radius * Math.cos(angle(unit)),
  ];
  const style = (/** @type {number} */ unit) =>
    step.groups.length > 1 ? colored(step.groups.findIndex((group) => group.includes(unit))) : "";

  const of = moment.block ? "translated" : "data";
  const pairs = units.flatMap((row) => units.filter((k) => k > row).map((k) => [row, k]));
  const weights = pairs.map(([row, column]) => moment.entry(of, row, column) ?? 0);
  const heaviest = Math.max(...weights.map(Math.abs));
  const focus = new Set(moment.focus);
  const links = pairs.map(([row, column], k) => {
    const d = segment(...point(row), ...point(column));
    const lit =
      focus.size === 1 ? focus.has(row) || focus.has(column) : focus.has(row) && focus.has(column);
    return (
      weights[k] !== 0 &&
      part(
        "g",
        {
          key: `${moment.keys[row]} ${moment.keys[column]}`,
          "data-row": row,
          "data-column": column,
        },
        part("path", { class: "pq-reach", d }),
        part("path", {
          class: classes(
            "pq-link",
            lit && "pq-lit",
            weights[k] < 0 && "pq-negative",
            obstruction.has(row) && obstruction.has(column) && "pq-obstructs",
          ),
          style: `${style(row)} stroke-width: ${(0.6 + (2.4 * Math.abs(weights[k])) / heaviest).toFixed(1)}`,
          d,
        }),
      )
    );
  });
  const dots = units.map((unit) => {
    const [x, y] = [-Math.sin(angle(unit)), -Math.cos(angle(unit))];
    const anchor = inside || Math.abs(x) < 0.05 ? "middle" : x < 0 ? "end" : "start";
    const beside = inside ? {} : { x: (12 * x).toFixed(1), y: (15 * y).toFixed(1) };
    const [across, down] = point(unit);
    return part(
      "g",
      {
        key: moment.keys[unit],
        class: `pq-vertex pq-glides${moment.look(unit)}`,
        style: at(across, down) + style(unit),
        "data-unit": unit,
      },
      part("circle", { class: "pq-reach", r: 14 }),
      part("circle", { r: size }),
      part(
        "text",
        { ...beside, dy: "0.35em", "text-anchor": anchor },
        inside ? scene.units[unit] : fitted(scene.units[unit], room + 1, rows.font),
      ),
    );
  });
  const { link } = state;
  return [
    part("g", { "data-of": of }, ...links),
    link && part("path", { class: "pq-new-link", d: segment(...point(link.from), link.x, link.y) }),
    part("g", {}, ...dots),
  ];
}
