// @ts-check
// A sheet with each row and column coloured by its part. _payload.py says what to draw.

import { button, html } from "../_shared/dom.js";
import { sheetBar } from "./bar.js";
import { partMenu } from "./menu.js";
import { partWord } from "./parts.js";

/** @import { Actions, Line, Payload } from "./parts.js" */

/** Of a row's part and a column's, the one that comes first here colours their cell. */
const PRECEDENCE = ["passed", "about", "names", "types", "counts", "", "finds"];

/**
 * The rows or the columns on show, with the first and last of those left out between them.
 * @param {Line[]} lines
 * @param {number} size
 * @returns {({line: Line, k: number} | {from: number, to: number})[]}
 */
function withGaps(lines, size) {
  return lines.flatMap((line, k) => {
    const to = (lines[k + 1]?.at ?? size) - 1;
    return to > line.at
      ? [
          { line, k },
          { from: line.at + 1, to },
        ]
      : [{ line, k }];
  });
}

/**
 * The button that turns to the rows or columns of a gap.
 * @param {Payload} sheet
 * @param {0 | 1} axis
 * @param {{from: number, to: number}} gap
 * @param {Actions} actions
 */
function gapButton(sheet, axis, { from, to }, actions) {
  const start = [...sheet.start];
  start[axis] = to < start[axis] ? Math.max(from, to + 1 - sheet.page[axis]) : from;
  const count = to + 1 - from;
  const words = `${count.toLocaleString("en")} more ${axis ? "column" : "row"}${count > 1 ? "s" : ""}`;
  return button(words, () => actions.page(start), { class: "pq-sheet-more" });
}

/**
 * @param {Payload} sheet
 * @param {"row" | "column"} axis
 * @param {Line} line
 * @param {number} k
 */
function head(sheet, axis, line, k) {
  const atFault = sheet.faults.some(([i, j]) =>
    axis === "row" ? i === line.at && j === null : j === line.at && i === null,
  );
  const doubted = line.doubted || atFault;
  const part = partWord(sheet, axis, line.part);
  const label = [`${axis} ${line.head}`.trim(), part, doubted && "in doubt"].filter(Boolean);
  const control = html(
    "button",
    { type: "button", tabindex: -1, "aria-label": label.join(", "), "aria-haspopup": "menu" },
    html("span", { class: "pq-sheet-place" }, line.head),
    doubted && html("b", { class: "pq-sheet-doubt" }, "?"),
    html("span", {}, axis === "row" && line.part === "finds" ? "" : part),
  );
  const scope = axis === "row" ? "row" : "col";
  const marks = { "data-part": line.part, "data-doubted": doubted, [`data-${axis}`]: k };
  return html("th", { scope, ...marks }, control);
}

/** @param {Payload} sheet @param {Actions} actions */
function table(sheet, actions) {
  const columns = withGaps(sheet.columns, sheet.size[1]);
  const faults = new Set(sheet.faults.map(String));
  const heads = columns.map((each) =>
    "line" in each
      ? head(sheet, "column", each.line, each.k)
      : html("th", { class: "pq-sheet-gap" }, gapButton(sheet, 1, each, actions)),
  );
  const pinnedRow = sheet.rows.findIndex((row) => row.part === "names");
  const pinnedColumn = sheet.columns.findIndex((column) => column.part === "names");
  const rows = withGaps(sheet.rows, sheet.size[0]).map((row) => {
    if (!("line" in row)) {
      const wide = { class: "pq-sheet-gap", colspan: columns.length + 1 };
      return html("tr", {}, html("td", wide, gapButton(sheet, 0, row, actions)));
    }
    const blank = !sheet.cells[row.k].some(Boolean);
    const cells = columns.map((column) => {
      if (!("line" in column)) return html("td", { class: "pq-sheet-gap" });
      const [text, parts] = [sheet.cells[row.k][column.k], [row.line.part, column.line.part]];
      const unused = blank || (!column.line.offers.length && !column.line.part);
      const attributes = {
        "data-part": unused && !text ? "" : PRECEDENCE.find((part) => parts.includes(part)),
        "data-column": column.k,
        "data-doubted": !parts.includes("passed") && (row.line.doubted || column.line.doubted),
        "data-fault": faults.has(String([row.line.at, column.line.at])),
        "data-number": /^[-+−]?[\d.,\s]+%?$/.test(text) && !parts.includes("names"),
        "data-pinned": column.k === pinnedColumn,
        title: text.length > 16 && text,
      };
      return html("td", attributes, text);
    });
    const marks = { "data-row": row.k, "data-pinned": row.k === pinnedRow };
    return html("tr", marks, head(sheet, "row", row.line, row.k), ...cells);
  });
  const top = html("thead", {}, html("tr", {}, html("td"), ...heads));
  return html("table", { "aria-label": "The sheet" }, top, html("tbody", {}, ...rows));
}

/**
 * The arrow keys lead along the heads of the rows and columns, which are one stop for Tab.
 * @param {HTMLElement} scroller
 * @param {KeyboardEvent} event
 */
function moveFocus(scroller, event) {
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -1, ArrowDown: 1 }[event.key];
  if (!step || event.altKey || event.ctrlKey) return;
  const section = /Left|Right/.test(event.key) ? "thead" : "tbody";
  const heads = [...scroller.querySelectorAll(`${section} button`)];
  const next = heads[heads.indexOf(/** @type {Element} */ (event.target)) + step] ?? heads[0];
  if (next instanceof HTMLElement) next.focus();
  event.preventDefault();
}

/** @param {Actions} actions */
export function sheetView(actions) {
  const bar = html("div", { class: "pq-sheet-bar" });
  const scroller = html("div", { class: "pq-sheet-cells", tabindex: 0 });
  const element = html("div", { class: "pq-sheet" }, bar, scroller);
  const menu = partMenu(element, scroller, actions);
  let [drawn, place] = ["", ""];
  scroller.onkeydown = (event) => moveFocus(scroller, event);

  /** Bring into sight what is at fault or in doubt, or else the page that was turned to. */
  function reveal(/** @type {Payload} */ sheet) {
    const [i, j] = [sheet.rows, sheet.columns].map((lines, axis) =>
      lines.findIndex((line) => line.at >= sheet.start[axis]),
    );
    const target = sheet.start.some(Boolean)
      ? scroller.querySelector(`tr[data-row="${i}"] [data-column="${j}"]`)
      : (scroller.querySelector("[data-fault]") ?? scroller.querySelector("th[data-doubted]"));
    if (!(target instanceof HTMLElement)) return;
    const { clientWidth, clientHeight } = scroller;
    const beyond = (/** @type {number} */ end, /** @type {number} */ room) =>
      end > room ? end - room / 2 : 0;
    scroller.scrollTo(
      beyond(target.offsetLeft + target.offsetWidth, clientWidth),
      beyond(target.offsetTop + target.offsetHeight, clientHeight),
    );
  }

  // The sheet may be drawn before it is on show, and has no size to scroll in until then.
  /** @type {Payload | undefined} */
  let toReveal;
  function revealOnceShown() {
    if (!toReveal || !scroller.clientHeight) return;
    reveal(toReveal);
    toReveal = undefined;
  }
  new ResizeObserver(revealOnceShown).observe(scroller);

  /** @param {Payload} sheet */
  function show(sheet) {
    const text = JSON.stringify(sheet);
    if (text === drawn) return;
    drawn = text;
    menu.follow(sheet);
    bar.replaceChildren(...sheetBar(sheet, actions));
    scroller.hidden = !sheet.cells;
    scroller.replaceChildren(...(sheet.cells ? [table(sheet, actions)] : []));
    // After a change of part the sheet stays where the user has scrolled it.
    const now = JSON.stringify([sheet.sheet, sheet.size, sheet.start, sheet.faults]);
    if (sheet.cells && now !== place) toReveal = sheet;
    place = now;
    revealOnceShown();
  }

  return { element, show };
}
