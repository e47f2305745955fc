// @ts-check
// Buttons that open a panel. One panel is open at a time.

import { button, html } from "../_shared/dom.js";

/** @import { Attributes, Child } from "../_shared/dom.js" */
/** @typedef {{element: HTMLElement, opener: HTMLButtonElement, panel: HTMLElement}} Menu */

/**
 * Put a count on a menu's button; none if it is 0.
 * @param {Pick<Menu, "opener">} menu
 * @param {number} count
 * @param {Attributes} attributes
 */
export function setBadge({ opener }, count, attributes) {
  opener.querySelector(".pq-bench-badge")?.remove();
  if (count) opener.append(html("span", { class: "pq-bench-badge", ...attributes }, `${count}`));
}

export class Menus {
  /** @type {Map<string, Menu>} */
  all = new Map();
  /** @type {Menu | undefined} */
  opened;
  /** @type {Map<HTMLElement, () => void>} */
  #unfilled = new Map();

  /**
   * @param {string} name
   * @param {string} text
   * @param {...Child} content
   */
  add(name, text, ...content) {
    const attributes = { class: "pq-bench-panel", role: "group", "aria-label": text, hidden: true };
    const panel = html("div", attributes, ...content);
    const toggle = () => (this.opened === menu ? this.close() : this.open(menu));
    const opener = button(text, toggle, { class: "pq-bench-opener", "aria-expanded": false });
    const element = html("div", { class: "pq-bench-menu", "data-menu": name }, opener, panel);
    /** @type {Menu} */
    const menu = { element, opener, panel };
    this.all.set(name, menu);
    return menu;
  }

  /**
   * Fill a part of a panel, but not before a menu is open: a list of units takes a while to make.
   * @param {HTMLElement} part
   * @param {() => void} fill
   */
  fillLater(part, fill) {
    this.#unfilled.set(part, fill);
    if (this.opened) this.fillNow();
  }

  fillNow() {
    for (const fill of this.#unfilled.values()) fill();
    this.#unfilled.clear();
  }

  /** @param {Menu} menu */
  open(menu) {
    this.close();
    this.fillNow();
    this.opened = menu;
    menu.opener.ariaExpanded = "true";
    menu.panel.hidden = false;
    // A panel starts under its button, and moves left as far as it must to stay in the workbench.
    menu.panel.style.translate = "";
    const bounds = menu.element.closest(".pq-bench")?.getBoundingClientRect();
    const excess = bounds ? menu.panel.getBoundingClientRect().right - bounds.right + 4 : 0;
    if (excess > 0) menu.panel.style.translate = `${-excess}px`;
  }

  /** Returns whether one was open. */
  close() {
    const menu = this.opened;
    if (!menu) return false;
    if (menu.panel.contains(document.activeElement)) menu.opener.focus({ preventScroll: true });
    menu.opener.ariaExpanded = "false";
    menu.panel.hidden = true;
    this.opened = undefined;
    return true;
  }

  /** Open the menu that holds `element`, if one does. @param {Element} element */
  reveal(element) {
    for (const menu of this.all.values()) if (menu.panel.contains(element)) this.open(menu);
  }

  /** A line of a menu, which closes it. @param {string} text @param {() => unknown} action */
  item(text, action) {
    const act = () => {
      this.close();
      action();
    };
    return button(text, act, { class: "pq-bench-item" });
  }
}
