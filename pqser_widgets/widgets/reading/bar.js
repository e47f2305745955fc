// @ts-check
// Above the sheet: which sheet, how it is laid out, and what the colours mean.

import { button, html } from "../_shared/dom.js";
import { partName } from "./parts.js";

/** @import { Actions, Payload } from "./parts.js" */

const MOST_TABS = 6; // more sheets go into a menu

/**
 * Buttons of which one is pressed.
 * @template Value
 * @param {string} label
 * @param {[Value, string][]} choices
 * @param {Value | undefined} chosen
 * @param {(value: Value) => void} choose
 * @param {Value} [suggested]
 */
function segments(label, choices, chosen, choose, suggested) {
  const buttons = choices.map(([value, text]) =>
    button(text, () => value === chosen || choose(value), {
      "aria-pressed": value === chosen,
      "data-suggested": value === suggested,
      title: value === suggested && "The reader's guess",
    }),
  );
  const group = html("span", { class: "pq-sheet-segments" }, ...buttons);
  const attributes = { class: "pq-sheet-field", role: "group", "aria-label": label };
  return html("span", attributes, html("span", { class: "pq-muted" }, label), group);
}

/**
 * @template Value
 * @param {string} label
 * @param {[Value, string][]} choices
 * @param {Value} chosen
 * @param {(value: Value) => void} choose
 */
function menu(label, choices, chosen, choose) {
  const options = choices.map(([value, text]) => new Option(text, text, false, value === chosen));
  const select = html("select", { "aria-label": label }, ...options);
  if (!choices.some(([value]) => value === chosen)) select.selectedIndex = -1;
  select.onchange = () => choose(choices[select.selectedIndex][0]);
  const words = html("span", { class: "pq-muted" }, label);
  return html("label", { class: "pq-sheet-field" }, words, select);
}

/** @param {Payload} payload @param {Actions} actions */
function sheetChoice({ sheets, sheet, sheetAsked }, { set }) {
  /** @type {[string, string][]} */
  const choices = sheets.map((name) => [name, name]);
  const choose = (/** @type {string} */ name) => set("sheet", name);
  if (sheets.length > MOST_TABS) return menu("Sheet", choices, sheetAsked ? "" : sheet, choose);
  return sheetAsked
    ? segments("Sheet", choices, undefined, choose, sheet)
    : segments("Sheet", choices, sheet, choose);
}

/** The three columns of a long table. @param {Payload} sheet @param {Actions} actions */
function roles(sheet, { change }) {
  if (!sheet.roles) return [];
  const { columns, chosen } = sheet.roles;
  return Object.entries(chosen).map(([part, at]) => {
    /** @type {[number | null, string][]} */
    const choices = part === "counts" ? [[null, "one find a line"], ...columns] : columns;
    const choose = (/** @type {number | null} */ column) =>
      change({ part, columns: column === null ? [] : [column] });
    return menu(partName(sheet, "column", part), choices, at, choose);
  });
}

/** @param {Payload} sheet */
function legend(sheet) {
  const parts = ["names", "finds", "about", "passed"];
  if (sheet.layout === "long" || sheet.layout === "edges") return [];
  return parts.map((part) =>
    html("span", { class: "pq-sheet-key", "data-part": part }, partName(sheet, "column", part)),
  );
}

/** @param {Payload} sheet @param {Actions} actions */
export function sheetBar(sheet, actions) {
  /** @type {HTMLElement[]} */
  const fields = sheet.sheets?.length > 1 ? [sheetChoice(sheet, actions)] : [];
  if (!sheet.cells) return fields;
  if (sheet.layout && !sheet.sheetAsked) {
    /** @type {[string, string][]} */
    const layouts = [
      ["wide", "units by types"],
      ["long", "a line per find"],
      ["edges", "a line per pair"],
    ];
    fields.push(menu("Layout", layouts, sheet.layout, (layout) => actions.change({ layout })));
  }
  if ((sheet.layout ?? "wide") === "wide" ? !sheet.sheetAsked : sheet.transpose) {
    /** @type {[boolean, string][]} */
    const ways = [
      [false, "rows"],
      [true, "columns"],
    ];
    const turn = (/** @type {boolean} */ transpose) => actions.change({ transpose });
    fields.push(
      segments("Units in", ways, sheet.transpose, turn, sheet.transposeAsked || undefined),
    );
  }
  const words = sheet.sheetAsked ? "Choose a sheet." : "Click a row or a column to change it.";
  const key = sheet.sheetAsked ? [] : legend(sheet);
  const hint = html("span", { class: "pq-muted" }, words);
  return [
    ...fields,
    ...roles(sheet, actions),
    html("span", { class: "pq-sheet-legend" }, hint, ...key),
  ];
}
