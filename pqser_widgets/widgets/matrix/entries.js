// @ts-check
// Paints the entries of the matrix. Python has done the binning and the battleships' geometry.

import { css, shade, signedShade } from "../_shared/shades.js";
import { scales } from "./layout.js";

/** @import { Theme } from "../_shared/shades.js" */
/** @import { Tile } from "./data.js" */
/** @import { Box, Scene } from "./layout.js" */
/** @typedef {CanvasRenderingContext2D} Context */

export const ROOMY = 4.5; // a cell of this many pixels is drawn as a shape

/** @param {Context} g @param {Scene} scene */
export function paintEntries(g, scene) {
  const { tile, whole } = scene.matrix;
  const { x, y } = scales(scene);
  const [top, bottom, left, right] = tile.window;
  const covered = scene.view.every((edge, k) =>
    k % 2 ? edge <= tile.window[k] + 1e-6 : edge >= tile.window[k] - 1e-6,
  );
  if (!covered) {
    paintTile(g, scene, whole);
    g.clearRect(x(left), y(top), x(right) - x(left), y(bottom) - y(top));
  }
  paintTile(g, scene, tile);
}

/**
 * Call `draw` for each mark in sight.
 * @param {Scene} scene
 * @param {Tile} tile
 * @param {Uint16Array} levels
 * @param {(level: number, x: number, y: number, width: number, height: number) => void} draw
 */
function eachMark(scene, tile, levels, draw) {
  const { x, y } = scales(scene);
  const [top, bottom, left, right] = tile.window;
  const [down, across] = tile.step;
  const firstRow = Math.max(0, Math.floor((scene.view[0] - top) / down));
  const firstColumn = Math.max(0, Math.floor((scene.view[2] - left) / across));
  for (let i = firstRow; i < tile.shape[0]; i++) {
    const row = top + i * down;
    if (row >= scene.view[1]) break;
    const [y0, y1] = [y(row), y(Math.min(row + down, bottom))];
    for (let j = firstColumn; j < tile.shape[1] && left + j * across < scene.view[3]; j++) {
      const level = levels[i * tile.shape[1] + j];
      if (!level) continue;
      const [x0, x1] = [x(left + j * across), x(Math.min(left + (j + 1) * across, right))];
      draw((level - 1) / 65534, x0, y0, x1 - x0, y1 - y0);
    }
  }
}

/** @param {Context} g @param {Scene} scene @param {Tile} tile */
function paintTile(g, scene, tile) {
  const { spec, theme, view } = scene;
  const { box } = scene.layout;
  const { x, y, rowHeight } = scales(scene);
  const tall = rowHeight * tile.step[0];
  const roomy = Math.min(tall, (box.width / (view[3] - view[2])) * tile.step[1]) >= ROOMY;
  const [top, , left] = tile.window;
  const area = {
    x: x(left),
    y: y(top),
    width: x(left + tile.shape[1] * tile.step[1]) - x(left),
    height: tile.shape[0] * tall,
  };
  if (spec.style === "battleship") {
    g.fillStyle = css(theme.border, 0.6);
    for (let j = left; j < tile.window[3]; j++) {
      g.fillRect(x(j + 0.5) - 0.25, box.y, 0.5, box.height);
    }
    g.fillStyle = css(theme.blue);
    g.beginPath(); // one path, so that thin rows leave no seams
    const gap = tall >= ROOMY ? 0.07 * tall : 0;
    eachMark(scene, tile, tile.level, (level, x0, y0, width, height) => {
      const bar = Math.max(level * width, 1);
      g.rect(x0 + (width - bar) / 2, y0 + gap, bar, height - 2 * gap);
    });
    g.fill();
  } else if (spec.style === "spy" && roomy) {
    g.fillStyle = css(theme.blue);
    eachMark(scene, tile, tile.level, (level, x0, y0, width, height) => {
      g.globalAlpha = level;
      const gap = 0.09 * Math.min(width, height);
      g.fillRect(x0 + gap, y0 + gap, width - 2 * gap, height - 2 * gap);
    });
    g.globalAlpha = 1;
  } else {
    stretch(g, bitmapOf(tile, tile.level, spec.style, scene), area);
  }
  if (tile.excess && roomy) {
    g.fillStyle = css(theme.red);
    g.strokeStyle = css(theme.paper);
    eachMark(scene, tile, tile.excess, (level, x0, y0, width, height) => {
      const side = (0.26 + 0.44 * Math.sqrt(level)) * Math.min(width, height);
      const [x1, y1] = [x0 + (width - side) / 2, y0 + (height - side) / 2];
      if (side > 4) g.strokeRect(x1, y1, side, side);
      g.fillRect(x1, y1, side, side);
    });
  } else if (tile.excess) {
    stretch(g, bitmapOf(tile, tile.excess, "excess", scene), area);
  }
}

/** A heat map's red, green and blue for a level. @param {Theme} theme @param {number} level @param {any} spec */
export function heatColor(theme, level, { cmap, signed }) {
  if (!cmap) return (signed ? signedShade : shade)(theme, level);
  const color = cmap[Math.round(level * (cmap.length - 1))];
  return [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
}

/** @type {Record<string, (theme: Theme, level: number, spec: any) => number[]>} With opacity. */
const COLORS = {
  spy: (theme, level) => [...theme.blue, 255 * level],
  heatmap: (theme, level, spec) => [...heatColor(theme, level, spec), 255],
  battleship: (theme, level) => [...theme.blue, 255 * (0.3 + 0.7 * Math.sqrt(level))],
  excess: (theme, level) => [...theme.red, 255 * (0.15 + 0.85 * level)],
};

/** @type {WeakMap<Uint16Array, {theme: Theme, cmap: string, image: OffscreenCanvas}>} */
const bitmaps = new WeakMap();

const contextOf = (/** @type {OffscreenCanvas} */ canvas) =>
  /** @type {OffscreenCanvasRenderingContext2D} */ (canvas.getContext("2d"));

/**
 * A pixel for each mark.
 * @param {Tile} tile
 * @param {Uint16Array} levels
 * @param {string} style One of `COLORS`, and always the same for these `levels`.
 * @param {Scene} scene
 */
export function bitmapOf({ shape: [height, width] }, levels, style, { theme, spec }) {
  const [kept, cmap] = [bitmaps.get(levels), `${spec.cmap}`];
  if (kept?.theme === theme && kept.cmap === cmap) return kept.image;
  const colors = new Uint8Array(4 * 256);
  for (let k = 0; k < 256; k++) colors.set(COLORS[style](theme, k / 255, spec), 4 * k);
  const table = new Uint32Array(colors.buffer);
  const pixels = new Uint32Array(levels.length);
  // The user's colours need not fade into the page, so there a zero has the lowest of them.
  if (style === "heatmap" && spec.cmap) pixels.fill(table[0]);
  for (let k = 0; k < levels.length; k++) if (levels[k]) pixels[k] = table[levels[k] >> 8];
  const image = new OffscreenCanvas(width, height);
  const data = new ImageData(new Uint8ClampedArray(pixels.buffer), width, height);
  contextOf(image).putImageData(data, 0, 0);
  bitmaps.set(levels, { theme, cmap, image });
  return image;
}

/** @type {WeakMap<OffscreenCanvas, OffscreenCanvas>} */
const shrunk = new WeakMap();

/** Draw a bitmap over an area. @param {Context} g @param {OffscreenCanvas} image @param {Box} area */
export function stretch(g, image, area) {
  // When shrinking, the nearest pixel could miss a lone entry. So shrink first, then stretch.
  const width = Math.min(image.width, Math.ceil(area.width * devicePixelRatio));
  const height = Math.min(image.height, Math.ceil(area.height * devicePixelRatio));
  let fitting = width < image.width || height < image.height ? shrunk.get(image) : image;
  if (fitting?.width !== width || fitting.height !== height) {
    fitting = new OffscreenCanvas(width, height);
    const context = contextOf(fitting);
    context.imageSmoothingQuality = "high";
    context.drawImage(image, 0, 0, width, height);
    shrunk.set(image, fitting);
  }
  g.imageSmoothingEnabled = false;
  g.drawImage(fitting, area.x, area.y, area.width, area.height);
}
