// @ts-check
// Gestures whose answer a view waits for. Python answers each one, even if it came too late or
// failed, by adding its receipt to `_receipts`: see `ScriptWidget` of _base.py.

/** @import { Model } from "./model.js" */

const PATIENCE = 10_000; // ms, after which a queue goes on without its answer

export class Requests {
  /** @type {Map<string, object>} The details of the events that have yet to be sent. */
  #queue = new Map();
  /** @type {Map<string, string>} For each event that is not answered yet, its last receipt. */
  #due = new Map();
  /** The event that the queue waits for. */
  #ahead = "";
  #timer = 0;
  #model;
  #root;
  #settled;

  /**
   * @param {Model} model
   * @param {HTMLElement} root Is `aria-busy` while an answer is due.
   * @param {() => void} [settled] Called when all has been answered.
   */
  constructor(model, root, settled = () => {}) {
    this.#model = model;
    this.#root = root;
    this.#settled = settled;
    model.on("change:_receipts", () => {
      for (const [event, receipt] of [...this.#due]) {
        if (model.get("_receipts").includes(receipt)) this.#answered(event);
      }
    });
  }

  get busy() {
    return this.#due.size + this.#queue.size > 0;
  }

  /** Whether Python has yet to deal with the last event of this name. @param {string} event */
  awaits(event) {
    return this.#due.has(event) || this.#queue.has(event);
  }

  /**
   * Send events one at a time. Of those that have to wait, only the last of each name goes, so a
   * drag runs as fast as the kernel and the line allow and leaves no queue behind.
   * @param {string} event
   * @param {object} [details]
   */
  send(event, details = {}) {
    this.#queue.delete(event); // so that it goes after those that came before it
    this.#queue.set(event, { edition: this.#model.get("_edition"), ...details });
    this.#advance();
  }

  /** Send an event that must not be skipped or wait. @param {string} event @param {object} [details] */
  sendNow(event, details = {}) {
    const receipt = String(Math.random());
    this.#due.set(event, receipt);
    this.#root.setAttribute("aria-busy", "true");
    this.#model.send({ event, receipt, ...details });
  }

  close() {
    clearTimeout(this.#timer);
  }

  #advance() {
    const [first] = this.#queue;
    if (this.#ahead || !first) return;
    const [event, details] = first;
    this.#queue.delete(event);
    this.#ahead = event;
    this.#timer = setTimeout(() => this.#answered(event), PATIENCE);
    this.sendNow(event, details);
  }

  /** @param {string} event */
  #answered(event) {
    this.#due.delete(event);
    if (event === this.#ahead) {
      clearTimeout(this.#timer);
      this.#ahead = "";
      this.#advance();
    }
    if (this.busy) return;
    this.#root.setAttribute("aria-busy", "false");
    this.#settled();
  }
}
