// @ts-check
// What the widgets need of the notebook round them, in JupyterLab 4 and Notebook 6 and 7.

import { optional } from "./optional.js";

const VIEW = "application/vnd.jupyter.widget-view+json";
const PAUSE = 500; // ms, in which an output that has found its model makes a view
const CELL = ".jp-Notebook .jp-Cell, #notebook .cell";

const pause = () => new Promise((resolve) => setTimeout(resolve, PAUSE));

const isOurs = (/** @type {any} */ model) =>
  Boolean(model.get("_bundle_key") || model.get("_dom_classes")?.includes("pq-widget"));

/**
 * Draw again each of our outputs that has a model but no view.
 *
 * After a reload, JupyterLab 4 looks for an output's model for 2 s. If the page is still busy making
 * the models when that time is up, the output says "model not found", and is never drawn again.
 * @param {any} given The model that anywidget hands to a script.
 */
export const redrawLostOutputs = (given) =>
  optional(async () => {
    const manager = given.widget_manager;
    const notebook = manager.context.model;
    // On the page, since each bundle has a copy of this module.
    const page = /** @type {any} */ (globalThis);
    const checked = (page.pqserCheckedManagers ??= new WeakSet());
    if (checked.has(manager)) return;
    checked.add(manager);
    while (manager.restoredStatus === false && !manager.isDisposed) await pause();
    await pause();
    for (const { outputs } of [...notebook.cells]) {
      for (let index = 0; index < (outputs?.length ?? 0); index++) {
        const output = outputs.get(index);
        const id = output.data[VIEW]?.model_id;
        if (!id || !manager.has_model(id)) continue;
        const model = await manager.get_model(id);
        if (isOurs(model) && Object.keys(model.views).length === 0) output.setData({});
      }
    }
  });

/**
 * Select the cell after the one that shows `widget`, by the notebook's own key for that.
 * @param {HTMLElement} widget
 */
export function selectNextCell(widget) {
  const cell = widget.closest(CELL);
  if (!(cell instanceof HTMLElement)) return;
  cell.focus({ preventScroll: true });
  const down = { key: "ArrowDown", code: "ArrowDown", keyCode: 40, which: 40 };
  cell.dispatchEvent(new KeyboardEvent("keydown", { ...down, bubbles: true, cancelable: true }));
}

/** Whether the page is Voilà's, which has no cells to run. */
export const isVoila = () => document.body.dataset.voila !== undefined;
