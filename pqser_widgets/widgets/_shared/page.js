// @ts-check
// The host in a file that `to_html` wrote: see _offline.py. It imports nothing.

/** Say which theme is on, in the words of JupyterLab, to which the widgets listen. */
function followTheme() {
  const dark = matchMedia("(prefers-color-scheme: dark)");
  const tell = () => {
    document.body.dataset.jpThemeLight = String(!dark.matches);
    document.body.dataset.jpThemeName = dark.matches ? "dark" : "light";
  };
  dark.addEventListener("change", tell);
  tell();
}

async function unpack() {
  const text = document.querySelector('script[type="application/gzip"]')?.textContent ?? "";
  const packed = new Blob([Uint8Array.from(atob(text), (byte) => byte.charCodeAt(0))]);
  return new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

/**
 * @param {HTMLElement} parent
 * @param {any} widget A box with `children`, or else the traits of a widget with a script.
 * @param {(context: object) => unknown} render
 */
function draw(parent, widget, render) {
  const el = parent.appendChild(document.createElement("div"));
  el.classList.add(...widget.classes);
  if (widget.children) for (const child of widget.children) draw(el, child, render);
  else render({ model: { get: (/** @type {string} */ name) => widget[name] }, el });
}

/** A page that holds this one in a frame may want to fit the frame to it. */
function tellHeight() {
  const tell = () => parent.postMessage({ pqserHeight: document.body.offsetHeight }, "*");
  if (parent !== window) new ResizeObserver(tell).observe(document.body);
}

followTheme();
tellHeight();
const { loader, widget } = await unpack();
const url = URL.createObjectURL(new Blob([loader], { type: "text/javascript" }));
draw(document.body, widget, (await import(url)).default.render);

export {};
