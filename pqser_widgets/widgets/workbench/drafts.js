// @ts-check
// Unsaved work, kept in this browser's own database and offered back. See project/_draft.py.

import { button, html } from "../_shared/dom.js";
import { follow } from "../_shared/model.js";
import { div, muted } from "./actions.js";
import { upload } from "./upload.js";

/** @import { Model } from "../_shared/model.js" */

/**
 * @typedef {object} Draft
 * @property {string} key Stands for one table in one workbench.
 * @property {string} title
 * @property {string} fingerprint Of the data.
 * @property {string} dataKey Under which the rest of the project file is stored.
 * @property {string} choices The start of the project file.
 * @property {number} time
 */

const DATABASE = "pqser-drafts";
const STORES = ["drafts", "data"];

/**
 * Run one transaction, and give what `use` has asked for once all of it is on disk.
 * @template T
 * @param {IDBTransactionMode} mode
 * @param {(drafts: IDBObjectStore, data: IDBObjectStore) => IDBRequest<T> | void} use
 * @returns {Promise<T>}
 */
function transact(mode, use) {
  return new Promise((resolve, reject) => {
    const opening = indexedDB.open(DATABASE, 1);
    opening.onupgradeneeded = () => STORES.map((name) => opening.result.createObjectStore(name));
    opening.onerror = () => reject(opening.error);
    opening.onsuccess = () => {
      try {
        const transaction = opening.result.transaction(STORES, mode);
        const [drafts, data] = STORES.map((name) => transaction.objectStore(name));
        const request = use(drafts, data);
        transaction.oncomplete = () => resolve(/** @type {T} */ (request?.result));
        transaction.onabort = () => reject(transaction.error);
      } catch (error) {
        reject(error);
      }
      opening.result.close();
    };
  });
}

/** Delete these drafts, and the data that no other draft needs. @param {string[]} keys */
const remove = (keys) =>
  transact("readwrite", (drafts, data) => {
    const all = drafts.getAll();
    all.onsuccess = () => {
      const staying = all.result.filter((draft) => !keys.includes(draft.key));
      for (const { key, dataKey } of all.result.filter((draft) => !staying.includes(draft))) {
        drafts.delete(key);
        if (!staying.some((draft) => draft.dataKey === dataKey)) data.delete(dataKey);
      }
    };
  });

/** Keeps the draft of one workbench up to date, and knows those of earlier ones. */
export class Drafts {
  /** @type {Draft[]} The newest first. */
  all = [];
  /** Why the unsaved work has no draft; "" if it has one, or there is none. */
  refusal = "";
  /** @type {(() => void)[]} */
  #listeners = [];
  /** @type {Promise<unknown>} Each change waits for the one before. */
  #queue = Promise.resolve();
  #written = "";
  #asked = "";
  #model;

  /** @param {Model} model @param {AbortSignal} signal */
  constructor(model, signal) {
    this.#model = model;
    if (!model.hasPython) return;
    follow(model, "_draft", () => this.#change(() => this.#write()));
    model.on("msg:custom", ({ dataKey }, [content] = []) => {
      if (dataKey) this.#change(() => this.#write(dataKey, new Blob([content])));
    });
    const warn = (/** @type {Event} */ event) => this.refusal && event.preventDefault();
    addEventListener("beforeunload", warn, { signal });
  }

  /** Those that hold other work than is on show. */
  get earlier() {
    const { key, supersedes } = this.#model.get("_draft");
    return this.all.filter((draft) => draft.key !== key && draft.key !== supersedes);
  }

  /** @param {() => void} listener */
  follow(listener) {
    this.#listeners.push(listener);
    listener();
  }

  /** @param {Draft[]} drafts */
  delete(drafts) {
    this.#change(() => remove(drafts.map((draft) => draft.key)));
  }

  /** @param {Draft} draft */
  async restore({ key, title, fingerprint, dataKey, choices }) {
    const data = await transact("readonly", (_, store) => store.get(dataKey));
    if (!data) return this.#change(async () => {}); // another tab has deleted it meanwhile
    await upload(this.#model, new File([choices, data], title), "data", { key, fingerprint });
  }

  /** @param {() => Promise<unknown>} change */
  #change(change) {
    this.#queue = this.#queue.then(async () => {
      const { choices, refusal = "" } = this.#model.get("_draft");
      try {
        await change();
        const all = await transact("readonly", (drafts) => drafts.getAll());
        this.all = all.sort((a, b) => b.time - a.time);
        this.refusal = refusal;
      } catch {
        this.refusal =
          refusal || (choices ? "this browser has no room for it, or allows none" : "");
      }
      for (const listener of this.#listeners) listener();
    });
  }

  /** @param {string} [sentKey] @param {Blob} [sent] The data, if Python has just sent them. */
  async #write(sentKey, sent) {
    const { key, title, fingerprint, dataKey, choices, refusal, supersedes } =
      this.#model.get("_draft");
    if (!key || refusal || this.#written === key + choices) return;
    if (choices) {
      const data = sentKey === dataKey ? sent : undefined;
      if (!data && !(await transact("readonly", (_, store) => store.count(dataKey)))) {
        if (this.#asked !== dataKey) this.#model.send({ event: "draft_data", key: dataKey });
        this.#asked = dataKey;
        return;
      }
      this.#asked = "";
      await transact("readwrite", (drafts, store) => {
        if (data) store.put(data, dataKey);
        drafts.put({ key, title, fingerprint, dataKey, choices, time: Date.now() }, key);
      });
    }
    await remove([...(choices ? [] : [key]), ...(supersedes === key ? [] : [supersedes])]);
    this.#written = key + choices;
  }
}

/** A draft, with its buttons. @param {Drafts} drafts @param {Draft} draft @param {string} words */
export function offer(drafts, draft, words = draft.title) {
  const when = new Date(draft.time).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });
  return div(
    "pq-bench-draft",
    html("span", { title: words }, words),
    muted(when),
    button("Restore", () => drafts.restore(draft), { class: "pq-button pq-bench-action" }),
    button("×", () => drafts.delete([draft]), {
      class: "pq-bench-icon",
      title: `Delete the draft of ${draft.title}`,
    }),
  );
}
