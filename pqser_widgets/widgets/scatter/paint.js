// @ts-check
// Paints a scatter.

import { css } from "../_shared/shades.js";

/** @import { Theme } from "../_shared/shades.js" */
/** @typedef {CanvasRenderingContext2D} Context */
/**
 * @typedef {object} Point
 * @property {"units"|"types"} kind
 * @property {number} index Its position in the input.
 * @property {string} name
 * @property {number} u Its coordinate on the axis that runs across.
 * @property {number} v And on the one that runs up.
 * @property {string} facts For its tip.
 * @property {string | null} [color] Null for a unit without a value, which is hollow.
 *
 * @typedef {object} Frame Maps coordinates to pixels.
 * @property {{x: number, y: number, width: number, height: number}} box
 * @property {number[]} scale Pixels to 1, across and up.
 * @property {number[]} centre The coordinates in the middle of the box.
 *
 * @typedef {object} Plot What is to be drawn.
 * @property {Point[]} points Those that are to be named first come first.
 * @property {Int32Array} order Of the units.
 * @property {string} label For a screen reader.
 * @property {string[]} titles Of the two axes.
 * @property {boolean} named Whether all points get names, and not just the selected ones.
 * @property {number} [ranks] If ranks run across, how many. Else both axes have one scale, so that
 *   distances hold.
 * @property {number} [lanes] If the heights are lanes from 0 downwards, how many.
 * @property {[number, string][]} [ticks] Names for some heights, in place of numbers.
 * @property {number} [above] Pixels that the backdrop needs above the box.
 * @property {(g: Context, scene: Scene) => void} [backdrop]
 *
 * @typedef {Plot & {frame: Frame, isSelected: (point: Point) => boolean, theme: Theme}} Scene
 */

// Lengths are in pixels.
const MARGIN = { left: 42, right: 2, top: 2, bottom: 30 };
const SPARE = 16; // between the outermost points and the box
const TALLEST_LANE = 64;
const FONT = 10;
const MOST_TRIED = 1500; // names; no box has room for more
const MOST_INSISTING = 4;
const [POINT, NAME] = [1, 2]; // what a pixel may be taken by
/** Where a name may stand, from the best place on. */
// biome-ignore format: one line is clearer
const SIDES = [[1, 0], [-1, 0], [0, -1], [0, 1], [1, -1], [-1, -1], [1, 1], [-1, 1]];

/**
 * The frame that shows all the points.
 * @param {Plot} plot
 * @param {number} width Of the canvas.
 * @param {number} height
 * @returns {Frame}
 */
export function fitting({ points, ranks, lanes, ticks = [], above = 0 }, width, height) {
  const names = Math.max(0, ...ticks.map(([, name]) => 24 + 0.6 * FONT * name.length));
  const x = Math.round(Math.max(MARGIN.left + (ranks ? 8 : 0), Math.min(names, width / 3)));
  const tall = Math.max(3 * SPARE, height - MARGIN.top - above - MARGIN.bottom);
  const box = {
    x,
    y: MARGIN.top + above,
    width: Math.max(3 * SPARE, width - x - MARGIN.right),
    height: lanes ? Math.min(tall, lanes * TALLEST_LANE) : tall,
  };
  const start = ranks ? points[0].v : 0; // CA's origin is the average, which belongs in sight
  let [left, right, low, high] = [0, 0, start, start];
  for (const { u, v } of points) {
    [left, right] = [Math.min(left, u), Math.max(right, u)];
    [low, high] = [Math.min(low, v), Math.max(high, v)];
  }
  const up = lanes ? box.height / lanes : (box.height - 2 * SPARE) / (high - low);
  const middle = lanes ? (1 - lanes) / 2 : (low + high) / 2;
  if (ranks) {
    const scale = [box.width / ranks, Number.isFinite(up) ? up : 1];
    return { box, scale, centre: [(ranks + 1) / 2, middle] };
  }
  const scale = Math.min((box.width - 2 * SPARE) / (right - left), up, 1e9);
  return { box, scale: [scale, scale], centre: [(left + right) / 2, middle] };
}

/** @param {Frame} frame @param {{u: number, v: number}} point */
export const pixelOf = ({ box, scale, centre }, { u, v }) => [
  box.x + box.width / 2 + (u - centre[0]) * scale[0],
  box.y + box.height / 2 - (v - centre[1]) * scale[1],
];

/** @param {Frame} frame @param {number} x @param {number} y */
export const coordinatesAt = ({ box, scale, centre }, x, y) => [
  centre[0] + (x - box.x - box.width / 2) / scale[0],
  centre[1] - (y - box.y - box.height / 2) / scale[1],
];

/** @param {Frame} frame @param {number[]} pixel */
export const isInside = ({ box }, [x, y]) =>
  x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height;

const radiusAmong = (/** @type {number} */ count) => (count > 2000 ? 1.5 : count > 300 ? 2.7 : 3.8);

/**
 * Paint on a cleared context.
 * @param {Context} g
 * @param {Scene} scene
 * @returns {number[][]} The rectangle of each name: left, top, width and height.
 */
export function paint(g, scene) {
  const { frame, theme, isSelected } = scene;
  paintAxes(g, scene);
  scene.backdrop?.(g, scene);
  const points = scene.points.filter((point) => isInside(frame, pixelOf(frame, point)));
  const typeCount = points.filter(({ kind }) => kind === "types").length;
  const radii = { units: radiusAmong(points.length), types: radiusAmong(typeCount) };
  const [selected, others] = [true, false].map((is) => points.filter((p) => isSelected(p) === is));
  const [orange, muted, paper, blue] = [theme.orange, theme.muted, theme.paper, theme.blue].map(
    (color) => css(color),
  );
  const ofTypes = radii.types > radii.units ? css(theme.text) : muted; // to show in a crowd
  /** @param {Point} point @param {boolean} ringed */
  const mark = (point, ringed) => {
    const [[x, y], radius] = [pixelOf(frame, point), radii[point.kind]];
    if (ringed) {
      g.fillStyle = orange;
      g.beginPath();
      g.arc(x, y, radius + 3, 0, 2 * Math.PI);
      g.fill();
    }
    g.beginPath();
    if (point.kind === "types") {
      g.moveTo(x, y - radius);
      g.lineTo(x + 0.9 * radius, y + 0.65 * radius);
      g.lineTo(x - 0.9 * radius, y + 0.65 * radius);
      g.closePath();
    } else {
      g.arc(x, y, radius, 0, 2 * Math.PI);
      g.fillStyle = point.color ?? blue;
      if (point.color !== null) g.fill();
    }
    const hollow = point.kind === "types" || point.color === null;
    g.strokeStyle = point.kind === "types" ? ofTypes : hollow ? muted : paper;
    if (hollow || radius > 2) g.stroke();
  };
  g.lineWidth = 0.9;
  g.globalAlpha = selected.length ? 0.6 : 1;
  // The types last, since they are hollow.
  for (const kind of ["units", "types"]) {
    for (const point of others) if (point.kind === kind) mark(point, false);
  }
  g.globalAlpha = 1;
  for (const point of selected) mark(point, true);
  return paintNames(g, scene, points, [...selected, ...(scene.named ? others : [])], radii);
}

/**
 * Name as many of `wanted` as cover no point and no other name.
 * @param {Context} g
 * @param {Scene} scene
 * @param {Point[]} points
 * @param {Point[]} wanted
 * @param {Record<Point["kind"], number>} radii
 */
function paintNames(g, { frame, theme, isSelected }, points, wanted, radii) {
  const { box } = frame;
  const stride = Math.ceil(box.x + box.width) + 8;
  const taken = new Uint8Array(stride * (Math.ceil(box.y + box.height) + 8)); // by pixel
  /** The stretches of `taken` that a rectangle covers. @param {number[]} rectangle */
  function* lines([left, top, width, height]) {
    for (let y = Math.max(0, Math.round(top)); y < Math.round(top + height); y++) {
      yield taken.subarray(y * stride + Math.round(left), y * stride + Math.round(left + width));
    }
  }
  const take = (/** @type {number[]} */ rectangle, /** @type {number} */ by) => {
    for (const line of lines(rectangle)) line.fill(by);
  };
  const isFreeOf = (/** @type {number[]} */ rectangle, /** @type {number} */ what) => {
    for (const line of lines(rectangle)) if (line.includes(what)) return false;
    return true;
  };
  const fits = (/** @type {number[]} */ [left, top, width, height]) =>
    isInside(frame, [left, top]) && isInside(frame, [left + width, top + height]);
  for (const point of points) {
    const [[x, y], radius] = [pixelOf(frame, point), radii[point.kind]];
    take([x - radius, y - radius, 2 * radius, 2 * radius], POINT);
  }
  g.textAlign = "left";
  g.textBaseline = "middle";
  g.lineJoin = "round";
  /** @type {number[][]} */
  const drawn = [];
  for (const point of wanted.slice(0, MOST_TRIED)) {
    const [selected, isType] = [isSelected(point), point.kind === "types"];
    const font = `${isType ? "italic " : ""}${selected ? 600 : 400} ${FONT}px ${theme.font}`;
    if (font !== g.font) g.font = font;
    const [[x, y], { width }] = [pixelOf(frame, point), g.measureText(point.name)];
    const clearance = radii[point.kind] + (selected ? 4 : 1.5);
    const places = SIDES.map(([across, down]) => [
      x + across * (clearance + width / 2) - width / 2,
      y + down * (clearance + FONT / 2) - FONT / 2,
      width,
      FONT,
    ]).filter((place) => fits(place) && isFreeOf(place, NAME));
    // A few selected points must be found, even if their names lie on other points.
    const insists = selected && drawn.length < MOST_INSISTING;
    const place = places.find((each) => isFreeOf(each, POINT)) ?? (insists ? places[0] : null);
    if (!place) continue;
    take([place[0] - 3, place[1] - 1.5, width + 6, FONT + 3], NAME);
    drawn.push(place);
    g.strokeStyle = css(theme.paper);
    g.lineWidth = 3;
    g.fillStyle = css(isType ? theme.muted : theme.text);
    g.strokeText(point.name, place[0], place[1] + FONT / 2);
    g.fillText(point.name, place[0], place[1] + FONT / 2);
  }
  return drawn;
}

/**
 * Round numbers from `least` to `most`, at least 40 pixels apart, each with its text.
 * @param {number} least
 * @param {number} most
 * @param {number} scale
 * @param {number} finest The least step.
 * @returns {[number, string][]}
 */
function roundNumbers(least, most, scale, finest) {
  const power = 10 ** Math.floor(Math.log10(40 / scale));
  const roomy = [1, 2, 5, 10].map((k) => k * power).find((each) => each * scale >= 40) ?? power;
  const step = Math.max(roomy, finest);
  const first = Math.ceil(least / step);
  return Array.from({ length: Math.floor(most / step) - first + 1 }, (_, k) => {
    const value = Number(((first + k) * step).toPrecision(12));
    return [value, String(value).replace("-", "−")];
  });
}

/** @param {Context} g @param {Scene} scene */
function paintAxes(g, { frame, theme, titles, ticks = [], ranks, above }) {
  const { box, scale } = frame;
  const [right, bottom] = [box.x + box.width, box.y + box.height];
  const [least, most] = [coordinatesAt(frame, box.x, bottom), coordinatesAt(frame, right, box.y)];
  g.font = `${FONT}px ${theme.font}`;
  g.textBaseline = "middle";
  for (const side of [0, 1]) {
    g.textAlign = side ? "right" : "center";
    const named = side && ticks.length;
    const marks = named
      ? ticks.filter(([value]) => value >= least[1] && value <= most[1])
      : roundNumbers(least[side], most[side], scale[side], ranks && !side ? 1 : 0);
    for (const [value, text] of marks) {
      const [x, y] = pixelOf(frame, { u: value, v: value });
      g.fillStyle = css(theme.border, value || ranks ? 0.3 : 1);
      if (side) g.fillRect(box.x, Math.round(y), box.width, 1);
      else if (!above) g.fillRect(Math.round(x), box.y, 1, box.height);
      g.fillStyle = css(named ? theme.text : theme.muted);
      if (side) g.fillText(text, box.x - 4, Math.max(y, 5), box.x - 18);
      else g.fillText(text, Math.min(x, right - 6), bottom + 9);
    }
  }
  g.strokeStyle = css(theme.border);
  g.lineWidth = 1;
  g.strokeRect(box.x + 0.5, box.y + 0.5, box.width, box.height);
  g.font = `11px ${theme.font}`;
  g.fillStyle = css(theme.text);
  g.textAlign = "center";
  g.fillText(titles[0], box.x + box.width / 2, bottom + 23);
  g.save();
  g.translate(7, box.y + box.height / 2);
  g.rotate(-Math.PI / 2);
  g.fillText(titles[1], 0, 0);
  g.restore();
}
