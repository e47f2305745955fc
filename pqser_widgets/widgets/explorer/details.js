// @ts-check
// What stands under the tree: the selected units, and the types that they hold.

import { button, html } from "../_shared/dom.js";
import { listenToKeys, listenToPointer } from "./input.js";
import { Layout } from "./layout.js";
import { findsList, namesList, overviewList } from "./lists.js";
import { Pane } from "./pane.js";
import { fontFamily, phaseStyle } from "./shapes.js";
import { row } from "./toolbar.js";
import { LEAF } from "./tree.js";

/** @import { Actions } from "./input.js" */
/** @import { Finds } from "./lists.js" */
/** @import { Tree } from "./tree.js" */

const CRUMBS = 6;
const SHORT_LABEL = 4; // letters

/**
 * A node's name; for a phase of one unit, both the phase's and the unit's.
 * @param {Tree} tree
 * @param {number} node
 */
function fullName(tree, node) {
  const alone = tree.kind[node] === LEAF && tree.isPhase(node);
  return alone ? `${tree.phaseName(tree.phase(node))}: ${tree.name(node)}` : tree.name(node);
}

export class Details {
  /**
   * @param {Pane} main
   * @param {Actions} actions
   */
  constructor(main, actions) {
    this.main = main;
    this.actions = actions;
    /** @type {Pane | null} Made when it is first needed. */
    this.second = null;
    this.crumbs = html("nav", { class: "pq-row pq-crumbs", "aria-label": "Path to the subtree" });
    this.refit = button("Whole subtree", () => this.second?.zoomBy(0), {
      title: "Show the whole subtree (0)",
      hidden: true,
    });
    this.close = button("×", () => actions.select(null), { title: "Select nothing" });
    this.names = html("div", { class: "pq-listing pq-names" });
    this.finds = html("div", {
      class: "pq-listing pq-finds",
      role: "group",
      "aria-label": "Finds",
    });
    this.overview = html("div", { class: "pq-listing pq-overview" });
    this.body = html("div", { class: "pq-beside" }, this.names, this.finds, this.overview);
    const path = main.compact ? this.close : row("pq-path", this.crumbs, this.refit, this.close);
    this.element = html("div", { class: "pq-details" }, path, this.body);
    /** @type {unknown[]} What the units' part was last made from. */
    this.inputs = [];
    /** @type {Finds | null} */
    this.listed = null;
    this.font = "";
    /** @type {Set<HTMLElement>} */
    this.scrolled = new Set();
    for (const list of [this.names, this.finds]) list.onscroll = () => this.scrolled.add(list);
  }

  /** @param {{node: number | null, finds: Finds | null}} selection What Python last described. */
  update(selection) {
    const { layout, state, compact } = this.main;
    const { tree } = layout;
    const { selected, marked } = state;
    this.element.hidden = compact ? !tree.hasData : selected === null;
    if (this.element.hidden) return;
    const count = selected === null ? marked.size : tree.size(selected);
    const form = this.formOfUnits(count);
    this.close.hidden = selected === null;
    this.names.hidden = form !== "names";
    this.finds.hidden = !count || !tree.hasData;
    this.overview.hidden = count > 0;
    if (this.second) this.second.element.hidden = form !== "tree";
    this.refit.hidden ||= form !== "tree";

    const inputs = [layout, selected, marked];
    const changed = inputs.some((input, i) => input !== this.inputs[i]);
    this.inputs = inputs;
    // Without the path above them, the lists say whose they are.
    const owner = compact && selected !== null ? fullName(tree, selected) : "";
    if (changed && !count) {
      this.overview.replaceChildren(...overviewList(layout, this.actions.select));
    } else if (changed && form === "names") {
      const leaves = selected === null ? [...marked] : tree.leaves(selected);
      this.fill(this.names, namesList(layout, leaves, owner));
    }
    if (selected !== null && !compact && changed) this.showPath(selected);
    if (selected !== null && form === "tree") this.showSubtree(selected, changed);
    this.showFinds(selection, count === 1 ? owner : "");
  }

  /**
   * How the selected units are shown. A lone triangle, or the whole tree once more beside its
   * finds, would only take room, and a phase's long labels read better in a list than on end.
   * @param {number} count
   * @returns {"tree" | "names" | "none"}
   */
  formOfUnits(count) {
    const { layout, state, compact, longest } = this.main;
    const { tree } = layout;
    if (count <= 1) return "none";
    if (!tree.hasData) return "tree";
    if (compact || state.selected === null) return "names";
    if (state.selected === 0) return "none";
    const long = longest.some((label) => label.length > SHORT_LABEL);
    return long && tree.isPhase(state.selected) ? "names" : "tree";
  }

  /**
   * @param {{node: number | null, finds: Finds | null}} selection
   * @param {string} owner
   */
  showFinds({ node, finds }, owner) {
    const { layout, state } = this.main;
    // A click shows at once, and its finds are still on their way from Python.
    const awaited = node !== state.selected;
    this.finds.setAttribute("aria-busy", String(awaited));
    // Without Python, only the larger nodes of a large tree have theirs.
    this.finds.hidden ||= !awaited && !finds;
    if (awaited || this.finds.hidden) return;
    const tint = node === null ? undefined : phaseStyle(layout.tree, layout.tree.phase(node));
    this.finds.style.cssText = tint ?? "";
    if (finds === this.listed && owner === this.finds.dataset.owner) return;
    this.listed = finds;
    this.finds.dataset.owner = owner;
    this.font ||= `600 12px ${fontFamily(this.finds)}`;
    this.fill(this.finds, finds ? findsList(finds, this.font, owner) : []);
  }

  /**
   * Show other entries, from the top. Even to ask how far a list is scrolled would lay out the page.
   * @param {HTMLElement} list
   * @param {HTMLElement[]} entries
   */
  fill(list, entries) {
    list.replaceChildren(...entries);
    if (this.scrolled.delete(list)) list.scrollTop = 0;
  }

  /** @param {number} selected */
  showPath(selected) {
    const { tree } = this.main.layout;
    const crumb = (/** @type {number} */ node, text = tree.name(node)) => {
      const goBack = () => {
        this.actions.select(node);
        const pane = this.second && !this.second.element.hidden ? this.second : this.main;
        pane.svg.focus({ preventScroll: true });
      };
      return button(text, goBack, { title: `Back to ${tree.name(node)}` });
    };
    const path = tree.ancestors(selected);
    const skipped = path.length > CRUMBS ? path.splice(1, path.length - CRUMBS + 1) : [];
    const crumbs = path.map((node) => crumb(node));
    // The gap leads halfway up, so any level of a deep tree is a few clicks away.
    if (skipped.length) crumbs.splice(1, 0, crumb(skipped[skipped.length >> 1], "…"));
    const here = html("strong", { "aria-current": true }, fullName(tree, selected));
    this.crumbs.replaceChildren(...crumbs.flatMap((element) => [element, "›"]), here);
  }

  /**
   * @param {number} selected
   * @param {boolean} changed
   */
  showSubtree(selected, changed) {
    const { tree, first, collapsed } = this.main.layout;
    const layout =
      changed || !this.second
        ? new Layout(tree, selected, first, new Set([...collapsed].filter((k) => k !== selected)))
        : this.second.layout;
    const { height } = this.main.state;
    const lower = height && Math.round(height * (layout.levels ? 0.75 : 0.5));
    const state = { ...this.main.state, selected: null, height: lower };
    if (!this.second) {
      const second = new Pane("Selected subtree", layout, state, false);
      second.onDraw = () => {
        this.refit.hidden = second.zoom === 1;
      };
      listenToPointer(second, this.actions);
      listenToKeys(second, this.actions);
      this.body.prepend(second.element);
      this.second = second;
    }
    this.second.show(layout, state);
  }
}
