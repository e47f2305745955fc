"""Distances and edge lists: a wrong reading of either gives an order that looks fine."""

import io
import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist, squareform
from tables.inputs import SAMPLES, as_given, cells, doubts, file, read

import pqser_widgets as pq
from pqser_widgets._text import as_note

EDGES = [("k7", "b2", 3), ("b2", "x9", 4), ("x9", "m1", 2), ("m1", "c5", 5), ("k7", "x9", 1)]


def matrix_of(edges):
    nodes = list(dict.fromkeys(str(node) for edge in edges for node in edge[:2]))
    matrix = pd.DataFrame(0, nodes, nodes, dtype=np.int64)
    for start, end, weight in edges:
        matrix.loc[str(start), str(end)] = matrix.loc[str(end), str(start)] = weight
    return matrix


def lines(header, edges, sep=","):
    return "/".join([*header, *(sep.join(map(str, edge)) for edge in edges)])


@pytest.mark.parametrize("metric", ["euclidean", "braycurtis", "jaccard", "cosine"])
@pytest.mark.parametrize("store", [np.asarray, sparse.csr_array])
def test_distances_with_identical_units_ask_for_their_kind(metric, store):
    table = pq.datasets.simulated_counts(8, 7).to_numpy()
    for units in [0, *range(8)], [0] * 9 + [3, 3, 5, 7]:
        rows = table[units] > 0 if metric == "jaccard" else table[units]
        with pytest.raises(ValueError, match='kind="dissimilarity"'):
            pq.seriate(store(squareform(pdist(rows, metric))))


def test_twins_stand_together_once_the_kind_is_given():
    path = SAMPLES / "distances_with_twins.csv"
    with pytest.raises(ValueError, match="looks like distances"):
        pq.seriate(path)
    labels = pq.seriate(path, kind="dissimilarity").labels
    assert abs(labels.index("G1") - labels.index("G6")) == 1


def test_similarities_with_a_zero_diagonal_are_not_asked_about():
    star = np.zeros((6, 6))
    star[0, 1:] = star[1:, 0] = 1
    bands = [
        np.maximum(width - abs(np.subtract.outer(*[range(12)] * 2)), 0) for width in (3, 8, 11)
    ]
    for F in star, *bands:
        assert pq.seriate(F - np.diag(F.diagonal())).kind == "similarity"


@pytest.mark.parametrize("mark", ["NA", "", "n/a"])
def test_a_missing_distance_is_never_zero(mark):
    content = (SAMPLES / "distances_with_NA.csv").read_bytes().replace(b"NA", mark.encode())
    assert np.isnan(read(content)[0].loc["Åby 1", "Brücke 2"])
    with pytest.raises(ValueError, match=r'looks like distances.*"Åby 1" and "Brücke 2".*kind='):
        pq.seriate(io.BytesIO(content))
    with pytest.raises(ValueError, match="never 0") as caught:
        pq.seriate(io.BytesIO(content), kind="dissimilarity")
    (advice,) = caught.value.args[0].advice
    assert len(pq.seriate(io.BytesIO(content), kind="dissimilarity", **advice).order) == 4
    assert pq.seriate(io.BytesIO(content), kind="similarity").table.loc["Åby 1", "Brücke 2"] == 0


def test_blanks_are_zeros_among_similarities_only():
    text = ",A,B,C,D/A,,3,1,/B,3,,2,1/C,1,2,,4/D,,1,4,"
    assert pq.seriate(file(text)).table.loc["A", "D"] == 0
    with pytest.raises(ValueError, match="never 0"):
        pq.seriate(file(text), kind="dissimilarity")


def test_a_triangle_of_missing_values_is_mirrored():
    frame, (note,) = read(",A,B,C/A,0,NA,NA/B,2,0,NA/C,3,1,0")
    assert frame.to_numpy().tolist() == [[0, 2, 3], [2, 0, 1], [3, 1, 0]]
    assert "triangle" in note


NUMBERED = [(7, 2, 3), (2, 9, 4), (9, 1, 2), (1, 5, 5)]


@pytest.mark.parametrize(
    ("source", "edges"),
    [
        ("edge_list.csv", EDGES),
        ("edge_list_oblong.csv", [*EDGES, ("m1", "z3", 1)]),
        (lines(["Site1,Site2,shared"], EDGES), EDGES),
        (lines(["Var1,Var2,Freq"], EDGES), EDGES),
        (lines([], EDGES, " "), EDGES),
        (lines(["from,to,weight"], NUMBERED), NUMBERED),
        (lines([",from,to,n"], [(k, *edge) for k, edge in enumerate(EDGES, 1)]), EDGES),
        (lines(["id,source,target,n"], [(k, *edge) for k, edge in enumerate(EDGES)]), EDGES),
        (lines(["source,target,n"], [*EDGES, ("Total", "", 15)]), EDGES),
        (lines(["# A graph", "# FromNodeId\tToNodeId\tw"], NUMBERED, "\t"), NUMBERED),
        (lines(["From,To"], [edge[:2] for edge in EDGES]), [(*edge[:2], 1) for edge in EDGES]),
        (lines(["a,b,w"], EDGES + [(b, a, w) for a, b, w in EDGES[:3]]), EDGES),
        (
            lines(
                ["Source,Target,Type,Id,Weight"],
                [(a, b, "Undirected", k, w) for k, (a, b, w) in enumerate(EDGES)],
            ),
            EDGES,
        ),
    ],
)
def test_an_edge_list_is_a_symmetric_matrix_over_all_its_units(source, edges):
    pd.testing.assert_frame_equal(read(source)[0], matrix_of(edges))


@pytest.mark.parametrize("header", [[], ["A,B,sim"], ["Var1,Var2,Freq"]])
def test_numbered_units_under_any_headings_are_offered_as_edges(header):
    edges = [(i, j, 2 + i % 3) for i in range(7) for j in (i + 1, i + 2)]
    try:
        messages = read(lines(header, edges))[1]
    except ValueError as error:
        messages = [as_note(error)]
    assert any({"layout": "edges"} in as_note(message).advice for message in messages)
    assert read(lines(header, edges), layout="edges")[0].equals(matrix_of(edges))


def test_the_options_of_an_edge_list():
    assert read("edge_list.csv", layout="long")[0].shape == (4, 4)
    assert read("edge_list.csv", counts=False)[0].equals(matrix_of(EDGES).clip(upper=1))
    assert read(lines([], NUMBERED), layout="edges", header=False)[0].equals(matrix_of(NUMBERED))
    assert read("edge_list.csv", drop="b2")[0].equals(
        matrix_of(EDGES).drop(index="b2", columns="b2")
    )
    frame, notes = read("from,to,n/a,b,1/b,a,2/b,c,4/c,c,7")
    assert frame.to_numpy().tolist() == [[0, 3, 0], [3, 0, 4], [0, 4, 7]]
    assert "each direction" in notes[-1]


@pytest.mark.parametrize(
    ("text", "shape"),
    [
        ("Grave,Type,n/A,A,1/A,B,2/B,B,1/B,C,2/C,D,1", (3, 4)),
        ("From,To,Bowl,Jug/0,10,1,0/10,20,2,1/20,30,0,3", (3, 4)),
        ("source,target/G1,Bowl/G1,Jug/G2,Jug/G3,Pin", (3, 3)),
        ("Site 1,Site 2,Site 3/1,2,0/2,1,1/0,1,3/1,1,1", (4, 3)),
    ],
)
def test_what_only_resembles_an_edge_list(text, shape):
    frame, notes = read(text)
    assert frame.shape == shape
    assert "pair of units" not in " ".join(notes)


def test_a_pair_that_a_list_of_distances_lacks_is_not_at_zero():
    with pytest.raises(ValueError, match="looks like distances"):
        pq.seriate(file(lines(["from,to,distance"], EDGES)))
    with pytest.raises(ValueError, match="never 0"):
        pq.seriate(SAMPLES / "edge_list.csv", kind="dissimilarity")


def test_a_long_chain_stays_sparse():
    order = np.random.default_rng(0).permutation(6000).tolist()
    edges = sorted(itertools.pairwise(order))
    result = pq.seriate(file(lines(["source,target"], edges))).orient(first=str(order[0]))
    assert sparse.issparse(result.similarity)
    assert result.labels == list(map(str, order))


POINTS = np.random.default_rng(0).random((7, 2))
APART = pd.DataFrame(squareform(pdist(POINTS)).round(4), list("pqrstuv"), list("pqrstuv"))
LOWER = APART.where(np.tri(7, dtype=bool))
NUMBERS = range(1, 8)


@pytest.mark.parametrize(
    "text",
    [
        LOWER.where(LOWER > 0).iloc[1:, :-1].to_csv(),  # as R prints distances
        LOWER.where(LOWER > 0).T.iloc[:-1, 1:].to_csv(),
        LOWER.where(LOWER > 0).set_axis(NUMBERS).set_axis(NUMBERS, axis=1).iloc[1:, :-1].to_csv(),
        LOWER.set_axis(NUMBERS, axis=1).to_csv(),
        LOWER.to_csv(header=False),
        LOWER.to_csv(index=False),
        LOWER.to_csv(index=False, header=False),
        LOWER.to_csv(index=False, header=False, sep=" "),
    ],
)
def test_one_triangle_however_its_units_are_named(text):
    assert read(text.encode())[0].to_numpy().tolist() == APART.to_numpy().tolist()
    with pytest.raises(ValueError, match="looks like distances"):
        pq.seriate(io.StringIO(text))


@pytest.mark.parametrize("option", ["drop", "drop_rows"])
@pytest.mark.parametrize("unit", "prv")
def test_a_unit_leaves_a_triangle_both_ways(option, unit):
    result = pq.seriate(io.StringIO(LOWER.to_csv()), kind="dissimilarity", **{option: unit})
    assert cells(as_given(result)) == cells(APART.drop(index=unit, columns=unit))


@pytest.mark.parametrize("data", [np.tril(APART), APART.add_prefix("G").add_prefix("G", 0)[:-1]])
def test_part_of_a_matrix_is_pointed_out(data):
    assert "part of a matrix" in doubts(pq.seriate(data).notes)[0]


def test_nested_presences_are_no_triangle():
    text = LOWER.notna().map(lambda present: "x" * present).set_axis(NUMBERS, axis=1).to_csv()
    assert read(text.encode())[0].to_numpy().tolist() == np.tri(7).tolist()
