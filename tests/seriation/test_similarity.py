"""The similarities of rows, against exact fractions and SciPy."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse
from scipy.spatial import distance

import pqser_widgets as pq
from pqser_widgets.seriation._similarity import (
    MEASURES,
    OF_MEASUREMENTS,
    constant_rows,
    merge_near_ties,
    similarity_of,
)

STORAGE = pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
EACH_MEASURE = pytest.mark.parametrize("name", sorted(set(MEASURES) - set(OF_MEASUREMENTS)))


def by_definition(name, a, b):
    """The similarity of two rows of integers; a fraction, but for the cosine's square root."""
    pairs = list(zip(a, b, strict=True))
    dot = sum(x * y for x, y in pairs)
    if name == "dot" or not dot:
        return dot
    if name == "jaccard":
        return Fraction(sum(x * y > 0 for x, y in pairs), sum(x + y > 0 for x, y in pairs))
    if name == "cosine":
        return math.sqrt(Fraction(dot**2, sum(x * x for x in a) * sum(y * y for y in b)))
    return 200 - 100 * sum(abs(Fraction(x, sum(a)) - Fraction(y, sum(b))) for x, y in pairs)


def counts(seed, shape=(30, 6)):
    table = np.random.default_rng(seed).poisson(0.9, shape)
    table[3] = 0
    return table


def expected(name, table):
    rows = table.tolist()
    return np.array([[float(by_definition(name, a, b)) for b in rows] for a in rows])


def computed(table, name, store):
    F = pq.seriate(store(table), kind="table", similarity=name).similarity
    assert sparse.issparse(F) == (store is sparse.csr_array)
    return F.toarray() if sparse.issparse(F) else F


def ranks(F):
    return np.unique(F, return_inverse=True)[1]


@STORAGE
@EACH_MEASURE
def test_counts_give_the_exact_value_correctly_rounded(name, store):
    table = counts(0)
    assert np.array_equal(computed(table, name, store), expected(name, table))


@STORAGE
@EACH_MEASURE
@pytest.mark.parametrize("scale", [0.1, 1 / 3, 1e-30, 3e11])
def test_equal_similarities_stay_equal_for_any_numbers_in_any_order(name, store, scale):
    table, rng = counts(1), np.random.default_rng(2)
    table = table[rng.permutation(30)][:, rng.permutation(6)]
    F, exact = computed(table * scale, name, store), expected(name, table)
    assert np.array_equal(ranks(F), ranks(exact))
    assert np.array_equal(F == 0, exact == 0)
    np.testing.assert_allclose(F, exact * (scale**2 if name == "dot" else 1), rtol=1e-12)


@EACH_MEASURE
def test_a_table_of_many_strips(name):
    table = counts(3, (900, 5)).astype(float)
    shares = []
    F = similarity_of(table, name, shares.append)
    assert len(shares) > 1
    assert shares == sorted(shares)
    assert shares[-1] == 1
    assert np.array_equal(F[::47, ::47], expected(name, table[::47].astype(int)))
    assert np.array_equal(F, similarity_of(sparse.csr_array(table), name).toarray())


@STORAGE
@pytest.mark.parametrize(("dtype", "value"), [(bool, 1), (np.int8, 100), (np.uint8, 255)])
def test_small_number_types_do_not_overflow(store, dtype, value):
    assert (computed(np.full((3, 300), value, dtype), "dot", store) == 300 * value**2).all()


def test_the_cosine_keeps_its_sign():
    F = computed(np.array([[0.3, 0.0], [-2.0, 0.0], [0.0, 1.0]]), "cosine", np.asarray)
    assert F.tolist() == [[1, -1, 0], [-1, 1, 0], [0, 0, 1]]


def test_only_rounding_is_merged():
    values = np.array([1.0, 1 + 2e-16, 1 + 1e-11, 2.0, 2 - 4e-16, 1e-300, 0.0])
    merge_near_ties(values)
    assert values.tolist() == [1.0, 1.0, 1 + 1e-11, 2 - 4e-16, 2 - 4e-16, 1e-300, 0.0]


def test_an_overflowing_product_is_refused():
    with pytest.raises(ValueError, match="too large"):
        pq.seriate(np.full((3, 2), 1e200), similarity="dot")


@STORAGE
def test_too_many_units_are_sent_to_correspondence_analysis(store):
    with pytest.raises(ValueError, match=r'past the limit.*method="ca"'):
        pq.seriate(store(np.ones((20_001, 2))))


@pytest.mark.parametrize("function", [lambda A: A @ A.T, lambda a, b: a @ b])
@STORAGE
def test_a_function_of_the_table_or_of_two_rows(function, store):
    F = pq.seriate(store(counts(4)), similarity=function).similarity
    assert np.array_equal(sparse.csr_array(F).toarray(), expected("dot", counts(4)))


def test_a_function_never_sees_an_empty_row():
    table = np.array([[5, 1, 0], [0, 0, 0], [0, 1, 5], [2, 4, 1]])
    result = pq.seriate(table, similarity=np.corrcoef).orient(first=0)
    assert result.labels == [0, 3, 2, 1]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda A: A.T @ A, r"shape \(6, 6\)"),
        (lambda A: np.triu(A @ A.T), "not symmetric"),
        (lambda a, b: np.nan, "NaN"),
        (lambda A: None, "NoneType"),
    ],
)
def test_a_bad_function_is_named(function, message):
    with pytest.raises(ValueError, match=f"the similarity function must return.*{message}"):
        pq.seriate(counts(4), similarity=function)


def too_wide_to_fill_in(table):
    return sparse.hstack([sparse.csr_array(table), sparse.csr_array((len(table), 40_000))], "csr")


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array, too_wide_to_fill_in])
@pytest.mark.parametrize("scale", [1, 0.1, 1e-200, 1e200])
def test_measurements_agree_with_scipy_and_keep_their_ties(store, scale):
    table = counts(5) - 1.0
    table[7] = table[8]
    A, plain = store(table * scale), sparse.csr_array(store(table)).toarray()
    F, exact = similarity_of(A, "euclidean"), -distance.cdist(table, table)
    np.testing.assert_allclose(F / scale, exact, rtol=1e-12)
    assert np.array_equal(ranks(F), ranks(exact))

    F, varies = similarity_of(A, "correlation"), plain.std(axis=1) > 0
    assert np.array_equal(constant_rows(A), ~varies)
    assert not F[~varies].any()
    F, exact = F[varies][:, varies], np.corrcoef(plain[varies])
    np.testing.assert_allclose(F, exact, atol=1e-12)
    assert np.array_equal(ranks(F), ranks(exact.round(11)))


def test_evenly_spaced_measurements_far_from_zero_are_evenly_spaced():
    F = similarity_of(1e6 + np.arange(20)[:, None] * [0.1, 0.3], "euclidean")
    assert len(np.unique(F)) == 20


@pytest.mark.parametrize(
    "function",
    [
        distance.braycurtis,
        distance.cosine,
        lambda a, b: 1 + abs(a - b).sum(),
        lambda A: distance.squareform(distance.pdist(A, "jaccard")),
        lambda A: 1 - np.corrcoef(A),
    ],
)
def test_a_function_that_returns_distances_is_refused(function):
    with pytest.raises(ValueError, match=r"returns distances.*similarity=lambda"):
        pq.seriate(counts(4), similarity=function)


@pytest.mark.parametrize(
    "function",
    [
        lambda a, b: -distance.braycurtis(a, b),
        lambda A: A @ A.T * (1 - np.eye(len(A))),
        lambda A: distance.squareform(1 / distance.pdist(A)),
        lambda A: distance.squareform(np.exp(-distance.pdist(A))),
    ],
)
def test_a_similarity_with_an_empty_diagonal_is_no_distance(function):
    table = np.array([[5, 1, 0], [0, 1, 5], [3, 3, 1], [1, 3, 3]])
    assert pq.seriate(table, similarity=function).orient(first=0).labels == [0, 2, 3, 1]
