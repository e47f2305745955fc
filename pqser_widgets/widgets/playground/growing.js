// @ts-check
// The tree as far as it has grown, drawn by the explorer's own code.

import { html, svg } from "../_shared/dom.js";
import { listenToKeys, listenToPointer } from "../explorer/input.js";
import { Layout } from "../explorer/layout.js";
import { Pane } from "../explorer/pane.js";
import { legend } from "../explorer/shapes.js";
import { counted, KINDS, LEAF, Tree } from "../explorer/tree.js";
import { firstPlaces, moved, unitsUnder } from "./orders.js";

/** @import { Actions } from "./actions.js" */
/** @import { Moment, Scene } from "./scene.js" */

let versions = 0;

/** A tree in which some nodes stand for units that the sort has yet to come to. */
class GrownTree extends Tree {
  /** @param {Scene["trees"][number]} sent */
  constructor({ shape, waiting }) {
    super({ ...shape, version: ++versions, view: versions });
    this.waiting = new Set(waiting);
  }

  /** The nodes are numbered anew as the tree grows, so a number would mislead. @param {number} node */
  number(node) {
    return this.waiting.has(node) ? "Not sorted yet" : `${KINDS[this.kind[node]]}-node`;
  }

  /** @param {number} node */
  facts(node) {
    return this.kind[node] === LEAF ? "" : counted(this.size(node), "unit");
  }

  /** @param {number} node */
  meaning(node) {
    return this.waiting.has(node) ? "" : super.meaning(node);
  }
}

/** @type {WeakMap<object, GrownTree>} */
const made = new WeakMap();

/**
 * The tree at a step; by default, the finished one.
 * @param {Scene} scene
 * @param {number} [index] Into `scene.trees`.
 */
export function treeOf(scene, index = scene.steps[0].tree) {
  const sent = scene.trees[index];
  if (!made.has(sent)) made.set(sent, new GrownTree(sent));
  return /** @type {GrownTree} */ (made.get(sent));
}

export class GrowingTree {
  /**
   * @param {Moment} moment
   * @param {Actions} actions
   */
  constructor(moment, actions) {
    this.heading = html("strong");
    this.legend = html("span", { class: "pq-row pq-legend pq-muted" });
    this.pane = new Pane("The PQ-tree", this.layoutFor(moment), this.stateFor(moment), true);
    this.pane.onDraw = () => this.markWaiting();
    const top = html("div", { class: "pq-row pq-tools" }, this.heading, this.legend);
    this.element = html("div", { class: "pq-explorer pq-compact" }, top, this.pane.element);
    for (const [kind, color] of Object.entries(moment.scene.nodeColors)) {
      this.element.style.setProperty(`--pq-${kind}`, color);
    }
    this.listen(actions);
  }

  /** @param {Actions} actions */
  listen(actions) {
    const { pane } = this;
    const under = (/** @type {number} */ node) => unitsUnder(pane.layout.tree, node);
    const inOrder = (/** @type {number} */ node) =>
      pane.layout.tree
        .leaves(node)
        .sort((a, b) => pane.layout.first[a] - pane.layout.first[b])
        .flatMap(under);
    /** Make the student's order the one in which these siblings come in turn. */
    const arrange = (/** @type {number[]} */ siblings) => {
      const units = siblings.flatMap(inOrder);
      const start = Math.min(...siblings.map((node) => pane.layout.first[node]));
      if (units.length) actions.order(inOrder(0).toSpliced(start, units.length, ...units));
    };
    /** @type {(node: number, position: number) => void} */
    const move = (node, position) => arrange(moved(pane.layout.siblings(node), node, position));
    const nothing = () => {};
    const own = {
      ...{ toggle: nothing, expandAll: nothing, mirror: nothing, switch: nothing },
      ...{ search: nothing, help: nothing, save: nothing, shuffle: nothing, reset: nothing },
      select: (/** @type {number | null} */ node) =>
        actions.select(node === null ? [] : under(node)),
      reverse: (/** @type {number} */ node) => arrange(pane.layout.children(node).toReversed()),
      shift: (/** @type {number} */ node, /** @type {number} */ by) =>
        move(node, pane.layout.siblings(node).indexOf(node) + by),
      move,
    };
    listenToPointer(pane, own);
    listenToKeys(pane, own);
    pane.svg.addEventListener("pointerover", (event) => {
      const item = /** @type {Element} */ (event.target).closest("[data-node]");
      const node = item && event.pointerType !== "touch" ? item.getAttribute("data-node") : null;
      actions.point(node === null ? null : { units: under(Number(node)) });
    });
    pane.svg.addEventListener("pointerleave", () => actions.point(null));
  }

  /** In the order of the rows, if the tree admits it. @param {Moment} moment @returns {Layout} */
  layoutFor({ scene, step, order }) {
    const tree = treeOf(scene, step.tree);
    const [first, before] = [firstPlaces(tree, order) ?? tree.start, this.pane?.layout];
    if (before?.tree === tree && String(before.first) === String(first)) return before;
    return new Layout(tree, 0, first, new Set());
  }

  /** @param {Moment} moment */
  stateFor({ scene, step, state, lit }) {
    const tree = treeOf(scene, step.tree);
    const sorted = (/** @type {number} */ node) => unitsUnder(tree, node).sort((a, b) => a - b);
    const node = tree.kind.findIndex((_, k) => String(sorted(k)) === String(state.selection));
    const marked = new Set(tree.leaves(0).filter((leaf) => lit.has(sorted(leaf)[0])));
    const style = { fontSize: 12, height: null, showLabels: true };
    return { selected: node < 0 ? null : node, marked, matches: new Set(), ...style };
  }

  /** @param {Moment} moment */
  show(moment) {
    const layout = this.layoutFor(moment);
    this.heading.textContent = moment.block ? "The tree so far" : `Tree of ${moment.scene.count}`;
    if (layout.tree !== this.pane.layout.tree || !this.legend.firstChild) {
      const entries = legend(layout.tree).map(({ icon, text }) => {
        const box = { width: 20, height: 16, viewBox: "-10 -8 20 16", "aria-hidden": true };
        return html("span", { class: "pq-row" }, svg("svg", box, icon), text);
      });
      this.legend.replaceChildren(...entries.slice(0, -1));
    }
    this.pane.show(layout, this.stateFor(moment));
  }

  markWaiting() {
    const tree = /** @type {GrownTree} */ (this.pane.layout.tree);
    for (const [node, item] of this.pane.drawing.items) {
      const letter = item.querySelector(".pq-letter");
      item.toggleAttribute("data-waiting", tree.waiting.has(node));
      if (letter) letter.textContent = tree.waiting.has(node) ? "?" : KINDS[tree.kind[node]];
    }
  }

  close() {
    this.pane.close();
  }
}
