"""PQTree and the toolbox's tree functions, against a recursive enumeration."""

import collections
import itertools
import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest

import pqser_widgets as pq
from pqser_widgets.kernel._nodes import Nodes
from pqser_widgets.kernel._tree import flat

BUILD = {"P": pq.pnode, "Q": pq.qnode, "M": pq.mnode}
EXAMPLE = pq.pnode([pq.pnode([0, 1, 2]), pq.qnode([3, 4, 5])])


def random_shape(rng, units):
    if len(units) == 1:
        return int(units[0])
    cuts = rng.choice(np.arange(1, len(units)), rng.integers(1, len(units)), replace=False)
    return rng.choice(list("PQQM")), [random_shape(rng, p) for p in np.split(units, np.sort(cuts))]


def build(shape):
    return pq.lnode(shape) if isinstance(shape, int) else BUILD[shape[0]](map(build, shape[1]))


def orders_of(shape):
    if isinstance(shape, int):
        return {(shape,)}
    kind, children = shape
    parts = [orders_of(child) for child in children]
    lineups = [parts, parts[::-1]] if kind == "Q" else itertools.permutations(parts)
    return {sum(pick, ()) for lineup in lineups for pick in itertools.product(*lineup)}


def preorder(shape, parent, found):
    found.append((shape, parent))
    number = len(found) - 1
    for child in () if isinstance(shape, int) else shape[1]:
        preorder(child, number, found)
    return found


def test_the_papers_tree():
    assert repr(EXAMPLE) == "P(P(0 1 2) Q(3 4 5))"
    assert pq.pqtreeNperm(EXAMPLE) == len(np.unique(pq.pqtreeperms(EXAMPLE), axis=0)) == 24
    assert pq.pqtree1perm(EXAMPLE).tolist() == [0, 1, 2, 3, 4, 5]
    assert [child.kind for child in EXAMPLE.children] == ["P", "Q"]
    assert [leaf.unit for leaf in EXAMPLE.children[-1].children] == [3, 4, 5]


@pytest.mark.parametrize("seed", range(30))
def test_every_method_against_enumeration(seed):
    rng = np.random.default_rng(seed)
    units = rng.choice(50, rng.integers(1, 7), replace=False)
    shape = random_shape(rng, units)
    tree, orders = build(shape), orders_of(shape)
    assert sorted(tree.permutations()) == sorted(orders)
    assert tree.count() == len(orders)
    assert {o for o in itertools.permutations(units.tolist()) if tree.admits(o)} == orders
    assert tuple(tree.sample(seed).tolist()) in orders
    assert pq.PQTree.from_json(tree.to_json()) == tree == pickle.loads(pickle.dumps(tree))
    nodes = preorder(shape, -1, [])
    assert pq.pqtreenodes(tree).tolist() == [parent for _, parent in nodes]
    assert [pq.pqtreegetnode(tree, k) for k in range(len(nodes))] == [build(s) for s, _ in nodes]


def test_equivalence_is_equality_of_the_sets_of_orders():
    rng = np.random.default_rng(0)
    shapes = [random_shape(rng, rng.permutation(4)) for _ in range(60)]
    cases = [(build(shape), orders_of(shape)) for shape in shapes]
    verdicts = [(a.equivalent(b), x == y) for (a, x), (b, y) in itertools.combinations(cases, 2)]
    assert set(verdicts) == {(True, True), (False, False)}


def test_samples_are_uniform_and_repeatable():
    rng = np.random.default_rng(0)
    seen = collections.Counter(tuple(EXAMPLE.sample(rng)) for _ in range(4800))
    assert len(seen) == 24
    assert sum((count - 200) ** 2 / 200 for count in seen.values()) < 50  # χ², 23 degrees, 0.1%
    assert EXAMPLE.sample(5).tolist() == EXAMPLE.sample(5).tolist()


@pytest.mark.parametrize("order", [[0, 1, 2], [0, 0, 2, 3, 4, 5], [0, 1, 2, 3, 4, 6]])
def test_other_units_are_not_an_order(order):
    assert not EXAMPLE.admits(order)


def test_a_tree_cannot_be_changed():
    with pytest.raises(AttributeError, match="immutable"):
        EXAMPLE.kind = "Q"
    EXAMPLE.frontier()[:] = 0
    pq.pqtreenodes(EXAMPLE)[:] = 0
    assert EXAMPLE.frontier().tolist() == [0, 1, 2, 3, 4, 5]
    assert pq.pqtreenodes(EXAMPLE)[0] == -1


def test_subtrees_keep_indices_and_labels():
    tree = pq.pnode([pq.lnode(7, "<b>$x$"), pq.qnode([pq.lnode(2, "Ærø"), 9, 4])])
    part = pq.PQTree.from_json(pq.pqtreegetnode(tree, 2).to_json())
    assert (part.frontier().tolist(), part.labels) == ([2, 9, 4], ["Ærø", "9", "4"])
    assert (tree.children[0].unit, tree.children[0].label) == (7, "<b>$x$")


def test_a_huge_count_is_exact_and_never_printed():
    tree = pq.pnode(range(5000))
    assert tree.count() == math.factorial(5000)
    assert len(repr(tree)) < 200
    assert next(tree.permutations()) == tuple(range(5000))
    with pytest.raises(ValueError, match=r"≈ 10\^16326 orders.*permutations\(\)"):
        pq.pqtreeperms(tree)


def test_the_limit_of_pqtreeperms_is_inclusive():
    assert pq.pqtreeperms(EXAMPLE, limit=24).shape == (24, 6)
    with pytest.raises(ValueError, match="24 orders, past limit=23"):
        pq.pqtreeperms(EXAMPLE, limit=23)


def test_indices_of_32_bits_do_not_overflow():
    n = 70_000
    nodes = Nodes(*(field.astype(np.int32) for field in flat(pq.qnode(range(n))).nodes))
    backwards = np.arange(n, dtype=np.int32)[::-1]
    assert nodes.locate(backwards).tolist() == [0, *backwards.tolist()]


def test_nothing_fails_2000_levels_deep():
    tree = pq.lnode(0)
    for unit in range(1, 2001):
        tree = pq.pnode([tree, unit])
    assert tree.count() == 2**2000
    assert all(tree.admits(order) for order in itertools.islice(tree.permutations(), 3))
    assert tree.admits(tree.sample(0))
    assert pickle.loads(pickle.dumps(tree)).equivalent(pq.PQTree.from_json(tree.to_json()))
    assert pq.pqtreegetnode(tree, 1999) == pq.pnode([0, 1])
    assert repr(tree).endswith("[2,001 units]")


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: pq.pnode([0, pq.qnode([1, 2, 0])]), ValueError, "unit 0"),
        (lambda: pq.qnode([]), ValueError, "empty"),
        (lambda: pq.pnode([0, -1]), ValueError, "item 1"),
        (lambda: pq.pnode([0, 1.5]), TypeError, "item 1"),
        (lambda: pq.pnode("abc"), TypeError, "list of trees"),
        (lambda: pq.pqtreegetnode(EXAMPLE, 9), ValueError, "at most 8"),
        (lambda: pq.pqtreeNperm([1, 2]), TypeError, "expected a PQTree"),
        (lambda: EXAMPLE.admits(list("abcdef")), TypeError, "not of labels"),
    ],
)
def test_bad_input(call, error, message):
    with pytest.raises(error, match=message):
        call()


def test_a_tree_stored_in_format_1_opens():
    tree = pq.PQTree.from_json((Path(__file__).parents[1] / "stored/tree-1.json").read_bytes())
    assert repr(tree) == "P(M(Ærø 0 2) Q(3 P(=1+1 7) 5))"
    assert tree.frontier().tolist() == [4, 0, 2, 3, 1, 7, 5]
    assert tree.labels == ["Ærø", "0", "2", "3", "=1+1", "7", "5"]


@pytest.mark.parametrize("text", ["", "[]", "{}", '{"format": "other"}', "[" * 100_000])
def test_other_json_is_refused(text):
    with pytest.raises(ValueError, match="tree"):
        pq.PQTree.from_json(text)


def test_a_later_format_asks_for_an_upgrade():
    stored = json.loads(EXAMPLE.to_json()) | {"version": 99}
    with pytest.raises(ValueError, match="99"):
        pq.PQTree.from_json(json.dumps(stored))
