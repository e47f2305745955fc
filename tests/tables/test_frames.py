"""Data in memory get the reader's care, and what their notes and errors say to type works."""

import io
import pickle
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from scipy.spatial.distance import pdist, squareform
from tables.inputs import COUNTS, GRAVES, SAMPLES, TABLE, TYPES, as_given, cells, doubts, file

import pqser_widgets as pq
from pqser_widgets._text import as_note
from pqser_widgets.seriation._seriate import rerun
from pqser_widgets.seriation._source import load
from pqser_widgets.tables._interface import NonFinds

LONG = TABLE.rename_axis(index="Grave", columns="Type").stack().rename("Count").reset_index()
LONG = LONG[LONG["Count"] > 0]


def typed(message, data):
    """What comes of typing the Python that a message says to pass."""
    code = re.search(r"pass ((?:data|pd|pq)\..*?\))(?:\. |, or|\.?$| with)", str(message))[1]
    return eval(code, {"data": data, "pd": pd, "pq": pq, "io": io})


def on_the_table(result):
    return [note for note in result.notes if isinstance(note, NonFinds)]


def error_of(data, **options):
    with pytest.raises(ValueError, match=r"\w") as caught:
        pq.seriate(data, **options)
    return as_note(caught.value)


@pytest.mark.parametrize(
    "data",
    [
        pd.read_csv(SAMPLES / "frame_numeric_ids.csv"),
        pd.read_csv(SAMPLES / "frame_unnamed_index.csv"),
        TABLE.set_axis([1.01, 10.01, 10.02, 4.07, 9.05]).rename_axis("entry").reset_index(),
        TABLE.set_axis([512, 340, 977, 120, 633]).rename_axis("entry").reset_index(),
        TABLE.reset_index(drop=True).assign(context_no=[9, 4, 7, 1, 2]),
        pd.read_csv(SAMPLES / "site_and_grave.csv", index_col=0),
    ],
)
def test_an_id_column_is_kept_with_a_note_on_set_index(data):
    result = pq.seriate(data)
    assert as_given(result).equals(data)
    (note,) = on_the_table(result)
    for better in pq.seriate(typed(note, data)), pq.seriate(data, **note.advice[0]):
        assert as_given(better).to_numpy().tolist() == COUNTS
        assert not on_the_table(better)


def test_margins_are_pointed_out_also_after_a_unit_is_dropped():
    data = pd.read_csv(SAMPLES / "frame_crosstab_margins.csv", index_col=0)
    for options in {}, {"drop_rows": ["Dal 4"], "drop": ["Pin"]}:
        (note,) = doubts(pq.seriate(data, **options).notes)
        better = pq.seriate(data, **options | note.advice[0])
        from_file = pq.seriate(SAMPLES / "frame_crosstab_margins.csv", **options)
        assert "All" not in [*better.table.index, *better.table.columns]
        assert cells(better.table) == cells(from_file.table)


def test_notes_are_about_the_frame_as_it_was_when_it_was_seriated():
    for options in {}, {"drop_rows": "G1"}:
        data = TABLE.assign(Total=TABLE.sum(axis=1))
        result = pq.seriate(data, **options)
        del data["Total"]
        (note,) = on_the_table(pickle.loads(pickle.dumps(result)))
        assert note.advice[0]["about"] == ["Total"]


def test_margins_that_are_means_or_shares():
    means = LONG.pivot_table("Count", "Grave", "Type", margins=True).fillna(0)
    columns = LONG["Grave"], LONG["Type"], LONG["Count"]
    shares = pd.crosstab(*columns, aggfunc="sum", margins=True, normalize="index")
    for data in means, shares:
        (note,) = on_the_table(pq.seriate(data))
        assert pq.seriate(data, **note.advice[0]).table.shape == TABLE.shape


@pytest.mark.parametrize(
    "data",
    [
        pd.read_csv(SAMPLES / "frame_blanks.csv", index_col=0),
        TABLE.astype("Int64").mask(TABLE == 0),
        TABLE.rename_axis("Grave").reset_index(),
        TABLE.reset_index().assign(Sex=list("MFFMF"), Dug=pd.Timestamp("1960-05-01")),
        pd.read_csv(SAMPLES / "site_and_grave.csv"),
        TABLE.reset_index(names="Place").reset_index(names="Obs"),
        LONG,
        LONG.reset_index(names="Unnamed: 0"),
        LONG.set_index("Grave"),
        LONG.set_index(["Grave", "Type"])["Count"],
        LONG.loc[LONG.index.repeat(LONG["Count"]), ["Grave", "Type"]],
        LONG.assign(Region="North", Lat=LONG["Grave"].str[1].astype(float) / 3),
    ],
)
def test_what_an_error_says_to_type_gives_the_table(data):
    error = error_of(data)
    table = as_given(pq.seriate(typed(error, data), **(error.advice or [{}])[0]))
    assert table[TYPES].to_numpy().tolist() == COUNTS
    assert len(table.columns) == len(TYPES)


def test_a_long_frame_of_numbers_gets_a_note():
    data = LONG.assign(Grave=LONG["Grave"].map(GRAVES.index), Type=LONG["Type"].map(TYPES.index))
    (note,) = doubts(pq.seriate(data).notes)
    assert typed(note, data).to_numpy().tolist() == COUNTS


def test_a_frame_of_edges():
    data = pd.read_csv(SAMPLES / "edge_list_oblong.csv")
    with pytest.warns(pq.TableWarning, match="a line per pair"):
        matrix = typed(error_of(data), data)
    assert pq.seriate(matrix).table.shape == (6, 6)


def test_a_missing_distance_is_not_advised_to_be_zero():
    data = pd.read_csv(SAMPLES / "distances_with_NA.csv", index_col=0)
    error = error_of(data, kind="dissimilarity")
    assert "never 0" in error
    assert len(pq.seriate(data, kind="dissimilarity", **error.advice[0]).order) == 4
    whole = data.iloc[1:, 1:]
    triangle = whole.where(np.tri(4, k=-1, dtype=bool))
    assert typed(error_of(triangle), triangle).equals(whole)


def test_the_readers_notes_follow_the_frame_as_it_changes():
    with pytest.warns(pq.TableWarning):
        data = pq.read_table(file("Site,Ref,Depth,a,b/A,old,1,1,2/B,new,2,3,4/C,old,2,5,0"))
    assert pq.seriate(data, kind="table").notes[:2] == data.attrs["notes"]
    assert len(doubts(pq.seriate(data).notes)) == 1
    for result in pq.seriate(data, drop="Depth"), pq.seriate(data.drop(columns="Depth")):
        assert "Depth" not in " ".join(result.notes)
        assert '"Ref"' in result.notes[0]


@pytest.mark.parametrize("store", [np.array, sparse.csr_array, pd.DataFrame, list])
def test_any_table_can_be_cut_and_turned(store):
    result = pq.seriate(store(COUNTS), drop=[1], drop_rows=0, transpose=True)
    assert cells(as_given(result)) == cells(pd.DataFrame(COUNTS).drop(index=0, columns=1).T)
    again = rerun(pickle.loads(pickle.dumps(result)), drop=(), transpose=False)
    assert cells(as_given(again)) == cells(pd.DataFrame(COUNTS).drop(index=0))


@pytest.mark.parametrize("option", ["drop", "drop_rows"])
def test_a_unit_leaves_a_similarity_both_ways(option):
    F = TABLE @ TABLE.T
    for data in F, io.StringIO(F.to_csv()):
        result = pq.seriate(data, **{option: "G2"})
        assert result.kind == "similarity"
        assert cells(as_given(result)) == cells(F.drop(index="G2", columns="G2"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sheet": "Finds"}, "sheet= does not apply.*read_table"),
        ({"drop": "Bowls"}, 'did you mean "Bowl"'),
        ({"drop_rows": GRAVES}, "leaves no rows"),
        ({"dorp": "Bowl"}, "did you mean 'drop'"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises((TypeError, ValueError), match=message):
        pq.seriate(TABLE, **options)


def test_condensed_distances():
    condensed = pdist(COUNTS)
    for data in condensed, condensed.tolist():
        result = pq.seriate(data, **error_of(data).advice[0])
        assert result.tree == pq.seriate(squareform(condensed), kind="dissimilarity").tree
    assert "2 dimensions" in error_of(condensed[1:], kind="dissimilarity")


def test_a_graph():
    path = ["k", ("b", 2), 9, "m", "c"]
    graph = nx.Graph()
    graph.add_nodes_from([9, "c", "k"])
    nx.add_path(graph, path, weight=2.5)
    for data in graph, graph.to_directed(), nx.MultiGraph(graph):
        result = pq.seriate(data).orient(first="k")
        assert result.labels == path
        assert np.array_equal(result.similarity.toarray(), nx.to_numpy_array(data))
    assert "never 0" in error_of(graph, kind="dissimilarity")
    directed = nx.path_graph(4, nx.DiGraph)
    assert pq.seriate(typed(error_of(directed), directed)).kind == "similarity"
    assert "'far'" in error_of(nx.Graph([(1, 2, {"weight": "far"})]))


@pytest.mark.parametrize(("library", "maker"), [("polars", "DataFrame"), ("pyarrow", "table")])
def test_tables_of_other_libraries(library, maker):
    make = getattr(pytest.importorskip(library), maker)
    for labels in GRAVES, [9, 4, 7, 1, 2]:
        result = pq.seriate(make({"Grave": labels, **TABLE.to_dict("list")}))
        assert cells(as_given(result)) == (labels, TYPES, COUNTS)
    sites = pd.read_csv(SAMPLES / "site_and_grave.csv").to_dict("list")
    assert ("Elm", 7) in pq.seriate(make(sites)).labels
    assert "crosstab" in error_of(make(LONG.to_dict("list")))
    assert list(as_given(pq.seriate(make(TABLE.to_dict("list")))).columns) == TYPES
    assert "fillna(0)" in error_of(make({"Grave": ["a", "b"], "Pin": [1, None], "Jug": [1, 2]}))


@pytest.mark.parametrize("write", ["to_csv", "to_excel"])
def test_a_multiindex_is_exported_with_its_levels_joined(write):
    rows = pd.MultiIndex.from_arrays([list("NNSSS"), [2, 3, 1, 2, 3]], names=["Area", "Pit"])
    columns = pd.MultiIndex.from_product([["Pot", "Metal"], ["a", "b"]])
    result = pq.seriate(pd.DataFrame(COUNTS, rows, columns), drop_rows=["S 3", ("S", 2)])
    getattr(result, write)(content := io.BytesIO())
    back = pq.read_table(content)
    assert (back.index.name, sorted(back.index)) == ("Area Pit", ["N 2", "N 3", "S 1"])
    assert back.loc["N 2", "Metal a"] == 9


@pytest.mark.parametrize("options", [{}, {"drop": 1, "drop_rows": 1}, {"transpose": True}])
@pytest.mark.parametrize("store", [np.array, squareform, lambda d: pd.DataFrame(squareform(d))])
def test_single_precision_is_remembered(store, options):
    source = load(store(pdist(COUNTS).astype(np.float32)), options, "dissimilarity")
    assert source.matrix.eps == np.finfo(np.float32).eps
