// @ts-check
// The mouse and the keyboard on a pane.

import { svg } from "../_shared/dom.js";
import { isFinger, listenToPinch, slack } from "../_shared/pointer.js";
import { SCROLLBAR } from "./frame.js";
import { NARROWEST_TIP } from "./scene.js";
import { box, column } from "./shapes.js";
import { clamp, LEAF } from "./tree.js";

/** @import { Pane } from "./pane.js" */
/** @import { Tree } from "./tree.js" */

/**
 * What the user can ask of the explorer.
 * @typedef {object} Actions
 * @property {(node: number | null, event?: string) => void} select
 * @property {(node: number | null) => void} toggle Collapse or expand.
 * @property {() => void} expandAll
 * @property {(node: number) => void} reverse
 * @property {() => void} mirror Reverse the whole order.
 * @property {(node: number, position: number) => void} move
 * @property {(node: number, by: number) => void} shift
 * @property {() => void} shuffle
 * @property {() => void} reset
 * @property {() => void} switch Go from a result's tree to its phases, or back.
 * @property {() => void} search
 * @property {() => void} help
 * @property {() => void} save
 */
/**
 * A press of the button, from when it goes down until it is released.
 * @typedef {object} Drag
 * @property {"scroll" | "reorder" | "pan"} mode
 * @property {Tree} tree
 * @property {number | null} node The node pressed on.
 * @property {number | null} phase The node of the phase whose column was pressed on.
 * @property {boolean} onRun
 * @property {number} start The pointer's x at first.
 * @property {number} last
 * @property {number} origin The frame's, at first.
 * @property {boolean} moved
 */

const RIGID = "A Q-node's children keep their order. Reverse the Q-node instead.";

export const HELP = [
  ["Click, Enter", "select a node"],
  ["Esc", "select nothing"],
  ["↑ ↓ ← → Home End", "go to the parent, a child, a sibling"],
  ["Drag a node, Shift+← →", "move a child of a P-node or an M-node"],
  ["R", "reverse a node's children"],
  ["S, O", "shuffle; back to the original order"],
  ["Double-click, C", "collapse or expand"],
  ["Ctrl+wheel, + − 0", "zoom in, out, to fit"],
  ["Drag, Shift+wheel, PgUp PgDn", "pan"],
  ["/", "search; Enter goes to the next match"],
];

/** @type {(event: Event, selector: string) => SVGElement | null} */
const under = (event, selector) => /** @type {Element} */ (event.target).closest(selector);

/** The node that an event is on, or on whose caption or heading it is. @param {Event} event */
function nodeAt(event) {
  const data = under(event, "[data-node], [data-caption], [data-phase]")?.dataset;
  return data ? Number(data.node ?? data.caption ?? data.phase) : null;
}

/**
 * Where a node dropped at `x` would land: its index among its siblings, and that gap's x.
 * @param {Pane} pane
 * @param {number} node
 * @param {number} x
 */
function landing(pane, node, x) {
  const { layout } = pane;
  const { origin, slot } = pane.frame();
  const others = layout.siblings(node).filter((sibling) => sibling !== node);
  const middle = (/** @type {number} */ k) =>
    origin + ((layout.left(k) + layout.right(k)) / 2) * slot;
  const index = others.filter((sibling) => middle(sibling) < x).length;
  const gap = index ? layout.right(others[index - 1]) : layout.left(others[0]);
  return { index, x: origin + gap * slot };
}

/**
 * @param {Pane} pane
 * @param {Actions} actions
 */
export function listenToPointer(pane, actions) {
  const canvas = pane.svg;
  const across = (/** @type {{clientX: number}} */ event) =>
    event.clientX - canvas.getBoundingClientRect().left;
  /** @type {Drag | null} */
  let drag = null;

  function endDrag() {
    drag = null;
    pane.overlay = [];
    pane.redraw();
  }

  /** @type {(drag: Drag, node: number, x: number) => void} */
  function previewMove({ start, origin }, node, x) {
    if (x < 20 || x > pane.width - 20) pane.panBy(x < 20 ? 20 : -20);
    const frame = pane.frame();
    const shift = x - start - (frame.origin - origin);
    const gap = landing(pane, node, x).x;
    pane.overlay = [
      svg("path", { class: "pq-band", d: column(pane.layout, frame, node, shift) }),
      svg("path", { class: "pq-gap", d: box(gap - 1.5, gap + 1.5, 4, frame.height - 4) }),
    ];
    pane.explain(null);
    pane.redraw();
  }

  listenToPinch(canvas, {
    start: endDrag,
    move(factor, middle, [shift]) {
      pane.zoomBy(factor, across(middle));
      pane.panBy(shift);
    },
  });

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    if (isFinger(event)) point(event);
    const [x, node, { layout }] = [across(event), nodeAt(event), pane];
    const onBar = pane.scrolls && canvas.getBoundingClientRect().bottom - event.clientY < SCROLLBAR;
    const { tree, root } = layout;
    const movable = node !== null && node !== root && tree.movable(node);
    const phase = under(event, "[data-column]")?.dataset.column;
    drag = {
      mode: onBar ? "scroll" : movable ? "reorder" : "pan",
      tree,
      node,
      phase: phase === undefined ? null : Number(phase),
      onRun: under(event, ".pq-fan, .pq-run, .pq-note") !== null,
      start: x,
      last: x,
      origin: pane.frame().origin,
      moved: false,
    };
  });

  /** @param {PointerEvent} event */
  function point(event) {
    const support = under(event, "[data-hint]");
    if (support) pane.hint(support, support.dataset.hint ?? "");
    else pane.explain(nodeAt(event));
  }

  canvas.addEventListener("pointermove", (event) => {
    // The button was released elsewhere, or Python sent another tree.
    if (drag && (!event.buttons || drag.tree !== pane.layout.tree)) endDrag();
    if (!drag) {
      point(event);
      return;
    }
    const x = across(event);
    if (!drag.moved && Math.abs(x - drag.start) < slack(event)) return;
    drag.moved = true;
    canvas.setPointerCapture(event.pointerId);
    const child = drag.node === pane.layout.root ? null : drag.node;
    if (drag.mode === "reorder" && child !== null) previewMove(drag, child, x);
    else if (drag.mode === "scroll") scrollTo(x);
    else if (child !== null && !pane.scrolls) pane.explain(child, RIGID);
    else pane.panBy(x - drag.last);
    drag.last = x;
  });

  /** @param {number} x */
  function scrollTo(x) {
    pane.panBy((pane.centre - x / pane.width) * pane.frame().length);
  }

  canvas.addEventListener("pointerup", (event) => {
    if (!drag || drag.tree !== pane.layout.tree) return;
    const [{ mode, node, phase, moved, onRun }, x] = [drag, across(event)];
    const clicked = moved ? null : (node ?? phase);
    endDrag();
    if (mode === "scroll") {
      scrollTo(x);
    } else if (clicked !== null) {
      pane.cursor = clicked;
      actions.select(clicked);
    } else if (mode === "reorder" && node !== null) {
      actions.move(node, landing(pane, node, x).index);
    } else if (!moved && onRun && pane.frame().slot < NARROWEST_TIP) {
      pane.zoomBy(8, x);
    }
  });

  canvas.addEventListener("pointercancel", endDrag);
  canvas.addEventListener("pointerleave", (event) => isFinger(event) || pane.explain(null));
  // A ring marks the cursor for the keyboard only.
  canvas.addEventListener("pointerdown", () => canvas.classList.add("pq-pointing"));
  canvas.addEventListener("blur", () => {
    canvas.classList.remove("pq-pointing");
    pane.explain(null);
  });

  // A plain wheel belongs to the page. A pinch arrives as a wheel with Ctrl.
  function onWheel(/** @type {WheelEvent} */ event) {
    const scale = event.deltaMode ? 30 : 1;
    const sideways = event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (event.ctrlKey || event.metaKey) {
      pane.zoomBy(Math.exp(clamp(-event.deltaY * scale, -60, 60) / 100), across(event));
    } else if (sideways && pane.scrolls) {
      pane.panBy(-(event.deltaX || event.deltaY) * scale);
    } else {
      return;
    }
    event.preventDefault();
    event.stopPropagation();
  }
  canvas.addEventListener("wheel", onWheel, { passive: false });
}

/**
 * @param {Pane} pane
 * @param {Actions} actions
 */
export function listenToDoubleClicks(pane, actions) {
  pane.svg.addEventListener("dblclick", (event) => {
    const node = nodeAt(event);
    if (node !== null) actions.toggle(node);
  });
}

/**
 * @param {Pane} pane
 * @param {Actions} actions
 */
export function listenToKeys(pane, actions) {
  // The pane holds the focus for its nodes, since a node's element goes when it leaves the view.
  pane.drawing.nodes.addEventListener("focusin", (event) => {
    pane.cursor = nodeAt(event) ?? pane.cursor;
    pane.svg.focus({ preventScroll: true });
    pane.redraw();
  });

  pane.svg.addEventListener("keydown", (event) => {
    const { layout, cursor } = pane;
    const { tree } = layout;
    const siblings = layout.siblings(cursor);
    const index = siblings.indexOf(cursor);
    const go = (node = cursor) => {
      pane.reveal(node);
      pane.explainCursor = true;
    };
    const shift = (/** @type {number} */ by) => {
      if (cursor === layout.root) return;
      if (!tree.movable(cursor)) return pane.explain(cursor, RIGID);
      actions.shift(cursor, by);
    };
    const descend = () => {
      if (layout.collapsed.has(cursor)) actions.toggle(cursor);
      else if (tree.kind[cursor] !== LEAF) go(layout.children(cursor)[0]);
    };
    /** @type {Record<string, () => void>} */
    const keys = {
      arrowup: () => go(cursor === layout.root ? cursor : tree.parent[cursor]),
      arrowdown: descend,
      arrowleft: () => (event.shiftKey ? shift(-1) : go(siblings[index - 1])),
      arrowright: () => (event.shiftKey ? shift(1) : go(siblings[index + 1])),
      home: () => go(siblings[0]),
      end: () => go(siblings.at(-1)),
      pageup: () => pane.panBy(pane.width * 0.8),
      pagedown: () => pane.panBy(-pane.width * 0.8),
      enter: () => actions.select(cursor),
      " ": () => actions.select(cursor),
      escape: () => actions.select(null),
      r: () => actions.reverse(cursor),
      c: () => actions.toggle(cursor),
      s: actions.shuffle,
      o: actions.reset,
      "+": () => pane.zoomBy(2),
      "=": () => pane.zoomBy(2),
      "-": () => pane.zoomBy(0.5),
      0: () => pane.zoomBy(0),
      "/": actions.search,
      "?": actions.help,
    };
    const action = keys[event.key.toLowerCase()];
    if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    // A widget round the explorer has a selection to clear too.
    if (event.key !== "Escape") event.stopPropagation();
    pane.svg.classList.remove("pq-pointing");
    action();
  });
}
