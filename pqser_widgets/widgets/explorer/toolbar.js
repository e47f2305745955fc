// @ts-check
// What stands above the tree: the heading, the legend, the buttons and the search box.

import { button, html, svg } from "../_shared/dom.js";
import { HELP } from "./input.js";
import { legend } from "./shapes.js";
import { LEAF } from "./tree.js";

/** @import { Child } from "../_shared/dom.js" */
/** @import { Actions } from "./input.js" */
/** @import { Pane } from "./pane.js" */

/** @type {(name: string, ...children: Child[]) => HTMLElement} */
export const row = (name, ...children) => html("div", { class: `pq-row ${name}` }, ...children);

export class Toolbar {
  /**
   * @param {Pane} pane The main one.
   * @param {Actions} actions
   */
  constructor(pane, actions) {
    this.pane = pane;
    /** @type {(text: string, title: string, action: () => void) => HTMLButtonElement} */
    const tool = (text, title, action) => button(text, action, { title });
    this.buttons = {
      reverse: tool("Reverse", "", () =>
        this.mirrors ? actions.mirror() : actions.reverse(pane.state.selected ?? 0),
      ),
      shuffle: tool("Shuffle", "Draw one of the tree's orders at random (S)", actions.shuffle),
      reset: tool("Reset", "Back to the original order (O)", actions.reset),
      collapse: tool("Collapse", "Collapse or expand the selected node (C)", () =>
        actions.toggle(pane.state.selected),
      ),
      expand: tool("Expand all", "Expand every collapsed node", actions.expandAll),
      out: tool("−", "Zoom out", () => pane.zoomBy(0.5)),
      closer: tool("+", "Zoom in", () => pane.zoomBy(2)),
      fit: tool("Whole", "Show the whole tree (0)", () => pane.zoomBy(0)),
      save: tool("SVG", "Download this view as an SVG file", actions.save),
      help: tool("?", "Mouse and keyboard help", actions.help),
    };
    const { reverse, shuffle, reset, collapse, expand, out, closer, fit, save, help } =
      this.buttons;
    this.switch = button("", actions.switch, {
      class: "pq-button pq-offer pq-needs-python",
      hidden: true,
    });
    shuffle.classList.add("pq-optional");
    const placeholder = pane.compact ? "Find" : "Find a label";
    this.query = html("input", { type: "search", placeholder, "aria-label": "Find a label" });
    this.tally = html("span", { class: "pq-muted pq-tally", "aria-live": "polite" });
    this.heading = html("span", { class: "pq-title" });
    this.legend = row("pq-legend pq-muted");
    this.help = html("div", { class: "pq-help", hidden: true });
    for (const [keys, use] of HELP) {
      this.help.append(html("strong", {}, keys), html("span", {}, use));
    }
    const words = [this.heading, this.legend];
    const view = [this.tally, this.query, out, closer, fit];
    const rows = pane.compact
      ? [row("pq-tools", ...words, reverse, shuffle, reset, ...view, help)]
      : [
          row("pq-spread", ...words),
          row(
            "pq-spread",
            row("", reverse, shuffle, reset, collapse, expand, this.switch),
            row("", ...view, save, help),
          ),
        ];
    this.elements = [...rows, this.help];
    this.tree = /** @type {object | null} */ (null);
  }

  /** Beside a matrix, Reverse is expected to turn the whole sequence of phases round. */
  get mirrors() {
    return this.pane.compact && Boolean(this.pane.layout.tree.phases);
  }

  /** Follow the pane's tree, order and selection. @param {string} heading */
  update(heading) {
    const { buttons, pane } = this;
    const { tree, first, collapsed } = pane.layout;
    const { selected } = pane.state;
    this.heading.textContent = this.heading.title = heading;
    if (this.tree !== tree) {
      this.tree = tree;
      const frame = { viewBox: "-10 -8 20 16", width: 20, height: 16 };
      const entries = legend(tree).map(({ icon, text }) => row("", svg("svg", frame, icon), text));
      this.legend.replaceChildren(...entries);
    }
    buttons.reverse.title = this.mirrors
      ? "Turn the whole order round"
      : "Reverse the selected node's children (R)";
    buttons.reverse.disabled = tree.kind[this.mirrors ? 0 : (selected ?? 0)] === LEAF;
    buttons.shuffle.disabled = tree.kind[0] === LEAF;
    buttons.reset.disabled = first.every((place, node) => place === tree.start[node]);
    buttons.shuffle.hidden = buttons.reset.hidden = this.mirrors;
    buttons.collapse.disabled = selected === null || tree.kind[selected] === LEAF;
    buttons.collapse.textContent = collapsed.has(selected ?? -1) ? "Expand" : "Collapse";
    buttons.expand.hidden = !collapsed.size;
  }

  /** @param {string} text Of the button that switches to the phases or back; "" for none. */
  offer(text) {
    this.switch.textContent = text;
    this.switch.hidden = !text;
  }

  followZoom() {
    const { zoom, mostZoom } = this.pane.frame();
    this.buttons.out.disabled = this.buttons.fit.disabled = zoom === 1;
    this.buttons.closer.disabled = zoom === mostZoom;
  }
}
