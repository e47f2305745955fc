// @ts-check
// What the user can do. The step, the order and the selection change here at once, and Python is
// told; an edit of the data waits for Python's answer.

/** @import { Requests } from "../_shared/requests.js" */
/** @import { Moment, State, Target } from "./scene.js" */
/**
 * @typedef {object} Page
 * @property {State} state
 * @property {() => Moment} moment
 * @property {() => void} draw
 * @property {Requests} requests
 * @property {() => void} focusData
 * @property {(typed?: string) => void} focusEditor
 */

const [PAUSE, PER_LETTER] = [1200, 22]; // ms for which Play shows a step, and to read its sentence

export class Actions {
  #page;
  #timer = 0;

  /** @param {Page} page */
  constructor(page) {
    this.#page = page;
    this.focusData = page.focusData;
  }

  busy() {
    return this.#page.requests.busy;
  }

  /** Change what only this view knows. @param {Partial<State>} changes */
  set(changes) {
    const state = /** @type {any} */ (this.#page.state);
    const isNews = Object.entries(changes).some(([name, value]) => state[name] !== value);
    Object.assign(state, changes);
    if (isNews) this.#page.draw();
  }

  /** @param {Partial<Pick<State, "step" | "order" | "selection">>} traits */
  #share(traits) {
    this.#page.requests.sendNow("show", traits);
    Object.assign(this.#page.state, traits);
    this.#page.draw();
  }

  /**
   * Ask Python for a change.
   * @param {string} event
   * @param {object} [details]
   */
  edit(event, details = {}) {
    this.pause();
    this.#page.requests.sendNow(event, details);
  }

  /** @param {Target | null} pointed */
  point(pointed) {
    if (JSON.stringify(pointed) !== JSON.stringify(this.#page.state.pointed)) this.set({ pointed });
  }

  /** @param {number[]} units @param {Target | null} [editing] */
  select(units, editing = null) {
    this.#page.state.editing = editing;
    this.#share({ selection: units.toSorted((a, b) => a - b) });
  }

  /** @param {number} step */
  go(step) {
    this.pause();
    this.#showStep(step);
  }

  /** @param {number} by */
  advance(by) {
    this.go(this.#page.state.step + by);
  }

  /** @param {number} step */
  #showStep(step) {
    const { state, moment } = this.#page;
    const last = moment().scene.steps.length - 1;
    if (step < 0 || step > last) return;
    Object.assign(state, { earlier: new Map(), pointed: null });
    state.marksConflicts ||= step === last;
    state.playing &&= step < last;
    this.#share({ step });
  }

  /** Start going through the steps, or stop. */
  play() {
    const { state, moment } = this.#page;
    if (state.playing) return this.pause();
    const next = () => {
      const { steps } = moment().scene;
      this.#showStep(state.step + 1 < steps.length ? state.step + 1 : 0);
      const { sentence } = steps[state.step];
      if (state.playing) this.#timer = setTimeout(next, PAUSE + PER_LETTER * sentence.length);
    };
    state.playing = true;
    next();
  }

  pause() {
    clearTimeout(this.#timer);
    if (this.#page.state.playing) this.set({ playing: false });
  }

  /** Take an order for the student's own. Only the first step shows it. @param {number[]} order */
  order(order) {
    this.pause();
    this.#page.state.marksConflicts = true;
    this.#share({ order, step: 0 });
  }

  /**
   * A click, or Enter.
   * @param {Target | null} target
   * @param {boolean} adding Whether to add to the selection.
   */
  press(target, adding = false) {
    const moment = this.#page.moment();
    const { scene, state, editable } = moment;
    const { row = 0, column = 0, of, unit } = target ?? {};
    if (editable && of === "data" && (scene.types || row !== column)) {
      const switches = moment.isBinary || !scene.values[row][column];
      if (switches) this.edit("toggle", { row, column });
      this.set({ editing: scene.types && moment.isBinary ? null : target });
    } else if (adding && unit !== undefined) {
      const others = state.selection.filter((each) => each !== unit);
      this.select(others.length < state.selection.length ? others : [...others, unit]);
    } else {
      this.select(moment.unitsOf(target), editable && !of ? target : null);
    }
  }

  /**
   * Choose a link of a similarity, and draw it if it is not there.
   * @param {number} row
   * @param {number} column
   */
  link(row, column) {
    if (!this.#page.moment().scene.values[row][column]) this.edit("toggle", { row, column });
    this.select([row, column], { row, column, of: "data" });
  }

  /**
   * Start typing a name or a number.
   * @param {Target} editing
   * @param {string} [typed]
   */
  type(editing, typed) {
    const { scene, editable } = this.#page.moment();
    const onDiagonal = !scene.types && editing.of && editing.row === editing.column;
    if (!editable || onDiagonal) return;
    this.set({ editing });
    this.#page.focusEditor(typed);
  }
}
