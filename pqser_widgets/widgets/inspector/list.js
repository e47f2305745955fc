// @ts-check
// A scrolling list of any length, of which Python sends only a stretch: see _table.py.

import { html, setAttributes } from "../_shared/dom.js";

/**
 * @typedef {object} Stretch
 * @property {string[]} columns
 * @property {number} [sorted] The column by which the rows are sorted, if there is a choice.
 * @property {number} count Of all rows.
 * @property {number} first The index of the first of `rows`.
 * @property {string[][]} rows
 * @property {number | null} current
 * @property {number} subject Changes when the rows are others.
 */

const AHEAD = 10; // rows to fetch above the first in sight
/** @type {Record<string, number>} */
const STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -8, PageDown: 8, Home: -1e9, End: 1e9 };

/**
 * @param {string} kind A CSS class.
 * @param {string} label
 * @param {object} actions
 * @param {(index: number) => void} actions.choose
 * @param {(first: number) => void} actions.fetch
 * @param {(column: number) => void} [actions.sort]
 */
export function list(kind, label, { choose, fetch, sort }) {
  const header = html("div", { class: "pq-list-header" });
  const rows = html("div", { class: "pq-list-rows" });
  const box = html("div", { role: "listbox", tabindex: 0, "aria-label": label }, rows);
  const root = html("div", { class: `pq-list ${kind}` }, header, box);
  const id = `pq-${Math.random().toString(36).slice(2)}`;
  /** @type {Stretch | undefined} */
  let shown;
  /** @type {number | null} Ahead of `shown.current` while keys come faster than answers. */
  let chosen = null;
  let row = 19; // px: the height of every row, which is that of the tallest when a long order wraps

  function measure() {
    if (!shown || !box.clientHeight) return;
    rows.style.setProperty("--row", "auto");
    row = Math.max(...[...rows.children].map((each) => each.clientHeight));
    rows.style.setProperty("--row", `${row}px`);
  }

  function space() {
    rows.style.height = `${(shown?.count ?? 0) * row}px`;
    rows.style.paddingTop = `${(shown?.first ?? 0) * row}px`;
  }

  function reveal() {
    const top = (shown?.current ?? 0) * row;
    const inSight = box.scrollTop <= top && top + row <= box.scrollTop + box.clientHeight;
    if (!inSight) box.scrollTop = top - row * Math.floor(box.clientHeight / row / 2);
  }

  function fetchWhatIsInSight() {
    if (!shown || !box.clientHeight) return;
    const first = Math.floor(box.scrollTop / row);
    const stop = Math.min(Math.ceil((box.scrollTop + box.clientHeight) / row), shown.count);
    if (first < shown.first || stop > shown.first + shown.rows.length) fetch(first - AHEAD);
  }

  /** @param {Stretch} stretch */
  function showHeader({ columns, sorted }) {
    const cells = columns.map((name, column) => {
      if (!sort) return html("span", { title: name }, name);
      const onclick = () => {
        box.scrollTop = 0;
        sort(column);
      };
      const state = { "aria-pressed": column === sorted, title: `Sort by ${name}` };
      return html("button", { type: "button", onclick, ...state }, name);
    });
    const focused = [...header.children].indexOf(/** @type {Element} */ (document.activeElement));
    header.replaceChildren(...cells);
    cells[focused]?.focus();
  }

  /** @param {Stretch} stretch */
  function show(stretch) {
    const before = shown;
    const { count, first, current, subject, sorted } = (shown = stretch);
    if (`${before?.columns} ${before?.sorted}` !== `${stretch.columns} ${stretch.sorted}`) {
      showHeader(stretch);
    }
    const options = stretch.rows.map((cells, k) => {
      const index = first + k;
      const place = { "aria-posinset": index + 1, "aria-setsize": count, id: `${id}-${index}` };
      const attributes = { role: "option", "aria-selected": index === current, ...place };
      return html("div", attributes, ...cells.map((cell) => html("span", {}, cell)));
    });
    rows.replaceChildren(...options);
    if (before?.subject !== subject || before.count !== count) measure();
    space();
    setAttributes(box, { "aria-activedescendant": current === null ? null : `${id}-${current}` });
    if (before?.subject !== subject || before.current !== current) {
      chosen = current;
      // Whoever sorts wants to see what comes first.
      if (before && before.sorted !== sorted) box.scrollTop = 0;
      else if (current !== null || before?.subject !== subject) reveal();
    }
    fetchWhatIsInSight();
  }

  box.addEventListener("scroll", fetchWhatIsInSight);
  rows.addEventListener("click", ({ clientY }) => {
    choose(Math.floor((clientY - rows.getBoundingClientRect().top) / row));
  });
  box.addEventListener("keydown", (event) => {
    if (!shown || !(event.key in STEPS)) return;
    event.preventDefault();
    chosen = Math.max(0, Math.min((chosen ?? -1) + STEPS[event.key], shown.count - 1));
    choose(chosen);
  });
  // A hidden list can neither be measured nor scroll.
  const observer = new ResizeObserver(() => {
    measure();
    space();
    reveal();
  });
  observer.observe(box);
  return { root, show, close: () => observer.disconnect() };
}
