// @ts-check
// The units as points, and their projections on the direction.

import { levelsAlong, sectorOf } from "./boundaries.js";
import { anglesOf, cross, dot, headingAt, unpack } from "./directions.js";
import { circle, dots, Figure, path } from "./figure.js";
import { labels, widthsOf } from "./labels.js";

/** @import { Scene } from "./steering.js" */

const REACH = 0.78; // of the farthest point, in a circle of radius 1
const FEW_POINTS = 24; // with more, lines to their projections or names at the back are clutter
const NEAR = 10; // px from a point, within which the pointer asks for its name
const TURN = 2 * Math.PI;

export class Units {
  figure = new Figure(() => this.#redraw());
  /** @type {Scene | undefined} */
  #scene;
  /** @type {number[][]} */
  #points = [];
  /** @type {number[][]} The angles at which the order changes, in a plane. */
  #walls = [];
  /** @type {number[][]} Of the points, in pixels. */
  #places = [];
  /** @type {number[]} */
  #widths = [];
  #heading = [1];
  #letters = 12;
  /** @type {Element[]} On a line or in a plane. They stay put, but above the handle. */
  #names = [];

  constructor() {
    this.figure.area.addEventListener("pointermove", (event) => this.#nameNearest(event));
  }

  /** @param {Scene} scene */
  show(scene) {
    const sphere = scene.dimension === 3;
    this.#scene = scene;
    this.#points = unpack(scene.points, scene.dimension);
    this.#walls = sphere ? [] : unpack(scene.walls, 1);
    this.#heading = [1, 0, 0].slice(0, scene.dimension);
    this.figure.caption.textContent = sphere ? "Units, from the side" : scene.title;
    this.figure.root.classList.toggle("pq-draggable", !sphere);
    this.#redraw();
  }

  /** @param {number[]} heading */
  aim(heading) {
    this.#heading = heading;
    const { width, radius, moving } = this.figure;
    if (!this.#scene || !width) return;
    const levels = this.#scene.walls.byteLength ? levelsAlong(this.#points, heading) : [];
    const tied = levels.filter((level) => level.length > 1);
    const bars = () =>
      path(
        "pq-tie",
        tied.map((level) => level.map((k) => this.#places[k])),
      );
    if (heading.length === 3) {
      const [angle, tilt] = anglesOf(heading);
      const north = headingAt(3, angle, tilt + 90);
      const scale = 1.12 * REACH * radius;
      this.#places = this.#points.map((p) => [scale * dot(p, heading), -scale * dot(p, north)]);
      const depths = this.#points.map((p) => dot(p, cross(heading, north)));
      moving.replaceChildren(
        bars(),
        ...this.#arrow([radius, 0], 0),
        ...this.#units(this.#scene, depths),
      );
      return;
    }
    const length = heading.length === 1 ? width / 2 - 12 : radius;
    const tip = [length * heading[0], -length * (heading[1] ?? 0)];
    const inside = this.#walls.length > 0 && !tied.length;
    moving.replaceChildren(
      path("pq-same", inside ? [this.#sector(sectorOf(this.#walls, heading).index)] : []),
      bars(),
      ...this.#arrow(tip, 8),
      circle("pq-knob pq-handle", tip, 8),
      ...this.#names,
    );
  }

  get #dot() {
    return Math.max(3.5, Math.min(this.figure.radius / 2.8 / Math.sqrt(this.#points.length), 10));
  }

  #redraw() {
    const { width, height, radius, still, root } = this.figure;
    const scene = this.#scene;
    if (!scene || !width) return;
    const short = scene.captions.every((caption) => caption.length <= 3);
    this.#letters = this.#points.length > FEW_POINTS ? 10 : short ? 13 : 11;
    const font = `${this.#letters}px ${getComputedStyle(root).fontFamily}`;
    this.#widths = widthsOf(scene.captions, font);
    still.replaceChildren();
    if (scene.dimension === 1) {
      // A line has no room for names, so each unit is lifted by its rank.
      const n = this.#points.length;
      const ranked = [...this.#points.keys()].sort(
        (a, b) => this.#points[a][0] - this.#points[b][0],
      );
      this.#places = Array(n);
      ranked.forEach((point, rank) => {
        // The line runs between two ranks, so that it strikes through no name.
        const lift = (rank - Math.floor(n / 2) + 0.5) / (n + (n % 2));
        this.#places[point] = [(REACH * this.#points[point][0] * width) / 2, -lift * (height - 8)];
      });
    } else if (scene.dimension === 2) {
      this.#places = this.#points.map(([x, y]) => [REACH * radius * x, -REACH * radius * y]);
      const shaded = [...this.#walls.keys()].filter((k) => k % 2).map((k) => this.#sector(k));
      still.append(path("pq-sector", shaded), circle("pq-rim", [0, 0], radius));
    }
    const parts = scene.dimension < 3 ? this.#units(scene) : [];
    this.#names = parts.splice(-1);
    still.append(...parts);
    this.aim(this.#heading);
  }

  /** The outline of the sector after wall `k`. @param {number} k */
  #sector(k) {
    const [start] = this.#walls[k];
    const end = this.#walls[k + 1]?.[0] ?? this.#walls[0][0] + TURN;
    const steps = Math.ceil((end - start) / 0.05);
    const arc = Array.from({ length: steps + 1 }, (_, step) => {
      const angle = start + ((end - start) * step) / steps;
      return [this.figure.radius * Math.cos(angle), -this.figure.radius * Math.sin(angle)];
    });
    return [[0, 0], ...arc];
  }

  /** With the projections on it. @param {number[]} tip @param {number} handle Its radius. */
  #arrow(tip, handle) {
    const length = Math.hypot(...tip);
    const along = tip.map((value) => value / length);
    const at = (/** @type {number} */ distance, aside = 0) => [
      distance * along[0] - aside * along[1],
      distance * along[1] + aside * along[0],
    ];
    const feet = this.#places.map((place) => at(dot(place, along)));
    const drops = feet.length > FEW_POINTS ? [] : feet.map((foot, k) => [foot, this.#places[k]]);
    const end = length - handle;
    return [
      path("pq-drop", drops),
      path("pq-shaft", [[at(-length), at(end - 8)]]),
      path("pq-head", [[at(end), at(end - 11, 5), at(end - 11, -5)]]),
      dots("pq-foot", feet, Math.max(2, Math.min(this.#dot / 2, 4.5))),
    ];
  }

  /** The links, points and names. @param {Scene} scene @param {number[]} [depths] In space. */
  #units({ links, captions, dimension }, depths) {
    const [places, crowded] = [this.#places, this.#places.length > FEW_POINTS];
    const depth = (/** @type {number} */ k) => depths?.[k] ?? 0;
    const behind = (/** @type {number} */ k) => crowded && depth(k) < 0;
    const lines = (/** @type {boolean} */ back) =>
      links.filter((link) => link.some(behind) === back).map((link) => link.map((k) => places[k]));
    const front = places.filter((_, k) => !behind(k));
    const outwards = (/** @type {number} */ k) => Math.hypot(...places[k]);
    const wanted = [...captions.keys()]
      .filter((k) => !behind(k))
      .sort((a, b) => depth(b) - depth(a) || outwards(b) - outwards(a))
      .map((k) => ({
        text: captions[k],
        width: this.#widths[k],
        place: places[k],
        // Along a line the points rise to the right, so the free corners are the other two.
        towards: dimension === 1 ? [Math.sign(places[k][1]), 0] : places[k],
      }));
    const { width, height } = this.figure;
    const taken = dimension === 2 ? [] : [{ x: 0, y: 0, across: width / 2, up: 2.5 }];
    // Points on a line stand so close that a name above or below one could be its neighbour's.
    const sides = dimension === 1 ? 2 : 8;
    const room = {
      points: front,
      dot: this.#dot,
      size: this.#letters,
      width,
      height,
      taken,
      sides,
    };
    return [
      path("pq-link pq-behind", lines(true)),
      dots(
        "pq-unit pq-behind",
        places.filter((_, k) => behind(k)),
        0.7 * this.#dot,
      ),
      path("pq-link", lines(false)),
      dots("pq-unit", front, this.#dot),
      labels(wanted, room),
    ];
  }

  /** A tooltip, for the points that have no room for their name. @param {PointerEvent} event */
  #nameNearest({ clientX, clientY, buttons }) {
    const captions = this.#scene?.captions ?? [];
    if (buttons) return;
    const { left, top, width, height } = this.figure.area.getBoundingClientRect();
    const [x, y] = [clientX - left - width / 2, clientY - top - height / 2];
    const gaps = captions.map((_, k) => Math.hypot(this.#places[k][0] - x, this.#places[k][1] - y));
    this.figure.area.title = captions[gaps.indexOf(Math.min(NEAR, ...gaps))] ?? "";
  }
}
