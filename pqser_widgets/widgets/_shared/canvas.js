// @ts-check
// For the script of a CanvasHost: see _canvas_host.py.

import { html } from "./dom.js";

export { Requests } from "./requests.js";

/** @import { Model } from "./model.js" */

const SETTLE = 80; // ms: dragging the window's edge should not redraw at every pixel

/**
 * An empty box that tells Python its size, for the Matplotlib canvas that lies over it.
 * Without Python it holds a picture of the figure, which `show` replaces.
 * @param {Model} model
 * @param {string} description Of the figure, for a screen reader.
 */
export function canvasSlot(model, description) {
  const root = html("div", { class: "pq-slot", role: "img", "aria-label": description });
  const viewer = String(Math.random());
  let timer = 0;
  let [width, height] = [0, 0];
  const report = () => {
    if (width === root.clientWidth && height === root.clientHeight) return;
    [width, height] = [root.clientWidth, root.clientHeight];
    model.send({ event: "room", viewer, width, height });
  };
  const observer = new ResizeObserver(() => {
    clearTimeout(timer);
    timer = setTimeout(report, width && SETTLE);
  });
  const still = html("img", { class: "pq-still", alt: "" });
  /** @param {DataView<ArrayBuffer> | undefined} png */
  const show = (png) => {
    URL.revokeObjectURL(still.src);
    if (png) still.src = URL.createObjectURL(new Blob([png], { type: "image/png" }));
    root.replaceChildren(...(png ? [still] : []));
  };
  if (model.hasPython) observer.observe(root);
  else show(model.get("_offline").plot);
  const close = () => {
    clearTimeout(timer);
    observer.disconnect();
  };
  return { root, show, close };
}

/** A menu for `showMenu`. @param {string} name @param {(index: number) => void} chosen */
export function newMenu(name, chosen) {
  const select = html("select");
  select.onchange = () => chosen(select.selectedIndex);
  return html("label", {}, name, select);
}

/**
 * Fill a menu, which is hidden while there is nothing to choose.
 * @param {HTMLLabelElement} label Holds the `select`.
 * @param {{options: string[], chosen: number}} menu
 */
export function showMenu(label, { options, chosen }) {
  const select = /** @type {HTMLSelectElement} */ (label.querySelector("select"));
  const same =
    options.join("\n") === [...select.options].map((each) => each.textContent).join("\n");
  if (!same) select.replaceChildren(...options.map((text) => html("option", {}, text)));
  select.selectedIndex = chosen;
  label.hidden = options.length < 2;
}
