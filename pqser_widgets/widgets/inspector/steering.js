// @ts-check
// The pictures of the eigenspace, and all that turns the direction. It moves here, with the pointer.
// Its order, and all that depends on the order, comes from Python.

import { newMenu, showMenu } from "../_shared/canvas.js";
import { button, html } from "../_shared/dom.js";
import { thumbnail } from "../_shared/thumbnail.js";
import { snapped, stepped } from "./boundaries.js";
import { anglesOf, headingAt, headingTowards, unpack } from "./directions.js";
import { orderLine } from "./order.js";
import { Sphere } from "./sphere.js";
import { Units } from "./units.js";

/** @import { Model } from "../_shared/model.js" */
/** @import { Requests } from "../_shared/requests.js" */
/** @import { Aim } from "./order.js" */

/**
 * @typedef {object} Scene
 * @property {number} dimension Of the part of the eigenspace on show: 1, 2 or 3.
 * @property {string} title
 * @property {DataView} points
 * @property {string[]} captions
 * @property {string} separator Between the names in an order.
 * @property {number} units How many there are.
 * @property {number[][]} links
 * @property {DataView} walls Angles, or on the sphere the normals of great circles.
 * @property {{options: string[], chosen: number}} planes
 */

/** Up to so many boundaries on the circle, and on the sphere, the direction snaps unasked. */
const FEW_WALLS = [40, 15];

/** The legend: only of what the pictures hold. @param {Scene} scene */
function keyOf({ dimension, links, walls }) {
  const sphere = dimension === 3;
  const entries = [
    [sphere ? "ring" : "knob", "direction (drag it)"],
    (sphere || walls.byteLength > 0) && ["same", "same order"],
    walls.byteLength > 0 && ["tie", "tied"],
    sphere && ["shaft", "direction, from the side"],
    ["unit", "unit"],
    links.length > 0 && ["link", "link"],
    ["foot", "projection"],
  ];
  return entries.flatMap((entry) =>
    Array.isArray(entry) ? html("span", {}, html("i", { class: `pq-${entry[0]}` }), entry[1]) : [],
  );
}

/** @param {string} name @param {number} min @param {number} max @param {() => void} moved */
function slider(name, min, max, moved) {
  const range = { type: "range", class: "pq-range", min, max, "aria-label": name };
  const [input, readout] = [html("input", { ...range, oninput: moved }), html("span")];
  const root = html("label", { class: "pq-angle" }, name, input, readout);
  const show = (/** @type {number} */ degrees) => {
    input.value = String(Math.round(degrees));
    readout.textContent = `${input.value.replace("-", "−")}°`;
  };
  return { root, input, show };
}

/**
 * @param {Model} model
 * @param {Requests} requests
 */
export function steering(model, requests) {
  const [sphere, units] = [new Sphere(), new Units()];
  const matrix = thumbnail("Similarity, reordered");
  const key = html("div", { class: "pq-key" });
  const line = orderLine((order) => turn(heading, order));
  const slid = () => turn(pulled(standing()));
  const [angle, tilt] = [slider("Angle", 0, 360, slid), slider("Tilt", -90, 90, slid)];
  const planes = newMenu("Plane", (index) => requests.send("plane", { index }));
  planes.classList.add("pq-needs-python");
  const steps = [-1, 1].map((way) =>
    button(way < 0 ? "◀" : "▶", () => turn(stepped(walls, heading, way)), {
      title: `The ${way < 0 ? "previous" : "next"} boundary or sector`,
    }),
  );
  const snap = html("input", { type: "checkbox" });
  const snapping = html("label", { title: "Units tie on the boundaries" }, snap, "Snap to ties");
  const sliders = html("div", { class: "pq-row" }, planes, angle.root, tilt.root);
  sliders.append(...steps, snapping);
  const reverse = button("Reverse", turnRound, { title: "Point the opposite way" });
  const pictures = [sphere.figure.root, units.figure.root, matrix.root];
  const root = html(
    "div",
    { class: "pq-steering" },
    html("div", { class: "pq-pictures" }, ...pictures),
    key,
    sliders,
    html("div", { class: "pq-row pq-order" }, line.root, reverse),
  );
  // A page saved without the units' places has only the picture to offer.
  const steerable = model.hasPython || Boolean(model.get("_offline").place);
  root.inert = !steerable;
  /** @type {Scene | undefined} */
  let scene;
  let heading = [1];
  /** @type {number[][]} */
  let walls = [];
  /** @type {number[][]} */
  let cell = [];
  let dragging = false;

  const pulled = (/** @type {number[]} */ to) => (snap.checked ? snapped(walls, to) : to);
  const degrees = () => [angle.input.valueAsNumber, tilt.input.valueAsNumber];
  const standing = () => headingAt(heading.length, degrees()[0], degrees()[1]);

  function draw() {
    sphere.aim(heading, cell);
    units.aim(heading);
    if (heading.length === 1) return;
    // A slider that caused the move stays put: at a pole, say, the angle could be any, and one that
    // went back to the boundary at each key press could never leave it.
    const stays = pulled(standing()).every((value, k) => Math.abs(value - heading[k]) < 1e-9);
    const [a, t] = stays ? degrees() : anglesOf(heading);
    angle.show(a);
    tilt.show(t);
  }

  /** @param {number[]} to @param {number[]} [order] How to sort the units that tie there. */
  function turn(to, order) {
    heading = to;
    requests.send("turn", { heading, order });
    draw();
  }

  function turnRound() {
    /** @type {Aim} */
    const { order } = model.get("_aim");
    const reversed = order.length === scene?.units ? [...order].reverse() : undefined;
    turn(
      heading.map((value) => -value),
      reversed,
    );
  }

  /** @param {Scene} next */
  function showScene(next) {
    const { dimension } = next;
    walls = unpack(next.walls, dimension === 3 ? 3 : 1);
    if (dimension !== scene?.dimension || next.units !== scene.units) {
      snap.checked = walls.length <= FEW_WALLS[dimension - 2];
    }
    scene = next;
    sphere.show(next);
    units.show(next);
    key.replaceChildren(...keyOf(next));
    showMenu(planes, next.planes);
    sliders.hidden = dimension === 1 || !steerable;
    reverse.hidden = !steerable;
    tilt.root.hidden = dimension < 3;
    snapping.hidden = !walls.length;
    for (const step of steps) step.hidden = !walls.length || dimension === 3;
    root.dataset.dimension = String(dimension);
  }

  /** Show what Python has. The direction stays the user's until their last move is answered. */
  function update() {
    /** @type {[Scene, Aim]} */
    const [next, aim] = [model.get("_scene"), model.get("_aim")];
    if (!aim.heading || aim.heading.length !== next.dimension) return;
    const another = next !== scene;
    if (another) showScene(next);
    if (another || !(dragging || requests.busy)) heading = aim.heading;
    cell = next.dimension === 3 && aim.cell ? unpack(aim.cell, 3) : [];
    line.show(aim, next);
    matrix.root.hidden = !aim.matrix;
    if (aim.matrix) matrix.show({ ...aim.matrix, names: aim.names, groups: aim.ties });
    draw();
  }

  for (const { figure } of [sphere, units]) {
    figure.onDrag(
      (place) => {
        dragging = true;
        turn(pulled(headingTowards(place, heading)));
      },
      () => {
        dragging = false;
        update();
      },
    );
  }
  const close = () => {
    for (const part of [sphere.figure, units.figure, matrix]) part.close();
  };
  return { root, update, close };
}
