// @ts-check
// What answers the explorer's gestures in a page without Python, as `_widget.py` does with it.

import { integers, Q, Tree } from "./tree.js";

/** @import { StandIn } from "../_shared/model.js" */

/**
 * Where each node's leaves start, once every node's children stand in the order of their keys.
 * @param {Tree} tree
 * @param {(node: number) => number} keyOf
 */
function arranged(tree, keyOf) {
  const keys = Float64Array.from(tree.kind, (_, node) => keyOf(node));
  const children = Int32Array.from(tree.kind.keys()).subarray(1);
  // Parents come first in preorder, so each has its place before its children need it.
  children.sort((a, b) => tree.parent[a] - tree.parent[b] || keys[a] - keys[b]);
  const [first, taken] = [new Int32Array(keys.length), new Int32Array(keys.length)];
  for (const node of children) {
    const parent = tree.parent[node];
    first[node] = first[parent] + taken[parent];
    taken[parent] += tree.size(node);
  }
  return first;
}

/** @type {StandIn} */
export function standIn(model) {
  const treeOnShow = () => new Tree(model.get("_shape"));

  /** @param {(tree: Tree, first: Int32Array) => (node: number) => number} keys */
  function rearrange(keys) {
    const tree = treeOnShow();
    const first = arranged(tree, keys(tree, integers(model.get("_first"))));
    model.update({ _first: new DataView(first.buffer) });
  }

  /** @param {number} node @param {(position: number) => number} destination */
  function move(node, destination) {
    rearrange((tree, first) => {
      const siblings = [...tree.kind.keys()].filter((k) => tree.parent[k] === tree.parent[node]);
      siblings.sort((a, b) => first[a] - first[b]);
      const from = siblings.indexOf(node);
      siblings.splice(Math.max(0, destination(from)), 0, ...siblings.splice(from, 1));
      const places = new Map(siblings.map((sibling, place) => [sibling, place]));
      return (k) => places.get(k) ?? first[k];
    });
  }

  /** @param {{node: number}} details */
  function select({ node }) {
    const finds = model.get("_offline").finds?.[node] ?? null;
    model.update({ selected: node, _selection: { node, finds } });
  }

  return {
    select,
    find: select,
    collapse({ nodes, collapsed }) {
      const others = model.get("collapsed").filter((/** @type {number} */ k) => !nodes.includes(k));
      model.update({ collapsed: collapsed ? [...others, ...nodes] : others });
    },
    reverse: ({ node }) =>
      rearrange((tree, first) => (k) => (tree.parent[k] === node ? -first[k] : first[k])),
    mirror: () => rearrange((_, first) => (k) => -first[k]),
    reset: () => rearrange((tree) => (k) => tree.start[k]),
    move: ({ node, position }) => move(node, () => position),
    shift: ({ node, by }) => move(node, (position) => position + by),
    shuffle: () =>
      rearrange((tree) => {
        const signs = tree.kind.map(() => (Math.random() < 0.5 ? -1 : 1));
        return (k) => (tree.kind[tree.parent[k]] === Q ? signs[tree.parent[k]] * k : Math.random());
      }),
    verdict() {
      const { words } = model.get("_offline");
      if (words) model.update({ _words: words });
    },
  };
}
