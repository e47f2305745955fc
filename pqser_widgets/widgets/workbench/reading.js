// @ts-check
// Reading: the sheet as it was read, and beside it what the reader has to say.

import { button, html } from "../_shared/dom.js";
import { follow } from "../_shared/model.js";
import { sheetView } from "../reading/sheet.js";
import { div, sentence } from "./actions.js";
import { control, followForm } from "./form.js";

/** @import { Model } from "../_shared/model.js" */
/** @import { ActionButton } from "./actions.js" */
/** @import { Field, Send } from "./form.js" */

/**
 * @param {Model} model
 * @param {Send} send
 * @param {ActionButton} actionButton
 */
export function reading(model, send, actionButton) {
  const sheet = sheetView({
    change: (gesture) => send("point", { gesture }),
    page: (corner) => send("page", { corner }),
    set: (name, value) => send("set", { name, value }),
  });
  const [lead, messages] = [div("pq-bench-headline"), div("pq-bench-messages")];
  const [common, rare] = [div("pq-bench-fields"), div("pq-bench-fields")];
  const more = html("details", {}, html("summary", {}, "More ways to read it"), rare);
  const done = button("Done", () => send("reading", { is_open: false }));
  const left = div("pq-bench-sheet", sheet.element);
  const right = div("pq-bench-notes", div("pq-bench-lead", lead, done), messages, common, more);
  const root = div("pq-bench-reading pq-needs-python", left, right);
  root.role = "group";
  root.ariaLabel = "Reading";

  const message = (/** @type {any} */ { parts, kind }) =>
    html(
      "div",
      {
        class: kind === "error" ? "pq-error" : "",
        "data-kind": kind,
        role: kind === "error" && "alert",
      },
      ...sentence(parts, actionButton),
    );

  follow(model, "_reading", (state) => {
    root.hidden = !state.title;
    if (root.hidden) return;
    const hasEarlier = Boolean(model.get("_state").title);
    lead.textContent = state.failed ? "Not read yet" : "How it was read";
    done.textContent = state.failed
      ? hasEarlier
        ? "Back to the earlier result"
        : "Cancel"
      : "Done";
    done.classList.toggle("pq-bench-primary", !state.failed);
    messages.replaceChildren(...state.messages.map(message));
    left.hidden = !state.sheet;
    if (state.sheet) sheet.show(state.sheet);
  });
  followForm(model, "_reading", (/** @type {{fields?: Field[]}} */ { fields = [] }) => {
    const drawn = (/** @type {boolean} */ isRare) =>
      fields.filter((each) => Boolean(each.more) === isRare).map((each) => control(each, send));
    common.replaceChildren(...drawn(false));
    rare.replaceChildren(...drawn(true));
    more.hidden = !rare.children.length;
  });
  return root;
}
