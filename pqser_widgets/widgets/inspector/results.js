// @ts-check
// The sampling experiment and the lists of orders. Where there is room for one only, tabs choose.

import { canvasSlot } from "../_shared/canvas.js";
import { button, html, setAttributes } from "../_shared/dom.js";
import { follow } from "../_shared/model.js";
import { list } from "./list.js";

/** @import { Model } from "../_shared/model.js" */
/** @import { Requests } from "../_shared/requests.js" */

/**
 * @param {Model} model
 * @param {Requests} requests
 * @param {HTMLElement} host Gets the open tab's name, by which the canvas beside it is styled too.
 */
export function results(model, requests, host) {
  /** @param {string} name */
  function field(name) {
    const input = html("input", { type: "number", class: `pq-${name}` });
    const enter = () => {
      const known = input.value === String(model.get("_sampling")[name]);
      if (!known || requests.busy) requests.send(name, { text: input.value });
    };
    input.onchange = enter;
    input.onkeydown = ({ key }) => {
      if (key === "Enter") enter(); // which alone is no change, outside a form
    };
    return input;
  }

  const [samples, seed] = [field("samples"), field("seed")];
  const resample = () => {
    seed.value = String(BigInt(/^\d+$/.test(seed.value) ? seed.value : 0) + 1n);
    requests.send("seed", { text: seed.value });
  };
  const slot = canvasSlot(model, "The lowest eigenvalues, and the orders that sampling finds");
  const settings = html(
    "div",
    { class: "pq-row pq-needs-python" },
    html("label", {}, "Samples", samples),
    html("label", {}, "Seed", seed),
    button("Resample", resample, { title: "Draw with the next seed" }),
  );
  const groups = list("pq-groups", "Orders that score alike", {
    choose: (index) => requests.send("choose_group", { index }),
    fetch: (first) => requests.send("scroll_groups", { first }),
    sort: (column) => requests.send("sort", { column }),
  });
  const members = list("pq-members", "The orders with these scores", {
    choose: (index) => requests.send("choose_member", { index }),
    fetch: (first) => requests.send("scroll_members", { first }),
  });
  const tabs = ["Orders", "Sampling"].map((name) => button(name, () => open(name)));
  const root = html(
    "div",
    { class: "pq-results" },
    html("div", { class: "pq-tabs pq-needs-python" }, ...tabs),
    html("div", { class: "pq-sampling" }, settings, slot.root),
    html("div", { class: "pq-lists pq-needs-python" }, groups.root, members.root),
  );

  /** @param {string} name */
  function open(name) {
    host.dataset.open = name;
    for (const tab of tabs) setAttributes(tab, { "aria-pressed": tab.textContent === name });
  }

  /** @param {boolean} typedToo Whether to overwrite a field in which the user may be typing. */
  function showSettings(typedToo) {
    const values = model.get("_sampling");
    if (typedToo || document.activeElement !== samples) samples.value = values.samples ?? "";
    if (typedToo || document.activeElement !== seed) seed.value = values.seed ?? "";
  }

  open(model.hasPython ? "Orders" : "Sampling");
  follow(model, "_sampling", () => showSettings(true));
  follow(model, "_groups", (stretch) => stretch.rows && groups.show(stretch));
  follow(model, "_members", (stretch) => stretch.rows && members.show(stretch));
  const update = () => showSettings(Boolean(model.get("_error")));
  const close = () => {
    for (const part of [slot, groups, members]) part.close();
  };
  return { root, update, close };
}
