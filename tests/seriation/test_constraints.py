"""Stratigraphy: pairs of (earlier, later) units."""

from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest
from seriation.planted import rho, untidy

import pqser_widgets as pq
from pqser_widgets.seriation._constraints import obeying, pairs_within

GRAVES = pq.datasets.simulated_graves(30, 24, shuffle=False)


def constrained(table, pairs, **options):
    return pq.seriate(table, kind="table", method="unimodal", constraints=pairs, **options)


def holds(labels, pairs):
    return all(labels.index(earlier) < labels.index(later) for earlier, later in pairs)


def random_pairs(rng, units, count):
    """Pairs that follow some random order, and so have no cycle."""
    line = [units[k] for k in rng.permutation(len(units))]
    return [tuple(line[k] for k in sorted(rng.choice(len(line), 2, False))) for _ in range(count)]


def test_one_pair_gives_the_direction():
    pair = ("Grave 05", "Grave 25")
    forwards, backwards = constrained(GRAVES, [pair]), constrained(GRAVES, [pair[::-1]])
    assert forwards.order[0] < 5 < 25 < backwards.order[0]
    assert "First to last" in repr(forwards)
    assert forwards.phases().to_series()["Grave 01"] == 1


def test_pairs_inform_the_fit_and_do_not_merely_patch_the_order():
    table = GRAVES.assign(Knife=1)
    table.loc["Grave 15"] = [0] * 24 + [1]  # which could be of any time
    free = constrained(table, None).stability().loc["Grave 15"]
    pairs = [("Grave 13", "Grave 15"), ("Grave 15", "Grave 17"), ("Grave 01", "Grave 30")]
    fixed = constrained(table, pairs).stability().loc["Grave 15"]
    assert fixed["high"] - fixed["low"] < 0.5 * (free["high"] - free["low"])


def test_a_whole_chain_or_all_pairs_give_that_order():
    for pairs in pairwise(GRAVES.index), pd.DataFrame(combinations(GRAVES.index, 2)):
        assert constrained(GRAVES, pairs).order.tolist() == list(range(30))


@pytest.mark.parametrize("seed", range(4))
def test_pairs_hold_even_against_the_finds_and_across_groups(seed):
    table, rng = untidy(), np.random.default_rng(seed)
    pairs = random_pairs(
        rng, [*rng.choice(table.index[:-2], 8, False), "lone", "empty"], 4 + 3 * seed
    )
    result = constrained(table, pairs, refine=seed == 3)
    assert holds(result.labels, pairs)
    assert holds(result.tree.labels, pairs)
    assert result.in_tree or seed == 3
    assert len(result.phases().to_series()) == 52


def test_a_unit_without_finds_is_inserted_and_moves_no_other():
    table = GRAVES.copy()
    table.loc["Floor"] = 0
    result = constrained(table, [("Grave 05", "Floor"), ("Floor", "Grave 25")])
    direct = constrained(GRAVES, [("Grave 05", "Grave 25")])
    assert holds(result.labels, [("Grave 05", "Floor"), ("Floor", "Grave 25")])
    assert [label for label in result.labels if label != "Floor"] == direct.labels


def test_a_pair_puts_disconnected_groups_in_sequence():
    result = constrained(untidy(), [("b10", "a15")])
    assert {label[0] for label in result.labels[:20]} == {"b"}
    assert result.orient(result.labels[0]).labels == result.labels


@pytest.mark.parametrize("seed", range(12))
def test_a_perfect_order_is_kept_exactly_when_one_obeys(seed):
    table = [[1, 0, 0, 0], [1, 1, 0, 0], [1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 0], [0, 0, 0, 1]]
    pairs = random_pairs(np.random.default_rng(seed), list(range(6)), 3)
    exact, result = pq.seriate(table).tree, constrained(table, pairs)
    assert holds(result.labels, pairs)
    assert result.is_robinson == any(holds(order, pairs) for order in exact.permutations())
    assert result.tree.equivalent(exact) or not result.is_robinson


def test_turning_against_the_pairs_is_refused_but_ones_own_order_is_only_noted():
    result = constrained(GRAVES, [("Grave 05", "Grave 25")])
    for turn in result.reversed, lambda: result.orient("Grave 30"):
        with pytest.raises(ValueError, match='would put "Grave 25" before "Grave 05"'):
            turn()
    assert result.orient("Grave 01").labels == result.labels
    assert any("breaks 1 constraint" in n for n in result.with_order(result.order[::-1]).notes)
    assert rho(result.stability(2, resample="types")["low"]) > 0.7


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([(0, 1), (2, 0), (1, 2), (3, 0)], r'cycle.*: "(\d)"( before "[0-2]"){2} before "\1"\.'),
        ([(1, 1)], 'cycle.*"1" before "1"'),
        ([(0, "x")], 'no unit is labelled "x"'),
        ([(0, 1, 2)], r"item 0 is \(0, 1, 2\)"),
        (("01", "23"), "item 0 is '01'"),
        ([{0, 1}], "item 0"),
    ],
)
def test_bad_pairs_are_named(pairs, message):
    with pytest.raises(ValueError, match=message):
        constrained(np.eye(4), pairs)


def test_another_method_is_refused_with_the_name_of_the_right_one():
    with pytest.raises(ValueError, match='method="unimodal"'):
        pq.seriate(GRAVES, method="ca", constraints=[("Grave 01", "Grave 02")])
    assert pq.seriate(GRAVES, constraints=[]).method == "spectral"


@pytest.mark.parametrize("seed", range(10))
def test_reduced_pairs_against_the_transitive_closure(seed):
    rng = np.random.default_rng(seed)
    pairs, groups = np.array(random_pairs(rng, list(range(9)), 14)), rng.integers(0, 2, 9)

    def closure(edges):
        step = np.eye(9)
        step[tuple(edges.T)] = 1
        return (np.linalg.matrix_power(step, 9) > 0) & (groups[:, None] == groups)

    kept = pairs_within(pairs, groups)
    assert (closure(kept) == closure(pairs)).all()
    assert all((closure(np.delete(kept, k, 0)) != closure(pairs)).any() for k in range(len(kept)))
    assert holds(obeying(pairs, rng.permutation(9)).tolist(), pairs)


def notes_with(result, words):
    return [note for note in result.notes if words in note]


def test_a_pair_that_the_finds_cannot_tell_apart_does_not_pass_for_a_direction():
    table = GRAVES.copy()
    table.loc["Twin"] = table.loc["Grave 15"]
    for pairs in [("Grave 15", "Twin")], [("Grave 02", "Grave 12"), ("Grave 28", "Grave 18")]:
        result = constrained(table, pairs)
        assert notes_with(result, "do not settle the direction of the order")
        assert "direction uncertain" in repr(result)
        turned = result.reversed()
        assert holds(turned.labels, pairs)
        assert np.corrcoef(np.argsort(turned.order), np.argsort(result.order))[0, 1] < -0.5
    settled = constrained(table, [("Grave 15", "Twin"), ("Grave 05", "Grave 25")])
    assert not notes_with(settled, "constraint")
    assert "First to last" in repr(settled)


def test_pairs_that_fix_the_order_give_its_direction_whatever_the_finds():
    for n in 2, 6:
        assert "First to last" in repr(constrained(np.ones((n, 3)), pairwise(range(n))))


@pytest.mark.parametrize("pair", [("a15", "b10"), ("b02", "b18"), ("a15", "empty")])
def test_a_group_with_no_pair_within_it_has_no_direction_and_can_be_turned(pair):
    result = constrained(untidy(), [pair])
    assert notes_with(result, "none joins two of its units")
    assert "First to last" not in repr(result)
    for first, last in ("a00", "a29"), ("a29", "a00"):
        turned = result.orient(first)
        assert holds(turned.labels, [pair, (first, last)])
        assert turned.tree.labels == turned.labels


def test_a_pair_that_the_finds_deny_is_named():
    true = [("Grave 01", "Grave 20"), ("Grave 02", "Grave 29"), ("Grave 10", "Grave 30")]
    result = constrained(GRAVES, [*true, ("Grave 26", "Grave 06")])
    assert notes_with(result, 'against 1 constraint: "Grave 26" before "Grave 06".')
    assert not notes_with(result.with_order(range(30)), "speak against")
    assert not notes_with(constrained(GRAVES, true), "constraint")
