// @ts-check
// The workbench's top row: its menus, undo and redo.

import { button, html, setAttributes, svg } from "../_shared/dom.js";
import { downloader, follow } from "../_shared/model.js";
import { div, heading, muted } from "./actions.js";
import { offer } from "./drafts.js";
import { exportMenu } from "./export.js";
import { control, followForm } from "./form.js";
import { setBadge } from "./menus.js";
import { fileInput } from "./upload.js";

/** @import { Model } from "../_shared/model.js" */
/** @import { Drafts } from "./drafts.js" */
/** @import { Field, Send } from "./form.js" */
/** @import { Menus } from "./menus.js" */
/** @typedef {(details: object) => void} Download */
/**
 * What the parts of the workbench's script share.
 * @typedef {{model: Model, send: Send, menus: Menus, drafts: Drafts, chooseFile: () => void}} Bench
 */

const ICONS = {
  undo: "M5.5 3 2.5 6l3 3M2.5 6h7a3.5 3.5 0 0 1 0 7H6",
  redo: "M10.5 3l3 3-3 3M13.5 6h-7a3.5 3.5 0 0 0 0 7H10",
  expand: "M2.5 6V2.5H6M10 2.5h3.5V6M13.5 10v3.5H10M6 13.5H2.5V10",
  shrink: "M2.5 6H6V2.5M10 2.5V6h3.5M13.5 10H10v3.5M6 13.5V10H2.5",
};

/**
 * @param {keyof typeof ICONS} icon
 * @param {string} label
 * @param {() => unknown} action
 */
function iconButton(icon, label, action) {
  const attributes = { class: `pq-bench-icon pq-bench-${icon}`, title: label, "aria-label": label };
  const made = button("", action, attributes);
  made.append(svg("svg", { viewBox: "0 0 16 16" }, svg("path", { d: ICONS[icon] })));
  return made;
}

/** @param {Bench} bench @param {Download} download */
function fileMenu({ model, menus, drafts, chooseFile }, download) {
  /** @type {string[]} */
  const examples = model.get("_offers").examples;
  const kept = html("div", {
    onclick: (event) => event.target.matches(".pq-button") && menus.close(),
  });
  drafts.follow(() => {
    kept.hidden = !drafts.all.length;
    kept.replaceChildren(
      heading("Drafts in this browser"),
      ...drafts.earlier.map((draft) => offer(drafts, draft)),
      menus.item("Delete all drafts", () => drafts.delete(drafts.all)),
    );
  });
  return menus.add(
    "file",
    "File",
    menus.item("Open a table or a project…", chooseFile),
    menus.item("Save the project", () => download({ what: "project" })),
    heading("Examples"),
    ...examples.map((title, number) =>
      menus.item(title, () => model.send({ event: "example", number })),
    ),
    kept,
  );
}

/** Opens and closes Reading. Its badge counts the reader's notes. @param {Bench} bench */
function readingButton({ model, send }) {
  const toggle = () => send("reading", { is_open: !model.get("_reading").title });
  const opener = button("Reading", toggle, { class: "pq-bench-item", name: "reading" });
  follow(model, "_reading", ({ title }) => (opener.ariaExpanded = String(Boolean(title))));
  follow(model, "_state", ({ read = [] }) =>
    setBadge({ opener }, read.length, { title: read.join("\n") }),
  );
  return opener;
}

/** A part of a menu, with the controls of one section of the form. @param {Bench} bench @param {string} section */
function fieldsOf({ model, send, menus }, section) {
  const part = div("pq-bench-fields");
  followForm(model, "_form", (form) => {
    /** @type {Field[]} */
    const fields = form[section] ?? [];
    menus.fillLater(part, () => part.replaceChildren(...fields.map((one) => control(one, send))));
  });
  return part;
}

/** Leaves out rare types and poor units. @param {Bench} bench */
function pruning({ model, menus }) {
  const least = html("input", { type: "number", min: 2, value: 2, "aria-label": "At least" });
  const prune = () => {
    menus.close();
    model.send({ event: "prune", least: Math.ceil(least.valueAsNumber) || 2 });
  };
  least.onkeydown = (event) => void (event.key === "Enter" && prune());
  const title =
    "Leave out the types found in fewer units than this, and the units with fewer types, " +
    "again and again until none is left";
  const words = html("label", {}, "With fewer than ", least, " of the other");
  const part = html(
    "div",
    { title },
    heading("Rare types and poor units"),
    div("pq-bench-row pq-bench-prune", words, button("Prune", prune)),
  );
  follow(model, "_form", ({ prunes }) => (part.hidden = !prunes));
  return part;
}

/** @param {Bench} bench */
function methodMenu(bench) {
  const menu = bench.menus.add("method", "Method", fieldsOf(bench, "method"), pruning(bench));
  follow(bench.model, "_state", ({ method }) => {
    menu.opener.replaceChildren(muted("Method: "), method ?? "");
  });
  return menu;
}

/** @param {Bench} bench */
function orderMenu(bench) {
  const { model, menus } = bench;
  const reverse = menus.item("Reverse the order", () => model.send({ event: "reverse" }));
  const reset = menus.item("Reset to the method's order", () => model.send({ event: "reset" }));
  follow(model, "_state", ({ rearranged }) => (reset.disabled = !rearranged));
  return menus.add("order", "Order", fieldsOf(bench, "order"), reverse, reset);
}

/** @param {Bench} bench */
function colorMenu(bench) {
  const menu = bench.menus.add("color", "Colour", fieldsOf(bench, "color"));
  follow(bench.model, "_form", ({ color = [] }) => (menu.element.hidden = !color.length));
  return menu;
}

/** @param {Bench} bench */
function pairsMenu({ model, menus }) {
  const [list, input] = [html("ul", { class: "pq-bench-pairs" }), fileInput(model, "pairs")];
  const about = div("pq-muted pq-bench-about");
  const clear = menus.item("Remove all", () => model.send({ event: "remove_pairs" }));
  const load = button("Load from a file…", () => input.click(), {
    class: "pq-bench-item",
    title: "Two columns of names: in each line, the first unit comes before the second",
  });
  const menu = menus.add("pairs", "Pairs", about, list, load, clear, input);

  function line(/** @type {any} */ { names, words, state }) {
    const [earlier, later] = words;
    const show = button("", () => model.send({ event: "select", units: names }), {
      class: "pq-bench-pair",
      title: "Select these two",
    });
    show.append(earlier, muted(" before "), later);
    const remove = button("×", () => model.send({ event: "remove_pairs", names }), {
      class: "pq-bench-icon",
      title: `Remove ${earlier} before ${later}`,
    });
    return html("li", { "data-state": state }, show, html("span", {}, state), remove);
  }

  follow(model, "_pairs", ({ lines = [], count, broken, words }) => {
    list.replaceChildren(...lines.map(line));
    about.textContent = words;
    clear.hidden = !count;
    setBadge(menu, count, { "data-broken": Boolean(broken) });
  });
  return menu;
}

/** @param {Bench} bench */
function pythonMenu({ model, menus }) {
  const [code, remark] = [html("code", { class: "pq-bench-code", tabindex: 0 }), muted()];
  const copy = button("Copy", async () => {
    getSelection()?.selectAllChildren(code); // without https there is no clipboard, but Ctrl+C works
    await navigator.clipboard?.writeText(code.textContent ?? "").catch(() => {});
  });
  follow(model, "_state", (state) => {
    code.textContent = state.code;
    remark.textContent = state.remark;
  });
  const about = heading("This repeats the result");
  return menus.add("python", "Python", about, code, div("pq-bench-row", copy, remark));
}

/** @param {Bench} bench @param {() => void} toggleExpanded */
export function toolbar(bench, toggleExpanded) {
  const { model, drafts } = bench;
  const download = downloader(model);
  const title = div("pq-bench-title");
  const undo = iconButton("undo", "Undo", () => model.send({ event: "undo" }));
  const redo = iconButton("redo", "Redo", () => model.send({ event: "redo" }));
  const save = button("● Save", () => download({ what: "project" }), { class: "pq-bench-item" });
  drafts.follow(() => {
    save.toggleAttribute("data-alarm", Boolean(drafts.refusal));
    const draft = drafts.refusal ? "has no draft" : "has only a draft in this browser";
    save.title = `Your work ${draft}. Download the project`;
  });
  follow(model, "_state", (state) => {
    save.hidden = state.saved !== false;
    title.replaceChildren(html("b", {}, state.title), " ", muted(state.size));
    title.title = title.textContent ?? "";
    // A disabled button would lose the focus, and the workbench its keys.
    setAttributes(undo, {
      "aria-disabled": !state.undo,
      title: `Undo (Ctrl+Z). ${state.undo ?? ""}`,
    });
    setAttributes(redo, {
      "aria-disabled": !state.redo,
      title: `Redo (Ctrl+Y). ${state.redo ?? ""}`,
    });
  });
  const before = [
    fileMenu(bench, download).element,
    readingButton(bench),
    ...[methodMenu, orderMenu, pairsMenu, colorMenu].map((menu) => menu(bench).element),
    undo,
    redo,
  ];
  const after = [save, exportMenu(bench, download).element];
  for (const editing of [...before, ...after]) editing.classList.add("pq-needs-python");
  return div(
    "pq-bench-toolbar",
    ...before,
    title,
    ...after,
    pythonMenu(bench).element,
    iconButton("expand", "Fill the window", toggleExpanded),
    iconButton("shrink", "Back to the page", toggleExpanded),
  );
}
