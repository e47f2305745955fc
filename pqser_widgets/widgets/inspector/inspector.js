// @ts-check
// FiedlerInspector: see _view.py.

import { newMenu, showMenu } from "../_shared/canvas.js";
import { button, html } from "../_shared/dom.js";
import { errorBanner, follow } from "../_shared/model.js";
import { Requests } from "../_shared/requests.js";
import { results } from "./results.js";
import { standIn } from "./stand_in.js";
import { steering } from "./steering.js";

/** @import { Context } from "../_shared/model.js" */

/** @param {Context} context */
function render({ model, el }) {
  const root = html("div", { class: "pq-inspector-view" });
  const requests = new Requests(model, el, () => {
    for (const part of parts) part.update();
  });
  const parts = [steering(model, requests), results(model, requests, el)];
  const headline = html("span", { class: "pq-headline", role: "status" });
  const why = html("span");
  const offer = button("", () => requests.send("count_ties"));
  offer.classList.add("pq-needs-python");
  const [sentence, notes] = [html("span"), html("span", { class: "pq-muted" })];
  const blocks = newMenu("Block", (index) => requests.send("block", { index }));
  blocks.classList.add("pq-needs-python");
  const title = html("span", { class: "pq-title" }, "Fiedler inspector");
  const doubts = html("div", { class: "pq-reading-doubts" });
  root.append(
    html("div", { class: "pq-row pq-heading" }, title, headline, blocks),
    html("div", { class: "pq-sentence pq-why" }, why, " ", offer),
    doubts,
    html("div", { class: "pq-sentence" }, sentence, " ", notes),
    errorBanner(model),
    ...parts.map((part) => part.root),
  );
  el.append(root);

  follow(model, "_words", (words) => {
    [headline.textContent, why.textContent] = [words.headline ?? "", words.ties ?? ""];
    [offer.textContent, offer.hidden] = [words.offer, !words.offer];
    [sentence.textContent, notes.textContent] = [words.sentence, words.notes];
  });
  follow(model, "_doubts", (text) => (doubts.textContent = text));
  follow(model, "_blocks", (given) => given.options && showMenu(blocks, given));
  follow(model, "_scene", ({ dimension }) => {
    for (const part of parts) part.root.hidden = !dimension;
    el.classList.toggle("pq-no-space", !dimension);
    parts[0].update();
  });
  model.on("change:_aim", parts[0].update);
  model.on("change:_error", parts[1].update);
  return () => {
    for (const part of [requests, ...parts]) part.close();
  };
}

export default { render, standIn };
