// @ts-check
// TolerancePanel: see _view.py.

import { canvasSlot, newMenu, showMenu } from "../_shared/canvas.js";
import { button, html, setAttributes } from "../_shared/dom.js";
import { errorBanner, follow } from "../_shared/model.js";
import { Requests } from "../_shared/requests.js";
import { thumbnail } from "../_shared/thumbnail.js";
import { standIn } from "./stand_in.js";
import { Strip } from "./strip.js";
import { targetLayer } from "./targets.js";

/** @import { Context, Model } from "../_shared/model.js" */
/** @import { Bar } from "./strip.js" */

/** The strip's legend. @param {Bar[]} bars */
function keyOf(bars) {
  const entry = (/** @type {string} */ text, /** @type {string} */ color, height = 9) =>
    html("span", {}, html("i", { style: `background: ${color}; height: ${height}px` }), text);
  const changes = bars.length === 2 ? "1 change" : `${bars.length - 1} changes`;
  const trees = bars.length > 1 ? `${changes}; taller is more orders` : "One tree at every stop";
  const roots = new Map(bars.filter((bar) => bar.kind !== "leaf").map((b) => [b.kind, b.color]));
  return [
    html("span", {}, trees),
    ...[...roots].map(([kind, color]) => entry(`${kind} root`, color)),
    bars.some((bar) => bar.automatic) ? entry("as automatic", "var(--pq-green)", 3) : "",
  ];
}

/**
 * The two sliders. A handle is the user's while they hold it and until their move is answered.
 * @param {Model} model
 * @param {Requests} requests
 */
function sliders(model, requests) {
  const stops = model.get("_stops");
  const strip = new Strip(stops, goTo);
  const automatic = html("input", { type: "checkbox" });
  automatic.onchange = () =>
    automatic.checked ? requests.send("tau", { value: null }) : goTo(strip.stop);
  const step = (/** @type {number} */ direction) => goTo(strip.neighbour(direction) ?? strip.stop);
  const lower = button("◀", () => step(-1), { title: "The next tree at a lower tau" });
  const higher = button("▶", () => step(1), { title: "The next tree at a higher tau" });
  const find = button("Find where the tree changes", () => requests.send("scan"));
  const key = html("div", { class: "pq-key" });
  const translate = html("input", {
    type: "range",
    class: "pq-range pq-needs-python",
    max: 1,
    step: 0.01,
    "aria-label": "translate",
  });
  translate.oninput = () => requests.send("translate", { value: translate.valueAsNumber });
  const [tauValue, translateValue] = [html("span"), html("span")];
  const effect = html("div", { class: "pq-effect pq-muted" });
  const rule = "The default rule, which is exact on a pre-Robinson matrix at any scale";
  const rulebox = html("label", { title: rule }, automatic, "automatic");
  const root = html(
    "div",
    { class: "pq-sliders" },
    html(
      "div",
      { class: "pq-row pq-tau" },
      html("div", {}, html("b", {}, "tau"), " = ", tauValue),
      rulebox,
    ),
    strip.root,
    html("div", { class: "pq-row pq-steps" }, lower, higher),
    key,
    html("div", { class: "pq-share" }, html("b", {}, "translate"), " = ", translateValue),
    translate,
    effect,
  );
  // Without Python the slider needs recorded frames, of which large data have none.
  const idle = !model.hasPython && !model.get("_offline").frames?.length;
  for (const part of [strip.root, lower, higher, key, rulebox]) part.hidden = idle;
  let held = false;
  /** @type {unknown} */
  let drawn;

  /** @param {number} stop */
  function goTo(stop) {
    const known = held && stop === strip.stop && !automatic.checked;
    strip.stop = stop;
    automatic.checked = false;
    if (!held) strip.placeHandle();
    if (!known) requests.send("tau", { value: stops.values[stop] });
  }

  function update() {
    const [settings, scan] = [model.get("_settings"), model.get("_strip")];
    if (!settings.tau || !scan.edges) return;
    [tauValue.textContent, translateValue.textContent] = [settings.tau, settings.translate];
    setAttributes(strip.input, { "aria-valuetext": settings.tau });
    strip.root.classList.toggle("pq-idle", settings.stop === null);
    effect.textContent = model.get("_words").translation;
    if (held) return; // nor may the scale change under the pointer
    if (scan !== drawn) {
      drawn = scan;
      strip.show(scan);
      const pending = scan.scanning ? "Finding where the tree changes…" : find;
      key.replaceChildren(...(scan.bars.length ? keyOf(scan.bars) : [pending]));
    }
    if (requests.busy) return;
    automatic.checked = settings.stop === null;
    strip.stop = settings.stop ?? strip.stop;
    strip.placeHandle();
    translate.value = String(settings.percent / 100);
    lower.disabled = higher.disabled = strip.bars.length < 2;
  }

  const release = () => {
    if (!held) return;
    held = false;
    update();
  };
  const listening = new AbortController();
  for (const slider of [strip.input, translate]) {
    slider.addEventListener("pointerdown", () => (held = true));
  }
  for (const name of ["pointerup", "pointercancel"]) {
    window.addEventListener(name, release, { capture: true, signal: listening.signal });
  }
  for (const name of ["_settings", "_strip", "_words"]) follow(model, name, update);
  const close = () => {
    listening.abort();
    strip.close();
  };
  return { root, update, close };
}

/** @param {Context} context */
function render({ model, el }) {
  const root = html("div", { class: "pq-panel-view" });
  const requests = new Requests(model, el, () => controls.update());
  const controls = sliders(model, requests);
  const menu = newMenu("The plots show", (index) => requests.send("choose", { index }));
  menu.classList.add("pq-needs-python");
  const data = html("span", { class: "pq-muted" });
  const doubts = html("div", { class: "pq-reading-doubts" });
  const differences = html("div", { class: "pq-differences" });
  const [headline, meaning, caution] = [html("b"), html("span"), html("i")];
  const slot = canvasSlot(model, "The sorted Fiedler vector, and the lowest eigenvalues");
  const targets = targetLayer((value) => requests.send("tau", { value }));
  const hint = html("span", { class: "pq-hint" }, "Click a gap or an eigenvalue in the plots.");
  const plots = html("div", { class: "pq-plots-room" }, slot.root, targets.root);
  const matrix = thumbnail("Similarity, reordered");
  const title = html("span", { class: "pq-title" }, "Tolerance and translation");
  const sentence = html(
    "div",
    { class: "pq-sentence pq-answer", role: "status" },
    headline,
    " ",
    meaning,
    " ",
    caution,
    " ",
    hint,
  );
  root.append(
    html("div", { class: "pq-row pq-heading" }, title, data, menu),
    doubts,
    differences,
    controls.root,
    errorBanner(model),
    sentence,
    html("div", { class: "pq-plots" }, plots, matrix.root),
  );
  el.append(root);

  follow(model, "_words", (words) => {
    const parts = { data, doubts, differences, headline, meaning, caution };
    for (const [name, part] of Object.entries(parts)) part.textContent = words[name];
  });
  follow(model, "_menu", (given) => given.options && showMenu(menu, given));
  follow(model, "_matrix", (given) => given.levels && matrix.show(given));
  follow(model, "_targets", (given) => {
    const usable = model.hasPython || model.get("_plot") ? given : [];
    targets.show(usable);
    hint.hidden = !usable.length;
  });
  if (!model.hasPython) {
    const { room } = model.get("_offline");
    if (room) plots.style.aspectRatio = room.join(" / ");
    follow(model, "_plot", (png) => png && slot.show(png));
  }
  return () => {
    for (const part of [requests, controls, slot, matrix]) part.close();
  };
}

export default { render, standIn };
