// @ts-check
// The buttons, the legend, and the list of what has been left out.

import { button, html, setAttributes } from "../_shared/dom.js";
import { css } from "../_shared/shades.js";
import { isBroken } from "./annotations.js";
import { number, percent } from "./data.js";
import { heatColor } from "./entries.js";
import { LONG_LIVED, MISFIT } from "./names.js";
import { conflictWords } from "./pane.js";
import { conflictShare } from "./tip.js";

/** @import { Attributes, Child } from "../_shared/dom.js" */
/** @import { Theme } from "../_shared/shades.js" */
/** @import { Pane } from "./pane.js" */
/** @import { Store } from "./store.js" */

const STYLES = {
  spy: ["Presence", "A mark for each entry that is not zero"],
  heatmap: ["Heat map", "A shade for each value"],
  battleship: ["Battleship", "A bar for each type's share of its row"],
};

/** @param {string} label @param {...Child} buttons */
const group = (label, ...buttons) =>
  html("span", { class: "pq-matrix-group", role: "group", "aria-label": label }, ...buttons);

/** @param {Pane} pane The reordered one. */
export function toolbar(pane) {
  const { store, viewport } = pane;
  /** @type {(() => void)[]} */
  const updates = [];
  /**
   * @param {string} text
   * @param {string} title
   * @param {() => unknown} action
   * @param {(spec: any) => Attributes} [state] The attributes that the button is to have now.
   */
  const tool = (text, title, action, state) => {
    const made = button(text, action, { title });
    if (state) updates.push(() => setAttributes(made, state(store.spec)));
    return made;
  };
  /** @param {string} name @param {unknown} value */
  const set = (name, value) => store.model.send({ event: "set", name, value });
  /** @type {(name: string, value: string, words: string[], more?: (spec: any) => Attributes) => HTMLElement} */
  const choice = (name, value, [text, title], more) =>
    tool(
      text,
      title,
      () => set(name, value),
      (spec) => ({ "aria-pressed": spec[name] === value, ...more?.(spec) }),
    );
  /** @type {(name: string, words: string[], isOn: () => boolean, offered?: () => boolean) => HTMLElement} */
  const toggle = (name, [text, title], isOn, offered = () => true) =>
    tool(
      text,
      title,
      () => set(name, !isOn()),
      () => ({ "aria-pressed": isOn(), hidden: !offered() }),
    );

  const data = choice("show", "table", ["Table", "The data themselves"]);
  const similarity = choice("show", "similarity", ["Similarity", "How alike each two units are"]);
  const shown = group("Show", data, similarity);
  updates.push(() => {
    const text = store.spec.kind === "table" ? "Table" : "Dissimilarity";
    if (data.textContent !== text) data.textContent = text;
    shown.hidden = store.spec.kind === "similarity";
  });
  const styles = Object.entries(STYLES).map(([style, words]) =>
    choice("style", style, words, (spec) => ({ disabled: !spec.styles.includes(style) })),
  );
  const phases = toggle(
    "phases",
    ["Phases", "Mark the runs of units that the data tell apart"],
    () => store.spec.phases,
    () => store.spec.canPhase,
  );
  updates.push(() => {
    const text = `${store.spec.noun[0].toUpperCase()}${store.spec.noun.slice(1)}s`;
    if (phases.textContent !== text) phases.textContent = text;
  });
  const switches = [
    shown,
    group("Style", ...styles),
    phases,
    toggle(
      "conflicts",
      ["Conflicts", "Where units are more alike than those that stand between them"],
      () => store.spec.conflicts,
    ),
  ];
  for (const each of switches) each.classList.add("pq-needs-python");
  const hasGiven = () => Boolean(store.shown.given);
  const { model } = store;
  const canGive =
    model.hasPython || Boolean(model.get("_given").tile ?? model.get("_offline").given);
  switches.push(
    toggle("before", ["As given", "Also show the order of the input"], hasGiven, () => canGive),
  );

  const zoom = (/** @type {number} */ factor) => () =>
    pane.scene && viewport.zoom(factor, pane.scene.layout.box);
  const ifZoomed = () => ({ disabled: !viewport.window });
  const zooms = group(
    "Zoom",
    tool("−", "Zoom out", zoom(0.5), ifZoomed),
    tool("+", "Zoom in, or hold Ctrl and scroll", zoom(2)),
    tool(
      "Names",
      "Scroll, with every row named",
      () => viewport.show("names"),
      (spec) => {
        const [rows, columns] = pane.scene?.layout.named ?? spec.shape;
        const needed = viewport.window || rows < spec.shape[0] || columns < spec.shape[1];
        return { disabled: !needed || viewport.mode === "names" };
      },
    ),
    tool("Whole", "Show everything", () => viewport.show("whole"), ifZoomed),
  );
  const clear = () => store.select([], []);
  const own = () => [
    ...switches,
    tool("Clear selection", "", clear, () => ({ hidden: !store.units.size && !store.types.size })),
    tool(
      "Reset order",
      "Take back the rows that were moved",
      () => store.reset(),
      () => ({ hidden: !store.canReset }),
    ),
  ];
  const tools = store.model.get("_spec").hosted ? [menu("View", switches)] : own();
  const root = html("div", { class: "pq-matrix-toolbar" }, ...tools, zooms);
  return { root, update: () => updates.forEach((update) => void update()) };
}

/** A button that unfolds others. @param {string} title @param {HTMLElement[]} items */
function menu(title, items) {
  const summary = html("summary", { class: "pq-button" }, title);
  // It can take the focus, since Safari gives none to a button, and the menu would then close.
  const list = html("div", { tabindex: -1 }, ...items);
  const root = html("details", { class: "pq-matrix-menu" }, summary, list);
  root.addEventListener("focusout", ({ relatedTarget }) => {
    if (!root.contains(/** @type {Node?} */ (relatedTarget))) root.open = false;
  });
  root.addEventListener("keydown", (event) => {
    if (event.key !== "Escape" || !root.open) return;
    event.stopPropagation();
    root.open = false;
    summary.focus();
  });
  return root;
}

/** The entries of the legend. @param {Store} store @param {Theme} theme */
export function legend(store, theme) {
  const { spec, marks, shown } = store;
  /** @param {string} background @param {string} [className] */
  const swatch = (background, className) =>
    html("i", { class: className, style: `background: ${background}` });
  /** @param {string} text @param {number[]} color */
  const sign = (text, color) => html("b", { style: `color: ${css(color)}` }, `${text} `);
  /** @type {HTMLElement[]} */
  const entries = [];
  /** @param {string} title @param {...Child} parts */
  const add = (title, ...parts) => entries.push(html("span", { title }, ...parts));
  if (spec.style === "heatmap") {
    const stops = Array.from({ length: 21 }, (_, k) => css(heatColor(theme, k / 20, spec)));
    const [low, high] = spec.scale.map((/** @type {number} */ end) => number(end, 3));
    const ramp = swatch(`linear-gradient(to right, ${stops})`, "pq-matrix-ramp");
    add(spec.signed ? "Zero is in the middle" : "", `${spec.legend}: ${low} `, ramp, high);
  } else if (spec.style === "spy") {
    add("", swatch(css(theme.blue)), spec.holdsFinds ? "present" : "not zero");
  } else if (!spec.hosted) {
    add("", swatch(css(theme.blue)), "a bar's width is the type's share of its row");
  }
  if (spec.conflicts) {
    const most = percent(conflictShare(spec.mostConflicts, spec.shape[0]));
    const inCells = spec.square ? "marks: more alike than a pair nearer the diagonal; " : "";
    const full = `${inCells}bars: each row's conflicts, up to ${most} of its comparisons`;
    const brief = spec.hosted || !spec.mostConflicts;
    add(
      full,
      swatch(css(theme.red)),
      brief ? conflictWords(shown.sorted?.events ?? 0, spec) : full,
    );
  }
  if (marks.coloring) {
    const chosen = (/** @type {MouseEvent} */ event) =>
      event.ctrlKey || event.metaKey || event.shiftKey ? [...store.units] : [];
    entries.push(
      marks.coloring.legend((units, event) => store.select([...chosen(event), ...units], [])),
    );
  }
  if (spec.phases && !spec.hosted) add("", spec.caveat);
  if (marks.misfits.length) {
    add("The units that fit worst", sign(MISFIT, theme.red), "fits worst");
  }
  if (marks.longLived.length && !spec.square) {
    add("The types that are in use for longest", sign(LONG_LIVED, theme.purple), "longest-lived");
  }
  const places = shown.sorted?.places;
  const broken = marks.pairs.filter(({ units }) => places && isBroken(places, units)).length;
  if (broken < marks.pairs.length) {
    const words = spec.ofTime ? "earlier to later" : "first to second";
    add("From a unit to one that is known to come after it", sign("↳", theme.green), words);
  }
  if (broken) {
    add(
      "The order has the pair the wrong way round",
      sign("↱", theme.red),
      `${number(broken)} broken`,
    );
  }
  return entries;
}

/** A button for each unit and type that is left out, which brings it back. @param {Store} store */
export function leftOut(store) {
  const { leftOutUnits, leftOutTypes } = store.marks;
  /** @param {number[]} units @param {number[]} types */
  const bringBack = (units, types) => () => store.send("bring_back", { units, types });
  /** @param {string} text @param {() => void} action */
  const chip = (text, action) => {
    const title = `Bring back ${text}`;
    return button(`${text} ↩`, action, { class: "pq-matrix-chip", title, "aria-label": title });
  };
  const chips = [
    ...leftOutUnits.map((name, k) => chip(name, bringBack([k], []))),
    ...leftOutTypes.map((name, k) => chip(`type ${name}`, bringBack([], [k]))),
  ];
  if (!chips.length) return [];
  const all = bringBack([...leftOutUnits.keys()], [...leftOutTypes.keys()]);
  return [
    html("span", { class: "pq-muted" }, chips.length > 3 ? `${chips.length} left out` : "Left out"),
    html("div", {}, ...chips),
    ...(chips.length > 1 ? [button("Bring all back", all)] : []),
  ];
}
