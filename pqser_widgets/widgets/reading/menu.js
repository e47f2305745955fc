// @ts-check
// The menu that a click in the sheet opens: the parts that its column and its row could play.

import { button, html } from "../_shared/dom.js";
import { partName } from "./parts.js";

/** @import { Actions, Payload } from "./parts.js" */
/** @typedef {"row" | "column"} Axis */

/**
 * @param {HTMLElement} root The menu stays inside it.
 * @param {HTMLElement} scroller Holds the table.
 * @param {Actions} actions
 */
export function partMenu(root, scroller, actions) {
  const menu = html("div", { class: "pq-sheet-menu", role: "menu", tabindex: -1, hidden: true });
  root.append(menu);
  /** @type {Payload} */
  let sheet;
  /** Where a Shift+click extends from. @type {Partial<Record<Axis, number>>} */
  let anchor = {};
  let scrolled = [0, 0];

  function close() {
    const hadFocus = menu.contains(document.activeElement);
    menu.hidden = true;
    for (const each of scroller.querySelectorAll("[data-chosen]"))
      each.removeAttribute("data-chosen");
    if (hadFocus) scroller.focus({ preventScroll: true });
  }

  /** What a row or a column is called in the sheet. @param {Axis} axis @param {number} k */
  function title(axis, k) {
    const [own, across] =
      axis === "row" ? [sheet.rows, sheet.columns] : [sheet.columns, sheet.rows];
    const names = across.findIndex((line) => line.part === "names");
    const name = axis === "row" ? sheet.cells[k][names] : sheet.cells[names]?.[k];
    const place = `${axis === "row" ? "Row" : "Column"} ${own[k].head}`.trim();
    return name ? `${place}: ${name}` : place;
  }

  /** The choices for the rows or columns from one to another. @param {Axis} axis @param {number[]} ends */
  function section(axis, ends) {
    const all = axis === "row" ? sheet.rows : sheet.columns;
    const [first, last] = [Math.min(...ends), Math.max(...ends)];
    const lines = all.slice(first, last + 1).filter((line) => line.offers.length);
    const several = first < last;
    const offers = (lines[0]?.offers ?? []).filter(
      (part) =>
        lines.every((line) => line.offers.includes(part)) &&
        !(several && ["headings", "first", "types", "counts"].includes(part)),
    );
    if (!offers.length) return [];
    for (let k = first; k <= last; k++)
      scroller.querySelector(`th[data-${axis}="${k}"]`)?.toggleAttribute("data-chosen", true);
    // Those between the two ends are meant even where they are not on show.
    const count = all[last].at + 1 - all[first].at;
    const places = Array.from({ length: count }, (_, k) => all[first].at + k);
    const items = offers.map((part) => {
      const colour = part === "headings" || part === "joined" ? "names" : part;
      const checked = part !== "joined" && lines.every((line) => line.part === colour);
      const choose = () => {
        close();
        if (!checked) actions.change({ part, [`${axis}s`]: places });
      };
      const attributes = { role: "menuitemradio", "aria-checked": checked, "data-part": colour };
      return button(partName(sheet, axis, part), choose, { class: "pq-sheet-item", ...attributes });
    });
    const words = several ? `${count.toLocaleString("en")} ${axis}s` : title(axis, first);
    const heading = html("div", { class: "pq-sheet-title", title: words }, words);
    return [html("div", { role: "group", "aria-label": axis }, heading, ...items)];
  }

  /** @param {HTMLElement} cell */
  function placeBeside(cell) {
    const [frame, box] = [root.getBoundingClientRect(), cell.getBoundingClientRect()];
    const below = box.bottom - frame.top;
    const fits = below + menu.offsetHeight <= frame.height;
    const top = fits ? below : Math.max(0, box.top - frame.top - menu.offsetHeight);
    const left = Math.min(box.left - frame.left, frame.width - menu.offsetWidth);
    Object.assign(menu.style, { top: `${top}px`, left: `${Math.max(0, left)}px` });
  }

  scroller.onclick = (event) => {
    const cell = /** @type {Element} */ (event.target).closest("[data-row], [data-column]");
    close();
    if (!(cell instanceof HTMLElement)) return;
    const { row = cell.parentElement?.dataset.row, column } = cell.dataset;
    /** @type {[Axis, string | undefined][]} */
    const clicked = [
      ["column", column],
      ["row", row],
    ];
    const sections = clicked.flatMap(([axis, text]) => {
      if (text === undefined) return [];
      if (!event.shiftKey) anchor[axis] = Number(text);
      return section(axis, [anchor[axis] ?? Number(text), Number(text)]);
    });
    if (!sections.length) return;
    menu.replaceChildren(...sections);
    menu.hidden = false;
    placeBeside(cell);
    scrolled = [scroller.scrollLeft, scroller.scrollTop];
    menu.focus({ preventScroll: true });
  };

  // The scroll that brought a cell into sight may be announced after the click on it.
  scroller.onscroll = () =>
    String(scrolled) === String([scroller.scrollLeft, scroller.scrollTop]) || close();
  menu.addEventListener("focusout", ({ relatedTarget }) => {
    if (!menu.contains(/** @type {Node | null} */ (relatedTarget))) setTimeout(closeIfLeft);
  });
  const closeIfLeft = () => menu.contains(document.activeElement) || close();
  menu.onmousedown = (event) => event.preventDefault(); // Safari would move the focus out
  menu.onkeydown = (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    const items = [...menu.querySelectorAll("button")];
    const now = items.indexOf(/** @type {HTMLButtonElement} */ (event.target));
    if (step) items.at((now + step) % items.length)?.focus();
    else if (event.key === "Escape") close();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };

  return {
    /** @param {Payload} drawn */
    follow(drawn) {
      close();
      [sheet, anchor] = [drawn, {}];
    },
  };
}
