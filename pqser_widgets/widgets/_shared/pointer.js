// @ts-check
// What a mouse and a finger mean alike on the matrix, the scatters and the tree.

/** How many pixels a press may slip and still be a click. @param {PointerEvent} event */
export const slack = (event) => (event.pointerType === "touch" ? 12 : 8);

/** A finger leaves as soon as it is lifted, yet what it pointed at should stay. @param {PointerEvent} event */
export const isFinger = (event) => event.pointerType === "touch";

/**
 * Zoom and pan with two fingers. While they are down, later listeners hear no pointer. The element
 * needs a `touch-action` without `pinch-zoom`.
 * @param {HTMLElement | SVGElement} element
 * @param {object} handlers
 * @param {() => void} handlers.start Drop whatever the first finger has begun.
 * @param {(factor: number, middle: {clientX: number, clientY: number}, shift: number[]) => void} handlers.move
 */
export function listenToPinch(element, { start, move }) {
  /** @type {Map<number, number[]>} */
  const fingers = new Map();
  let isPinching = false;
  const measure = () => {
    const [[x0, y0], [x1, y1]] = fingers.values();
    return { x: (x0 + x1) / 2, y: (y0 + y1) / 2, gap: Math.hypot(x1 - x0, y1 - y0) || 1 };
  };

  /** @param {any} event */
  function onPointer(event) {
    if (!isFinger(event)) return;
    const { type, pointerId, clientX, clientY } = event;
    if (type === "pointerdown" && event.isPrimary) {
      fingers.clear();
      isPinching = false;
    }
    const before = type === "pointermove" && fingers.size > 1 ? measure() : null;
    if (type === "pointerup" || type === "pointercancel") fingers.delete(pointerId);
    else fingers.set(pointerId, [clientX, clientY]);
    if (fingers.size > 1 && !isPinching) {
      isPinching = true;
      start();
    }
    if (before) {
      const { x, y, gap } = measure();
      move(gap / before.gap, { clientX: x, clientY: y }, [x - before.x, y - before.y]);
    }
    if (isPinching) event.stopImmediatePropagation();
  }
  for (const type of ["pointerdown", "pointermove", "pointerup", "pointercancel"]) {
    element.addEventListener(type, onPointer);
  }
}
