// @ts-check
// The gaps and the eigenvalues in the plots, which answer the pointer: see _targets.py.

import { html } from "../_shared/dom.js";

/**
 * @typedef {object} Target
 * @property {number[]} box Its left, top, width and height, as shares of the plots' room.
 * @property {number | null} tau
 * @property {string} words
 */

const percent = (/** @type {number} */ share) => `${100 * share}%`;

/** A layer to lie over the plots. @param {(tau: number) => void} chosen */
export function targetLayer(chosen) {
  const [band, tip] = [html("i"), html("span", { role: "tooltip" })];
  const root = html("div", { class: "pq-targets" }, band, tip);
  /** @type {Target[]} */
  let targets = [];

  /** @param {MouseEvent} event */
  function under({ clientX, clientY }) {
    const room = root.getBoundingClientRect();
    const [x, y] = [(clientX - room.left) / room.width, (clientY - room.top) / room.height];
    // The names under the axis count as part of the plot.
    return targets.find(({ box: [left, top, width] }) => left <= x && x < left + width && y > top);
  }

  /** @param {Target | undefined} target */
  function pointAt(target) {
    band.hidden = !target?.tau;
    tip.hidden = !target;
    root.style.cursor = target?.tau ? "pointer" : "";
    if (!target) return;
    const [left, top, width, height] = target.box.map(percent);
    Object.assign(band.style, { left, top, width, height });
    tip.textContent = target.words;
    // Beside the strip, on the side that has the more room.
    const [start, , across] = target.box;
    const toTheLeft = start > 0.5;
    tip.style.left = toTheLeft ? "" : percent(start + across);
    tip.style.right = toTheLeft ? percent(1 - start) : "";
    tip.style.top = top;
  }

  root.addEventListener("pointermove", (event) => pointAt(under(event)));
  root.addEventListener("pointerleave", () => pointAt(undefined));
  root.addEventListener("click", (event) => {
    const tau = under(event)?.tau;
    if (tau) chosen(tau);
  });

  /** @param {Target[]} next */
  function show(next) {
    targets = next;
    pointAt(undefined);
  }

  return { root, show };
}
