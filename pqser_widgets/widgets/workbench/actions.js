// @ts-check
// Buttons and sentences that Python describes: see _actions.py.

import { button, html } from "../_shared/dom.js";

/** @import { Model } from "../_shared/model.js" */
/** @import { Child } from "../_shared/dom.js" */

/**
 * A button that sends a message, or else one that points at a control or a menu.
 * @typedef {{label: string, title?: string, message?: object, point?: string}} Action
 */
/** @typedef {(action: Action) => HTMLButtonElement} ActionButton */

export const div = (/** @type {string} */ name, /** @type {Child[]} */ ...children) =>
  html("div", { class: name }, ...children);

export const muted = (/** @type {Child[]} */ ...children) =>
  html("span", { class: "pq-muted" }, ...children);

export const heading = (/** @type {string} */ text) => div("pq-bench-heading", text);

/**
 * @param {Model} model
 * @param {(name: string) => void} point Shows the control or the menu of that name.
 * @returns {ActionButton}
 */
export function actionButtons(model, point) {
  return (action) => {
    const act = () => (action.message ? model.send(action.message) : point(action.point ?? ""));
    const style = action.message ? "pq-bench-action" : "pq-bench-pointer";
    return button(action.label, act, {
      class: `pq-button ${style} pq-needs-python`,
      title: action.title,
    });
  };
}

/**
 * Text with buttons in it.
 * @param {(string | Action)[]} parts
 * @param {ActionButton} actionButton
 */
export function sentence(parts, actionButton) {
  return parts.map((part) => (typeof part === "string" ? part : actionButton(part)));
}
