// @ts-check
// A titled drawing that fills its box, with pixels counted from its centre and y running down.

import { html, svg } from "../_shared/dom.js";

const MARGIN = 10; // px, round the circle, for the handle

export class Figure {
  caption = html("figcaption");
  /** What a drag does not change is a layer of its own, which the browser need not paint again. */
  still = svg("svg");
  moving = svg("svg");
  area = html("div", { class: "pq-figure-area" }, this.still, this.moving);
  root = html("figure", { class: "pq-figure" }, this.caption, this.area);
  width = 0;
  height = 0;
  #observer;

  /** @param {() => void} resized */
  constructor(resized) {
    this.#observer = new ResizeObserver(() => {
      [this.width, this.height] = [this.area.clientWidth, this.area.clientHeight];
      const box = `${-this.width / 2} ${-this.height / 2} ${this.width} ${this.height}`;
      for (const layer of [this.still, this.moving]) layer.setAttribute("viewBox", box);
      resized();
    });
    this.#observer.observe(this.area);
  }

  get radius() {
    return Math.max(1, Math.min(this.width, this.height) / 2 - MARGIN);
  }

  /**
   * Report the pointer while it drags, in radii from the centre and with y running up.
   * @param {(place: number[]) => void} dragged
   * @param {() => void} released
   */
  onDrag(dragged, released) {
    const report = (/** @type {PointerEvent} */ { clientX, clientY }) => {
      const { left, top, width, height } = this.area.getBoundingClientRect();
      const [x, y] = [clientX - left - width / 2, top + height / 2 - clientY];
      dragged([x / this.radius, y / this.radius]);
    };
    this.area.addEventListener("pointerdown", (event) => {
      if (event.button !== 0 || !this.root.classList.contains("pq-draggable")) return;
      this.area.setPointerCapture(event.pointerId);
      report(event);
    });
    this.area.addEventListener("pointermove", (event) => {
      if (this.area.hasPointerCapture(event.pointerId)) report(event);
    });
    this.area.addEventListener("lostpointercapture", released);
  }

  close() {
    this.#observer.disconnect();
  }
}

const pair = (/** @type {number[]} */ [x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`;

/** One path through each of these lists of places. @param {string} kind @param {number[][][]} lines */
export const path = (kind, lines) =>
  svg("path", { class: kind, d: lines.map((line) => `M${line.map(pair).join("L")}`).join("") });

/** Many dots as one element. @param {string} kind @param {number[][]} places @param {number} size */
export const dots = (kind, places, size) =>
  svg("path", {
    class: kind,
    "stroke-width": size,
    d: places.map((place) => `M${pair(place)}h0.01`).join(""),
  });

/** @param {string} kind @param {number[]} centre @param {number} radius */
export const circle = (kind, [cx, cy], radius) => svg("circle", { class: kind, cx, cy, r: radius });
