// @ts-check
// What stands beside the tree: the five steps with their code, or the orders compared.

import { treeOf } from "./growing.js";
import { conflicts, firstPlaces, shuffled, twoSum } from "./orders.js";
import { classes, part } from "./patch.js";
import { number } from "./scene.js";

/** @import { Actions } from "./actions.js" */
/** @import { Shown } from "./playground.js" */
/** @import { Moment } from "./scene.js" */

const TWO_SUM =
  "Each pair's similarity times the square of its distance, added up. Lower is better.";
const CONFLICTS =
  "How often a unit is more like a farther unit than a nearer one on the same side. " +
  "A perfect order has none.";

/**
 * The five steps at this node, and the lines of `textbook_sort` for the one on show.
 * @param {Moment} moment
 * @param {Actions} actions
 */
export function listing({ scene, step }, actions) {
  const tabs = scene.listing.map(([title], k) => {
    const index = scene.steps.findIndex((s) => s.block === step.block && s.number === k + 1);
    const attributes = { disabled: index < 0, "aria-pressed": step.number === k + 1, title };
    return part(
      "button",
      { ...attributes, onclick: () => actions.go(index) },
      step.number === k + 1 ? `${k + 1} ${title}` : `${k + 1}`,
    );
  });
  const lines = scene.listing[(step.number ?? 1) - 1][1].map((line) =>
    part("div", { class: classes(line.trim() === step.code && "pq-line") }, line),
  );
  return [
    part("div", { key: "tabs", class: "pq-tabs" }, ...tabs, part("code", {}, "textbook_sort")),
    part("div", { key: "code", class: "pq-code" }, ...lines),
  ];
}

/** Whether any order is perfect, and what the tree has to do with it. @param {Moment} moment */
function perfection({ scene, obstruction }, /** @type {Actions} */ actions) {
  const said = (/** @type {string} */ main, /** @type {string} */ rest) => [
    part("strong", {}, main),
    part("span", {}, ` ${rest}`),
  ];
  if (scene.perfection === "exactly") {
    return said("A perfect order exists.", "The tree holds all of them, and no other.");
  }
  if (scene.perfection === "others") {
    return said(
      "A perfect order exists,",
      "but at this tau the tree is not just the perfect ones.",
    );
  }
  const units = [...obstruction];
  const proof = part(
    "button",
    { class: "pq-proof", title: "Select them", onclick: () => actions.select(units) },
    `these ${units.length} units`,
  );
  if (!units.length) return said("No order is perfect.", "");
  return [...said("No order is perfect:", "even "), proof, part("span", {}, " alone have none.")];
}

/**
 * The student's order beside the sort's.
 * @param {Moment} moment
 * @param {Shown} shown
 * @param {Actions} actions
 */
export function comparison(moment, shown, actions) {
  const { scene, state } = moment;
  const undecided = scene.blocks.some((block) => block.node === "M");
  const admitted = firstPlaces(treeOf(scene), state.order) !== null;
  const count = conflicts(scene.similarity, state.order).length;
  /** @type {(text: string, attributes?: object) => import("./patch.js").Part} */
  const cell = (text, attributes = {}) => part("td", { ...attributes }, text);
  /** @type {(text: string, title: string, order: () => number[]) => import("./patch.js").Part} */
  const offer = (text, title, order) =>
    part(
      "td",
      {},
      part("button", { class: "pq-button", title, onclick: () => actions.order(order()) }, text),
    );
  const marking = part(
    "button",
    {
      class: "pq-marking",
      title: `${CONFLICTS} Click to mark them in F.`,
      "aria-pressed": state.marksConflicts,
      onclick: () => actions.set({ marksConflicts: !state.marksConflicts }),
    },
    "Conflicts",
  );
  const heads = [part("th"), part("th", { title: TWO_SUM }, "2-SUM"), part("th", {}, marking)];
  const own = [
    part("th", { scope: "row" }, "Your order"),
    cell(number(twoSum(scene.similarity, state.order), 6)),
    cell(String(count), { class: classes(!count && "pq-good") }),
    // An M-node counts every order of its units, though the Fiedler vectors give only some.
    cell(admitted ? (undecided ? "undecided" : "yes") : "no", {
      class: classes(admitted && !undecided && "pq-good"),
    }),
    offer("Shuffle", "Put the rows in a random order", () => shuffled(state.order)),
  ];
  const sorted = undecided
    ? [cell("undecided at the M-node", { colspan: 4, class: "pq-muted pq-across" })]
    : [
        cell(number(scene.twoSum, 6)),
        cell(String(scene.conflicts)),
        cell("yes"),
        offer("Take it", "Put the rows in the sort's order", () => scene.steps.at(-1)?.order ?? []),
      ];
  return [
    part("p", { key: "perfection" }, ...perfection(moment, actions)),
    part(
      "table",
      { key: "orders" },
      part("tr", {}, ...heads, part("th", {}, "In the tree")),
      part("tr", { class: "pq-own" }, ...own),
      part("tr", { class: "pq-sorted" }, part("th", { scope: "row" }, "The sort's"), ...sorted),
    ),
    undecided && pointerToInspector(shown),
  ];
}

/** @param {Shown} shown */
export function pointerToInspector({ inspector }) {
  return part(
    "p",
    { key: "inspector", class: "pq-to-inspector" },
    part("span", {}, "The M-node's orders: "),
    part("code", {}, inspector),
  );
}
