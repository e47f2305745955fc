// @ts-check
// A widget's model in a page that has no Python: see _offline.py.

/** @import { Model, StandIn } from "./model.js" */

const BYTES = "\0bytes";

/** Read what `encode` of _offline.py wrote. @param {string} text */
function decode(text) {
  return JSON.parse(text, (_, value) => {
    if (typeof value?.[BYTES] !== "string") return value;
    return new DataView(Uint8Array.from(atob(value[BYTES]), (byte) => byte.charCodeAt(0)).buffer);
  });
}

/** The traits that have been changed in the page, which all views of a widget share. */
class Changes {
  /** @type {Map<string, unknown>} */
  values = new Map();
  /** @type {Map<string, Set<() => void>>} */
  #listeners = new Map();

  /** @param {string} event */
  listeners(event) {
    if (!this.#listeners.has(event)) this.#listeners.set(event, new Set());
    return /** @type {Set<() => void>} */ (this.#listeners.get(event));
  }

  /** @param {Record<string, unknown>} traits */
  update(traits) {
    const changed = Object.keys(traits).filter((name) => this.values.get(name) !== traits[name]);
    for (const name of changed) this.values.set(name, traits[name]);
    for (const name of changed) {
      for (const listener of [...this.listeners(`change:${name}`)]) listener();
    }
  }
}

/** @param {string} id @returns {Changes} */
function changesOf(id) {
  // On the page, since the widgets of one box have different bundles.
  const page = /** @type {any} */ (globalThis);
  const all = (page.pqserChanges ??= new Map());
  if (!all.has(id)) all.set(id, new Changes());
  return all.get(id);
}

/**
 * A model whose messages go to the script's stand-in for Python.
 * @param {{get: (name: string) => any}} saved The host's model.
 * @param {StandIn} [standIn]
 * @returns {Model}
 */
export function offlineModel(saved, standIn) {
  const changes = changesOf(saved.get("_own_id"));
  // `to_html` has all traits as text, and other pages only what is added for them.
  const traits = decode(saved.get("_exported") ?? "{}");
  traits._offline ??= decode(saved.get("_offline") || "{}");

  /** @param {any} message */
  function receive({ event, edition: _, receipt, ...details }) {
    try {
      if (event in handlers) model.update({ _error: "" });
      handlers[event]?.(details);
    } catch (error) {
      model.update({ _error: error instanceof Error ? error.message : String(error) });
    }
    if (receipt) model.update({ _receipts: [receipt] });
  }

  /** @type {Model} */
  const model = {
    hasPython: false,
    get(name) {
      if (changes.values.has(name)) return changes.values.get(name);
      return name in traits ? traits[name] : saved.get(name);
    },
    set: (name, value) => changes.update({ [name]: value }),
    update: (traits) => changes.update(traits),
    other: changesOf,
    save_changes() {},
    on: (event, listener) => changes.listeners(event).add(listener),
    off: (event, listener) => listener && changes.listeners(event).delete(listener),
    // Later, as Python would: the caller may have yet to note what it has asked for.
    send: (message) => queueMicrotask(() => receive(message)),
  };
  const handlers = standIn?.(model) ?? {};
  return model;
}
