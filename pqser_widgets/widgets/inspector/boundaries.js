// @ts-check
// The boundaries between sectors or cells. A heading that lies on one makes some units tie.
// `walls` has a row for each: its angle on the circle, or on the sphere its great circle's normal.

import { cross, dot, normalised } from "./directions.js";

const TURN = 2 * Math.PI;
const EQUAL = 1e-11; // between heights of points that lie within a distance of 1
const PULL_ON_CIRCLE = TURN / 90;
const PULL_ON_SPHERE = 0.022;
const PULLED_SHARE = 0.2; // of a thin sector, on either side, so that its middle stays in reach

const onCircle = (/** @type {number} */ angle) => [Math.cos(angle), Math.sin(angle)];

/**
 * The points from the lowest up along a heading, with those at one height in one list.
 * @param {number[][]} points @param {number[]} heading
 */
export function levelsAlong(points, heading) {
  const heights = points.map((point) => dot(point, heading));
  /** @type {number[][]} */
  const levels = [];
  let below = -Infinity;
  for (const k of [...points.keys()].sort((a, b) => heights[a] - heights[b])) {
    if (heights[k] - below > EQUAL || heading.length === 1) levels.push([]);
    levels[levels.length - 1].push(k);
    below = heights[k];
  }
  return levels;
}

/**
 * The angles of a heading and of the walls on either side of it. One that it lies on comes first.
 * @param {number[][]} walls @param {number[]} heading
 */
export function sectorOf(walls, [x, y]) {
  const first = walls[0][0];
  const angle = first + ((Math.atan2(y, x) - first + EQUAL + 2 * TURN) % TURN) - EQUAL;
  const index = walls.findLastIndex(([wall]) => wall <= angle + 2 * EQUAL);
  return { index, angle, start: walls[index][0], end: walls[index + 1]?.[0] ?? first + TURN };
}

/** The heading, moved onto a boundary if one is near. @param {number[][]} walls @param {number[]} heading */
export function snapped(walls, heading) {
  if (!walls.length) return heading;
  if (heading.length === 2) {
    const { angle, start, end } = sectorOf(walls, heading);
    const pull = Math.min(PULL_ON_CIRCLE, PULLED_SHARE * (end - start));
    const wall = [start, end].find((each) => Math.abs(each - angle) < pull);
    return wall === undefined ? heading : onCircle(wall);
  }
  const distance = (/** @type {number[]} */ normal) => Math.abs(dot(normal, heading));
  const [one, other] = walls
    .filter((normal) => distance(normal) < PULL_ON_SPHERE)
    .sort((a, b) => distance(a) - distance(b));
  if (!one) return heading;
  const corner = other ? normalised(cross(one, other)) : [0, 0, 0];
  const nearness = dot(corner, heading);
  if (Math.abs(nearness) > Math.cos(2 * PULL_ON_SPHERE)) {
    return corner.map((value) => value * Math.sign(nearness));
  }
  return normalised(heading.map((value, k) => value - dot(one, heading) * one[k]));
}

/**
 * From a sector to its boundary, or from there to the middle of the next, on the circle.
 * @param {number[][]} walls @param {number[]} heading @param {number} way 1 is anticlockwise.
 */
export function stepped(walls, heading, way) {
  const { index, angle, start, end } = sectorOf(walls, heading);
  if (angle - start > 2 * EQUAL) return onCircle(way > 0 ? end : start);
  const before = walls[index - 1]?.[0] ?? walls[walls.length - 1][0] - TURN;
  return onCircle((start + (way > 0 ? end : before)) / 2);
}
