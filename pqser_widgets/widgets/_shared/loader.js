// @ts-check
// Every widget's `_esm`. It is sent with each model, and anywidget gives it 2 s to load, so it is
// short and awaits nothing. The widget's real modules are linked once a page; see _assets.py.

const PATIENCE = 1000; // ms

const page = /** @type {any} */ (globalThis);

/**
 * The bundle, from the model that holds it. A page that lacks that model, as in VS Code after a
 * reload, asks Python.
 * @param {any} model
 */
function bundleOf(model) {
  const source = model.get("_source");
  if (typeof source !== "string") return source;
  return new Promise((resolve) => {
    const hear = (/** @type {any} */ message) => message.bundle && resolve(message.bundle);
    const ask = () => {
      clearTimeout(timer);
      model.on("msg:custom", hear);
      model.send({ event: "bundle" });
    };
    const timer = setTimeout(ask, PATIENCE);
    const fromLibrary = async () => {
      const library = await model.widget_manager.get_model(source.replace("IPY_MODEL_", ""));
      resolve(library.get("bundle"));
      clearTimeout(timer);
    };
    fromLibrary().catch(ask);
  });
}

/** @param {any} bundle */
async function link(bundle) {
  // A module that is loaded from a blob cannot resolve relative imports.
  const urls = new Map();
  for (const [path, text] of /** @type {string[][]} */ (bundle.modules)) {
    const linked = text.replace(/from "pq:(.+?)"/g, (_, name) => `from "${urls.get(name)}"`);
    urls.set(path, URL.createObjectURL(new Blob([linked], { type: "text/javascript" })));
  }
  const paths = ["_shared/mount.js", bundle.script];
  const [shared, own] = await Promise.all(paths.map((path) => import(urls.get(path))));
  urls.forEach(URL.revokeObjectURL);
  return { ...shared, script: own.default, styles: bundle.styles };
}

/** @param {any} model */
async function linkOnce(model) {
  const key = `pqser-${model.get("_bundle_key")}`;
  // Each model looks for itself, since the first may be of a kernel that will never answer.
  const bundle = page[key] ?? (await bundleOf(model));
  return (page[key] ??= link(bundle).catch((error) => {
    delete page[key];
    throw error;
  }));
}

/** @param {{model: any}} context */
function initialize({ model }) {
  linkOnce(model).then((/** @type {any} */ { redrawLostOutputs }) => redrawLostOutputs(model));
}

/** @param {{model: any, el: HTMLElement}} context */
function render(context) {
  let removed = false;
  const mounted = linkOnce(context.model)
    .then(
      (/** @type {any} */ { mount, script, styles }) => removed || mount(context, script, styles),
    )
    .catch((/** @type {Error} */ error) => {
      context.el.textContent = `The widget could not be drawn (${error}). Run its cell again.`;
      throw error;
    });
  return () => {
    removed = true;
    mounted.then((/** @type {any} */ unmount) => unmount?.call?.());
  };
}

export default { initialize, render };
