// @ts-check
// The buttons above the pictures, and those under the data.

import { button, html } from "../_shared/dom.js";
import { classes, part, patch } from "./patch.js";
import { number } from "./scene.js";

/** @import { Actions } from "./actions.js" */
/** @import { Shown } from "./playground.js" */
/** @import { Moment, Target } from "./scene.js" */

const TAUS = [1e-16, 1e-8, 1e-4, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5];

export class Toolbar {
  /**
   * @param {Record<string, string[]>} menu
   * @param {Actions} actions
   */
  constructor(menu, actions) {
    this.actions = actions;
    const groups = Object.entries(menu).map(([label, names]) =>
      html("optgroup", { label }, ...names.map((name) => html("option", {}, name))),
    );
    const examples = html("select", { "aria-label": "Examples", class: "pq-examples" });
    examples.append(html("option", { value: "", hidden: true }, "Examples"), ...groups);
    examples.onchange = () => {
      actions.edit("example", { name: examples.value });
      examples.value = "";
    };
    this.undo = button("Undo", () => actions.edit("undo"), { title: "Ctrl+Z" });
    this.redo = button("Redo", () => actions.edit("redo"), { title: "Ctrl+Y" });
    /** @type {HTMLSelectElement} */
    this.tau = html("select", {
      onchange: () => actions.edit("show", { tau: Number(this.tau.value) }),
    });
    const meaning = "Eigenvalues, and entries of the vector, count as equal if they differ by less";
    this.back = button("Back", () => actions.advance(-1), { title: "← or Page Up" });
    this.play = button("Play", () => actions.play());
    this.next = button("Next", () => actions.advance(1), { title: "→ or Page Down" });
    this.next.classList.add("pq-primary");
    this.play.classList.add("pq-play");
    this.rail = html("div", { class: "pq-rail", role: "group", "aria-label": "Steps" });
    this.element = html(
      "div",
      { class: "pq-toolbar" },
      html("div", {}, this.back, this.play, this.next),
      this.rail,
      html(
        "div",
        { class: "pq-needs-python" },
        html("label", { title: meaning }, "tau", this.tau),
        ...[this.undo, this.redo, examples],
      ),
    );
  }

  /**
   * @param {Moment} moment
   * @param {Shown} shown
   */
  show({ scene: { steps, listing }, state }, { tau, canUndo, canRedo }) {
    [this.undo.disabled, this.redo.disabled] = [!canUndo, !canRedo];
    [this.back.disabled, this.next.disabled] = [state.step === 0, state.step === steps.length - 1];
    patch(this.play, [state.playing ? "Pause" : "Play"]);
    if (this.shownTau !== tau || !this.actions.busy()) {
      const taus = [...new Set([...TAUS, tau])].sort((a, b) => a - b);
      patch(
        this.tau,
        taus.map((value) => part("option", { key: value, value }, number(value))),
      );
      if (this.tau.value !== String(tau)) this.tau.value = String(tau);
    }
    /** @type {number | undefined} */
    this.shownTau = tau;
    const stops = steps.map(({ stage, number: which, node, block }, k) => {
      const name = which
        ? `${which} ${listing[which - 1][0]}`
        : stage === "data"
          ? "Data"
          : "Result";
      return part(
        "button",
        {
          class: classes(
            which ? "pq-stop" : "pq-end",
            k < state.step && "pq-done",
            k > 0 && block !== steps[k - 1].block && "pq-first",
          ),
          title: which ? name : undefined,
          tabindex: which ? -1 : undefined,
          "aria-label": name,
          "aria-current": k === state.step ? "step" : undefined,
          "data-makes": node,
          onclick: () => this.actions.go(k),
        },
        which ? "" : name,
      );
    });
    patch(this.rail, stops);
  }
}

/** Adds units and types, and renames, removes or sets whatever was clicked last. */
export class Editor {
  /** @param {Actions} actions */
  constructor(actions) {
    this.addUnit = button("+ Unit", () => actions.edit("add", { axis: "unit" }));
    this.addType = button("+ Type", () => actions.edit("add", { axis: "type" }));
    /** @type {Target | null} */
    this.target = null;
    /** What the box held when it was last filled or sent. */
    this.settled = "";
    this.label = html("span");
    this.box = html("input", { type: "text", spellcheck: "false", autocomplete: "off" });
    this.actions = actions;
    this.box.addEventListener("blur", () => this.commit());
    this.box.addEventListener("keydown", (event) => {
      if (event.isComposing || !["Enter", "Escape"].includes(event.key)) return;
      event.preventDefault();
      if (event.key === "Escape") this.box.value = this.settled;
      actions.focusData();
    });
    this.less = button("−", () => this.nudge(-1), { title: "Less" });
    this.more = button("+", () => this.nudge(1), { title: "More" });
    this.remove = button("Remove", () => this.removeTarget());
    const field = html("label", {}, this.label, this.box);
    this.chosen = html("div", { class: "pq-chosen" }, field, this.less, this.more, this.remove);
    const parts = [this.addUnit, this.addType, this.chosen];
    this.element = html("div", { class: "pq-editor pq-needs-python" }, ...parts);
    this.increment = 1;
  }

  /** The details of an event about the unit or the type; null for an entry. */
  get named() {
    const { unit, type } = this.target ?? {};
    const index = unit ?? type;
    return index === undefined ? null : { axis: unit === undefined ? "type" : "unit", index };
  }

  commit() {
    const { named, target, box } = this;
    if (!target || box.value === this.settled) return;
    this.settled = box.value;
    if (named) this.actions.edit("rename", { ...named, name: box.value });
    else this.actions.edit("enter", { row: target.row, column: target.column, value: box.value });
  }

  /** @param {number} by */
  nudge(by) {
    const value = Number(this.box.value) + by * this.increment;
    this.box.value = String(Number(value.toPrecision(12)));
    this.commit();
  }

  removeTarget() {
    const { named } = this;
    if (named) {
      this.actions.set({ editing: null });
      this.actions.edit("remove", named);
    } else {
      this.box.value = "0";
      this.commit();
    }
  }

  /** Put the caret in the box. @param {string} [typed] Takes the place of what it holds. */
  focus(typed) {
    this.box.focus({ preventScroll: true });
    if (typed === undefined) this.box.select();
    else this.box.value = typed;
  }

  /** @param {Moment} moment */
  show({ scene: { units, types, values }, state: { editing } }) {
    const other = JSON.stringify(editing) !== JSON.stringify(this.target);
    if (other) this.commit();
    this.target = editing;
    this.addType.hidden = !types;
    this.chosen.hidden = !editing;
    if (!editing) return;
    const { unit, type = 0, row = 0, column = 0 } = editing;
    const isEntry = !this.named;
    const text = isEntry
      ? String(values[row][column])
      : unit === undefined
        ? types?.[type]
        : units[unit];
    const typing = this.box.matches(":focus") && this.box.value !== this.settled;
    if ((other || !(typing || this.actions.busy())) && this.box.value !== text)
      this.box.value = text ?? "";
    if (!typing || other) this.settled = this.box.value;
    const pair = `${units[row]}${types ? `, ${types[column]}` : ` – ${units[column]}`}`;
    patch(this.label, [isEntry ? pair : unit === undefined ? "Type" : "Unit"]);
    patch(this.remove, [isEntry && !types ? "Cut" : "Remove"]);
    this.box.classList.toggle("pq-number", isEntry);
    this.box.inputMode = isEntry ? "decimal" : "text";
    this.less.hidden = this.more.hidden = !isEntry;
    this.remove.disabled = isEntry && !values[row][column];
    if (other) this.increment = increment(values);
  }
}

/** A round step that suits these numbers. @param {number[][]} values */
function increment(values) {
  const largest = Math.max(...values.flat().map(Math.abs));
  const step = 10 ** Math.round(Math.log10(largest || 1) - 1);
  return values.flat().every(Number.isInteger) ? Math.max(1, step) : step;
}
