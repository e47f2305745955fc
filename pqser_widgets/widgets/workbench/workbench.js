// @ts-check
// All of the workbench but the matrix and the open view. Python words everything: see _controls.py.

import { button, html } from "../_shared/dom.js";
import { follow, progressBar } from "../_shared/model.js";
import { Requests } from "../_shared/requests.js";
import { actionButtons, div, muted, sentence } from "./actions.js";
import { manage, toggleExpanded } from "./box.js";
import { Drafts, offer } from "./drafts.js";
import { Menus } from "./menus.js";
import { reading } from "./reading.js";
import { toolbar } from "./toolbar.js";
import { fileInput } from "./upload.js";
import { tabs, verdict } from "./verdict.js";

/** @import { Context, Model } from "../_shared/model.js" */
/** @import { ActionButton } from "./actions.js" */
/** @import { Bench } from "./toolbar.js" */

const WITHOUT_PYTHON = "Editing needs Python: run this notebook to change the result.";
const OFFERED_DRAFTS = 3; // on the first screen

/** What is on show until there are data. @param {Bench} bench */
function welcome({ model, drafts, chooseFile }) {
  /** @type {string[]} */
  const examples = model.get("_offers").examples;
  const example = (/** @type {string} */ title, /** @type {number} */ number) =>
    button(title, () => model.send({ event: "example", number }));
  const unsaved = div("pq-bench-unsaved");
  drafts.follow(() => {
    const offers = drafts.earlier.slice(0, OFFERED_DRAFTS).map((draft) => offer(drafts, draft));
    unsaved.hidden = !offers.length;
    unsaved.replaceChildren(html("b", {}, "Unsaved work, kept in this browser"), ...offers);
  });
  return div(
    "pq-bench-welcome",
    div("pq-title", "Put your units in order"),
    div(
      "",
      "Bring an Excel or CSV file with a row for each unit (a grave, a site, a sample) and a " +
        "column for each type or measurement, or a matrix that compares the units. To go on with " +
        "earlier work, open the project (.pqser) that you saved.",
    ),
    unsaved,
    div(
      "pq-bench-row pq-needs-python",
      button("Open a table or a project…", chooseFile, { class: "pq-button pq-bench-primary" }),
      muted("or drop the file here"),
    ),
    div("pq-bench-row pq-needs-python", muted("Or try an example:"), ...examples.map(example)),
    div("pq-muted pq-without-python", "The workbench needs Python: run this notebook to use it."),
  );
}

/** Offers back earlier work on these data, or warns that there is no draft. @param {Bench} bench */
function draftNotice({ model, drafts }) {
  const notice = html("div", { class: "pq-bench-offer", role: "status" });
  drafts.follow(() => {
    const { title, fingerprint, choices } = model.get("_draft");
    const isOfSameData = (/** @type {any} */ draft) =>
      draft.fingerprint === fingerprint || draft.title === title;
    const earlier = choices || !title ? undefined : drafts.earlier.find(isOfSameData);
    notice.hidden = !(earlier || drafts.refusal);
    if (drafts.refusal)
      notice.replaceChildren(`Save your work. No draft is kept: ${drafts.refusal}.`);
    else if (earlier) notice.replaceChildren(offer(drafts, earlier, "Unsaved work on these data"));
  });
  return notice;
}

/**
 * The row under the toolbar: what can be done with the selection, and what the last change did.
 * @param {Bench} bench
 * @param {ActionButton} actionButton
 */
function statusBar(bench, actionButton) {
  const { model } = bench;
  const selection = div("pq-bench-selection pq-needs-python");
  const change = html("div", { class: "pq-bench-change", role: "status" });
  follow(model, "_selection", ({ words, detail, actions = [] }) => {
    if (!words) {
      selection.replaceChildren(
        muted("Click a name; Ctrl+click adds. Drag or Alt+↑↓ moves a row."),
      );
      return;
    }
    const clear = button("×", () => model.send({ event: "select" }), {
      class: "pq-bench-icon",
      title: "Select nothing (Esc)",
    });
    selection.replaceChildren(
      html("span", { title: words }, html("b", {}, words), detail && muted(` ${detail}`)),
      ...actions.map(actionButton),
      clear,
    );
  });
  follow(model, "_state", (state) => {
    change.textContent = state.change || (state.read ?? []).join(" ");
    change.title = change.textContent ?? "";
  });
  const excuse = div("pq-muted pq-without-python pq-bench-static", WITHOUT_PYTHON);
  return div("pq-bench-status", selection, excuse, progressBar(model), change, draftNotice(bench));
}

/**
 * The last action's error, with its advice, or a question with its answers.
 * @param {Model} model
 * @param {ActionButton} actionButton
 */
function errorNotice(model, actionButton) {
  const notice = html("div", { class: "pq-error pq-bench-error", role: "alert" });
  const dismiss = () => model.send({ event: "dismiss" });
  follow(model, "_error", (message) => {
    const { parts = [], answers = [] } = model.get("_error_words");
    const close = button("×", dismiss, { class: "pq-bench-icon", title: "Dismiss" });
    const row = answers.length > 0 && div("pq-bench-row", ...answers.map(actionButton));
    const words = div("", ...sentence(parts, actionButton), row);
    notice.replaceChildren(...(message ? [words, close] : []));
  });
  return notice;
}

/** @param {Context} context */
function render({ model, el }) {
  const ended = new AbortController();
  const menus = new Menus();
  const root = div("pq-widget pq-bench-controls");
  const input = fileInput(model, "data");
  const requests = new Requests(model, root);
  /** @type {Bench} */
  const bench = {
    model,
    menus,
    send: (event, details) => requests.sendNow(event, details),
    drafts: new Drafts(model, ended.signal),
    chooseFile: () => input.click(),
  };
  const box = () => /** @type {HTMLElement | null} */ (el.closest(".pq-bench"));

  /** The control to show once Reading has opened. */
  let awaited = "";

  /** Show a menu or a control. One that is in no menu is in Reading. @param {string} name */
  function point(name) {
    const menu = menus.all.get(name);
    if (menu) return menus.open(menu);
    menus.fillNow();
    const target = root.querySelector(`[name="${name}"]`);
    if (!(target instanceof HTMLElement)) {
      if (model.get("_reading").title) return;
      awaited = name;
      return bench.send("reading", { is_open: true });
    }
    menus.reveal(target);
    target.closest("details")?.setAttribute("open", "");
    target.closest(".pq-bench-field")?.classList.add("pq-bench-named");
    target.focus();
  }

  const actionButton = actionButtons(model, point);
  root.append(
    input,
    welcome(bench),
    toolbar(bench, () => toggleExpanded(box() ?? el)),
    statusBar(bench, actionButton),
    verdict(model, menus, actionButton),
    ...tabs(model),
    reading(model, bench.send, actionButton),
    errorNotice(model, actionButton),
  );
  model.on("change:_reading", () => {
    if (awaited) queueMicrotask(point.bind(null, awaited));
    awaited = "";
  });
  root.toggleAttribute("data-waiting", true);
  el.append(root);

  // The view may be drawn before it is put in its box. It gets a size only once it is there.
  const placed = new ResizeObserver(() => {
    const found = box();
    if (!found) return;
    placed.disconnect();
    manage(found, model, menus, ended.signal);
    root.removeAttribute("data-waiting");
  });
  placed.observe(root);
  return () => {
    placed.disconnect();
    ended.abort();
  };
}

export default { render };
