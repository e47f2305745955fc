// @ts-check
// The sphere of directions at multiplicity 3, cut into a cell for each order.

import { cross, sideOf, unpack } from "./directions.js";
import { circle, Figure, path } from "./figure.js";

/** @import { Scene } from "./steering.js" */

const ARC = Array.from({ length: 25 }, (_, k) => (Math.PI * k) / 24);

export class Sphere {
  figure = new Figure(() => this.#redraw());
  /** @type {Scene | undefined} */
  #scene;
  #heading = [0, 0, 1];
  /** @type {number[][]} */
  #cell = [];
  #side = 0;

  /** @param {Scene} scene */
  show(scene) {
    this.#scene = scene.dimension === 3 ? scene : undefined;
    this.#side = 0;
    this.figure.root.hidden = !this.#scene;
    this.figure.root.classList.add("pq-draggable");
  }

  /** @param {number[]} heading @param {number[][]} cell The outline of its order's cell. */
  aim(heading, cell) {
    [this.#heading, this.#cell] = [heading, cell];
    if (!this.#scene || !this.figure.width) return;
    if (sideOf(heading) !== this.#side) this.#drawWalls(this.#scene, sideOf(heading));
    const inSight = cell.some((corner) => this.#side * corner[2] > 0);
    const outline = inSight ? [cell.map((corner) => this.#onScreen(corner))] : [];
    const tip = this.#onScreen(heading);
    // Hollow, because a cell is often smaller than the handle.
    this.figure.moving.replaceChildren(
      path("pq-same", outline),
      circle("pq-ring pq-handle", tip, 9),
      circle("pq-tip", tip, 1.3),
    );
  }

  #redraw() {
    this.#side = 0;
    this.aim(this.#heading, this.#cell);
  }

  /** What lies behind the sphere goes to its rim. @param {number[]} point */
  #onScreen([x, y, z]) {
    const scale = this.figure.radius / (this.#side * z < 0 ? Math.hypot(x, y) : 1);
    return [this.#side * x * scale, -y * scale];
  }

  /** @param {Scene} scene @param {number} side */
  #drawWalls(scene, side) {
    this.#side = side;
    const { radius } = this.figure;
    const halves = unpack(scene.walls, 3).map(([x, y, z]) => {
      const bearing = Math.atan2(y, side * x);
      const rim = [-Math.sin(bearing), Math.cos(bearing), 0];
      const front = cross([side * x, y, side * z], rim); // the circle's point nearest to the eye
      return ARC.map((turn) => [
        radius * (rim[0] * Math.cos(turn) + front[0] * Math.sin(turn)),
        -radius * (rim[1] * Math.cos(turn) + front[1] * Math.sin(turn)),
      ]);
    });
    // An element each, so that crossings darken: in one path they would merge into a flat grey.
    const walls = halves.map((half) => path("pq-wall", [half]));
    const strength = Math.min(1, (0.45 * radius) / halves.length + 0.05);
    this.figure.still.style.setProperty("--strength", String(strength));
    this.figure.still.replaceChildren(circle("pq-globe", [0, 0], radius), ...walls);
    this.figure.caption.textContent = scene.title + (side < 0 ? " (back)" : "");
  }
}
