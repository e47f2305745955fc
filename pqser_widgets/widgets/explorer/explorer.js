// @ts-check
// The tree explorer. Python owns the order. Selecting and collapsing show at once, and Python
// confirms them. Where there is no Python, stand_in.js answers in its place.

import { Coloring } from "../_shared/coloring.js";
import { html, saveFile } from "../_shared/dom.js";
import { errorBanner } from "../_shared/model.js";
import { Details } from "./details.js";
import { listenToDoubleClicks, listenToKeys, listenToPointer } from "./input.js";
import { Layout } from "./layout.js";
import { Pane } from "./pane.js";
import { standIn } from "./stand_in.js";
import { svgFile } from "./svg_file.js";
import { Toolbar } from "./toolbar.js";
import { counted, integers, LEAF, Tree } from "./tree.js";

/** @import { Context, Model } from "../_shared/model.js" */
/** @import { Actions } from "./input.js" */
/**
 * @typedef {object} Words
 * @property {string} heading
 * @property {string} [caveat]
 * @property {string} [offer] The text of the button that leads to the phases, or back.
 * @property {string[]} [doubts] The notes that may mean a wrong order.
 * @property {string[]} [notes] The others.
 * @property {boolean} [awaited] Whether Python has a verdict to add, once it is asked.
 */

const TRAITS = [
  ...["selected", "collapsed", "search"],
  ...["_shape", "_first", "_marked", "_zoom", "_style", "_words", "_selection", "_status"],
  "_coloring",
];
// Other traits change only words, for which a huge tree need not be drawn again.
const DRAWN = [
  "selected",
  "collapsed",
  "search",
  "_shape",
  "_first",
  "_marked",
  "_style",
  "_coloring",
];

class Explorer {
  /** @param {Model} model */
  constructor(model) {
    this.model = model;
    /** @type {boolean} */
    this.compact = model.get("_compact");
    this.tree = new Tree(model.get("_shape"));
    this.first = integers(model.get("_first"));
    /** @type {Set<number>} */
    this.collapsed = new Set(model.get("collapsed"));
    /** @type {Set<number>} */
    this.marked = new Set();
    /** @type {Set<number>} */
    this.matches = new Set();
    /** @type {number | null} */
    this.selected = null;
    /** @type {number | null} The match that the cursor was last taken to. */
    this.match = null;

    const actions = this.makeActions();
    const layout = new Layout(this.tree, 0, this.first, this.collapsed);
    /** @type {Pane} */
    this.main = new Pane("PQ-tree", layout, this.paneState(), this.compact);
    /** @type {Toolbar} */
    this.toolbar = new Toolbar(this.main, actions);
    /** @type {Details} */
    this.details = new Details(this.main, actions);
    this.main.onDraw = () => this.toolbar.followZoom();
    listenToPointer(this.main, actions);
    listenToKeys(this.main, actions);
    listenToDoubleClicks(this.main, actions);
    this.listenToSearch(actions);

    this.key = html("div", { class: "pq-muted pq-key" });
    this.status = html("div", { class: "pq-status", role: "status" });
    this.caveat = html("div", { class: "pq-caveat" });
    this.notes = html("div", { class: "pq-muted pq-notes" });
    this.element = html(
      "div",
      { class: `pq-widget pq-explorer${this.compact ? " pq-compact" : ""}` },
      ...this.toolbar.elements,
      ...[errorBanner(model), this.main.element, this.key, this.details.element],
      ...[this.status, this.caveat, this.notes],
    );
  }

  /** @param {string} event */
  send(event, details = {}) {
    this.model.send({ event, ...details });
  }

  /** @returns {Actions} */
  makeActions() {
    const isInner = (/** @type {number} */ node) => this.tree.kind[node] !== LEAF;
    return {
      select: (node, event = "select") => {
        const fromBelow = this.details.element.contains(document.activeElement);
        if (node !== null) this.marked = new Set();
        this.selected = node;
        this.send(event, { node });
        this.update();
        // What had the focus may be gone, and the next key would go to Jupyter.
        const { activeElement } = document;
        const kept = this.element.contains(activeElement) && !activeElement?.closest("[hidden]");
        if (fromBelow && !kept) this.main.svg.focus({ preventScroll: true });
      },
      toggle: (node) => {
        if (node !== null && isInner(node)) this.collapse([node], !this.collapsed.has(node));
      },
      expandAll: () => this.collapse([...this.collapsed], false),
      reverse: (node) => isInner(node) && this.send("reverse", { node }),
      mirror: () => this.send("mirror"),
      move: (node, position) => this.send("move", { node, position }),
      shift: (node, by) => this.send("shift", { node, by }),
      shuffle: () => this.send("shuffle"),
      reset: () => this.send("reset"),
      switch: () => this.send("switch"),
      search: () => this.toolbar.query.select(),
      help: () => this.toolbar.help.toggleAttribute("hidden"),
      save: () => {
        const [{ drawing, state }, { heading }] = [this.main, this.model.get("_words")];
        saveFile(
          "pqtree.svg",
          svgFile(drawing, this.tree, heading, state.coloring ?? null),
          "image/svg+xml",
        );
      },
    };
  }

  /**
   * @param {number[]} nodes
   * @param {boolean} collapsed
   */
  collapse(nodes, collapsed) {
    const others = [...this.collapsed].filter((node) => !nodes.includes(node));
    this.collapsed = new Set(collapsed ? [...others, ...nodes] : others);
    this.send("collapse", { nodes, collapsed });
    this.update();
  }

  /** @param {Actions} actions */
  listenToSearch(actions) {
    const { query } = this.toolbar;
    // As a part of another widget, the box selects what it finds, so that the other parts show it.
    const choose = (/** @type {number | null} */ node) =>
      this.compact && node !== null && actions.select(node, "find");
    query.addEventListener("input", () => {
      this.model.set("search", query.value);
      this.model.save_changes();
      const found = this.compact ? this.tree.find(query.value) : [];
      if (found.length === 1) choose(found[0]);
    });
    query.addEventListener("keydown", (event) => {
      if (event.key === "Enter" || event.key === "ArrowUp") {
        const isNew = this.compact && this.match !== this.selected;
        this.stepThroughMatches(event.key === "ArrowUp" ? -1 : isNew ? 0 : 1);
        choose(this.match);
      } else if (event.key === "ArrowDown" || event.key === "Escape") this.main.svg.focus();
      else return;
      event.preventDefault();
      event.stopPropagation();
    });
  }

  /**
   * Take over the traits that have changed. They come together, so that they agree.
   * @param {Set<string>} changed
   * @param {boolean} opening Whether this view is new, and has just read the tree.
   */
  receive(changed, opening) {
    const get = (/** @type {string} */ name) => this.model.get(name);
    const fresh = opening || get("_shape").version !== this.tree.version;
    const has = (/** @type {string} */ name) => fresh || changed.has(name);
    const newView = opening || get("_shape").view !== this.tree.view;
    if (!opening) {
      if (has("_shape")) this.tree = new Tree(get("_shape"));
      if (has("_first")) this.first = integers(get("_first"));
      if (has("collapsed")) this.collapsed = new Set(get("collapsed"));
    }
    if (has("_marked")) this.marked = new Set(integers(get("_marked")));
    const newlySelected = has("selected") && (fresh || this.selected !== get("selected"));
    if (newlySelected) this.selected = get("selected");
    if (has("_shape") || has("search")) {
      const { query } = this.toolbar;
      if (query.value !== get("search")) query.value = get("search");
      this.matches = new Set(this.tree.find(get("search")));
      this.match = null;
    }
    this.update(DRAWN.some(has));
    if (has("_coloring"))
      this.key.replaceChildren(...[this.main.state.coloring?.legend() ?? []].flat());
    if (has("_words")) this.showWords();
    if (has("_status") || has("selected")) this.showStatus();
    if (fresh && !newView) return; // another tree was asked for at the same zoom and place

    // A compact explorer follows another widget's selection, which should not upset its zoom.
    if (newlySelected && this.selected !== null) this.main.reveal(this.selected, !this.compact);
    if (has("search") && this.matches.size) this.stepThroughMatches(0);
    if (has("_zoom") && get("_zoom").version === this.tree.version) {
      this.main.zoomTo(get("_zoom").node);
    }
  }

  paneState() {
    const { fontSize, height, showLabels } = this.model.get("_style");
    const { selected, matches, marked } = this;
    const coloring = Coloring.of(this.model.get("_coloring"));
    return { selected, matches, marked, coloring, fontSize, height, showLabels };
  }

  update(redraw = true) {
    const { model, tree, first, collapsed, main, toolbar } = this;
    if (redraw) {
      const { colors, byPhase } = model.get("_style");
      for (const [kind, color] of Object.entries(colors)) {
        this.element.style.setProperty(`--pq-${kind}`, color);
      }
      this.element.dataset.byPhase = byPhase.join(" ");
      const old = main.layout;
      const same = old.tree === tree && old.first === first && old.collapsed === collapsed;
      main.show(same ? old : new Layout(tree, 0, first, collapsed), this.paneState());
    }
    if (redraw || toolbar.heading.textContent !== model.get("_words").heading) {
      toolbar.update(model.get("_words").heading);
    }
    this.details.update(model.get("_selection"));
    if (this.match === null) {
      const searching = toolbar.query.value.trim();
      toolbar.tally.textContent = searching ? counted(this.matches.size, "match", "matches") : "";
    }
  }

  showStatus() {
    const [code, words] = this.model.hasPython ? this.model.get("_status") : ["", this.ownStatus()];
    this.status.replaceChildren(html("code", {}, code), html("span", { class: "pq-muted" }, words));
    this.status.title = this.compact ? `${code} ${words}` : ""; // there it is cut to one line
  }

  /** Without Python, there is no variable to speak of. */
  ownStatus() {
    const { tree, selected } = this;
    if (selected !== null) return `Selected: ${tree.name(selected)} (${tree.facts(selected)}).`;
    return tree.phases
      ? `Click a ${tree.noun} to see its units.`
      : "Click a node to see its subtree.";
  }

  showWords() {
    /** @type {Words} */
    const { caveat = "", offer = "", doubts = [], notes = [], awaited } = this.model.get("_words");
    this.caveat.textContent = caveat;
    this.toolbar.offer(offer);
    this.notes.replaceChildren(
      ...doubts.map((doubt) => html("div", { class: "pq-doubt" }, doubt)),
      ...notes.map((note) => html("div", {}, note)),
    );
    if (awaited) this.send("verdict");
  }

  /**
   * Go to the next match (1), the one before (-1), or the best (0): the one typed in full.
   * @param {number} step
   */
  stepThroughMatches(step) {
    const { tree, first, toolbar } = this;
    const matches = [...this.matches].sort((a, b) => first[a] - first[b]);
    if (!matches.length) return;
    const typed = toolbar.query.value.trim().toLowerCase();
    const exact = matches.findIndex((node) => tree.name(node).toLowerCase() === typed);
    const from = this.match === null ? Math.max(0, exact) : matches.indexOf(this.match);
    const index = (from + step + matches.length) % matches.length;
    this.match = matches[index];
    // Only on request: merely typing should not undo what the user collapsed.
    const hiding = tree.ancestors(this.match).filter((node) => this.collapsed.has(node));
    if (step && hiding.length) this.collapse(hiding, false);
    this.main.reveal(this.match);
    toolbar.tally.textContent = `${index + 1} of ${matches.length.toLocaleString("en-US")}`;
  }
}

/** @param {Context} context */
function render({ model, el }) {
  const explorer = new Explorer(model);
  /** @type {Set<string>} */
  let changed = new Set();
  function flush() {
    const names = changed;
    changed = new Set();
    explorer.receive(names, false);
  }
  for (const name of TRAITS) {
    model.on(`change:${name}`, () => {
      if (!changed.size) queueMicrotask(flush);
      changed.add(name);
    });
  }
  el.append(explorer.element);
  explorer.receive(changed, true);
  return () => {
    explorer.main.close();
    explorer.details.second?.close();
  };
}

export default { render, standIn };
