// @ts-check
// What the widget managers of ipywidgets 7 and 8 tell of Python. Where a host tells nothing, Python
// is taken to be there.

import { recoverFromDeadline } from "./anywidget.js";
import { optional } from "./optional.js";

const PATIENCE = 300; // ms; a host that has the model gives it at once

/**
 * @typedef {object} Link A view's way to Python.
 * @property {boolean} exists False in a page that never had a kernel.
 * @property {() => boolean} hasEnded Whether the kernel has gone, or has lost the widget.
 * @property {() => boolean} isBroken Whether the server is out of reach.
 * @property {(() => Promise<boolean>) | undefined} interrupt Says whether it was let through.
 */

/**
 * @param {any} given The model that anywidget hands to `render`.
 * @returns {Promise<Link>}
 */
export async function linkOf(given) {
  const id = given.get("_own_id");
  const manager = optional(() => given.widget_manager);
  const kernel = optional(() => manager.kernel);
  const model = await Promise.race([
    optional(async () => manager.get_model(id)),
    new Promise((resolve) => setTimeout(resolve, PATIENCE)),
  ]);
  const isSaved = () => optional(() => model.comm_live) === false;
  // A notebook's manager has a place for a kernel, even while there is none. A page's has not.
  const exists = !isSaved() || optional(() => "kernel" in manager) === true;
  if (exists) recoverFromDeadline(model);
  // For VS Code's `hasComm`, which throws, the state of the model has to do.
  const isForgotten = () => optional(() => kernel.isDisposed || kernel.hasComm(id) === false);
  const interrupt = async () => {
    await kernel.interrupt();
    return true;
  };
  return {
    exists,
    hasEnded: () => isSaved() || isForgotten() === true,
    isBroken: () => (optional(() => kernel.connectionStatus) ?? "connected") !== "connected",
    interrupt: optional(() => kernel.interrupt && (async () => !!(await optional(interrupt)))),
  };
}
