// @ts-check
// Paints the names of the rows and the columns, or else their positions.

import { css, mix } from "../_shared/shades.js";
import { number } from "./data.js";
import { LINE, namesToPaint, SIGN, scales, within } from "./layout.js";

/** @import { Run } from "./data.js" */
/** @import { Scene } from "./layout.js" */
/** @typedef {CanvasRenderingContext2D} Context */
/**
 * @typedef {object} Name
 * @property {number} place Its row or column.
 * @property {number} middle Of that row or column, in pixels.
 * @property {number} at Where the name stands, which in a crowd may be a little to the side.
 * @property {string} text
 * @property {boolean} marked
 * @property {boolean} selected
 * @property {boolean} [position] Whether it is no name, but the number of the place.
 */

export const MISFIT = "▲";
export const LONG_LIVED = "◆";

const SQUEEZE = 1.2; // so that a name loses no letters by turning bold

/** `text`, with its middle left out if `fillText` could not squeeze it into `room`. */
function fitted(/** @type {Context} */ g, /** @type {string} */ text, /** @type {number} */ room) {
  const width = SQUEEZE * room;
  const full = g.measureText(text).width;
  if (full <= width) return text;
  const letters = [...text];
  for (let keep = Math.ceil((letters.length * width) / full); keep > 1; keep--) {
    const tail = keep >> 1;
    const short = `${letters.slice(0, keep - tail).join("")}…${letters.slice(-tail).join("")}`;
    if (g.measureText(short).width <= room) return short;
  }
  return "…";
}

/**
 * The names along one side that are in sight, or round positions if they are far too many.
 * @param {Scene} scene
 * @param {0|1} side 0 for the rows.
 * @param {(place: number) => boolean} isMarked
 * @param {Run[]} selected
 * @returns {Name[]}
 */
function namesInSight(scene, side, isMarked, selected) {
  const { tile } = scene.matrix;
  const [low, high] = scene.view.slice(2 * side);
  const pixel = scales(scene)[side ? "x" : "y"];
  const pitch = scene.layout.box[side ? "width" : "height"] / (high - low);
  const texts = pitch >= LINE / 3 ? namesToPaint(tile, side) : null;
  const power = 10 ** Math.floor(Math.log10(36 / pitch));
  const round = [1, 2, 5, 10].map((k) => k * power).find((each) => each >= 36 / pitch) ?? 1;
  const step = texts ? 1 : Math.max(1, round);
  const runs = selected.filter((run) => texts && run.stop > low && run.start < high);
  const names = [];
  // Positions count from 1, as ranks do, so the round ones are one row earlier.
  for (let k = Math.ceil((low + 0.5) / step) * step - 1; k + 0.5 <= high; k += step) {
    const text = texts ? texts[k - tile.window[2 * side]] : number(k + 1);
    if (text === undefined) continue;
    const middle = pixel(k + 0.5);
    const selected = runs.some((run) => run.start <= k && k < run.stop);
    const marked = Boolean(texts) && isMarked(k);
    names.push({ place: k, middle, at: middle, text, marked, selected, position: !texts });
  }
  return names;
}

/**
 * As many of `names` as fit `gap` apart. The marked come first, and then those of most `weight`.
 * @param {Name[]} names
 * @param {number} gap
 * @param {(name: Name) => number} weight
 */
function thinned(names, gap, weight) {
  /** @type {Name[]} */
  const kept = [];
  const byNeed = names.toSorted(
    (a, b) => Number(b.marked) - Number(a.marked) || weight(b) - weight(a),
  );
  for (const name of byNeed) {
    if (kept.every((other) => Math.abs(name.at - other.at) >= gap)) kept.push(name);
  }
  return kept;
}

/**
 * Move the names as little as possible, so that they stand `gap` apart between `low` and `high`.
 * Less `gap` times their index, their places must then rise: an isotonic regression.
 * @param {Name[]} names
 * @param {number} gap
 * @param {number} low
 * @param {number} high
 */
function spread(names, gap, low, high) {
  /** @type {{mean: number, count: number}[]} */
  const pools = [];
  names.forEach((name, k) => {
    let pool = { mean: name.middle - k * gap, count: 1 };
    for (let last = pools.at(-1); last && last.mean > pool.mean; last = pools.at(-1)) {
      const count = last.count + pool.count;
      pool = { mean: (last.mean * last.count + pool.mean * pool.count) / count, count };
      pools.pop();
    }
    pools.push(pool);
  });
  let k = 0;
  for (const { mean, count } of pools) {
    const first = Math.max(low, Math.min(mean, high - (names.length - 1) * gap));
    for (const end = k + count; k < end; k++) names[k].at = first + k * gap;
  }
}

/** @param {Context} g @param {Scene} scene @param {Name} name @param {number} size @param {number[]} markColor */
function setLook(g, { theme }, name, size, markColor) {
  const legible = mix(markColor, theme.text, 0.2);
  g.font = `${name.marked || name.selected ? 600 : 400} ${size}px ${theme.font}`;
  g.fillStyle = css(name.marked ? legible : name.position ? theme.muted : theme.text);
}

/** @param {Context} g @param {Scene} scene @returns {boolean} Whether every row has its name. */
export function paintRowNames(g, scene) {
  const { matrix, marks, layout, theme } = scene;
  const { y, rowHeight } = scales(scene);
  const isMisfit = (/** @type {number} */ row) => marks.misfits.includes(matrix.rows[row]);
  const inSight = namesInSight(scene, 0, isMisfit, matrix.selectedRows);
  const crowded = rowHeight < LINE;
  const names = crowded ? thinned(inSight, 11, () => 0) : inSight;
  const size = crowded ? 10 : Math.min(12, Math.max(LINE, Math.floor(rowHeight - 0.9)));
  const right = layout.names.width - 6;
  g.textAlign = "right";
  g.textBaseline = "middle";
  for (const name of names) {
    setLook(g, scene, name, size, theme.red);
    const text = fitted(g, name.text, right - 1 - (name.marked ? SIGN : 0));
    g.fillText(name.marked ? `${MISFIT} ${text}` : text, right, name.at + 0.5, right);
    if (crowded) g.fillRect(right + 2, name.at - 0.5, 3, 1);
  }
  if (names[0]?.position) {
    // There is no name to mark, so the sign stands alone.
    const rows = marks.misfits.map((unit) => matrix.places[unit]);
    g.fillStyle = css(theme.red);
    for (const row of rows.filter((each) => each >= scene.view[0] && each < scene.view[1])) {
      g.fillText(MISFIT, SIGN, y(row + 0.5));
    }
  }
  return !crowded;
}

/** @param {Context} g @param {Scene} scene @returns {Name[]} Those that were painted. */
export function paintColumnNames(g, scene) {
  const { spec, matrix, marks, layout, theme, view } = scene;
  const { box } = layout;
  const { x } = scales(scene);
  const isLongLived = (/** @type {number} */ column) =>
    !spec.square && marks.longLived.includes(matrix.columns[column]);
  let names = namesInSight(scene, 1, isLongLived, matrix.selectedColumns);
  const pitch = box.width / (view[3] - view[2]);
  const tiers = layout.tier && pitch < LINE && pitch >= LINE / 2 ? 2 : 1;
  const crowded = pitch * tiers < LINE;
  const size = crowded || tiers > 1 ? 10 : Math.min(12, Math.max(LINE, Math.floor(0.8 * pitch)));
  const widthOf = (/** @type {Name} */ { place }) => x(place + 1) - x(place);
  if (crowded) {
    // The commonest types must not be the ones to go without.
    names = thinned(names, 11, (name) => (matrix.edges ? widthOf(name) : 0));
  } else if (matrix.edges) {
    spread(names, Math.min(pitch, size / tiers), box.x + 4, box.x + box.width - 2);
  }
  g.font = `600 ${size}px ${theme.font}`;
  const upright = names.every(
    (name) => g.measureText(name.text).width + (name.marked ? SIGN : 0) < 0.9 * widthOf(name),
  );
  g.textAlign = upright ? "center" : "left";
  g.textBaseline = "middle";
  within(g, { x: 0, y: 0, width: box.x + box.width + 8, height: box.y }, () => {
    for (const name of names) {
      const foot = box.y - 7 - (tiers > 1 && name.place % 2 ? layout.tier : 0);
      setLook(g, scene, name, size, theme.purple);
      const room = upright ? box.width : foot - 1;
      const text = fitted(g, name.text, room - (name.marked ? SIGN : 0));
      const signed = name.marked ? `${text} ${LONG_LIVED}` : text;
      g.save();
      g.translate(upright ? name.middle : name.at, upright ? box.y - 8 : foot);
      if (!upright) g.rotate(-Math.PI / 2);
      if (name.selected)
        underlay(g, scene, Math.min(g.measureText(signed).width, room), size, upright);
      g.fillText(signed, 0, 0.5, room);
      g.restore();
      if (!upright && (crowded || tiers > 1 || matrix.edges)) leader(g, scene, name, foot);
    }
  });
  return upright ? names.map((name) => ({ ...name, at: name.middle })) : names;
}

/** @param {Context} g @param {Scene} scene @param {number} width @param {number} size @param {boolean} centred */
function underlay(g, { theme }, width, size, centred) {
  g.save();
  g.fillStyle = css(theme.orange, 0.35);
  g.fillRect((centred ? -width / 2 : 0) - 2, -size / 2, width + 4, size);
  g.restore();
}

/** A line from a name to its column. @param {Context} g @param {Scene} scene @param {Name} name @param {number} foot */
function leader(g, { layout, theme }, name, foot) {
  g.strokeStyle = css(theme.muted, 0.45);
  g.lineWidth = 0.75;
  g.beginPath();
  g.moveTo(name.middle, layout.box.y - 1);
  g.lineTo(name.at, layout.box.y - 5);
  g.lineTo(name.at, foot + 2);
  g.stroke();
}
