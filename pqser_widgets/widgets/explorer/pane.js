// @ts-check
// One view of a subtree: its zoom, its keyboard cursor and its tooltip.

import { html, svg } from "../_shared/dom.js";
import { longestCaptions, measure } from "./captions.js";
import { Drawing } from "./draw.js";
import { frameOf, MARGIN } from "./frame.js";
import { compose, narrowest } from "./scene.js";
import { box, fontFamily } from "./shapes.js";
import { clamp, LEAF } from "./tree.js";

/** @import { Measures } from "./captions.js" */
/** @import { State } from "./draw.js" */
/** @import { Layout } from "./layout.js" */
/** @typedef {Omit<State, "cursor"> & {height: number | null, showLabels: boolean}} PaneState */

const READABLE_SLOT = 24;

export class Pane {
  /**
   * @param {string} name
   * @param {Layout} layout
   * @param {PaneState} state
   * @param {boolean} compact Whether the pane takes the height that the page gives it.
   */
  constructor(name, layout, state, compact) {
    this.layout = layout;
    this.state = state;
    this.compact = compact;
    this.drawing = new Drawing(name);
    this.svg = this.drawing.svg;
    this.tooltip = html("div", { class: "pq-tooltip", role: "tooltip", hidden: true });
    this.element = html("div", { class: "pq-pane" }, this.svg, this.tooltip);
    this.width = 0;
    this.givenHeight = 0;
    this.zoom = 1;
    this.centre = 0.5;
    this.cursor = layout.root;
    this.explainCursor = false;
    this.longest = longestCaptions(layout);
    /** @type {Measures | null} */
    this.measures = null;
    /** @type {SVGElement[]} Shapes that a drag adds on top. */
    this.overlay = [];
    /** @type {(() => void) | null} A change of view that waits for the pane to have a width. */
    this.pending = null;
    /** Called after each frame, for controls that follow the zoom. */
    this.onDraw = () => {};
    this.request = 0;
    // A pane in a hidden tab has no width until the tab is shown.
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      const height = compact ? Math.floor(contentRect.height) : 0;
      if (contentRect.width === this.width && height === this.givenHeight) return;
      [this.width, this.givenHeight] = [contentRect.width, height];
      // Where the drawing sets the height, it would resize what is being observed.
      if (compact) this.draw();
      else this.redraw();
    });
    this.observer.observe(this.element);
  }

  close() {
    this.observer.disconnect();
    cancelAnimationFrame(this.request);
  }

  /**
   * @param {Layout} layout
   * @param {PaneState} state
   */
  show(layout, state) {
    const before = this.layout;
    if (before !== layout || state.fontSize !== this.state.fontSize) this.measures = null;
    this.layout = layout;
    this.state = state;
    const moved = before.root !== layout.root;
    if (moved || before.tree.view !== layout.tree.view) [this.zoom, this.centre] = [1, 0.5];
    if (moved || before.tree.version !== layout.tree.version) {
      this.cursor = layout.root;
      this.pending = null;
    }
    if (before !== layout) {
      this.longest = longestCaptions(layout);
      this.cursor = layout.standIn(this.cursor);
      this.explain(null);
    }
    this.redraw();
  }

  /** The pane's geometry at its present size and zoom. */
  frame() {
    const { width, zoom, centre, compact } = this;
    const { fontSize, showLabels } = this.state;
    this.measures ??= measure(this.longest, `${fontSize}px ${fontFamily(this.svg)}`);
    const height = compact ? this.givenHeight : this.state.height;
    const measures = showLabels ? this.measures : null;
    const frame = frameOf(this.layout, {
      width,
      height,
      zoom,
      centre,
      fontSize,
      compact,
      measures,
    });
    [this.zoom, this.centre] = [frame.zoom, frame.centre];
    return frame;
  }

  /** Whether part of the tree is out of view. */
  get scrolls() {
    return this.frame().share < 0.999;
  }

  redraw() {
    this.request ||= requestAnimationFrame(() => {
      this.request = 0;
      this.draw();
    });
  }

  draw() {
    if (!this.width) return;
    this.pending?.();
    this.pending = null;
    const { layout, cursor } = this;
    const frame = this.frame();
    const selected = this.state.selected === null ? null : layout.standIn(this.state.selected);
    const scene = compose(layout, frame, [cursor, selected]);
    this.drawing.draw(layout, frame, scene, { ...this.state, selected, cursor });
    this.drawing.front.replaceChildren(...this.overlay);
    if (this.scrolls) {
      const [x, half] = [this.centre * this.width, Math.max(8, (frame.share * this.width) / 2)];
      const d = box(x - half, x + half, frame.height - 6, frame.height - 2);
      this.drawing.front.append(svg("path", { class: "pq-thumb", d }));
    }
    this.svg.classList.toggle("pq-scrolls", this.scrolls);
    if (this.explainCursor) this.explain(cursor);
    this.explainCursor = false;
    this.onDraw();
  }

  /** Zoom by `factor`, keeping what lies at `x` in place. @param {number} factor */
  zoomBy(factor, x = this.width / 2) {
    const before = this.frame();
    const zoom = clamp(this.zoom * factor, 1, before.mostZoom);
    const length = (before.length * zoom) / this.zoom;
    this.zoom = zoom;
    this.centre = (x - before.origin) / before.length + (this.width / 2 - x) / length;
    this.panBy(0);
  }

  /** @param {number} pixels */
  panBy(pixels) {
    const { centre, length } = this.frame();
    this.centre = centre - pixels / length;
    this.explain(null);
    this.redraw();
  }

  /** Fill the pane with a node. @param {number} node */
  zoomTo(node) {
    this.pending = () => {
      const { layout } = this;
      const [left, right] = [layout.left(node), layout.right(node)];
      this.zoom = 1;
      const { slot, radius } = this.frame();
      this.zoom = Math.min((this.width - 2 * MARGIN) / (right - left), radius * 6) / slot;
      this.centre = (left + right) / 2 / layout.length;
    };
    this.redraw();
  }

  /** Put the cursor on a node, and pan and zoom no more than it takes to see it. @param {number} node */
  reveal(node, mayZoom = true) {
    this.cursor = this.layout.standIn(node);
    this.pending = () => {
      const { layout, cursor } = this;
      const [left, right] = [layout.left(cursor), layout.right(cursor)];
      const { origin, slot } = this.frame();
      const small = mayZoom && (right - left) * slot < narrowest(layout, cursor);
      if (small) this.zoom *= READABLE_SLOT / slot;
      if (small || origin + (right - 1) * slot < 0 || origin + (left + 1) * slot > this.width) {
        this.centre = (left + right) / 2 / layout.length;
      }
    };
    this.redraw();
  }

  /**
   * Show a node's tooltip; null hides it.
   * @param {number | null} node
   * @param {string} [remark] In place of the node's meaning.
   */
  explain(node, remark) {
    const item = node !== null && this.drawing.items.get(node);
    this.tooltip.hidden = true;
    if (node === null || !item) return;
    const { tree } = this.layout;
    this.hint(
      item,
      html("strong", {}, tree.name(node)),
      html("span", { class: "pq-muted" }, ` ${tree.facts(node)}`),
      html("div", {}, tree.kind[node] === LEAF && this.state.coloring?.describe(tree.unit(node))),
      html("div", {}, remark ?? tree.meaning(node)),
    );
  }

  /**
   * Show a tooltip over a part of the drawing, or under it if there is no room above.
   * @param {Element} part
   * @param {...(Node | string)} content
   */
  hint(part, ...content) {
    this.tooltip.hidden = false;
    this.tooltip.replaceChildren(...content);
    const [pane, shape] = [this.element.getBoundingClientRect(), part.getBoundingClientRect()];
    const { offsetWidth, offsetHeight } = this.tooltip;
    const x = (shape.left + shape.right - offsetWidth) / 2 - pane.left;
    const above = shape.top - pane.top - offsetHeight - 4;
    this.tooltip.style.left = `${clamp(x, 0, this.width - offsetWidth)}px`;
    this.tooltip.style.top = `${above >= 0 ? above : shape.bottom - pane.top + 4}px`;
  }
}
