// @ts-check
// A heading is a unit vector in the part of the eigenspace on show, of 1, 2 or 3 dimensions.
// The angles are those of `Subspace` in _angles.py, in degrees.

import { reals } from "../_shared/buffers.js";

const DEGREE = Math.PI / 180;

export const dot = (/** @type {number[]} */ a, /** @type {number[]} */ b) =>
  a.reduce((sum, value, k) => sum + value * b[k], 0);

export const cross = (/** @type {number[]} */ [a, b, c], /** @type {number[]} */ [x, y, z]) => [
  b * z - c * y,
  c * x - a * z,
  a * y - b * x,
];

/** The angle from 0 to 360, and on a sphere the tilt from −90 to 90. @param {number[]} heading */
export function anglesOf(heading) {
  const [x, y = 0, z = 0] = heading;
  const sphere = heading.length === 3;
  const angle = (sphere ? Math.atan2(x, z) : Math.atan2(y, x)) / DEGREE;
  const tilt = sphere ? Math.asin(Math.max(-1, Math.min(y, 1))) / DEGREE : 0;
  return [(angle + 360) % 360, tilt];
}

/** @param {number} dimension 2 or 3. @param {number} angle @param {number} tilt */
export function headingAt(dimension, angle, tilt) {
  const [a, t] = [angle * DEGREE, tilt * DEGREE];
  if (dimension === 2) return [Math.cos(a), Math.sin(a)];
  return [Math.cos(t) * Math.sin(a), Math.sin(t), Math.cos(t) * Math.cos(a)];
}

/** From which side the sphere is seen, 1 or −1, so that the heading is in view. */
export const sideOf = (/** @type {number[]} */ heading) => (heading[2] < 0 ? -1 : 1);

/**
 * The heading under a place in the picture, whose circle has radius 1.
 * @param {number[]} place
 * @param {number[]} before The heading so far.
 */
export function headingTowards([x, y], before) {
  if (before.length === 1) return [x < 0 ? -1 : 1];
  if (before.length === 2) return headingAt(2, Math.atan2(y, x) / DEGREE, 0);
  // Stopping short of the rim keeps the heading on the side that is in view.
  const shrink = Math.max(1, Math.hypot(x, y) / 0.9999);
  const [across, up, side] = [x / shrink, y / shrink, sideOf(before)];
  return [side * across, up, side * Math.sqrt(1 - across * across - up * up)];
}

/** @param {number[]} vector */
export const normalised = (vector) => vector.map((value) => value / Math.hypot(...vector));

/** Rows of `width` numbers, from the floats that Python sent. */
export function unpack(/** @type {DataView} */ bytes, /** @type {number} */ width) {
  const numbers = reals(bytes);
  return Array.from({ length: numbers.length / width }, (_, row) => [
    ...numbers.subarray(row * width, (row + 1) * width),
  ]);
}
