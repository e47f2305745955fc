// @ts-check
// Turns a scene into SVG.

import { setAttributes, svg } from "../_shared/dom.js";
import { drawCaptions } from "./captions.js";
import { drawPhases } from "./phases.js";
import { box, column, glyph, phaseStyle } from "./shapes.js";
import { counted, LEAF, SEVERAL } from "./tree.js";

/** @import { Coloring } from "../_shared/coloring.js" */
/** @import { Frame } from "./frame.js" */
/** @import { Layout } from "./layout.js" */
/** @import { Mark, Scene } from "./scene.js" */

/**
 * @typedef {object} State
 * @property {number | null} selected
 * @property {number} cursor The node that keys act on.
 * @property {Set<number>} matches The leaves that the search has found.
 * @property {Set<number>} marked The leaves that were chosen in another widget.
 * @property {Coloring?} [coloring] Of the leaves, by a column.
 * @property {number} fontSize
 */

/** Draws one pane. A node keeps its element from frame to frame, so a click survives a redraw. */
export class Drawing {
  /** @param {string} name */
  constructor(name) {
    this.id = `pq-${Math.random().toString(36).slice(2)}`;
    /** @type {Map<number, SVGGElement>} */
    this.items = new Map();
    /** @type {WeakMap<SVGGElement, {layout: Layout, look: string}>} A look is a kind and a size. */
    this.drawnWith = new WeakMap();
    this.back = svg("g", { "aria-hidden": true });
    this.nodes = svg("g");
    this.front = svg("g", { "aria-hidden": true });
    const attributes = { role: "tree", "aria-label": name, "aria-orientation": "horizontal" };
    this.svg = svg("svg", { ...attributes, tabindex: 0 }, this.back, this.nodes, this.front);
  }

  /**
   * @param {Layout} layout
   * @param {Frame} frame
   * @param {Scene} scene
   * @param {State} state
   */
  draw(layout, frame, scene, state) {
    const active = scene.marks.some((mark) => mark.node === state.cursor);
    const activeId = active ? `${this.id}-${state.cursor}` : undefined;
    setAttributes(this.svg, { height: frame.height, "aria-activedescendant": activeId });
    const phases = drawPhases(layout, frame, scene.lowestRow, state.selected);
    this.back.replaceChildren(
      ...phases.columns,
      svg("path", { class: "pq-band", d: band(layout, frame, scene, state.selected) }),
      ...fans(layout, frame, scene),
      ...(state.coloring ? valueStrips(layout, frame, scene, state.coloring) : []),
      svg("path", { class: "pq-edge", d: scene.edges }),
      ...phases.labels,
      ...scene.runs.flatMap((run) => runCaption(run, frame)),
      svg("path", { class: "pq-marked", d: ticks(layout, frame, state.marked, 2 * frame.radius) }),
      svg("path", { class: "pq-found", d: ticks(layout, frame, state.matches, 0) }),
      ...drawCaptions(layout, frame, state),
    );
    if (scene.omitted) {
      const remark = { class: "pq-remark", x: frame.width - 8, y: 13 };
      this.back.append(svg("text", remark, "Not every level is drawn at this zoom"));
    }
    const stale = new Map(this.items);
    for (const mark of scene.marks) {
      stale.delete(mark.node);
      this.drawNode(layout, mark, state);
    }
    for (const [node, item] of stale) {
      item.remove();
      this.items.delete(node);
    }
  }

  /**
   * @param {Layout} layout
   * @param {Mark} mark
   * @param {State} state
   */
  drawNode(layout, { node, x, y, rx, ry, tip }, { selected, cursor, coloring }) {
    const { tree, root } = layout;
    const item = this.items.get(node) ?? this.nodes.appendChild(svg("g"));
    this.items.set(node, item);
    const kind = tree.kind[node];
    const before = this.drawnWith.get(item);
    if (before?.layout !== layout) {
      setAttributes(item, {
        id: `${this.id}-${node}`,
        role: "treeitem",
        tabindex: -1,
        "data-node": node,
        "aria-label": `${tree.name(node)}: ${tree.facts(node)}`,
        "aria-level": tree.depth[node] - tree.depth[root] + 1,
        "aria-expanded": kind === LEAF ? undefined : !tip,
      });
    }
    const value = kind === LEAF && coloring?.colorOf(tree.unit(node));
    const style = [phaseStyle(tree, tree.phase(node)), value && `--pq-value: ${value}`];
    setAttributes(item, {
      "aria-selected": node === selected,
      class: `pq-node${node === cursor ? " pq-cursor" : ""}${value ? " pq-valued" : ""}`,
      style: style.filter(Boolean).join("; ") || undefined,
      transform: `translate(${x.toFixed(1)} ${y.toFixed(1)})`,
    });
    const look = [kind, rx.toFixed(1), ry.toFixed(1)].join();
    this.drawnWith.set(item, { layout, look });
    if (before?.look === look) return;
    const [w, h] = [rx + Math.min(4, rx / 5), ry + Math.min(4, ry / 3)];
    const target = { class: "pq-target", x: -w, y: -h, width: 2 * w, height: 2 * h, rx: 3 };
    item.replaceChildren(svg("rect", target), ...glyph(kind, rx, ry));
  }
}

/**
 * The path behind the selected node. Whole phases have their own columns to show it.
 * @param {Layout} layout
 * @param {Frame} frame
 * @param {Scene} scene
 * @param {number | null} selected
 */
function band(layout, frame, scene, selected) {
  if (selected === null) return "";
  const { tree } = layout;
  if (!tree.phases) return column(layout, frame, selected);
  if (tree.phase(selected) === SEVERAL || tree.isPhase(selected)) return "";
  return column(layout, { ...frame, height: frame.height - 7 }, selected, 0, scene.lowestRow);
}

/**
 * What stands for the nodes that are not drawn: a fan down to them, and a strip for the leaves.
 * @param {Layout} layout
 * @param {Frame} frame
 * @param {Scene} scene
 */
function fans({ tree }, { floor, radius }, scene) {
  return [...scene.fans].flatMap(([phase, d]) => {
    const style = phaseStyle(tree, phase);
    const strips = scene.runs
      .filter((run) => run.phase === phase)
      .map((run) => box(run.left, run.right, floor - radius / 2, floor + radius * 0.8));
    return [
      svg("path", { class: style ? "pq-fan pq-in-phase" : "pq-fan", style, d }),
      svg("path", { class: "pq-run pq-kind-leaf", style, d: strips.join("") }),
    ];
  });
}

/**
 * The colours of the leaves that are too narrow for marks, with one leaf for each pixel.
 * @param {Layout} layout
 * @param {Frame} frame
 * @param {Scene} scene
 * @param {Coloring} coloring
 */
function valueStrips(layout, { origin, slot, width, floor, radius }, scene, coloring) {
  /** @type {Map<string | undefined, string>} */
  const paths = new Map();
  for (const { left, right } of scene.runs) {
    for (let x = Math.max(0, Math.floor(left)); x < Math.min(width, right); x++) {
      const place = (Math.min(Math.max(x + 0.5, left), right) - origin) / slot - 0.5;
      const tip = layout.tips[Math.min(layout.tipsLeftOf(place), layout.tips.length - 1)];
      if (layout.tree.kind[tip] !== LEAF) continue;
      const color = coloring.colorOf(layout.tree.unit(tip));
      const stroke = box(x, x + 1, floor - radius / 2, floor + radius * 0.8);
      paths.set(color, (paths.get(color) ?? "") + stroke);
    }
  }
  return [...paths].map(([fill, d]) => svg("path", { class: "pq-values", fill, d }));
}

/**
 * @param {Scene["runs"][number]} run
 * @param {Frame} frame
 */
function runCaption(run, { width }) {
  const [left, right] = [Math.max(0, run.left), Math.min(width, run.right)];
  if (right - left < 280 || run.phase !== SEVERAL) return [];
  const subtrees = run.children < run.units ? ` in ${counted(run.children, "subtree")}` : "";
  const attributes = { class: "pq-note", x: (left + right) / 2, y: run.y };
  return [svg("text", attributes, `${counted(run.units, "unit")}${subtrees}`)];
}

/**
 * A path with a tick under each of these leaves that is in view, at most one to a pixel.
 * @param {Layout} layout
 * @param {Frame} frame
 * @param {Set<number>} leaves
 * @param {number} rise How far a tick reaches up behind its leaf.
 */
function ticks(layout, { origin, slot, width, floor, radius }, leaves, rise) {
  /** @type {Set<number>} */
  const places = new Set();
  for (const node of leaves) {
    if (!layout.tree.contains(layout.root, node)) continue;
    const x = Math.round(origin + layout.tipX(layout.firstTip(node)) * slot);
    if (x >= 0 && x <= width) places.add(x);
  }
  const half = Math.max(1.5, Math.min(radius, slot * 0.45));
  const foot = floor + radius;
  return [...places].map((x) => box(x - half, x + half, foot - rise, foot + 3)).join("");
}
