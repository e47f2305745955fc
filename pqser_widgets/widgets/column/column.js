// @ts-check
// A column against the order: numbers against rank, and categories in lanes against the phases.

import { integers, reals } from "../_shared/buffers.js";
import { Coloring } from "../_shared/coloring.js";
import { html } from "../_shared/dom.js";
import { follow } from "../_shared/model.js";
import { css } from "../_shared/shades.js";
import { pixelOf } from "../scatter/paint.js";
import { renderScatter } from "../scatter/view.js";

/** @import { Context, Model } from "../_shared/model.js" */
/** @import { Plot, Point, Scene } from "../scatter/paint.js" */

const BAND = 14; // pixels, for the phases' numbers

/**
 * The phases along the top, and in each lane how many of their units it holds.
 * @param {CanvasRenderingContext2D} g
 * @param {Scene} scene
 * @param {any} sent
 * @param {Coloring} column
 */
function paintPhases(g, { frame, theme }, sent, column) {
  const [phases, { box }] = [Coloring.of(sent.phases), frame];
  if (!phases) return;
  /** @param {number[]} stretch */
  const edges = ([start, stop]) =>
    [start, stop].map((place) => {
      const [x] = pixelOf(frame, { u: place + 0.5, v: 0 });
      return Math.max(box.x, Math.min(x, box.x + box.width));
    });
  g.font = `600 10px ${theme.font}`;
  g.textAlign = "center";
  g.textBaseline = "middle";
  /** @type {(text: string, left: number, right: number, y: number) => void} */
  const write = (text, left, right, y) => {
    if (g.measureText(text).width <= right - left) g.fillText(text, (left + right) / 2, y);
  };
  for (const stretch of sent.stretches) {
    const [[left, right], code] = [edges(stretch), stretch[2]];
    g.fillStyle = css(theme.text, 0.25);
    if (left > box.x && right > left) g.fillRect(Math.round(left), box.y, 1, box.height);
    g.fillStyle = phases.colors[code - 1];
    g.fillRect(left, box.y - BAND, right - left, BAND - 1);
    g.fillStyle = phases.inks[code - 1];
    write(String(code), left, right, box.y - BAND / 2);
  }
  for (const [k, lane, count, share] of sent.counts) {
    const [left, right] = edges(sent.stretches[k]);
    const [top, bottom] = [0.5, -0.5].map((v) => pixelOf(frame, { u: 0, v: v - lane })[1]);
    g.fillStyle = column.colors[lane];
    g.globalAlpha = 0.06 + 0.24 * share;
    g.fillRect(left, top, right - left, bottom - top);
    g.globalAlpha = 1;
    g.fillStyle = css(theme.text);
    if (bottom - top >= 22)
      write(String(count), left, right, Math.max(top + 6, (top + bottom) / 2 - 12));
  }
}

/** @param {Model} model @returns {Plot?} */
function plotOf(model) {
  const [sent, column] = [model.get("_points"), Coloring.of(model.get("_coloring"))];
  if (!column) return null;
  const [order, heights, phases] = [
    integers(sent.order),
    reals(sent.heights),
    Coloring.of(sent.phases),
  ];
  const inLanes = column.kind === "categories";
  /** @type {Point[]} */
  const points = [...order].flatMap((index, place) => {
    if (Number.isNaN(heights[index])) return [];
    const facts = [column.describe(index), `rank ${place + 1}`, phases?.describe(index)];
    const point = { index, name: sent.names[index], u: place + 1, v: heights[index] };
    const color = inLanes ? column.colorOf(index) : undefined;
    return [{ ...point, kind: "units", color, facts: facts.filter(Boolean).join(", ") }];
  });
  return {
    points,
    order,
    label: `${sent.title} against the order`,
    titles: [phases ? `rank, under its ${phases.title}` : "rank", sent.title],
    named: false,
    ranks: order.length,
    lanes: inLanes ? sent.ticks.length : 0,
    ticks: sent.ticks,
    above: phases ? BAND : 0,
    backdrop: (g, scene) => paintPhases(g, scene, sent, column),
  };
}

/** @param {Context} context */
function render(context) {
  const { model } = context;
  const caption = html("span", { class: "pq-muted" });
  follow(model, "_points", (sent) => (caption.textContent = sent.caption ?? ""));
  return renderScatter(context, {
    name: "pq-column-view",
    traits: [],
    plot: () => plotOf(model),
    tools: () => [caption],
  });
}

export default { render };
