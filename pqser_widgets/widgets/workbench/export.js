// @ts-check
// The menu of figures and tables to download.

import { button, html } from "../_shared/dom.js";
import { follow } from "../_shared/model.js";
import { div, heading, muted } from "./actions.js";

/** @import { Bench, Download } from "./toolbar.js" */

/**
 * A row of buttons of which one is pressed.
 * @param {string} label
 * @param {[unknown, string][]} choices
 */
function choice(label, choices) {
  const state = { value: choices[0][0], element: div("pq-bench-choice") };
  const buttons = choices.map(([value, text]) => button(text, () => choose(value)));
  function choose(/** @type {unknown} */ value) {
    state.value = value;
    for (const [k, each] of buttons.entries()) each.ariaPressed = String(choices[k][0] === value);
  }
  choose(state.value);
  state.element.append(
    muted(label),
    html("span", { role: "group", "aria-label": label }, ...buttons),
  );
  return Object.assign(state, { choose, buttons });
}

/** @param {Bench} bench @param {Download} download */
export function exportMenu({ model, menus }, download) {
  const subject = choice("Of", [
    ["matrix", "Matrix"],
    ["ca", "CA plot"],
    ["column", "About"],
  ]);
  const width = choice("Width", [
    ["page", "Page"],
    ["column", "Column"],
  ]);
  const greys = choice("Ink", [
    [false, "Colour"],
    [true, "Greys"],
  ]);
  follow(model, "_tabs", ({ offered = [], open }) => {
    const names = offered.map((/** @type {string[]} */ [name]) => name);
    const drawn = ["ca", "column"];
    for (const [k, name] of drawn.entries()) subject.buttons[k + 1].hidden = !names.includes(name);
    subject.element.hidden = !drawn.some((name) => names.includes(name));
    subject.choose(drawn.includes(open) ? open : "matrix");
  });
  const figure = (/** @type {string} */ suffix) =>
    button(suffix.toUpperCase(), () =>
      download({ what: subject.value, suffix, width: width.value, greys: greys.value }),
    );
  const table = (/** @type {string} */ text, /** @type {string} */ suffix) =>
    button(text, () => download({ what: "table", suffix }));
  const row = (/** @type {string} */ label, /** @type {HTMLElement[]} */ ...buttons) =>
    div("pq-bench-choice", muted(label), div("pq-bench-row", ...buttons));
  return menus.add(
    "export",
    "Export",
    heading("Figure"),
    subject.element,
    width.element,
    greys.element,
    row("Download", ...["pdf", "svg", "png"].map(figure)),
    heading("The table, reordered"),
    row("Download", table("Excel", "xlsx"), table("CSV", "csv")),
    heading("Each unit's figures, and the settings"),
    row(
      "Download",
      button("List of units", () => download({ what: "units" })),
    ),
  );
}
