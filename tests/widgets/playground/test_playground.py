"""The playground's steps against the kernel's own numbers, and its edits."""

import inspect
import itertools

import numpy as np
import pandas as pd
import pytest
from front_end import error_of, send

import pqser_widgets as pq
from pqser_widgets.widgets.playground._examples import EXAMPLES

SOURCE = " ".join(inspect.getsource(pq.textbook_sort).split())


def check_steps(playground):
    F = playground.similarity.to_numpy(float)
    assert playground.tree.equivalent(pq.textbook_sort(F, tau=playground.tau))
    assert playground.tree.admits(playground.steps[-1].order)
    for step in playground.steps:
        assert step.sentence.endswith(".")
        assert " ".join(step.code.split()) in SOURCE
        if step.matrix is None:
            continue
        off = ~np.eye(len(step.units), dtype=bool)
        block = F[np.ix_(step.units, step.units)]
        assert step.subtracted == block[off].min()
        assert np.array_equal(step.matrix, (block - step.subtracted) * off)
        L = np.diag(step.matrix.sum(axis=1)) - step.matrix
        if step.eigenvalues is not None:
            assert step.eigenvalues == pytest.approx(np.linalg.eigvalsh(L), abs=1e-9)
        if step.vector is not None:
            assert L @ step.vector == pytest.approx(step.eigenvalues[1] * step.vector, abs=1e-9)


def test_it_opens_on_a_tree_with_both_kinds_of_node_and_takes_all_five_steps():
    playground = pq.Playground()
    assert {step.node for step in playground.steps} == {None, "P", "Q"}
    assert {step.number for step in playground.steps} == {None, 1, 2, 3, 4, 5}


@pytest.mark.parametrize("name", [name for group in EXAMPLES.values() for name in group])
def test_each_example(name):
    playground = pq.Playground()
    send(playground, "example", name=name)
    assert not error_of(playground)
    check_steps(playground)


@pytest.mark.parametrize("seed", range(6))
def test_random_edits_keep_the_steps_true_and_can_all_be_undone(seed):
    rng = np.random.default_rng(seed)
    table = pd.DataFrame(rng.random((5, 5)) < 0.35).astype(int)
    playground = pq.Playground(table, kind="table")
    expected = table.to_numpy().copy()
    for row, column in rng.integers(5, size=(8, 2)).tolist():
        playground.step = int(rng.integers(len(playground.steps)))
        send(playground, "toggle", row=row, column=column)
        expected[row, column] ^= 1
        assert np.array_equal(playground.data, expected)
        check_steps(playground)
        result = pq.seriate(expected @ expected.T, kind="similarity")
        orders = itertools.permutations(range(5))
        has_perfect = any(result.with_order(order).is_robinson for order in orders)
        assert ("no order is perfect" in repr(playground)) != has_perfect
        assert bool(playground._obstruction) != has_perfect
    for _ in range(8):
        playground.undo()
    assert np.array_equal(playground.data, table)


def test_units_come_and_go_and_the_students_order_stays():
    playground = pq.Playground(order=list("HGFEDCBA"))
    send(playground, "remove", axis="unit", index=2)
    send(playground, "add", axis="unit")
    send(playground, "rename", axis="unit", index=0, name="First")
    assert not error_of(playground)
    assert playground.data.index[playground.order][:7].tolist() == [*"HGFEDB", "First"]


def test_a_bad_entry_shows_and_changes_nothing():
    playground = pq.Playground(pq.testmatr("robinson"))
    before = playground.data
    send(playground, "enter", row=0, column=1, value="many")
    assert "many" in error_of(playground)
    assert playground.data.equals(before)
    send(playground, "enter", row=0, column=1, value=7)
    assert playground.data.iloc[1, 0] == playground.data.iloc[0, 1] == 7


def test_larger_data_are_sent_elsewhere():
    with pytest.raises(ValueError, match=r"16.*explore"):
        pq.Playground(pq.datasets.simulated_graves())
