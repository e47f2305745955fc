// @ts-check
// Parts that show a widget's model: its error, its job (see _job.py), and its downloads.

import { button, html, saveFile } from "./dom.js";

/**
 * What `render` gets: the model of anywidget, or its stand-in where there is no Python.
 * Listeners are removed with the view.
 * @typedef {object} Model
 * @property {(name: string) => any} get
 * @property {(name: string, value: unknown) => void} set
 * @property {() => void} save_changes
 * @property {(event: string, listener: (...details: any[]) => void) => void} on
 * @property {(event: string, listener?: (...details: any[]) => void) => void} off
 * @property {(content: object, callbacks?: undefined, buffers?: ArrayBuffer[]) => void} send
 * @property {boolean} hasPython False in an exported or a published page.
 * @property {(traits: Record<string, unknown>) => void} update Without Python, sets several traits.
 * @property {(id: string) => Pick<Model, "update">} other Without Python, another widget's traits.
 * @property {() => Promise<boolean>} [interrupt] Interrupts the kernel, if the host lets it.
 */
/**
 * What a script may export beside `render`: the handlers that take the place of Python's `_on_…`.
 * @typedef {(model: Model) => Record<string, (details: any) => unknown>} StandIn
 */
/** @typedef {{model: Model, el: HTMLElement}} Context */

const BLINK = 250; // ms; work that ends sooner shows no bar

/**
 * Call `show` with a trait's value, now and whenever it changes.
 * @param {Model} model
 * @param {string} name
 * @param {(value: any) => unknown} show
 */
export function follow(model, name, show) {
  model.on(`change:${name}`, () => show(model.get(name)));
  show(model.get(name));
}

/** The message of the last mouse action that failed. @param {Model} model */
export function errorBanner(model) {
  const banner = html("div", { class: "pq-error", role: "alert" });
  follow(model, "_error", (message) => (banner.textContent = message));
  return banner;
}

/** The running job's progress, with a button to stop it. @param {Model} model */
export function progressBar(model) {
  const [bar, words] = [html("progress", { "aria-label": "Progress" }), html("span")];
  // A kernel that is held by the work hears no message, but it does hear an interrupt.
  const stop = button("Stop", () =>
    model.get("_progress").holding ? interrupt() : model.send({ event: "stop" }),
  );
  async function interrupt() {
    if (await model.interrupt?.()) return;
    stop.hidden = true;
    words.append(" The server does not let this be stopped.");
  }
  const root = html("div", { class: "pq-progress" }, bar, stop, words);
  let timer = 0;
  follow(model, "_progress", ({ title, share, holding, stoppable }) => {
    // Python cannot tell beforehand whether work that holds the kernel is over in a blink.
    if (title && holding) timer ||= setTimeout(() => (root.hidden = false), BLINK);
    else {
      clearTimeout(timer);
      timer = 0;
      root.hidden = !title;
    }
    stop.hidden = Boolean(holding && !(stoppable && model.interrupt));
    words.textContent = share ? `${title}: ${Math.floor(100 * share)}%` : `${title}…`;
    if (share) bar.value = share;
    else bar.removeAttribute("value");
  });
  root.hidden ||= timer !== 0;
  return root;
}

/**
 * A function that asks Python for a file: `_on_download(ticket, **details)` answers with
 * `hand_over`. Only the view that asked saves it.
 * @param {Model} model
 * @returns {(details: object) => void}
 */
export function downloader(model) {
  const ticket = String(Math.random());
  model.on("msg:custom", (message, [content] = []) => {
    if (message.ticket === ticket) saveFile(message.name, content);
  });
  return (details) => model.send({ event: "download", ticket, ...details });
}
