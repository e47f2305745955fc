// @ts-check
// A pane as an SVG file that needs no stylesheet.

import { svg } from "../_shared/dom.js";
import { legend, textWidth } from "./shapes.js";

/** @import { Coloring } from "../_shared/coloring.js" */
/** @import { Drawing } from "./draw.js" */
/** @import { Tree } from "./tree.js" */

const PAINT = ["fill", "fill-opacity", "stroke", "stroke-width", "stroke-linejoin"];
const FONT = ["font-family", "font-size", "font-style", "font-weight", "text-anchor"];
const LINE = 18;

/** A mixed colour, as the browser computes it, in a form that any editor reads. */
function plainColor(/** @type {string} */ value) {
  return value.replace(/color\(srgb (\S+) (\S+) (\S+)\)/, (_, ...parts) => {
    return `rgb(${parts.slice(0, 3).map((part) => Math.round(part * 255))})`;
  });
}

/**
 * The text of a file that shows a pane as it is, with a heading, the legend and any caveat.
 * @param {Drawing} drawing
 * @param {Tree} tree
 * @param {string} heading
 * @param {Coloring?} coloring Of the leaves.
 */
export function svgFile(drawing, tree, heading, coloring) {
  const { width, height } = drawing.svg.getBoundingClientRect();
  const { font } = getComputedStyle(drawing.svg);
  /** @type {(x: number, y: number, text: string) => SVGElement} */
  const write = (x, y, text) => svg("text", { class: "pq-caption", x, y }, text);
  const parts = [write(12, LINE, heading)];
  let [x, y] = [22, 35];
  for (const { icon, text } of legend(tree, coloring)) {
    const length = textWidth(text, font);
    if (x > 22 && x + 14 + length > width) [x, y] = [22, y + LINE];
    parts.push(svg("g", { transform: `translate(${x} ${y})` }, icon), write(x + 14, y + 4, text));
    x += length + 40;
  }
  const layers = [drawing.back, drawing.nodes].map((layer) => layer.cloneNode(true));
  const body = svg("g", { transform: `translate(0 ${y + 13})` }, ...layers);
  for (const target of body.querySelectorAll(".pq-target")) target.remove();
  y += 13 + height;
  for (const sentence of tree.phases?.words.caution.split(/(?<=\.) /) ?? []) {
    parts.push(write(12, y + 12, sentence));
    y += LINE;
  }
  const size = { width, height: y };
  const paper = svg("rect", { ...size, class: "pq-paper" });
  const file = svg("svg", { ...size, viewBox: `0 0 ${width} ${y}` }, paper, ...parts, body);

  drawing.svg.after(file); // only there do the styles apply
  for (const element of file.querySelectorAll("path, rect, circle, polygon, text")) {
    const style = getComputedStyle(element);
    for (const name of element.tagName === "text" ? [...PAINT, ...FONT] : PAINT) {
      element.setAttribute(name, plainColor(style.getPropertyValue(name)));
    }
  }
  file.remove();
  for (const element of file.querySelectorAll("[style]")) element.removeAttribute("style");
  // XML forbids control characters, which a spreadsheet's labels can hold.
  return new XMLSerializer().serializeToString(file).replace(/\p{Cc}/gu, " ");
}
