// @ts-check
// Colours for a canvas, which cannot use the stylesheet's variables by itself.

/**
 * @typedef {number[]} Color Red, green and blue, from 0 to 255.
 * @typedef {"text"|"muted"|"paper"|"border"|"blue"|"red"|"orange"|"green"|"purple"} ColorName
 * @typedef {Record<ColorName, Color> & {font: string}} Theme
 */

const NAMES = ["text", "muted", "paper", "border", "blue", "red", "orange", "green", "purple"];

/** @type {Map<string, Theme>} */
const themes = new Map();

/**
 * The colours in force at an element of a widget. The same theme gives the same object.
 * @param {Element} element
 * @returns {Theme}
 */
export function readTheme(element) {
  const style = getComputedStyle(element);
  const texts = NAMES.map((name) => style.getPropertyValue(`--pq-${name}`));
  const key = `${texts} ${style.fontFamily}`;
  let theme = themes.get(key);
  if (!theme) {
    const paper = style.getPropertyValue("--pq-paper");
    const colors = NAMES.map((name, k) => [name, painted(texts[k], paper)]);
    theme = /** @type {Theme} */ ({ ...Object.fromEntries(colors), font: style.fontFamily });
    themes.set(key, theme);
  }
  return theme;
}

/** What a CSS colour, which may be translucent, looks like on `paper`. */
function painted(/** @type {string} */ color, /** @type {string} */ paper) {
  const g = /** @type {OffscreenCanvasRenderingContext2D} */ (
    new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true })
  );
  for (const layer of [paper, color]) {
    g.fillStyle = layer;
    g.fillRect(0, 0, 1, 1);
  }
  return [...g.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}

// One observer serves all the widgets, and so keeps none of them alive.
new MutationObserver(() => {
  for (const root of document.querySelectorAll("[data-pq-themed]")) {
    root.dispatchEvent(new Event("pq-theme"));
  }
}).observe(document.body, { attributeFilter: ["data-jp-theme-name"] });

/**
 * Call `redraw` when the theme changes. Jupyter says so on the page's body. Elsewhere, the end of a
 * transition of the text's colour tells, but only while the widget is in sight.
 * @param {HTMLElement} root
 * @param {() => void} redraw
 */
export function onThemeChange(root, redraw) {
  root.dataset.pqThemed = "";
  root.addEventListener("pq-theme", () => redraw());
  root.style.transition = "color 1ms";
  root.addEventListener("transitionend", (event) => event.target === root && redraw());
}

export const css = (/** @type {Color} */ [r, g, b], alpha = 1) => `rgb(${r} ${g} ${b} / ${alpha})`;

/** The colour a share `t` of the way from `a` to `b`. */
export const mix = (/** @type {Color} */ a, /** @type {Color} */ b, /** @type {number} */ t) =>
  a.map((value, k) => Math.round(value + t * (b[k] - value)));

/** A signed value's colour, for `t` from 0 to 1 with zero at 0.5: `Scale.colors` of plots/. */
export function signedShade(/** @type {Theme} */ theme, /** @type {number} */ t) {
  const [hue, size] = [t < 0.5 ? theme.red : theme.blue, Math.abs(2 * t - 1)];
  return size < 0.6 ? mix(theme.paper, hue, size / 0.6) : mix(hue, theme.text, 1.75 * (size - 0.6));
}

/** A similarity's colour, for `t` from 0 to 1: `similarity_colors` of plots/_style.py. */
export const shade = (/** @type {Theme} */ { paper, blue, text }, /** @type {number} */ t) =>
  t < 0.6 ? mix(paper, blue, 0.1 + 1.5 * t) : mix(blue, text, 1.75 * (t - 0.6));
