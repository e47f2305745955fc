// @ts-check
// The Laplacian's eigenvalues, and the Fiedler vector with a dot in each unit's row.

import { colored } from "./graphs.js";
import { at, classes, part } from "./patch.js";
import { number, outermostVectors } from "./scene.js";

/** @import { Rows } from "./pictures.js" */
/** @import { Moment } from "./scene.js" */

const subscript = (/** @type {number} */ k) =>
  String(k).replace(/\d/g, (d) => "₀₁₂₃₄₅₆₇₈₉"[Number(d)]);

/**
 * @param {Moment} moment
 * @param {Rows} rows
 * @param {number} width
 */
export function eigenvalues({ block, step }, rows, width) {
  const values = block?.eigenvalues ?? [];
  const [floor, spacing] = [rows.height - 24, Math.min(76, (width - 24) / values.length)];
  const x = (/** @type {number} */ k) => 12 + (k + 0.5) * spacing;
  const y = (/** @type {number} */ value) => floor - ((floor - 28) * value) / Math.max(...values);
  const stems = values.map((value, k) => {
    const named = k < 3 ? spacing > 30 || k > 0 : spacing > 40;
    // Two numbers that are wider than their columns stand one above the other.
    const lift = k === 2 && spacing <= 30 ? Math.max(0, y(value) - y(values[1]) + 14) : 0;
    return part(
      "g",
      { class: classes("pq-eigenvalue", (k === 1 || (k === 2 && step.node)) && "pq-fiedler") },
      part("path", { class: "pq-stem", d: `M${x(k)} ${floor}V${y(value)}` }),
      part("circle", { class: "pq-glides", style: at(x(k), y(value)), r: k === 1 ? 6 : 4.5 }),
      named && part("text", { x: x(k), y: y(value) - 11 - lift }, k ? number(value, 3) : "0"),
      (spacing > 20 || k < 3) && part("text", { x: x(k), y: floor + 18 }, `λ${subscript(k + 1)}`),
    );
  });
  const d = `M12 ${floor}H${x(values.length - 0.5)}`;
  return [part("path", { class: "pq-axis", d }), ...stems];
}

/** Why the data have no vector to show, in lines. @param {Moment} moment */
function absence({ scene }) {
  if (scene.blocks.some((block) => block.node === "M")) {
    return ["λ₂ counts as multiple,", "so no one vector decides."];
  }
  if (scene.units.length < 3) return ["So few units", "need no vector."];
  return ["The graph falls apart,", "so the sort needs no vector."];
}

/**
 * @param {Moment} moment
 * @param {Rows} rows
 * @param {number} width
 */
export function vector(moment, rows, width) {
  const { scene, step, state, block, vector: entries } = moment;
  if (!entries.size) {
    const middle = (rows.top + rows.bottom) / 2;
    return absence(moment).map((line, k) =>
      part("text", { class: "pq-absence", x: width / 2, y: middle - 4 + 17 * k }, line),
    );
  }
  // The scale stays put, so that a dot moves only if its entry does. No entry is beyond ±1.
  const beside = block ? 42 : 0; // room for the numbers
  const x = (/** @type {number} */ value) => width / 2 + value * (width / 2 - 8 - beside / 2);
  const axis = [-1, -0.5, 0, 0.5, 1].map((value) =>
    part(
      "g",
      { class: value ? "pq-tick" : "pq-tick pq-origin" },
      part("path", { d: `M${x(value)} ${rows.top}V${rows.bottom}` }),
      part("text", { x: x(value), y: rows.top - 6 }, number(value)),
    ),
  );
  const tied = step.stage === "ties" ? step.groups.filter((group) => group.length > 1) : [];
  const ties = tied.map((group) => {
    const xs = group.map((unit) => x(entries.get(unit) ?? 0));
    const [left, top] = [Math.min(...xs) - 10, Math.min(...group.map(rows.middle)) - rows.step / 2];
    const size = { width: Math.max(...xs) + 10 - left, height: rows.step * group.length - 2 };
    return part("rect", {
      key: String(group),
      class: "pq-tie",
      x: left,
      y: top + 1,
      ...size,
      rx: 8,
    });
  });
  const parts = block ? [] : outermostVectors(scene);
  const dots = [...entries]
    .sort(([a], [b]) => a - b)
    .map(([unit, value]) => {
      const earlier = state.earlier.get(moment.keys[unit]);
      const from = earlier !== undefined && Math.abs(x(earlier) - x(value)) > 3 ? x(earlier) : null;
      const group = parts.findIndex((each) => each.units.includes(unit));
      const side = value < -1e-9 ? -1 : 1;
      return part(
        "g",
        {
          key: moment.keys[unit],
          class: "pq-glides",
          style: at(0, rows.middle(unit)) + (parts.length > 1 ? colored(group) : ""),
          "data-unit": unit,
        },
        part("path", { class: "pq-stem", d: `M${x(0)} 0H${x(value).toFixed(1)}` }),
        from !== null && part("circle", { class: "pq-earlier", cx: from.toFixed(1), r: 4 }),
        part(
          "g",
          { class: "pq-glides", style: at(x(value), 0) },
          part("circle", {
            class: `pq-dot${moment.look(unit)}`,
            r: Math.min(6, rows.step / 2 - 2),
          }),
          block &&
            part(
              "text",
              {
                class: "pq-value",
                x: 14 * side,
                dy: "0.35em",
                "text-anchor": side < 0 ? "end" : "start",
              },
              value
                .toFixed(3)
                .replace(/^-(0\.0+)$/, "$1")
                .replace("-", "−"),
            ),
        ),
      );
    });
  return [axis, ties, dots].map((layer) => part("g", {}, ...layer));
}
