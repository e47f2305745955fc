// @ts-check
// A scatter, with its legend and its controls below it.

import { button, html } from "../_shared/dom.js";
import { errorBanner } from "../_shared/model.js";
import { frames } from "../_shared/painted.js";
import { listen } from "./gestures.js";
import { Scatter } from "./scatter.js";

/** @import { Context } from "../_shared/model.js" */
/** @import { Plot } from "./paint.js" */

/**
 * @param {Context} context
 * @param {object} parts
 * @param {string} parts.name Its class.
 * @param {string[]} parts.traits Those that it is drawn from, besides the ones of `ScatterView`.
 * @param {() => Plot?} parts.plot
 * @param {(view: Scatter) => HTMLElement} [parts.legend]
 * @param {(view: Scatter) => HTMLElement[]} parts.tools
 */
export function renderScatter({ model, el }, { name, traits, plot, legend, tools }) {
  const { request: redraw, watch, stop } = frames(draw);
  const root = html("div", { class: `pq-widget pq-painted pq-scatter ${name}` });
  const view = new Scatter(model, root, redraw);
  listen(view);
  const zoomOut = button("−", () => view.zoom(0.5), { title: "Zoom out" });
  const zoomIn = button("+", () => view.zoom(2), { title: "Zoom in, or hold Ctrl and scroll" });
  const bar = html("div", { class: "pq-scatter-tools" }, ...tools(view), zoomOut, zoomIn);
  root.append(view.root, errorBanner(model), legend?.(view) ?? "", bar);
  el.style.height = "var(--pq-pane-height, 100%)";
  el.append(root);

  function draw() {
    view.draw(plot());
    zoomOut.disabled = view.magnified === 1;
    root.classList.toggle("pq-scatter-zoomed", view.magnified > 1);
  }

  for (const trait of ["_points", "_coloring", "_selected", ...traits]) {
    model.on(`change:${trait}`, redraw);
  }
  watch(view.root);
  return () => {
    stop();
    view.requests.close();
  };
}
