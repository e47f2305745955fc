// @ts-check
// A widget's model while there is Python, and the grey notice for when that has gone.

import { isVoila } from "./compat/jupyterlab.js";
import { html } from "./dom.js";

/** @import { Link } from "./compat/ipywidgets.js" */
/** @import { Model } from "./model.js" */

const INTERVAL = 400; // ms; no one event tells of every way in which a kernel can go
const ENDED = "Not connected to Python. Run the cell again, or all cells after a restart.";
const ENDED_IN_APP = "Not connected to Python. Reload the page to start again.";
const OFFLINE =
  "Not connected to the server. If this lasts, check that it runs and reload the page.";

/**
 * The host's model, whose messages say which edition of the widget they were made in.
 * @param {any} given
 * @param {Link} link
 * @returns {Model}
 */
export function liveModel(given, link) {
  const onlyOffline = () => {
    throw new Error("Only a stand-in may do what is Python's to do.");
  };
  return {
    hasPython: true,
    interrupt: link.interrupt,
    get: (name) => given.get(name),
    set: (name, value) => given.set(name, value),
    update: onlyOffline,
    other: onlyOffline,
    save_changes: () => given.save_changes(),
    on: (event, listener) => given.on(event, listener),
    off: (event, listener) => given.off(event, listener),
    send(message, callbacks, buffers) {
      // A greyed view still reports a change of size.
      if (link.hasEnded()) return;
      given.send({ edition: given.get("_edition"), ...message }, callbacks, buffers);
    },
  };
}

/** Why Python is out of reach, in words for the user; "" if it is not. @param {Link} link */
function trouble(link) {
  if (link.hasEnded()) return isVoila() ? ENDED_IN_APP : ENDED;
  return link.isBroken() ? OFFLINE : "";
}

/**
 * The outermost of our widgets round `el`, so that a box and its parts say it once.
 * @param {HTMLElement} el
 * @returns {HTMLElement}
 */
function outermost(el) {
  const box = el.parentElement?.closest(".pq-widget");
  return box instanceof HTMLElement ? outermost(box) : el;
}

/**
 * Grey out all that `host` holds, under a notice; or, with no words, undo that.
 * @param {HTMLElement} host
 * @param {string} words
 */
function showNotice(host, words) {
  const notice = host.querySelector(":scope > .pq-offline");
  if ((notice?.textContent ?? "") === words) return;
  notice?.remove();
  host.classList.toggle("pq-disconnected", Boolean(words));
  for (const part of host.children) part.toggleAttribute("inert", Boolean(words));
  if (words) {
    host.append(
      html("div", { class: "pq-widget pq-offline" }, html("div", { role: "alert" }, words)),
    );
  }
}

/**
 * Watch over a view until the returned function is called.
 * @param {HTMLElement} el
 * @param {Link} link
 */
export function watchConnection(el, link) {
  let shown = "";
  const timer = setInterval(() => {
    const words = trouble(link);
    if (words || shown) showNotice(outermost(el), words);
    shown = words;
  }, INTERVAL);
  return () => clearInterval(timer);
}
