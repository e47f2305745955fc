// @ts-check

import { optional } from "./optional.js";

/** The models that have been checked for a missed deadline. */
const checked = new WeakSet();

/**
 * anywidget 0.11 gives a model 2 s to load. If the page was too busy, its handler of messages
 * fails from then on. Such a model gets the handler of ipywidgets, and asks for what it missed.
 * @param {any} model The model of ipywidgets, which anywidget hides from `render`.
 */
export const recoverFromDeadline = (model) =>
  optional(async () => {
    if (checked.has(model)) return;
    checked.add(model);
    const handle = model._handle_comm_msg.bind(model);
    try {
      await handle({ content: { data: { method: "no such method" } } });
    } catch {
      const inherited = Object.getPrototypeOf(Object.getPrototypeOf(model));
      model.comm.on_msg(inherited._handle_comm_msg.bind(model));
      model.comm.send({ method: "request_state" }, {});
    }
  });
