"""Correspondence analysis, against the generalised eigenproblem and planted orders."""

import tracemalloc

import numpy as np
import pytest
from scipy import linalg, sparse

import pqser_widgets as pq
from pqser_widgets.engine import _chunks
from pqser_widgets.seriation import _axes
from pqser_widgets.seriation.methods import _ca


def ca(table, **options):
    return pq.seriate(table, kind="table", method="ca", **options)


def chain(n):
    """Unit i holds types i, i + 1 and i + 2."""
    return sparse.diags_array([1.0] * 3, offsets=[0, 1, 2], shape=(n, n + 2), format="csr")


def ring(n):
    return np.eye(n) + np.roll(np.eye(n), 1, axis=1)


def first_axis(A):
    F = A / A.sum(axis=0) @ A.T
    D = np.diag(F.sum(axis=1))
    return linalg.eigh(D - F, D)[1][:, 1] * np.sqrt(A.sum())


def guess(*args):
    """A solver that claims to have converged where it started."""
    return args[-1].start


@pytest.fixture(params=["stacked", "dense", "lanczos", "factor"])
def solver(request, monkeypatch):
    if request.param != "stacked":
        monkeypatch.setattr(_chunks, "_STACKED", 2)
    if request.param in ("lanczos", "factor"):
        monkeypatch.setattr(_ca, "_DENSE", 10)
        monkeypatch.setattr(
            _axes, "lanczos" if request.param == "factor" else "inverse_lanczos", guess
        )


@pytest.mark.usefixtures("solver")
@pytest.mark.parametrize("shape", [(90, 60), (60, 90), (25, 2), (2, 5)])
def test_scores_and_both_orders_follow_the_generalised_fiedler_vector(shape):
    A = np.random.default_rng(0).gamma(0.5, size=shape)
    result, axis = ca(A), first_axis(A)
    axis *= np.sign(axis @ result.scores)
    np.testing.assert_allclose(result.scores, axis, atol=1e-8)
    assert result.order.tolist() == np.argsort(axis).tolist()
    assert result.column_order.tolist() == np.argsort(axis @ A / A.sum(axis=0)).tolist()


@pytest.mark.parametrize("n", [3, 50, 1_400, 30_000])
def test_a_shuffled_chain(n):
    shuffle = np.random.default_rng(n).permutation(n)
    tree = ca(chain(n)[shuffle]).tree
    assert tree.equivalent(pq.qnode(np.argsort(shuffle)))


@pytest.mark.parametrize("factor", [3, 0.1, 1 / 7])
def test_proportional_rows_share_a_p_node(factor):
    A = chain(4).toarray() * [1, 3, 7, 2, 9, 5]
    tree = ca(np.vstack([A, A[1] * factor, A[1]])).tree
    assert tree.equivalent(pq.qnode([0, pq.pnode([1, 4, 5]), 2, 3]))


def test_units_that_tie_on_the_axis_are_sorted_again():
    # Units 2 and 3 differ only in a type of their own, so nothing can say which is first.
    A = np.hstack([chain(5).toarray()[[0, 1, 2, 2, 3, 4]], np.eye(6)[:, 2:4]])
    assert ca(A).tree.equivalent(pq.qnode([0, 1, pq.pnode([2, 3]), 4, 5]))


def test_each_component_has_its_own_axis():
    blocks = [chain(4).toarray(), np.array([[1.0, 2], [5, 1]]), np.ones((1, 1)), np.zeros((1, 1))]
    result = ca(linalg.block_diag(*blocks))
    assert result.tree.equivalent(pq.pnode([pq.qnode(range(4)), pq.pnode([4, 5]), 6, 7]))
    axes = np.concatenate([first_axis(blocks[0]), first_axis(blocks[1]), [0, np.nan]])
    np.testing.assert_allclose(abs(result.scores), abs(axes))
    assert any("3 disconnected groups, with no type in common" in note for note in result.notes)


@pytest.mark.usefixtures("solver")
@pytest.mark.parametrize("n", [5, 80])
def test_a_ring_is_an_m_node_with_a_note(n):
    result = ca(ring(n))
    assert result.tree.equivalent(pq.mnode(range(n)))
    assert result.tree.kind == "M"
    assert result.criteria["bandwidth"] == 2
    assert any("first axis is multiple" in note for note in result.notes)


@pytest.mark.usefixtures("solver")
def test_a_large_table_with_a_single_axis():
    mix = np.linspace(0, 1, 40)[:, None]
    ends = np.random.default_rng(0).random((2, 30))
    assert ca(mix * ends[0] + (1 - mix) * ends[1]).tree.equivalent(pq.qnode(range(40)))


def test_an_axis_that_fails_its_check_is_an_error(monkeypatch):
    monkeypatch.setattr(_axes, "lanczos", guess)
    monkeypatch.setattr(_axes, "inverse_lanczos", guess)
    with pytest.raises(ValueError, match="no eigensolver converged on the axes"):
        ca(chain(2000))


def test_tau_ties_entries_of_the_unit_norm_vector_and_eigenvalues():
    A = np.array([[9, 1], [900, 101], [5, 5], [1, 9]], float)
    axis = first_axis(A)
    step = abs(axis[0] - axis[1]) / np.linalg.norm(axis)
    assert ca(A, tau=0.99 * step).tree.equivalent(pq.qnode(range(4)))
    assert ca(A, tau=1.01 * step).tree.equivalent(pq.qnode([pq.pnode([0, 1]), 2, 3]))
    nearly = ring(6)
    nearly[0, 0] += 1e-5
    assert (ca(nearly).tree.kind, ca(nearly, tau=1e-4).tree.kind) == ("Q", "M")


def test_the_tree_is_the_same_in_any_row_order_and_storage():
    rng = np.random.default_rng(0)
    for _ in range(60):
        A = rng.random((rng.integers(1, 12), rng.integers(1, 7))) < 0.35
        rows, columns = rng.permutation(len(A)), rng.permutation(A.shape[1])
        tree, other = ca(A).tree, ca(sparse.coo_array(A[rows][:, columns])).tree
        assert tree.count() == other.count()
        assert all(tree.admits(rows[other.sample(seed)]) for seed in range(4))


def test_a_tall_sparse_table_needs_no_similarity():
    rng, n = np.random.default_rng(0), 30_000
    age = rng.random(n)
    types = np.clip(age.repeat(8) * 200 + rng.normal(0, 5, 8 * n), 0, 199).astype(int)
    table = sparse.coo_array((np.ones(8 * n), (np.arange(n).repeat(8), types)))
    tracemalloc.start()
    try:
        result = ca(table)
        assert "30,000 units" in repr(result)
        assert result.table.sparse.density < 0.05
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()
    assert abs(np.corrcoef(age[result.order], np.arange(n))[0, 1]) > 0.99


def test_each_of_many_groups_has_its_own_first_axis():
    rng = np.random.default_rng(0)
    blocks = [rng.integers(1, 99, (n, 5)).astype(float) for n in [*rng.integers(2, 9, 60), 55]]
    table = sparse.csr_array(linalg.block_diag(*blocks))
    shuffle = rng.permutation(table.shape[0])
    result = ca(table[shuffle])
    scores, place = result.scores.to_numpy()[np.argsort(shuffle)], np.argsort(shuffle[result.order])
    for block, stop in zip(blocks, np.cumsum([len(block) for block in blocks]), strict=True):
        own, axis = slice(stop - len(block), stop), first_axis(block)
        np.testing.assert_allclose(scores[own], axis * np.sign(axis @ scores[own]), atol=1e-8)
        assert (np.diff(place[own][np.argsort(scores[own])]) == 1).all()
