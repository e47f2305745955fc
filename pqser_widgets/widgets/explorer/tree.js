// @ts-check
// The tree as Python sends it: flat arrays over the nodes in preorder. Nothing here recurses.

import { integers } from "../_shared/buffers.js";
import { Coloring } from "../_shared/coloring.js";

export { integers };

export const [LEAF, P, Q, M] = [0, 1, 2, 3];
export const KINDS = ["leaf", "P", "Q", "M"];
/** In place of a phase's index: for units with no finds, and for a node over several phases. */
export const [UNPLACED, SEVERAL] = [-1, -2];

/** What each kind means: briefly for the legend, and in full for a tooltip. */
export const MEANINGS = [
  ["unit", ""],
  ["any order", "Its children may come in any order."],
  ["as shown or reversed", "Its children come as shown, or reversed."],
  [
    "undecided",
    "The Fiedler value is multiple here, so the sort cannot decide. Its children are " +
      "counted as free, but only some of their orders may fit the data.",
  ],
];

/**
 * Lists by phase, indexed from 0 and named from 1, and the words that go with them.
 * @typedef {object} Phases
 * @property {string[]} support Between each phase and the next: "93%", or "?" if nothing links them.
 * @property {string[][]} typical What is typical of the first phases.
 * @property {string} typicalOf What those are: types, values or units.
 * @property {[string, string][]} key The signs on the boundaries, and their meanings.
 * @property {Record<string, string>} words `PhaseWords` of plots/.
 */

const NUMBERS = new Intl.NumberFormat("en-US");

/**
 * "1 unit", "32,768 units"
 * @param {number} count
 * @param {string} one
 */
export function counted(count, one, many = `${one}s`) {
  return `${NUMBERS.format(count)} ${count === 1 ? one : many}`;
}

/**
 * The middle of a long name goes, since names differ at either end.
 * @param {string} name
 * @param {number} most Letters.
 */
export function shortened(name, most) {
  const letters = [...name];
  if (letters.length > most) letters.splice(most >> 1, letters.length - most + 1, "…");
  return letters.join("");
}

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

export class Tree {
  /** @param {any} shape */
  constructor(shape) {
    /** @type {number} Changes whenever the nodes' numbers change their meaning. */
    this.version = shape.version;
    /** @type {number} Changes whenever the zoom should start afresh. */
    this.view = shape.view;
    this.kind = integers(shape.kind);
    this.parent = integers(shape.parent);
    this.depth = integers(shape.depth);
    this.degree = integers(shape.degree);
    /** A node's leaves are start to stop, in stored order. */
    this.start = integers(shape.start);
    this.stop = integers(shape.stop);
    this.units = new BigInt64Array(integers(shape.units).buffer);
    /** @type {string[] | null} Along the stored order; null if the units have no names. */
    this.labels = shape.labels;
    /** @type {string[] | null} Shorter than the labels, if some of those are long. */
    this.captions = shape.captions;
    /** @type {boolean} Whether Python can tell what some units hold. */
    this.hasData = shape.hasData;
    /** @type {Phases | null} */
    this.phases = shape.phases;
    this.phaseOfNode = shape.phases && integers(shape.phases.ofNode);
    this.phaseColoring = Coloring.of(shape.phases?.coloring);
    /** @type {string} What a phase is called. */
    this.noun = shape.phases?.words.phase ?? "";
  }

  /** "Phase 3" @param {number} phase */
  phaseName(phase) {
    return `${this.noun[0].toUpperCase()}${this.noun.slice(1)} ${phase + 1}`;
  }

  /** A leaf's unit. @param {number} node */
  unit(node) {
    return Number(this.units[this.start[node]]);
  }

  /** @param {number} node */
  size(node) {
    return this.stop[node] - this.start[node];
  }

  /**
   * The phase that a node lies in, UNPLACED or SEVERAL. Without phases it is always SEVERAL.
   * @param {number} node
   * @returns {number}
   */
  phase(node) {
    return this.phaseOfNode ? this.phaseOfNode[node] : SEVERAL;
  }

  /** Whether the node is one whole phase. @param {number} node */
  isPhase(node) {
    const phase = this.phase(node);
    if (phase < 0) return false;
    return node === 0 || this.phase(this.parent[node]) !== phase;
  }

  /**
   * Whether `node` is `ancestor` or lies under it.
   * @param {number} ancestor
   * @param {number} node
   */
  contains(ancestor, node) {
    return node >= ancestor && this.start[node] < this.stop[ancestor];
  }

  /** The leaves under a node, in stored order. @param {number} node */
  leaves(node) {
    const leaves = [];
    for (let k = node; leaves.length < this.size(node); k++) {
      if (this.kind[k] === LEAF) leaves.push(k);
    }
    return leaves;
  }

  /**
   * The nodes above `node`, from the root down.
   * @param {number} node
   * @returns {number[]}
   */
  ancestors(node) {
    const path = [];
    for (let k = this.parent[node]; k >= 0; k = this.parent[k]) path.push(k);
    return path.reverse();
  }

  /**
   * Whether the node may change places with its siblings. A Q-node of two forbids nothing.
   * @param {number} node
   */
  movable(node) {
    const parent = this.parent[node];
    return parent >= 0 && (this.kind[parent] !== Q || this.degree[parent] === 2);
  }

  /** A leaf's label, "Phase 3" or "Q-node 5". @param {number} node */
  name(node) {
    if (this.kind[node] === LEAF) {
      return this.labels?.[this.start[node]] ?? String(this.units[this.start[node]]);
    }
    if (this.isPhase(node)) return this.phaseName(this.phase(node));
    return this.isAllPhases(node) ? `All ${this.noun}s` : this.number(node);
  }

  /** @param {number} node */
  isAllPhases(node) {
    return node === 0 && this.phases !== null && this.phase(0) === SEVERAL;
  }

  /** "Q-node 5" @param {number} node */
  number(node) {
    return `${KINDS[this.kind[node]]}-node ${node}`;
  }

  /** @param {number} node */
  facts(node) {
    const [phase, units] = [this.phase(node), counted(this.size(node), "unit")];
    if (this.kind[node] === LEAF) {
      const place = phase >= 0 ? `${this.noun} ${phase + 1}, ` : "";
      return `${place}unit ${this.units[this.start[node]]}, node ${node}`;
    }
    if (this.isPhase(node) || this.isAllPhases(node)) return `${units}, ${this.number(node)}`;
    return `${counted(this.degree[node], "child", "children")}, ${units}`;
  }

  /** @param {number} node */
  meaning(node) {
    const words = this.phases?.words;
    if (words && this.phase(node) === UNPLACED) return words.unplaced;
    if (words && this.isPhase(node) && this.kind[node] !== LEAF) return words.whole;
    return MEANINGS[this.kind[node]][1];
  }

  /** The leaves whose label contains `text`, in any case. @param {string} text */
  find(text) {
    const wanted = text.trim().toLowerCase();
    const found = [];
    for (let k = 0; wanted && k < this.kind.length; k++) {
      if (this.kind[k] === LEAF && this.name(k).toLowerCase().includes(wanted)) found.push(k);
    }
    return found;
  }
}
