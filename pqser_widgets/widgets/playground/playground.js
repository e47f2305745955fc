// @ts-check
// The playground's page: it holds the state, and draws every part from it.

import { html } from "../_shared/dom.js";
import { isText } from "../_shared/keyboard.js";
import { errorBanner } from "../_shared/model.js";
import { Requests } from "../_shared/requests.js";
import { fontFamily } from "../explorer/shapes.js";
import { Actions } from "./actions.js";
import { comparison, listing, pointerToInspector } from "./cards.js";
import { Editor, Toolbar } from "./controls.js";
import { GrowingTree } from "./growing.js";
import { keyInData, listenToPointer } from "./input.js";
import { part, patch } from "./patch.js";
import { pictures, rowsOf } from "./pictures.js";
import { readout } from "./readout.js";
import { Moment } from "./scene.js";

/** @import { Context, Model } from "../_shared/model.js" */
/** @import { Scene, State } from "./scene.js" */
/**
 * @typedef {object} Shown What Python has of the traits.
 * @property {number} tau
 * @property {number} step
 * @property {number[]} order
 * @property {number[]} selection
 * @property {boolean} canUndo
 * @property {boolean} canRedo
 * @property {string} held What the notebook's variable holds, if that is the selection.
 * @property {string} inspector The line that opens it on these data.
 */

class Playground {
  /** @param {Model} model */
  constructor(model) {
    this.model = model;
    /** @type {Scene} */
    this.scene = model.get("_scene");
    this.edition = model.get("_edition");
    const { step, order, selection } = this.shown;
    /** @type {State} */
    this.state = {
      ...{ step, order, selection, earlier: new Map(), playing: false, showsLaplacian: false },
      ...{ pointed: null, editing: null, cursor: null, dragged: null, link: null },
      marksConflicts: this.hasTriedAnOrder(this.shown),
    };
    this.moment = this.now();
    this.root = html("div", { class: "pq-widget pq-playground", tabindex: -1 });
    this.rows = rowsOf(this.moment, fontFamily(this.root));
    this.requests = new Requests(model, this.root, () => this.follow());
    this.actions = new Actions({
      state: this.state,
      requests: this.requests,
      moment: () => this.now(),
      draw: () => this.draw(),
      focusData: () => this.sheet?.focus({ preventScroll: true }),
      focusEditor: (typed) => this.editor.focus(typed),
    });
    /** @type {Toolbar} */
    this.toolbar = new Toolbar(model.get("_menu"), this.actions);
    /** @type {Editor} */
    this.editor = new Editor(this.actions);
    this.tree = new GrowingTree(this.moment, this.actions);
    this.sentence = html("p", { class: "pq-sentence", "aria-live": "polite" });
    this.pictures = html("div", { class: "pq-pictures" });
    this.readout = html("div", { class: "pq-readout", "aria-live": "polite" });
    this.card = html("div", { class: "pq-card" });
    this.doubts = html("div", { class: "pq-doubts" });
    const scroller = html("div", { class: "pq-scroller" }, this.pictures);
    this.root.append(
      this.toolbar.element,
      this.sentence,
      scroller,
      html("div", { class: "pq-under" }, this.editor.element, this.readout),
      errorBanner(model),
      html("div", { class: "pq-lower" }, this.tree.element, this.card),
      this.doubts,
    );

    this.cancelDrag = listenToPointer(this.pictures, () => this, this.actions);
    this.root.addEventListener("keydown", (event) => this.onKey(event));
    for (const name of ["_scene", "_shown", "_obstruction"]) {
      model.on(`change:${name}`, () => this.followSoon());
    }
    this.width = 0;
    this.request = 0;
    // Drawn in the next frame, since a drawing may change the height of what is observed.
    this.observer = new ResizeObserver(([{ contentRect }]) => {
      if (contentRect.width === this.width || !contentRect.width) return;
      this.width = contentRect.width;
      this.request = requestAnimationFrame(() => this.draw());
    });
    this.observer.observe(scroller);
  }

  /** @returns {Shown} */
  get shown() {
    return this.model.get("_shown");
  }

  /** @returns {HTMLElement | null} */
  get sheet() {
    return this.pictures.querySelector(".pq-picture-row");
  }

  /** Conflicts are marked from then on: at first sight they would only alarm. @param {Shown} shown */
  hasTriedAnOrder({ step, order }) {
    return step === this.scene.steps.length - 1 || order.some((unit, place) => unit !== place);
  }

  /** @returns {Moment} */
  now() {
    const { model, scene } = this;
    const obstruction = scene === model.get("_scene") ? model.get("_obstruction") : [];
    return new Moment(scene, { ...this.state }, obstruction, model.hasPython);
  }

  /** @type {string | undefined} */
  family;
  /** @type {Promise<void> | undefined} */
  following;

  /** Once, for all the traits that one message changes. */
  followSoon() {
    this.following ??= Promise.resolve().then(() => {
      this.following = undefined;
      this.follow();
    });
  }

  /** Take up Python's state, unless the user has gone on ahead of it. */
  follow() {
    const { model, state, shown, moment } = this;
    const [scene, edition] = [model.get("_scene"), model.get("_edition")];
    const fits = scene.units.length === this.scene.units.length && state.step < scene.steps.length;
    const renumbered = edition !== this.edition;
    if (scene !== this.scene) {
      const entries = renumbered ? [] : [...moment.vector];
      state.earlier = new Map(entries.map(([unit, value]) => [moment.keys[unit], value]));
    }
    [this.scene, this.edition] = [scene, edition];
    if (renumbered) Object.assign(state, { pointed: null, editing: null, cursor: null });
    if (renumbered || !fits || !(this.requests.awaits("show") || state.dragged !== null)) {
      Object.assign(state, { step: shown.step, order: shown.order, selection: shown.selection });
      const changed =
        String([state.step, state.order]) !== String([moment.state.step, moment.state.order]);
      if (changed || renumbered)
        state.marksConflicts = this.hasTriedAnOrder(shown) || (!renumbered && state.marksConflicts);
    }
    this.draw();
  }

  draw() {
    if (!this.width) return;
    const [moment, { actions, shown }] = [(this.moment = this.now()), this];
    const { step, block, scene } = moment;
    this.family ??= fontFamily(this.root); // asking makes the browser work out every style
    this.rows = rowsOf(moment, this.family);
    const choose = (/** @type {boolean} */ showsLaplacian) => actions.set({ showsLaplacian });
    patch(this.pictures, pictures(moment, this.rows, this.width, choose));
    this.pictures.style.font = this.rows.font;
    this.root.classList.toggle("pq-dragging", moment.state.dragged !== null);
    // In the tree, such names stand on end.
    const letters = scene.units.length * Math.max(...scene.units.map((name) => name.length));
    this.root.classList.toggle("pq-long-names", letters > 60);
    this.root.dataset.stage = step.stage;
    patch(this.sentence, [step.sentence]);
    const { text, isHint } = readout(moment, shown);
    patch(this.readout, [text]);
    this.readout.classList.toggle("pq-muted", isHint);
    const inspects = step.node === "M" && pointerToInspector(shown);
    patch(
      this.card,
      block ? [...listing(moment, actions), inspects] : comparison(moment, shown, actions),
    );
    patch(
      this.doubts,
      scene.doubts.map((doubt) => part("p", {}, doubt)),
    );
    this.toolbar.show(moment, shown);
    this.editor.show(moment);
    this.tree.show(moment);
  }

  /** @param {KeyboardEvent} event */
  onKey(event) {
    const { actions, model } = this;
    const target = /** @type {Element} */ (event.target);
    if (event.defaultPrevented || isText(target)) return;
    const [key, isCommand] = [event.key.toLowerCase(), event.ctrlKey || event.metaKey];
    /** @type {Record<string, () => void>} */
    const commands = {
      z: () => actions.edit(event.shiftKey ? "redo" : "undo"),
      y: () => actions.edit("redo"),
    };
    /** @type {Record<string, () => void>} */
    const anywhere = {
      arrowleft: () => actions.advance(-1),
      arrowright: () => actions.advance(1),
      pageup: () => actions.advance(-1),
      pagedown: () => actions.advance(1),
      home: () => actions.go(0),
      end: () => actions.go(this.scene.steps.length - 1),
      escape: () => {
        this.cancelDrag();
        actions.point(null);
        actions.select([]);
      },
    };
    const inData = target === this.sheet && keyInData(event, this.moment, actions);
    const plain = target.matches("select") ? undefined : inData || anywhere[key];
    const action = isCommand ? model.hasPython && commands[key] : plain;
    if (!action) return;
    event.preventDefault();
    action();
  }

  close() {
    this.actions.pause();
    this.observer.disconnect();
    cancelAnimationFrame(this.request);
    this.requests.close();
    this.tree.close();
  }
}

/** @param {Context} context */
function render({ model, el }) {
  const playground = new Playground(model);
  el.append(playground.root);
  return () => playground.close();
}

/** With no Python, the steps and the student's order need only be remembered. @param {Model} model */
function standIn(model) {
  model.update({ _shown: { ...model.get("_shown"), held: "" } });
  return {
    show: (/** @type {object} */ traits) =>
      model.update({ _shown: { ...model.get("_shown"), ...traits } }),
  };
}

export default { render, standIn };
