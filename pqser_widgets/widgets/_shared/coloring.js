// @ts-check
// A colour for each unit, from a column or the phases: `Coloring` of plots/_coloring.py.

import { integers } from "./buffers.js";
import { html } from "./dom.js";

export class Coloring {
  /** @type {WeakMap<object, Coloring>} */
  static #made = new WeakMap();

  /** The same thing sent gives the same object. @param {any} sent @returns {Coloring?} */
  static of(sent) {
    if (!sent) return null;
    const made = Coloring.#made.get(sent) ?? new Coloring(sent);
    Coloring.#made.set(sent, made);
    return made;
  }

  /** @param {any} sent */
  constructor(sent) {
    /** @type {string} */
    this.title = sent.title;
    /** @type {"phases" | "categories" | "ramp"} */
    this.kind = sent.kind;
    /** By unit: its place in `colors` from 1, or 0 for no value. */
    this.codes = integers(sent.codes);
    /** @type {string[]} */
    this.colors = sent.colors;
    /** @type {string[]} For text on those. */
    this.inks = sent.inks;
    /** @type {[name: string, code: number][]} */
    this.key = sent.key;
    /** @type {string[]?} */
    this.texts = sent.texts;
    /** @type {[name: string, color: string]?} For the units without a value, if there are any. */
    this.gap = sent.gap;
  }

  /** @param {number} unit @returns {string | undefined} */
  colorOf(unit) {
    return this.colors[this.codes[unit] - 1] ?? this.gap?.[1];
  }

  /** "phase 3" or "sex: female"; "" for a unit in no phase. @param {number} unit */
  describe(unit) {
    const code = this.codes[unit];
    if (this.kind === "phases") return code ? `${this.title} ${code}` : "";
    const value = code ? (this.texts?.[unit] ?? this.key[code - 1][0]) : this.gap?.[0];
    return this.title ? `${this.title}: ${value}` : `${value}`;
  }

  /** @param {number} code */
  unitsWith(code) {
    return [...this.codes.keys()].filter((unit) => this.codes[unit] === code);
  }

  /**
   * What the colours mean. Its styles are in coloring.css.
   * @param {(units: number[], event: MouseEvent) => void} [choose] Makes each entry a button.
   */
  legend(choose) {
    const { title, kind, key, colors, gap } = this;
    /** @type {(name: string, code: number, style: string, ...parts: (Node | string)[]) => Node} */
    const entry = (name, code, style, ...parts) => {
      if (!choose) return html("span", { style }, ...parts);
      const onclick = (/** @type {MouseEvent} */ event) => choose(this.unitsWith(code), event);
      const words = `Select ${kind === "phases" ? `${title} ` : ""}${name}`;
      return html("button", { type: "button", style, title: words, onclick }, ...parts);
    };
    const swatch = (/** @type {string} */ paint) => html("i", { style: `background: ${paint}` });
    const entries =
      kind === "ramp"
        ? [key[0][0], swatch(`linear-gradient(to right, ${colors})`), key[key.length - 1][0]]
        : key.map(([name, code]) => {
            const [color, ink] = [colors[code - 1], this.inks[code - 1]];
            return kind === "phases"
              ? entry(name, code, `background: ${color}; color: ${ink}`, name)
              : entry(name, code, "", swatch(color), name);
          });
    const heading = kind === "phases" ? `Units by ${title}` : title && `${title}:`;
    return html(
      "span",
      { class: "pq-coloring", "data-kind": kind },
      heading && html("span", {}, heading),
      ...entries,
      gap && entry(gap[0], 0, "", swatch("none"), gap[0]),
    );
  }
}
