// @ts-check
// What Python sends (see _scene.py), and what follows from it for the step on show.

import { conflicts } from "./orders.js";

/**
 * @typedef {object} Block What the sort found about the units of one node.
 * @property {number[]} units
 * @property {number} subtracted
 * @property {number[][]} translated
 * @property {number[][] | null} laplacian
 * @property {number[] | null} eigenvalues
 * @property {number[] | null} vector
 * @property {string} node
 *
 * @typedef {object} Step
 * @property {string} stage
 * @property {number | null} number Which of the five steps it is.
 * @property {string} sentence
 * @property {string} code
 * @property {number[]} order
 * @property {number[][]} groups
 * @property {string | null} node The kind of node that it makes.
 * @property {number | null} block
 * @property {number} tree
 *
 * @typedef {object} Scene
 * @property {string[]} units Their names.
 * @property {string[] | null} types Null for a similarity.
 * @property {Record<string, string>} nodeColors
 * @property {string[]} doubts
 * @property {number[][]} values
 * @property {number[][]} similarity
 * @property {number[][]} laplacian
 * @property {Block[]} blocks Each comes before those inside it.
 * @property {{shape: object, waiting: number[]}[]} trees
 * @property {Step[]} steps
 * @property {[string, string[]][]} listing
 * @property {string} count
 * @property {number} twoSum
 * @property {number} conflicts
 * @property {"exactly" | "others" | "none"} perfection
 *
 * @typedef {object} Target A thing to point at: a unit, a type, some units, or an entry.
 * @property {number} [unit]
 * @property {number} [type]
 * @property {number[]} [units]
 * @property {number} [row]
 * @property {number} [column]
 * @property {string} [of] The entry's matrix: "data", "similarity", "translated" or "laplacian".
 *
 * @typedef {object} State What the user has set, and is doing.
 * @property {number} step
 * @property {number[]} order
 * @property {number[]} selection
 * @property {Target | null} pointed
 * @property {Target | null} editing What the line under the data has controls for.
 * @property {Target | null} cursor The keyboard's place in the data.
 * @property {number | null} dragged The unit whose row is being moved.
 * @property {{from: number, x: number, y: number} | null} link One that is being drawn.
 * @property {Map<string, number>} earlier By key, the vector's entries before the last edit.
 * @property {boolean} marksConflicts
 * @property {boolean} showsLaplacian
 * @property {boolean} playing
 */

/** A number in few characters. @param {number} value */
export function number(value, digits = 4) {
  const size = Math.abs(value);
  const exact = Number.isInteger(value) && size < 1e9;
  const rounded = Number(value.toPrecision(digits));
  const far = size > 0 && (size < 1e-3 || size >= 1e9);
  return String(exact ? value : far ? rounded.toExponential() : rounded).replaceAll("-", "−");
}

/** Keys that follow their units through an edit, and differ where names repeat. */
export const keysOf = (/** @type {string[]} */ names) =>
  names.map((name, k) => `${names.slice(0, k).filter((each) => each === name).length} ${name}`);

/** The blocks that have a Fiedler vector and lie in no other that has. @param {Scene} scene */
export function outermostVectors({ blocks }) {
  const solved = blocks.filter((block) => block.vector);
  return solved.filter(
    (block) => solved.find((other) => other.units.includes(block.units[0])) === block,
  );
}

/** Each unit's entry in the vectors of these blocks. @param {Block[]} blocks */
export const entriesIn = (blocks) =>
  new Map(blocks.flatMap(({ units, vector }) => units.map((unit, k) => [unit, vector?.[k] ?? 0])));

/** Everything that a picture needs to know, for one drawing. */
export class Moment {
  /**
   * @param {Scene} scene
   * @param {State} state
   * @param {number[]} obstruction
   * @param {boolean} editable
   */
  constructor(scene, state, obstruction, editable) {
    this.scene = scene;
    this.state = state;
    this.editable = editable;
    this.keys = keysOf(scene.units);
    this.step = scene.steps[state.step];
    /** Null for the data and the result, which show all units. */
    this.block = this.step.block === null ? null : scene.blocks[this.step.block];
    this.order = this.step.stage === "data" ? state.order : this.step.order;
    this.units = scene.units.map((_, unit) => unit);
    this.places = this.units.map((unit) => this.order.indexOf(unit));
    this.inHand = new Set(this.block?.units ?? this.units);
    this.obstruction = new Set(this.block ? [] : obstruction);
    this.conflicts =
      state.marksConflicts && !this.block ? conflicts(scene.similarity, this.order) : [];

    const pointed = this.unitsOf(state.pointed);
    /** The units that the pointer is on, or else those that are selected. */
    this.focus = pointed.length ? pointed : state.selection;
    this.lit = new Set([...state.selection, ...pointed]);
    const target = state.pointed ?? state.editing;
    const named =
      target?.type ?? (target?.of === "data" && scene.types ? target.column : undefined);
    this.litTypes = new Set(named === undefined ? this.shared(this.focus) : [named]);
  }

  /** Whether the data hold only 0 and 1, so that a click can switch an entry. */
  get isBinary() {
    const { values, types } = this.scene;
    return values.every((row, i) => row.every((v, j) => v === 0 || v === 1 || (!types && i === j)));
  }

  /** @param {Target | null} target @returns {number[]} */
  unitsOf(target) {
    const { unit, type, units, row, column, of } = target ?? {};
    if (type !== undefined) return this.units.filter((each) => this.scene.values[each][type]);
    if (row === undefined || column === undefined)
      return units ?? (unit === undefined ? [] : [unit]);
    return row === column || (of === "data" && this.scene.types) ? [row] : [row, column];
  }

  /** The types that all these units hold. @param {number[]} units */
  shared(units) {
    const { types, values } = this.scene;
    const all = units.length && types ? [...types.keys()] : [];
    return all.filter((type) => units.every((unit) => values[unit][type]));
  }

  /**
   * An entry of the data, of F or of what the sort made of it; null outside the units in hand.
   * @param {string} of
   * @param {number} row
   * @param {number} column
   */
  entry(of, row, column) {
    const { scene, block } = this;
    if (of === "data") return scene.values[row][column];
    if (!block) return (of === "laplacian" ? scene.laplacian : scene.similarity)[row][column];
    const [i, j] = [block.units.indexOf(row), block.units.indexOf(column)];
    if (i < 0 || j < 0) return null;
    if (of === "similarity") return scene.similarity[row][column];
    return (of === "laplacian" ? block.laplacian : block.translated)?.[i][j] ?? null;
  }

  /** The entries of the Fiedler vector on show, by unit. */
  get vector() {
    return entriesIn(this.block ? [this.block] : outermostVectors(this.scene));
  }

  /** The classes of anything that stands for a unit. @param {number} unit */
  look(unit) {
    const [lit, idle] = [this.lit.has(unit), !this.inHand.has(unit)];
    return `${lit ? " pq-lit" : ""}${idle ? " pq-idle" : ""}${this.obstruction.has(unit) ? " pq-obstructs" : ""}`;
  }
}
