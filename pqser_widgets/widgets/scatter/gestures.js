// @ts-check
// What the mouse and the keys do on a scatter.

import { keepShiftClicks, wheelRequest } from "../_shared/painted.js";
import { isFinger, listenToPinch, slack } from "../_shared/pointer.js";
import { isInside, pixelOf } from "./paint.js";

/** @import { Point } from "./paint.js" */
/** @import { Scatter } from "./scatter.js" */

const REACH = 12; // pixels from a point within which it is hit

/** @param {Scatter} view @param {number[]} pixel */
function nearest({ scene }, [x, y]) {
  if (!scene || !isInside(scene.frame, [x, y])) return null;
  let [best, least] = [/** @type {Point?} */ (null), REACH];
  for (const point of scene.points) {
    const [px, py] = pixelOf(scene.frame, point);
    const distance = Math.hypot(px - x, py - y);
    if (distance < least) [best, least] = [point, distance];
  }
  return best;
}

export const adds = (/** @type {MouseEvent|KeyboardEvent} */ event) =>
  event.ctrlKey || event.metaKey || event.shiftKey;

/** @param {Scatter} view */
export function listen(view) {
  const { canvas, outline } = view;
  /** @type {number[]?} */
  let pressed = null;
  const pixelAt = (/** @type {{clientX: number, clientY: number}} */ event) => {
    const corner = canvas.getBoundingClientRect();
    return [event.clientX - corner.left, event.clientY - corner.top];
  };
  const spanned = (/** @type {number[]} */ [x0, y0], /** @type {number[]} */ [x1, y1]) => ({
    x: Math.min(x0, x1),
    y: Math.min(y0, y1),
    width: Math.abs(x1 - x0),
    height: Math.abs(y1 - y0),
  });
  const release = () => {
    [pressed, outline.hidden] = [null, true];
  };

  listenToPinch(canvas, {
    start: release,
    move(factor, middle, [across, down]) {
      view.zoom(factor, pixelAt(middle));
      view.pan(-across, -down);
    },
  });
  canvas.addEventListener("pointerdown", (event) => {
    if (event.button) return;
    pressed = pixelAt(event);
    canvas.setPointerCapture(event.pointerId);
  });
  keepShiftClicks(canvas);
  canvas.addEventListener("pointermove", (event) => {
    const box = pressed && spanned(pressed, pixelAt(event));
    if (box && (!outline.hidden || Math.hypot(box.width, box.height) > slack(event))) {
      const { x, y, width, height } = box;
      outline.style.cssText = `left: ${x}px; top: ${y}px; width: ${width}px; height: ${height}px`;
      outline.hidden = false;
    }
    view.point(outline.hidden ? nearest(view, pixelAt(event)) : null);
  });
  canvas.addEventListener("pointerup", (event) => {
    const { scene } = view;
    if (!pressed || !scene) return;
    if (outline.hidden) {
      const hit = nearest(view, pressed);
      view.choose(hit ? view.twinsOf(hit) : [], adds(event));
      view.point(hit);
    } else {
      const area = { ...scene.frame, box: spanned(pressed, pixelAt(event)) };
      const within = scene.points.filter((point) => {
        const pixel = pixelOf(scene.frame, point);
        return isInside(area, pixel) && isInside(scene.frame, pixel);
      });
      // Types lie among the units, and whoever frames some units seldom means those too.
      const units = within.filter((point) => point.kind === "units");
      view.choose(units.length ? units : within, adds(event));
    }
    release();
  });
  canvas.addEventListener("pointercancel", release);
  canvas.addEventListener("pointerleave", (event) => isFinger(event) || view.point(null));
  canvas.addEventListener("blur", () => view.point(null));
  canvas.addEventListener("dblclick", (event) => view.zoom(2.5, pixelAt(event)));
  canvas.addEventListener("wheel", (event) => {
    const { zoom, across, down } = wheelRequest(event);
    if (zoom) view.zoom(zoom, pixelAt(event));
    else if (!view.pan(across, down)) return; // then the page scrolls
    event.preventDefault();
  });
  canvas.addEventListener("keydown", (event) => {
    if (!press(view, event)) return;
    event.preventDefault();
    event.stopPropagation();
  });
}

/** Act on a key, and say whether it was ours. @param {Scatter} view @param {KeyboardEvent} event */
function press(view, event) {
  const { hovered, scene } = view;
  const step = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
  const pixel = hovered && scene ? pixelOf(scene.frame, hovered) : undefined;
  if (event.altKey) return false;
  if (step) {
    const units = view.unitsInOrder();
    const place = units.findIndex(({ index }) => index === hovered?.index);
    view.point(units[Math.max(0, Math.min(place + step, units.length - 1))]);
  } else if (event.key === " " && hovered) {
    view.choose([hovered], adds(event));
  } else if (event.ctrlKey || event.metaKey) {
    return false; // the browser's own zoom, or the workbench's undo
  } else if (["+", "=", "-", "0"].includes(event.key)) {
    view.zoom({ "-": 0.5, 0: 0 }[event.key] ?? 2, pixel);
  } else {
    return false;
  }
  return true;
}
