// @ts-check
// What Python does with a turn of the direction, for a page that has none: see _view.py.

import { reals } from "../_shared/buffers.js";
import { levelsAlong } from "./boundaries.js";
import { cross, dot, normalised, unpack } from "./directions.js";

/** @import { Model } from "../_shared/model.js" */

const SPELT_UNITS = 256;
const ALONG_AN_EDGE = Array.from({ length: 16 }, (_, k) => k / 16);

/** @param {number[]} p @param {number[]} q @param {number} share */
const between = (p, q, share) => p.map((value, k) => value + (q[k] - value) * share);

/**
 * The outline of the headings on the sphere along which the points rise, as `Subspace.cell` has it.
 * @param {number[][]} rising @param {number[]} heading
 */
function cellOf(rising, heading) {
  const east = normalised(cross(heading, Math.abs(heading[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
  const north = cross(heading, east);
  let corners = [1, -1].flatMap((sign) =>
    [east, north].map((axis) => axis.map((value, k) => sign * value + 1e-3 * heading[k])),
  );
  for (let k = 1; k < rising.length; k++) {
    const heights = corners.map((corner) => dot(corner, rising[k]) - dot(corner, rising[k - 1]));
    corners = corners.flatMap((corner, at, all) => {
      const next = (at + 1) % all.length;
      const [a, b] = [heights[at], heights[next]];
      const crossing = a * b < 0 ? [between(corner, all[next], a / (a - b))] : [];
      return a < 0 ? crossing : [corner, ...crossing];
    });
  }
  const outline = corners
    .map(normalised)
    .flatMap((corner, at, all) =>
      ALONG_AN_EDGE.flatMap((share) =>
        normalised(between(corner, all[(at + 1) % all.length], share)),
      ),
    );
  return new DataView(Float64Array.from(outline).buffer);
}

/** @param {Float64Array} similarities Row by row, left of the diagonal. @param {number[]} order */
function scoresOf(similarities, order) {
  let [twoSum, bandwidth] = [0, 0];
  order.forEach((one, a) => {
    for (let b = 0; b < a; b++) {
      const [row, column] = [Math.max(one, order[b]), Math.min(one, order[b])];
      const value = similarities[(row * (row - 1)) / 2 + column];
      twoSum += value * (a - b) ** 2;
      if (value) bandwidth = Math.max(bandwidth, a - b);
    }
  });
  const digits = Math.abs(twoSum) < 1e5 ? { maximumSignificantDigits: 6 } : {};
  const sum = twoSum.toLocaleString("en", { maximumFractionDigits: 0, ...digits });
  return `2-SUM ${sum} · bandwidth ${bandwidth}`;
}

/** @param {import("../_shared/thumbnail.js").Thumbnail} matrix @param {number[]} order */
function reordered(matrix, order) {
  const level = (/** @type {number} */ row, /** @type {number} */ column) =>
    matrix.levels.getUint8(row * matrix.side + column);
  const levels = Uint8Array.from(order.flatMap((row) => order.map((column) => level(row, column))));
  return { ...matrix, levels: new DataView(levels.buffer) };
}

/** @param {Model} model */
export function standIn(model) {
  /** @param {{heading: number[], order?: number[]}} request */
  function turn({ heading, order: wanted }) {
    const { place, labels, similarities, matrix } = model.get("_offline");
    const points = unpack(model.get("_scene").points, heading.length);
    const levels = levelsAlong(points, heading);
    const levelOf = new Map(levels.flatMap((level, k) => level.map((point) => [point, k])));
    const height = (/** @type {number} */ unit) => levelOf.get(place[unit]) ?? 0;
    const order = [...(wanted ?? place.keys())].sort((a, b) => height(a) - height(b));
    const spelt = order.slice(0, SPELT_UNITS);
    const starts = [...spelt.keys()].filter((k) => !k || height(spelt[k]) > height(spelt[k - 1]));
    const runs = starts.map((start, k) => [start, (starts[k + 1] ?? spelt.length) - start]);
    const inside = heading.length === 3 && levels.length === points.length;
    const rising = levels.map(([point]) => points[point]);
    const aim = {
      heading,
      order: spelt,
      names: spelt.map((unit) => labels[unit]),
      ties: runs.filter(([, size]) => size > 1),
      cell: inside ? cellOf(rising, heading) : undefined,
      scores: matrix ? scoresOf(reals(similarities), order) : "",
      matrix: matrix && reordered(matrix, order),
    };
    model.update({ _aim: aim });
  }
  return { turn };
}
