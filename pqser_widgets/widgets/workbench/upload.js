// @ts-check
// Sending a file to Python: see _upload.py.

import { html } from "../_shared/dom.js";

/** @import { Model } from "../_shared/model.js" */

const PIECE = 2 ** 20; // bytes; Jupyter's server refuses messages over 10 MB

/**
 * @param {Model} model
 * @param {File} file
 * @param {"data" | "pairs"} holds
 * @param {{key: string, fingerprint: string}} [draft] That the file was made from.
 */
export async function upload(model, file, holds, draft) {
  const { name, size } = file;
  // Past the limit, the size alone is enough for Python to say so.
  const sent = size > model.get("_offers").limit ? 0 : size;
  for (let offset = 0; offset === 0 || offset < sent; offset += PIECE) {
    const pieces = sent ? [await file.slice(offset, offset + PIECE).arrayBuffer()] : [];
    model.send({ event: "upload", holds, name, size, offset, draft }, undefined, pieces);
  }
}

/**
 * A hidden input, which uploads the file chosen after its `click()`.
 * @param {Model} model
 * @param {"data" | "pairs"} holds
 */
export function fileInput(model, holds) {
  const input = html("input", { type: "file", hidden: true, "data-holds": holds });
  input.onchange = async () => {
    if (input.files?.length) await upload(model, input.files[0], holds);
    input.value = ""; // so that the same file, once corrected, can be chosen again
  };
  return input;
}
