// @ts-check
// What stands beside the matrix: the verdict, and the tabs of the views.

import { button, html } from "../_shared/dom.js";
import { follow } from "../_shared/model.js";
import { Requests } from "../_shared/requests.js";
import { div, muted, sentence } from "./actions.js";
import { setBadge } from "./menus.js";

/** @import { Model } from "../_shared/model.js" */
/** @import { Action, ActionButton } from "./actions.js" */
/** @import { Menus } from "./menus.js" */

/**
 * @typedef {object} Finding
 * @property {string} topic
 * @property {string} brief What stands in sight, if it is among the first.
 * @property {string} text More of it, for a tooltip.
 * @property {(string | Action)[]} parts The whole of it.
 * @property {Action[]} actions
 * @property {boolean} alarm
 */

/**
 * The headline and the leading findings. A menu holds them all, in full.
 * @param {Model} model
 * @param {Menus} menus
 * @param {ActionButton} actionButton
 */
export function verdict(model, menus, actionButton) {
  const headline = html("div", { class: "pq-bench-headline", role: "status" });
  const list = html("ul", { class: "pq-bench-findings" });
  const menu = menus.add("findings", "Details");
  const root = div("pq-bench-verdict", div("pq-bench-lead", headline, menu.element), list);

  const briefly = (/** @type {Finding} */ { brief, text, actions, alarm }) =>
    html(
      "li",
      { "data-alarm": alarm },
      html("span", { title: text }, brief),
      ...actions.slice(0, 2).map(actionButton),
    );

  function inFull(/** @type {Finding} */ { topic, parts, actions, alarm }) {
    const inline = parts.some((part) => typeof part !== "string");
    const buttons = inline ? [] : actions.flatMap((action) => [" ", actionButton(action)]);
    const words = html("dd", {}, ...sentence(parts, actionButton), ...buttons);
    return [html("dt", { "data-alarm": alarm }, topic), words];
  }

  follow(model, "_state", (state) => {
    /** @type {Finding[]} */
    const findings = state.findings ?? [];
    root.dataset.grade = state.grade;
    headline.textContent = state.headline;
    headline.title = state.explanation ?? "";
    list.replaceChildren(...findings.slice(0, state.leading).map(briefly));
    const explanation = html("p", {}, html("b", {}, `${state.headline}. `), state.explanation);
    menu.panel.replaceChildren(explanation, html("dl", {}, ...findings.flatMap(inFull)));
    const alarms = findings.slice(state.leading).filter((finding) => finding.alarm).length;
    setBadge(menu, alarms, { "data-broken": true, title: "More to check" });
  });
  return root;
}

/** The slider for the level of the phases. @param {Model} model */
function levelSlider(model) {
  const slider = html("input", { type: "range", min: 55, max: 99, "aria-label": "Certainty" });
  const value = html("output");
  const title =
    "By the model, each boundary has this chance that two units on either side of it stand in " +
    "their true order. Less certainty gives more boundaries.";
  const root = html("label", { class: "pq-bench-level", title }, muted("Certainty"), slider, value);
  slider.classList.add("pq-needs-python");
  const show = () => {
    const percent = Number((100 * model.get("_state").level).toFixed(1));
    slider.value = String(percent);
    if (value.textContent !== `${percent}%`) value.textContent = `${percent}%`;
  };
  const requests = new Requests(model, root, show);
  slider.oninput = () => {
    value.textContent = `${slider.value}%`;
    requests.send("level", { level: slider.valueAsNumber / 100 });
  };
  follow(model, "_state", () => requests.busy || show());
  return root;
}

/** Which column stands against the order, and whether it holds dates. @param {Model} model */
function columnChoice(model) {
  const root = div("pq-bench-column pq-needs-python");
  follow(model, "_tabs", ({ columns = [], column, dates }) => {
    const options = columns.map((/** @type {string} */ x) => new Option(x, x, false, x === column));
    const open = (/** @type {any} */ { target }) =>
      model.send({ event: "view", name: "column", column: target.value });
    const mark = (/** @type {any} */ event) => {
      event.preventDefault(); // it is ticked once Python has agreed
      model.send({ event: "set", name: "dates", value: dates ? null : column });
    };
    const box = html("input", { type: "checkbox", name: "dates", checked: dates, onclick: mark });
    const title = "Check the order against this column";
    root.replaceChildren(
      html("select", { name: "column", "aria-label": "Column", onchange: open }, ...options),
      html("label", { title, hidden: dates === null }, box, "These are dates"),
    );
  });
  return root;
}

/**
 * The tabs, and what stands in place of a view that cannot be shown.
 * @param {Model} model
 */
export function tabs(model) {
  const [list, level] = [html("div", { role: "tablist" }), levelSlider(model)];
  const column = columnChoice(model);
  const excuse = html("div", { class: "pq-bench-excuse", role: "alert" });
  list.onkeydown = (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!step) return;
    const all = [...list.querySelectorAll("button")];
    all.at((all.indexOf(/** @type {any} */ (event.target)) + step) % all.length)?.focus();
  };
  follow(model, "_tabs", ({ offered = [], open, message }) => {
    const tab = (/** @type {string[]} */ [name, text, title]) =>
      button(text, () => model.send({ event: "view", name }), {
        class: name === open ? null : "pq-needs-python",
        role: "tab",
        name: `view-${name}`,
        title,
        "aria-selected": name === open,
      });
    list.replaceChildren(...offered.map(tab));
    level.hidden = open !== "phases";
    column.hidden = open !== "column";
    excuse.textContent = message;
    excuse.hidden = !message;
  });
  return [div("pq-bench-tabs", list, level, column), excuse];
}
