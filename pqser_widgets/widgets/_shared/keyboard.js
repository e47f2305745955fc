// @ts-check
// Keeps the keys that are pressed in a widget from the notebook, where X cuts the cell and Ctrl+Z
// takes back its code. A widget's own listeners hear every key first, but for Shift+Enter.

import { selectNextCell } from "./compat/jupyterlab.js";

/** With Ctrl or Cmd, these save, search, run the cell, and open the palette or the side bar. */
const FOR_THE_HOST = ["s", "f", "enter", "p", "b"];
const TEXT = "textarea, input:not([type=range], [type=checkbox], [type=radio], [type=file])";

/** The elements from the last one that was used up to its outermost widget. @type {HTMLElement[]} */
let lastUsed = [];

/** The event's path as far as the outermost widget; empty if it lies in none. @param {Event} event */
function pathInWidget(event) {
  const path = event.composedPath().filter((node) => node instanceof Element);
  const outermost = path.findLastIndex((element) => element.matches(".pq-widget"));
  return /** @type {HTMLElement[]} */ (path.slice(0, outermost + 1));
}

/** Whether keys typed at `element` are text, with an undo of its own. @param {any} element */
export const isText = (element) => Boolean(element.isContentEditable || element.matches?.(TEXT));

/** The key, as on a Latin layout, where the browser's own shortcuts lie. @param {KeyboardEvent} event */
export function shortcutKey({ key = "", code }) {
  const isOtherScript = /^\p{L}$/u.test(key) && !/[a-z]/i.test(key);
  return (isOtherScript ? code.replace("Key", "") : key).toLowerCase();
}

/** @param {KeyboardEvent} event */
function stopAtEdge(event) {
  const path = pathInWidget(event);
  if (event.currentTarget !== path.at(-1)) return;
  const key = shortcutKey(event);
  const isCommand = event.ctrlKey || event.metaKey;
  const opensPalette = event.shiftKey && key === "c";
  if (isCommand && (FOR_THE_HOST.includes(key) || opensPalette) && !event.defaultPrevented) return;
  event.stopPropagation();
  // The browser has an undo of its own, which goes to whatever text was edited last.
  if (isCommand && (key === "z" || key === "y") && !isText(path[0])) event.preventDefault();
}

/**
 * A button that is removed or disabled leaves the focus to the body. Its key goes to the widget.
 * @param {KeyboardEvent} event
 */
function returnToWidget(event) {
  const heir = lastUsed.slice(1).find((element) => element.isConnected && !element.inert);
  if (!heir || event.key === "Tab") return;
  event.stopImmediatePropagation();
  lastUsed.at(-1)?.focus({ preventScroll: true });
  if (!heir.dispatchEvent(new KeyboardEvent("keydown", event))) event.preventDefault();
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const widget = pathInWidget(event).at(-1);
  if (!widget) {
    if (event.target === document.body) returnToWidget(event);
  } else if (event.key === "Enter" && event.shiftKey) {
    // Running this cell again would put a new widget in the place of what the user has done.
    event.preventDefault();
    event.stopImmediatePropagation();
    if (!widget.popover) selectNextCell(widget);
  } else {
    // Added anew, so that it comes after the widget's own listeners.
    widget.removeEventListener("keydown", stopAtEdge);
    widget.addEventListener("keydown", stopAtEdge);
  }
}

/** @param {Event} event */
function onUse(event) {
  lastUsed = pathInWidget(event);
  const widget = lastUsed.at(-1);
  // Or a click on its background would give the focus, and so the keys, to the cell.
  if (widget && !widget.hasAttribute("tabindex")) widget.tabIndex = -1;
}

/** Once a text box has nothing left to undo, Chromium goes on in the cell. @param {InputEvent} event */
function onInput(event) {
  const strays = lastUsed.length > 0 && pathInWidget(event).length === 0;
  if (strays && event.inputType.startsWith("history")) {
    event.preventDefault();
    event.stopImmediatePropagation();
  }
}

/** Start shielding all widgets of the page. Each bundle has this module, and the first one serves. */
export function shieldKeyboard() {
  const page = /** @type {any} */ (globalThis);
  if (page.pqserShieldsKeyboard) return;
  page.pqserShieldsKeyboard = true;
  addEventListener("keydown", onKey, true);
  addEventListener("beforeinput", onInput, true);
  addEventListener("pointerdown", onUse, true);
  addEventListener("focusin", onUse, true);
}
