// @ts-check
// MatrixView: puts its parts together, and draws them once a frame when anything has changed.

import { html } from "../_shared/dom.js";
import { errorBanner, follow, progressBar } from "../_shared/model.js";
import { frames } from "../_shared/painted.js";
import { readTheme } from "../_shared/shades.js";
import { listenToKeys, listenToMoves } from "./keys.js";
import { withoutExtras } from "./layout.js";
import { listenToMouse } from "./mouse.js";
import { Pane } from "./pane.js";
import { Store } from "./store.js";
import { leftOut, legend, toolbar } from "./toolbar.js";
import { Viewport } from "./viewport.js";

/** @import { Context, StandIn } from "../_shared/model.js" */

/** @param {Context} context */
function render({ model, el }) {
  const { request: redraw, watch, stop } = frames(draw);
  const { hosted } = model.get("_spec");
  const classes = `pq-widget pq-painted pq-matrix${hosted ? " pq-matrix-hosted" : ""}`;
  const root = html("div", { class: classes });
  const store = new Store(model, root, redraw);
  const viewport = new Viewport(store);
  const [given, sorted] = [new Pane("given", store, viewport), new Pane("sorted", store, viewport)];
  for (const pane of [given, sorted]) {
    listenToMouse(pane);
    listenToKeys(pane);
  }
  const unlisten = listenToMoves(root, sorted);

  const tools = toolbar(sorted);
  const key = html("div", { class: "pq-matrix-legend pq-muted" });
  const chips = html("div", { class: "pq-matrix-left-out pq-needs-python" });
  const doubts = html("div", { class: "pq-matrix-doubts" });
  const panes = html("div", { class: "pq-matrix-panes" }, given.root, sorted.root);
  const notices = [progressBar(model), errorBanner(model)];
  const parts = hosted
    ? [panes, ...notices, chips, html("div", { class: "pq-matrix-foot" }, key, tools.root)]
    : [tools.root, ...notices, doubts, panes, key];
  root.append(...parts);
  if (hosted) el.style.height = "var(--pq-pane-height, 100%)";
  el.append(root);
  follow(model, "_spec", (spec) => {
    const text = spec.doubts.join("\n");
    if (doubts.textContent !== text) doubts.textContent = text;
  });

  /** @type {{theme?: object, leftOut?: string}} What the legend and the chips were made for. */
  const made = {};

  function draw(/** @type {() => void} */ noteRoom) {
    const theme = readTheme(root);
    if (store.refresh() || theme !== made.theme) {
      made.theme = theme;
      given.update();
      sorted.update();
      key.replaceChildren(...legend(store, theme));
      // A button that was replaced between a press and its release would lose the click.
      const names = JSON.stringify([store.marks.leftOutUnits, store.marks.leftOutTypes]);
      if (names !== made.leftOut) chips.replaceChildren(...leftOut(store));
      made.leftOut = names;
      noteRoom();
    }
    viewport.follow();
    let layout = sorted.layOut(theme, false);
    if (layout) viewport.makeLegible(layout);
    if (layout && viewport.overflows(layout)) layout = sorted.layOut(theme, true);
    if (layout) viewport.settle(layout);
    sorted.draw(theme, layout);
    given.draw(theme, layout && withoutExtras(layout));
    root.classList.toggle("pq-matrix-zoomed", Boolean(viewport.window));
    tools.update();
  }

  for (const name of ["height", "_can_reset"]) model.on(`change:${name}`, redraw);
  watch(panes);
  return () => {
    stop();
    viewport.stop();
    unlisten();
  };
}

/** What can be answered without Python. @type {StandIn} */
function standIn(model) {
  const given = model.get("_offline").given ?? model.get("_given");
  const packed = (/** @type {number[]} */ list) => new DataView(Int32Array.from(list).buffer);
  return {
    select({ units, types }) {
      const chosen = { units: packed(units), types: packed(types) };
      model.update({ _selected: { ...model.get("_selected"), ...chosen } });
    },
    set({ name, value }) {
      if (name === "before") model.update({ _given: value ? given : {} });
    },
  };
}

export default { render, standIn };
