// @ts-check
// What happens round every widget's own `render`.

import { linkOf } from "./compat/ipywidgets.js";
import { liveModel, watchConnection } from "./connection.js";
import { html } from "./dom.js";
import { shieldKeyboard } from "./keyboard.js";
import { offlineModel } from "./offline.js";

export { redrawLostOutputs } from "./compat/jupyterlab.js";

/** @import { Context, StandIn } from "./model.js" */

/**
 * Give each sheet to the document, or to the shadow root in which marimo puts a widget, once.
 * @param {HTMLElement} el
 * @param {string[]} styles
 */
function addStyles(el, styles) {
  const root = el.getRootNode();
  const home = root instanceof ShadowRoot ? root : document.head;
  const present = [...home.querySelectorAll("style[data-pq]")].map((sheet) => sheet.textContent);
  const missing = styles.filter((text) => !present.includes(text));
  home.append(...missing.map((text) => html("style", { "data-pq": true }, text)));
}

/**
 * Draw a view, and return the function that takes it down.
 * @param {{model: any, el: HTMLElement}} context As the host gives it.
 * @param {{render: (context: Context) => (() => void) | void, standIn?: StandIn}} script
 * @param {string[]} styles
 */
export async function mount({ model: given, el }, script, styles) {
  const link = given.get("_exported") ? undefined : await linkOf(given);
  addStyles(el, styles);
  // Without these, MathJax would typeset a label with dollar signs.
  el.classList.add("tex2jax_ignore", "mathjax_ignore");
  shieldKeyboard();
  if (!link?.exists) {
    el.classList.add("pq-no-python");
    return script.render({ model: offlineModel(given, script.standIn), el });
  }
  const unrender = script.render({ model: liveModel(given, link), el });
  const unwatch = watchConnection(el, link);
  return () => {
    unwatch();
    unrender?.();
  };
}
