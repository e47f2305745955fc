// @ts-check
// Brings elements up to date in place. One that stays can glide, and keeps the focus and a click.

import { html, setAttributes, svg } from "../_shared/dom.js";

/** @import { Attributes } from "../_shared/dom.js" */
/**
 * An element to be. Its `key` attribute, or else its place, tells it from its siblings.
 * @typedef {{tag: string, attributes: Attributes, children: Content[]}} Part
 * @typedef {Part | string | false | null | undefined} Content Strings stand alone or not at all.
 */

/** @type {(tag: string, attributes?: Attributes, ...children: Content[]) => Part} */
export const part = (tag, attributes = {}, ...children) => ({ tag, attributes, children });

/** @type {WeakMap<Element, Map<string, {element: Element, attributes: Attributes}>>} */
const childrenOf = new WeakMap();

/**
 * Make `parent` hold just this content.
 * @param {Element} parent
 * @param {Content[]} content
 */
export function patch(parent, content) {
  const [before, now] = [childrenOf.get(parent), new Map()];
  if (typeof content[0] === "string") {
    if (before || parent.textContent !== content[0]) parent.textContent = content[0];
    childrenOf.delete(parent);
    return;
  }
  if (!before) parent.replaceChildren();
  content.forEach((child, place) => {
    if (!child || typeof child === "string") return;
    const { key = place, ...attributes } = child.attributes;
    const [name, make] = [`${child.tag} ${key}`, isDrawn(parent, child) ? svg : html];
    const old = before?.get(name);
    const element = old?.element ?? /** @type {(tag: any) => Element} */ (make)(child.tag);
    for (const each of Object.keys({ ...old?.attributes, ...attributes })) {
      if (attributes[each] !== old?.attributes[each]) {
        setAttributes(element, { [each]: attributes[each] });
      }
    }
    if (child.children.length || element.firstChild) patch(element, child.children);
    now.set(name, { element, attributes });
  });
  for (const [name, { element }] of before ?? []) if (!now.has(name)) element.remove();
  let next = parent.firstChild;
  for (const { element } of now.values()) {
    if (element === next) next = element.nextSibling;
    else parent.insertBefore(element, next);
  }
  childrenOf.set(parent, now);
}

/** @type {(parent: Element, child: Part) => boolean} */
const isDrawn = (parent, child) => child.tag === "svg" || parent instanceof SVGElement;

/** The style that puts an element at a point, to which the stylesheet lets it glide. */
export const at = (/** @type {number} */ x, /** @type {number} */ y) =>
  `transform: translate(${x.toFixed(1)}px, ${y.toFixed(1)}px);`;

/** A `class` attribute, from the names that apply. @param {...unknown} names */
export const classes = (...names) => names.filter(Boolean).join(" ");
