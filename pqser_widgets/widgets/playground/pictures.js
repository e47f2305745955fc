// @ts-check
// The row of pictures: which ones a step shows, and how they share the width. A unit keeps one row
// through all of them.

import { textWidth } from "../explorer/shapes.js";
import { clamp } from "../explorer/tree.js";
import { bipartite, graph } from "./graphs.js";
import { GRIP, matrix, names, SLANT } from "./matrix.js";
import { classes, part } from "./patch.js";
import { number, outermostVectors } from "./scene.js";
import { eigenvalues, vector } from "./spectrum.js";

/** @import { Content } from "./patch.js" */
/** @import { Moment } from "./scene.js" */
/**
 * @typedef {object} Rows Where the rows lie in each picture.
 * @property {number} top
 * @property {number} bottom
 * @property {number} step
 * @property {number} height Of a picture.
 * @property {(unit: number) => number} middle
 * @property {string} font
 */

const ROOM = 224; // for the rows, unless there are too many
const GAP = 26; // between pictures
const [NARROWEST_CELL, NARROWEST_PICTURE] = [14, 130];

/** What stands beside the data, by stage. */
const SHOWN = {
  translate: ["similarity", "translated"],
  components: ["translated", "graph"],
  pair: ["similarity", "translated"],
  eigenvalues: ["laplacian", "eigenvalues"],
  vector: ["laplacian", "vector"],
  sort: ["translated", "vector"],
  ties: ["translated", "vector"],
};
const DRAWINGS = { bipartite, graph, eigenvalues, vector };

/**
 * @param {Moment} moment
 * @param {string} family Of the font.
 * @returns {Rows}
 */
export function rowsOf({ scene, places }, family) {
  const step = clamp(Math.floor(ROOM / places.length), 16, 32);
  const font = `${step < 20 ? 11 : 12}px ${family}`;
  const headings = [...scene.units, ...(scene.types ?? [])];
  const widest = Math.max(...headings.map((name) => textWidth(name, font)));
  const top = Math.round(clamp(widest * Math.sin((SLANT * Math.PI) / 180) + 13, 22, 60));
  const bottom = top + step * places.length;
  const height = Math.max(bottom, top + ROOM);
  return { top, bottom, step, height, font, middle: (unit) => top + (places[unit] + 0.5) * step };
}

/** @param {Moment} moment @returns {string[]} */
function besideTheData({ scene, step, state }) {
  const ofSort = /** @type {Record<string, string[]>} */ (SHOWN)[step.stage];
  if (ofSort) return ofSort;
  if (!scene.types) return ["graph", "laplacian", "vector"];
  return ["bipartite", state.showsLaplacian ? "laplacian" : "similarity", "vector"];
}

/**
 * @param {Moment} moment
 * @param {string} name
 * @param {(laplacian: boolean) => void} choose
 * @returns {Content[]}
 */
function caption({ scene, block }, name, choose) {
  const similarity = scene.types ? "F = A Aᵀ" : "Similarity F";
  if (scene.types && !block && (name === "similarity" || name === "laplacian")) {
    return [similarity, "Laplacian"].map((text, k) => {
      const pressed = name === (k ? "laplacian" : "similarity");
      return part("button", { "aria-pressed": pressed, onclick: () => choose(k > 0) }, text);
    });
  }
  const subtracted = block?.subtracted ?? 0;
  const parts = block ? [block] : outermostVectors(scene);
  const ofParts = !block && parts.length > 0 && parts[0].units.length < scene.units.length;
  /** @type {Record<string, string>} */
  const titles = {
    data: scene.types ? "Table A" : similarity,
    bipartite: "Units and types",
    graph: "Graph",
    similarity,
    translated: `F ${subtracted < 0 ? "+" : "−"} ${number(Math.abs(subtracted))}, translated`,
    laplacian: "Laplacian L = D − F",
    eigenvalues: "Eigenvalues of L",
    vector: ofParts ? "Fiedler vectors of parts" : "Fiedler vector",
  };
  return [titles[name]];
}

/**
 * @param {Moment} moment
 * @param {Rows} rows
 * @param {number} width
 * @param {(laplacian: boolean) => void} choose Between F and its Laplacian.
 */
export function pictures(moment, rows, width, choose) {
  const { scene, block, units } = moment;
  const widest = (/** @type {string[]} */ texts) =>
    Math.max(...texts.map((text) => textWidth(text, rows.font)));
  const nameWidth = Math.ceil(GRIP + 9 + clamp(widest(scene.units), 16, width / 11));
  const columns = scene.values[0].length;
  /** The widest that a cell need be, to hold its number. @param {number[][]} values */
  const ample = (values) => Math.max(rows.step, 7 + widest(values.flat().map((v) => number(v, 2))));
  const share = scene.types ? 0.24 : 0.3;
  const cellFor = (/** @type {number} */ room, /** @type {number} */ most) =>
    Math.floor(Math.max(NARROWEST_CELL, Math.min(room, most)));
  const dataCell = cellFor(((width - nameWidth) * share) / columns, ample(scene.values));

  const beside = besideTheData(moment);
  const matrices = beside.filter((name) => !(name in DRAWINGS)).length;
  const room = width - nameWidth - dataCell * columns - GAP * beside.length - GAP / 2;
  const most = Math.max(block ? 1.5 * rows.step : 0, ample(scene.laplacian));
  const cell = cellFor((room * (block ? 0.5 : 0.42)) / units.length, most);
  const rest = (room - matrices * cell * units.length) / (beside.length - matrices);

  /** @type {(name: string, across: number, content: Content[]) => Content} */
  const drawing = (name, across, content) => {
    const role = name in DRAWINGS ? "img" : name === "names" ? "row" : "grid";
    const size = { width: across, height: rows.height };
    const of = role === "grid" ? name : undefined;
    return part(
      "svg",
      { ...size, class: `pq-${name}`, role, "aria-label": name, "data-of": of },
      ...content,
    );
  };
  const data = part(
    "figure",
    { key: "data" },
    part(
      "figcaption",
      { style: `margin-left: ${nameWidth}px` },
      ...caption(moment, "data", choose),
    ),
    part(
      "div",
      {
        class: classes("pq-picture-row", moment.editable && "pq-editable"),
        tabindex: 0,
        role: "application",
        "aria-label":
          "The data. Arrow keys move, Enter clicks, and Shift with up or down moves a unit.",
      },
      drawing("names", nameWidth, names(moment, rows, nameWidth)),
      drawing("data", dataCell * columns, matrix(moment, rows, dataCell, "data")),
    ),
  );
  const others = beside.map((name) => {
    const draw = DRAWINGS[/** @type {keyof typeof DRAWINGS} */ (name)];
    const weight = block ? 1 : name === "bipartite" ? 0.85 : beside[0] === "bipartite" ? 1.15 : 1;
    const across =
      name in DRAWINGS
        ? Math.floor(Math.max(NARROWEST_PICTURE, rest * weight))
        : cell * units.length;
    const content = draw ? draw(moment, rows, across) : matrix(moment, rows, cell, name);
    return part(
      "figure",
      { key: name, class: classes((name === "graph" || name === "eigenvalues") && "pq-no-rows") },
      part("figcaption", { style: `width: ${across}px` }, ...caption(moment, name, choose)),
      drawing(name, across, content),
    );
  });
  const bands = units.map((unit) =>
    part("div", {
      key: moment.keys[unit],
      class: classes("pq-glides", moment.lit.has(unit) && "pq-lit"),
      style: `transform: translateY(${rows.middle(unit) - rows.step / 2}px); height: ${rows.step}px`,
    }),
  );
  return [
    part("div", { class: "pq-bands", style: `height: ${rows.height}px` }, ...bands),
    data,
    ...others,
  ];
}
