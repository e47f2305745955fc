// @ts-check
// Draws the controls that _form.py describes.

import { button, html } from "../_shared/dom.js";
import { follow } from "../_shared/model.js";
import { div } from "./actions.js";

/** @import { Model } from "../_shared/model.js" */

/**
 * @typedef {object} Field
 * @property {"menu" | "radio" | "switch" | "number" | "many"} control
 * @property {string} name The option's name in Python.
 * @property {string} label
 * @property {any} value
 * @property {any[]} [choices]
 * @property {boolean} [more] Whether it is rarely needed.
 * @property {string} [title]
 */
/** @typedef {(field: Field, set: (value: unknown) => void) => HTMLElement[]} Maker */
/** @typedef {(event: string, details?: object) => void} Send Sends a gesture that Python answers. */

let edits = 0; // a control that has been changed may show what Python has refused

/** Each gives the input, and anything that stands after it. @type {Record<string, Maker>} */
const INPUTS = {
  menu({ choices = [], value }, set) {
    const isChosen = (/** @type {unknown} */ each) =>
      JSON.stringify(each) === JSON.stringify(value);
    const options = choices.map(([each, text]) => new Option(text, text, false, isChosen(each)));
    const onchange = (/** @type {any} */ event) => set(choices[event.target.selectedIndex][0]);
    return [html("select", { onchange }, ...options)];
  },
  switch({ value }, set) {
    const onchange = (/** @type {any} */ event) => set(event.target.checked);
    return [html("input", { type: "checkbox", checked: value, onchange })];
  },
  number({ value }, set) {
    const onchange = (/** @type {any} */ { target }) =>
      set(target.value === "" ? null : target.valueAsNumber);
    return [html("input", { type: "number", min: 0, placeholder: "automatic", value, onchange })];
  },
  many({ value }, set) {
    /** @type {string[]} */
    const chosen = value;
    const onchange = (/** @type {any} */ { target }) =>
      target.value && set([...chosen, target.value]);
    const input = html("input", { type: "text", placeholder: "type, then Enter", onchange });
    const chip = (/** @type {string} */ text) =>
      button(`${text} ×`, () => set(chosen.filter((other) => other !== text)), {
        "aria-label": `Remove ${text} from this list`,
      });
    return [input, div("pq-bench-chips", ...chosen.map(chip))];
  },
};

/**
 * Choices that are all in sight, each with a line about it.
 * @param {Field} field
 * @param {(value: unknown) => void} set
 */
function radios({ name, label, value, choices = [] }, set) {
  const options = choices.map(([each, text, about]) => {
    const attributes = { class: "pq-bench-option", role: "radio", "aria-checked": each === value };
    const option = button(text, () => set(each), { ...attributes, name: `${name}-${each}` });
    if (about) option.append(html("span", { class: "pq-muted" }, about));
    return option;
  });
  return html("div", { role: "radiogroup", "aria-label": label, name, tabindex: -1 }, ...options);
}

/**
 * One labelled control.
 * @param {Field} field
 * @param {Send} send
 */
export function control(field, send) {
  const { name, label, title } = field;
  const set = (/** @type {unknown} */ value) => {
    edits++;
    send("set", { name, value });
  };
  if (field.control === "radio") return radios(field, set);
  const [input, ...after] = INPUTS[field.control](field, set);
  input.setAttribute("name", name);
  input.setAttribute("aria-label", label);
  const labelled = html("label", { title }, html("span", {}, label), input);
  return div("pq-bench-field", labelled, ...after);
}

/**
 * Call `show` with a trait that holds controls, now and whenever they must go back to it.
 * @param {Model} model
 * @param {string} name
 * @param {(form: any) => unknown} show
 */
export function followForm(model, name, show) {
  follow(model, name, show);
  let drawn = edits;
  model.on("change:_receipts", () => {
    if (drawn !== edits) show(model.get(name));
    drawn = edits;
  });
}
