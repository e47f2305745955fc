// @ts-check
// The CA view: units and types on two axes of correspondence analysis.

import { integers, reals } from "../_shared/buffers.js";
import { Coloring } from "../_shared/coloring.js";
import { button, html, setAttributes } from "../_shared/dom.js";
import { follow } from "../_shared/model.js";
import { adds } from "../scatter/gestures.js";
import { renderScatter } from "../scatter/view.js";

/** @import { Context, Model } from "../_shared/model.js" */
/** @import { Plot, Point } from "../scatter/paint.js" */
/** @import { Scatter } from "../scatter/scatter.js" */

const share = (/** @type {number} */ inertia) => `${(100 * inertia).toFixed(1)}%`;

/** @param {Model} model @returns {Plot?} */
function plotOf(model) {
  const [sent, shows] = [model.get("_points"), model.get("_shows")];
  if (!sent.inertia) return null;
  /** @type {number[]} */
  const axes = model.get("_axes");
  const coloring = Coloring.of(model.get("_coloring"));
  /** @param {"units"|"types"} kind @param {string[]} names @returns {Point[]} */
  const pointsOf = (kind, names) => {
    const values = reals(sent[kind]);
    const points = names.map((name, index) => {
      const [u, v] = axes.map((axis) => values[index * sent.inertia.length + axis - 1]);
      if (kind === "types") return { kind, index, name, u, v, facts: "type" };
      const color = coloring?.codes[index]
        ? coloring.colorOf(index)
        : coloring?.gap
          ? null
          : undefined;
      return { kind, index, name, u, v, color, facts: coloring?.describe(index) || "unit" };
    });
    const outwards = (/** @type {Point} */ { u, v }) => u * u + v * v;
    return points.filter(({ u }) => !Number.isNaN(u)).sort((a, b) => outwards(b) - outwards(a));
  };
  const types = shows.types ? pointsOf("types", sent.typeNames) : [];
  const units = pointsOf("units", sent.unitNames);
  const titles = axes.map(
    (axis) => `Axis ${axis} (${share(sent.inertia[axis - 1])} of the inertia)`,
  );
  return {
    // The smaller set gets its names first, from the outside in.
    points: types.length < units.length ? [...types, ...units] : [...units, ...types],
    order: integers(sent.order),
    label: `Correspondence analysis: ${titles.join(" against ")}`,
    titles,
    named: shows.names,
  };
}

/** The menu of the axis that runs across (0) or up (1). @param {Scatter} view @param {0|1} side */
function axisMenu(view, side) {
  const { model } = view;
  const label = side ? "The axis that runs up" : "The axis that runs across";
  const menu = html("select", { class: "pq-button", "aria-label": label, title: label });
  menu.onchange = () => {
    const axes = [...model.get("_axes")];
    const chosen = Number(menu.value);
    if (axes[1 - side] === chosen) axes[1 - side] = axes[side];
    axes[side] = chosen;
    view.zoom(0);
    model.set("_axes", axes);
    model.save_changes();
  };
  const fill = () => {
    /** @type {number[]} */
    const inertia = model.get("_points").inertia ?? [];
    const texts = inertia.map((each, k) => `${side ? "↑" : "→"} ${k + 1} (${share(each)})`);
    menu.replaceChildren(...texts.map((text, k) => html("option", { value: k + 1 }, text)));
    menu.value = String(model.get("_axes")[side]);
  };
  for (const name of ["_points", "_axes"]) model.on(`change:${name}`, fill);
  fill();
  return menu;
}

/** A button for each colour, which selects its units. @param {Scatter} view */
function legend(view) {
  const root = html("div", { class: "pq-scatter-legend pq-muted" });
  /** @type {(units: number[], event: MouseEvent) => void} */
  const choose = (units, event) =>
    view.choose(
      units.map((index) => ({ kind: "units", index })),
      adds(event),
    );
  follow(view.model, "_coloring", (sent) => {
    const units = Coloring.of(sent)?.legend(choose) ?? "● units";
    root.replaceChildren(units, html("span", {}, "△ ", html("i", {}, "types")));
  });
  return root;
}

/** Python holds these switches, for its figure. @param {Model} model @param {string[]} words */
function toggle(model, [name, text, title]) {
  const flip = () => {
    model.set("_shows", { ...model.get("_shows"), [name]: !model.get("_shows")[name] });
    model.save_changes();
  };
  const made = button(text, flip, { title });
  follow(model, "_shows", (shows) => setAttributes(made, { "aria-pressed": shows[name] }));
  return made;
}

/** @param {Context} context */
function render(context) {
  const { model } = context;
  return renderScatter(context, {
    name: "pq-ca",
    traits: ["_axes", "_shows"],
    plot: () => plotOf(model),
    legend,
    tools: (view) => [
      axisMenu(view, 0),
      axisMenu(view, 1),
      toggle(model, ["types", "Types", "Also show the types"]),
      toggle(model, ["names", "Names", "Name the points that have room"]),
    ],
  });
}

export default { render };
