"""What `seriate` takes, and what it says about it."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import linalg, sparse

import pqser_widgets as pq

BORNHOLM = pq.datasets.bornholm()
PLACES = np.array([3.0, 0, 7, 1, 4.5])
DISTANCES = abs(PLACES[:, None] - PLACES)
ALONG = pq.qnode(np.argsort(PLACES))
METHODS = pytest.mark.parametrize("method", ["spectral", "ca"])


def says(result, words):
    return any(words in note for note in result.notes)


@pytest.mark.parametrize(
    "store", [lambda t: t, np.asarray, lambda t: t.to_numpy().tolist(), sparse.coo_matrix]
)
def test_bornholm(store):
    result = pq.seriate(store(BORNHOLM))
    assert result.tree.equivalent(pq.qnode([0, 1, 2, 3, 5, 6, 4, 8, 7, 10, 9]))
    assert (result.kind, result.method, result.is_robinson) == ("table", "spectral", False)
    assert (result.criteria["two_sum"], result.criteria["ar_events"]) == (506, 35)
    assert result.conflicts().sum() == 3 * 35
    assert says(result, "table of 11 units (rows) and 12 types")
    assert says(result, "dot product")


def test_consecutive_ones_with_rows_that_have_no_finds():
    table = np.zeros((11, 4), bool)
    for k, column in enumerate([[1, 7], [2, 10], [1, 2, 9], [1, 2, 4, 7, 8, 9, 10]]):
        table[column, k] = True
    result = pq.seriate(table)
    assert result.tree.count() == 1440
    assert result.unplaced == result.labels[-4:] == [0, 3, 5, 6]
    assert result.is_robinson
    assert says(result, 'Unplaced, for having no finds: "0", "3", "5", "6"')
    assert not says(result, "disconnected")


def test_the_tree_of_a_table_is_the_tree_of_its_similarity():
    rng = np.random.default_rng(0)
    for _ in range(60):
        table = rng.random((rng.integers(1, 9), rng.integers(1, 5))) < 0.35
        result = pq.seriate(table, kind="table")
        assert result.tree.equivalent(pq.spectrsort(table.astype(int) @ table.T))
        assert pq.PQTree.from_json(result.tree.to_json()) == result.tree


def test_counts_are_compared_by_their_percentages():
    table = pq.datasets.simulated_counts()
    assert says(pq.seriate(table), "Brainerd-Robinson")
    assert pq.seriate(table.mul(np.arange(1, 31), axis=0)).labels == pq.seriate(table).labels
    assert says(pq.seriate(table, similarity="dot"), "size of each sample")
    assert says(pq.seriate(100 * table.div(table.sum(axis=1), axis=0)), "If these are percentages")


def test_a_symmetric_matrix_is_a_similarity_unless_told_otherwise():
    F = 3 - DISTANCES
    result = pq.seriate(F)
    assert (result.kind, result.is_robinson) == ("similarity", True)
    assert result.tree.equivalent(ALONG)
    assert says(result, "Taken as a similarity")
    assert np.array_equal(result.table, F[np.ix_(result.order, result.order)])
    assert pq.seriate(abs(F), kind="table").kind == "table"


@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
def test_distances_need_a_kind(store):
    with pytest.raises(ValueError, match=r'looks like distances.*kind="dissimilarity"'):
        pq.seriate(store(DISTANCES))
    result = pq.seriate(store(DISTANCES), kind="dissimilarity")
    assert result.tree.equivalent(ALONG)
    assert np.array_equal(result.similarity, 7 - DISTANCES)
    assert np.array_equal(result.table, DISTANCES[np.ix_(result.order, result.order)])


def test_distances_with_a_repeated_unit_still_need_their_kind():
    twice = [0, 0, 1, 2, 3, 4]
    with pytest.raises(ValueError, match='kind="dissimilarity"'):
        pq.seriate(DISTANCES[np.ix_(twice, twice)])


def test_asymmetry_is_averaged_below_one_percent_of_the_range():
    F = 1000 - DISTANCES  # the range off the diagonal is 6
    F[0, 1] += 0.05
    result = pq.seriate(F)
    assert result.similarity[0, 1] == result.similarity[1, 0] == pytest.approx(997.025)
    assert says(result, "averaged")
    F[0, 1] += 0.02
    assert says(pq.seriate(F), "It is square, but the matrix is not symmetric: row 0, column 1")
    with pytest.raises(ValueError, match="not symmetric: row 0, column 1"):
        pq.seriate(F, kind="similarity")


def test_columns_are_matched_to_rows_by_label():
    frame = pd.DataFrame(9 - DISTANCES, list("abcde"), list("abcde"))[list("cabed")]
    result = pq.seriate(frame)
    assert result.tree.equivalent(ALONG)
    assert result.table.columns.tolist() == result.labels
    assert says(result, "columns were put in the order of the rows")


@METHODS
@pytest.mark.parametrize("refine", [False, True])
@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
@pytest.mark.parametrize(
    "table", [[[0]], [[2]], [[1, 0], [1, 1]], np.zeros((3, 2)), np.ones((3, 2)), [[0], [1]]]
)
def test_the_smallest_tables_just_work(method, refine, store, table):
    result = pq.seriate(store(np.array(table)), kind="table", method=method, refine=refine)
    n = len(table)
    assert set(result.tree.permutations()) == set(itertools.permutations(range(n)))
    assert result.is_robinson
    assert result.criteria["ar_events"] == 0
    assert result.table.shape == np.shape(table)
    assert result.scores.isna().sum() == len(result.unplaced)
    assert repr(result).startswith(f"Seriation of {n} unit")


def test_whatever_makes_the_order_arbitrary_has_a_note():
    assert says(pq.seriate(linalg.block_diag(BORNHOLM, np.ones((2, 1)))), '(11 units): "11", "12"')
    apart = linalg.block_diag(np.ones((2, 2)), np.ones((2, 2))) + 5
    assert says(pq.seriate(apart), "2 disconnected groups, whose units are all equally unlike")
    assert says(pq.seriate(np.ones((4, 4))), "the order means nothing")
    assert says(pq.seriate(pq.testmatr("cycle", n=5)), "Fiedler value is multiple")
    repeated = pq.seriate(pd.concat([BORNHOLM, BORNHOLM.iloc[[3]]]))
    assert says(repeated, 'several units, all of them kept: "Levka 2"')
    assert says(repeated, "order open in 1 place")
    assert len(pq.seriate(BORNHOLM).notes) == 2


def test_an_outlier_that_takes_over_the_axis_is_named():
    table = pq.datasets.simulated_counts(shuffle=False).assign(Odd=0)
    assert not says(pq.seriate(table), "unlike the rest")
    table.loc["Pit 15", "Odd"] = 100 * table.loc["Pit 15"].sum()
    result = pq.seriate(table)
    assert abs(np.corrcoef(result.order, range(30))[0, 1]) < 0.95
    assert says(result, '"Pit 15" is so unlike the rest')
    table.loc["Pit 15"] = [0] * 6 + [1] + [0] * 5 + [30]
    assert says(pq.seriate(table, method="ca"), '"Pit 15" is so unlike the rest')
    assert says(pq.seriate(table, method="ca"), 'use method="unimodal"')


def test_tau_and_translate_reach_the_sort():
    F = BORNHOLM.to_numpy() @ BORNHOLM.to_numpy().T
    assert pq.seriate(BORNHOLM, tau=0.01).tree.equivalent(pq.spectrsort(F, tau=0.01))
    assert pq.seriate(BORNHOLM, tau=0.01).tree.count() > 2
    assert pq.seriate(np.ones((4, 4)), translate=False).tree.kind == "M"


def test_files_and_the_readers_notes(tmp_path):
    path = tmp_path / "graves.csv"
    BORNHOLM.assign(Total=BORNHOLM.sum(axis=1)).to_csv(path, sep=";")
    with pytest.warns(pq.TableWarning):
        frame = pq.read_table(path)
    for data in (path, str(path), io.BytesIO(path.read_bytes()), frame):
        result = pq.seriate(data)
        assert result.labels == pq.seriate(BORNHOLM).labels
        assert says(result, "Total")


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (BORNHOLM, {"kind": "counts"}, "kind must be one of"),
        (BORNHOLM, {"similarity": "euclid"}, "'brainerd-robinson'"),
        (BORNHOLM, {"method": "pca"}, "method must be one of"),
        (BORNHOLM, {"refine": "yes"}, "refine must be one of"),
        (BORNHOLM, {"tau": -1, "method": "ca"}, "tau must"),
        (BORNHOLM, {"translate": 2, "method": "ca"}, "translate must"),
        (BORNHOLM, {"kind": "dissimilarity"}, "11 rows and 12 columns"),
        (BORNHOLM.reset_index(), {}, r"set_index\('Grave'\)"),
        (BORNHOLM.replace(0, np.nan), {}, 'row "Mollebakken 2", column "N2" is NaN'),
        (-BORNHOLM, {}, 'row "Mollebakken 2", column "G3" is negative'),
        (-BORNHOLM, {"method": "ca", "similarity": "dot"}, "correspondence analysis needs counts"),
        (np.eye(3), {"method": "ca"}, 'needs a table.*kind="table"'),
        (np.eye(3), {"similarity": "cosine"}, "needs a table"),
        ([], {}, "empty"),
    ],
)
def test_bad_input_is_named(data, options, message):
    with pytest.raises(ValueError, match=message):
        pq.seriate(data, **options)


@pytest.mark.parametrize("method", ["spectral", "ca", "unimodal"])
def test_a_western_longitude_is_to_be_dropped_and_not_sorted_by_another_similarity(method):
    pits = pq.datasets.simulated_counts(20)
    west, north = np.random.default_rng(0).random((2, 20))
    table = pits.assign(Longitude=-3 - west, Latitude=51 + north)
    with pytest.raises(ValueError, match=r'"Longitude" is negative') as raised:
        pq.seriate(table, method=method)
    (advice,) = raised.value.args[0].advice
    cured = pq.seriate(table, method=method, **advice)
    assert cured.labels == pq.seriate(pits, method=method).labels
