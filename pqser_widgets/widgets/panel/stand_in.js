// @ts-check
// For a page without Python: the slider goes through the frames that _recording.py has made.

/** @import { Model } from "../_shared/model.js" */
/** @import { Bar } from "./strip.js" */

/** @param {Model} model */
export function standIn(model) {
  const { frames = [], strip, explorer } = model.get("_offline");
  const recorded = new Set(frames.map((/** @type {any} */ frame) => frame.tau));
  /** @param {any} frame */
  const targetsOf = (frame) =>
    frame.targets.filter((/** @type {any} */ { tau }) => tau && recorded.has(tau));

  /** The frame of this very tau, or else the nearest of those with its tree. @param {number | null} tau */
  function frameFor(tau) {
    const exact = frames.find((/** @type {any} */ frame) => frame.tau === tau);
    if (exact || tau === null) return exact;
    /** @type {number[]} */
    const stops = model.get("_stops").values;
    const barOf = (/** @type {number} */ value) =>
      strip.bars.findLast((/** @type {Bar} */ bar) => stops[bar.first] <= value);
    const distance = (/** @type {any} */ frame) =>
      Math.abs(Math.log10(frame.tau / tau)) + (barOf(frame.tau) === barOf(tau) ? 0 : 1000);
    const numeric = frames.filter((/** @type {any} */ frame) => frame.tau);
    return numeric.sort(
      (/** @type {any} */ a, /** @type {any} */ b) => distance(a) - distance(b),
    )[0];
  }

  let shown = frames[0];

  /** @param {{value: number | null}} request */
  function tau({ value }) {
    const frame = frameFor(value);
    if (!frame || frame === shown) return;
    shown = frame;
    model.update({
      _settings: frame.settings,
      _words: { ...model.get("_words"), ...frame.words },
      _matrix: frame.matrix,
      _targets: targetsOf(frame),
      _plot: frame.plot,
    });
    if (explorer) model.other(explorer).update(frame.explorer);
  }

  // Another view of the same widget may have moved the slider already.
  if (shown && !model.get("_plot")) {
    model.update({ _strip: strip, _targets: targetsOf(shown), _plot: shown.plot });
  }
  return { tau };
}
