// @ts-check
// The state of one scatter on the page: its points, its zoom and its selection.

import { html } from "../_shared/dom.js";
import { Requests } from "../_shared/requests.js";
import { readTheme } from "../_shared/shades.js";
import { coordinatesAt, fitting, isInside, paint, pixelOf } from "./paint.js";

/** @import { Model } from "../_shared/model.js" */
/** @import { Plot, Point, Scene } from "./paint.js" */

const CLOSEST = 1000; // the greatest zoom
const MOST_TWINS = 4; // that a tip names

export class Scatter {
  /** @type {Scene?} What was last painted. */
  scene = null;
  /** @type {Point?} */
  hovered = null;
  magnified = 1;
  /** @type {number[]?} The coordinates in the middle, once zoomed. */
  #centre = null;
  #selected = { units: new Set(), types: new Set() };

  canvas = html("canvas", { tabindex: 0, role: "img" });
  outline = html("div", { class: "pq-scatter-outline", hidden: true });
  #ring = html("div", { class: "pq-scatter-ring", hidden: true });
  #tip = html("div", { role: "status", hidden: true });
  root = html(
    "div",
    { class: "pq-scatter-frame" },
    this.canvas,
    this.outline,
    this.#ring,
    this.#tip,
  );

  /** @param {Model} model @param {HTMLElement} widget @param {() => void} redraw */
  constructor(model, widget, redraw) {
    this.model = model;
    this.redraw = redraw;
    this.requests = new Requests(model, widget, redraw);
  }

  /** @param {Plot?} plot */
  draw(plot) {
    const { model, canvas } = this;
    const size = [this.root.clientWidth, this.root.clientHeight];
    this.scene = null;
    if (!plot) return;
    if (!this.requests.awaits("select")) {
      const { units, types } = model.get("_selected");
      this.#selected = { units: new Set(units), types: new Set(types) };
    }
    const whole = fitting(plot, size[0], size[1]);
    // Lanes all stay in sight.
    const scale = whole.scale.map((each, k) => (k && plot.lanes ? each : each * this.magnified));
    // A zoomed view stays within what the whole one shows.
    const reach = [whole.box.width, whole.box.height].map(
      (length, k) => (length / whole.scale[k] - length / scale[k]) / 2,
    );
    this.#centre = whole.centre.map((middle, k) =>
      Math.max(middle - reach[k], Math.min(this.#centre?.[k] ?? middle, middle + reach[k])),
    );
    const frame = { ...whole, scale, centre: this.#centre };
    this.scene = {
      ...plot,
      frame,
      isSelected: ({ kind, index }) => this.#selected[kind].has(index),
      theme: readTheme(this.root),
    };
    [canvas.width, canvas.height] = size.map((length) => Math.round(length * devicePixelRatio));
    const g = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    g.scale(canvas.width / size[0], canvas.height / size[1]);
    canvas.dataset.names = JSON.stringify(paint(g, this.scene));
    canvas.dataset.frame = JSON.stringify(frame);
    canvas.ariaLabel = plot.label;
    const { hovered } = this;
    const same = (/** @type {Point} */ p) => p.name === hovered?.name && p.kind === hovered.kind;
    this.point(plot.points.find((p) => same(p) && p.index === hovered?.index) ?? null);
  }

  /** The points of one kind at the very same place, which no click could tell apart. */
  twinsOf(/** @type {Point} */ point) {
    return (this.scene?.points ?? []).filter(
      ({ kind, u, v }) => kind === point.kind && Math.hypot(u - point.u, v - point.v) < 1e-9,
    );
  }

  unitsInOrder() {
    const units = (this.scene?.points ?? []).filter(({ kind }) => kind === "units");
    const byIndex = new Map(units.map((point) => [point.index, point]));
    return [...(this.scene?.order ?? [])].flatMap((unit) => byIndex.get(unit) ?? []);
  }

  /** Ring a point and name it, or none. It takes no repainting. @param {Point?} point */
  point(point) {
    const [ring, tip, frame] = [this.#ring, this.#tip, this.scene?.frame];
    this.hovered = point;
    ring.hidden = tip.hidden = !(point && frame && isInside(frame, pixelOf(frame, point)));
    if (!point || !frame || tip.hidden) return;
    const others = this.twinsOf(point).filter((twin) => twin !== point);
    const names = [point, ...others].slice(0, MOST_TWINS).map(({ name }) => name);
    const more = others.length >= MOST_TWINS ? ` and ${others.length + 1 - MOST_TWINS} more` : "";
    tip.replaceChildren(html("b", {}, names.join(", ") + more), ` ${point.facts}`);
    const [x, y] = pixelOf(frame, point);
    ring.style.cssText = `left: ${x}px; top: ${y}px`;
    const left = Math.max(0, Math.min(x + 10, this.root.clientWidth - tip.offsetWidth));
    const top = y > tip.offsetHeight + 10 ? y - tip.offsetHeight - 10 : y + 10;
    tip.style.cssText = `left: ${left}px; top: ${top}px`;
  }

  /** Select as a click does: these alone, or with `adds` as well. A second click takes them back. */
  choose(/** @type {Pick<Point, "kind"|"index">[]} */ points, /** @type {boolean} */ adds) {
    const { units, types } = this.#selected;
    const held = points.every(({ kind, index }) => this.#selected[kind].has(index));
    const drops = held && (adds || points.length === units.size + types.size);
    const chosen = { units: new Set(adds ? units : []), types: new Set(adds ? types : []) };
    for (const { kind, index } of points) chosen[kind][drops ? "delete" : "add"](index);
    this.#selected = chosen;
    this.requests.sendNow("select", { units: [...chosen.units], types: [...chosen.types] });
    this.redraw();
  }

  /**
   * Zoom about a pixel, or the middle.
   * @param {number} factor 0 shows everything.
   * @param {number[]} [pixel]
   */
  zoom(factor, pixel) {
    const [frame, centre] = [this.scene?.frame, this.#centre];
    if (!frame || !centre) return;
    const fixed = pixel ? coordinatesAt(frame, pixel[0], pixel[1]) : centre;
    const magnified = Math.max(1, Math.min(this.magnified * factor, CLOSEST));
    this.#centre = fixed.map((at, k) => at + ((centre[k] - at) * this.magnified) / magnified);
    this.magnified = magnified;
    this.redraw();
  }

  /** Scroll by some pixels. @returns {boolean} Whether the view is zoomed, so that it can. */
  pan(/** @type {number} */ across, /** @type {number} */ down) {
    const [scale, centre] = [this.scene?.frame.scale, this.#centre];
    if (!scale || !centre || this.magnified === 1) return false;
    this.#centre = [centre[0] + across / scale[0], centre[1] - down / scale[1]];
    this.redraw();
    return true;
  }
}
