// @ts-check
// What concerns the whole workbench, whose box holds this widget, the matrix and the open view.

import { isText, shortcutKey } from "../_shared/keyboard.js";
import { follow } from "../_shared/model.js";
import { upload } from "./upload.js";

/** @import { Model } from "../_shared/model.js" */
/** @import { Menus } from "./menus.js" */

const NARROW = 760; // px; below this the view goes under the matrix

/** The first click of two changes what stands under the pointer, and the second would hit that. */
const ONE_CLICK =
  ".pq-bench-action, .pq-bench-pairs button, .pq-bench-draft button, .pq-bench-chips button, [data-menu=pairs] .pq-bench-item";

/**
 * Let the box fill the window, or put it back. The top layer is the one place that escapes the
 * notebook's clipping while the box stays where it is in the document.
 * @param {HTMLElement} box
 */
export function toggleExpanded(box) {
  const holder = /** @type {HTMLElement} */ (box.parentElement);
  if (box.popover) {
    box.popover = null;
    holder.style.minHeight = "";
  } else {
    holder.style.minHeight = `${box.offsetHeight}px`; // or the notebook would scroll away behind
    box.popover = "manual";
    box.showPopover();
  }
  box.focus({ preventScroll: true });
}

/**
 * What a key does, as a message for Python.
 * @param {KeyboardEvent} event
 */
function messageFor(event) {
  const { key, ctrlKey, metaKey, shiftKey, altKey } = event;
  const letter = shortcutKey(event);
  if (altKey) return undefined;
  if (ctrlKey || metaKey) {
    if (letter === "z") return { event: shiftKey ? "redo" : "undo" };
    return letter === "y" ? { event: "redo" } : undefined;
  }
  if (key === "Delete" || key === "Backspace") return { event: "leave_out" };
  return undefined;
}

/**
 * Give the box its keys, its drop zone and its layout, until `signal` aborts.
 * @param {HTMLElement} box
 * @param {Model} model
 * @param {Menus} menus
 * @param {AbortSignal} signal
 */
export function manage(box, model, menus, signal) {
  box.tabIndex = -1;
  follow(model, "_state", ({ title }) => box.toggleAttribute("data-empty", !title));
  follow(model, "_reading", ({ title }) => box.toggleAttribute("data-reading", Boolean(title)));
  follow(model, "_tabs", ({ open }) => (box.dataset.view = open ?? ""));
  const sizes = new ResizeObserver(() => {
    if (box.clientWidth) box.toggleAttribute("data-narrow", box.clientWidth < NARROW);
  });
  sizes.observe(box);

  // A button that is redrawn takes the focus with it, and the keys would then reach nobody.
  /** @type {Element | null} */
  let focused = null;
  const redraws = new MutationObserver(() => {
    // Once it is greyed out, its button could not give the notebook back.
    if (box.popover && box.matches(".pq-disconnected")) toggleExpanded(box);
    if (!focused || document.activeElement !== document.body) return;
    if (focused.isConnected && !focused.matches(":disabled") && focused.getClientRects().length)
      return;
    const name = focused.getAttribute("name");
    const again = name && box.querySelector(`[name="${CSS.escape(name)}"]`);
    if (again instanceof HTMLElement) again.focus({ preventScroll: true });
    if (document.activeElement === document.body) box.focus({ preventScroll: true });
  });
  redraws.observe(box, { childList: true, subtree: true });
  signal.addEventListener("abort", () => {
    sizes.disconnect();
    redraws.disconnect();
  });

  const on = (
    /** @type {EventTarget} */ target,
    /** @type {string} */ type,
    /** @type {(event: any) => void} */ act,
  ) => target.addEventListener(type, act, { signal, capture: target === document });
  on(document, "focusin", ({ target }) => (focused = box.contains(target) ? target : null));
  on(document, "pointerdown", ({ target }) => {
    if (!box.contains(target)) focused = null;
    if (!menus.opened?.element.contains(target)) menus.close();
  });
  on(box, "keydown", (/** @type {KeyboardEvent} */ event) => {
    if (event.defaultPrevented) return;
    const message = isText(event.target) ? undefined : messageFor(event);
    const isCovered = menus.opened || model.get("_reading").title; // and the selection unseen
    if (event.key === "Escape") stepBack();
    else if (message && !(message.event === "leave_out" && isCovered)) model.send(message);
    else return;
    event.preventDefault();
  });
  const dropRepeat = (/** @type {any} */ event) => {
    if (event.detail > 1 && event.target.closest(ONE_CLICK)) event.stopPropagation();
  };
  box.addEventListener("click", dropRepeat, { signal, capture: true });
  on(box, "dragover", (event) => event.preventDefault());
  on(box, "drop", (/** @type {DragEvent} */ event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    event.stopPropagation();
    const holds = menus.opened === menus.all.get("pairs") ? "pairs" : "data";
    upload(model, event.dataTransfer.files[0], holds);
  });

  function stepBack() {
    if (menus.close() && !model.get("_error")) return;
    if (model.get("_error")) model.send({ event: "dismiss" });
    else if (model.get("_reading").title) model.send({ event: "reading", is_open: false });
    else if (model.hasPython && model.get("_selection").words) model.send({ event: "select" });
    else if (box.popover) toggleExpanded(box);
  }
}
