"""What else is known of the units stays with them, whatever the data came in."""

import io
import pickle
from decimal import Decimal

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from tables.inputs import COUNTS, GRAVES, TABLE, TYPES, as_given, cells, file, read

import pqser_widgets as pq
from pqser_widgets.seriation._source import load

KNOWN = pd.DataFrame({"Sex": list("FMMFF"), "Date": [510, 430, 610, 450, 560]}, GRAVES)
SHEET = pd.concat([KNOWN[["Sex"]], TABLE, KNOWN[["Date"]]], axis=1).rename_axis("Grave")


def values(frame):
    return {name: [None if pd.isna(x) else x for x in column] for name, column in frame.items()}


def as_file(frame, **options):
    return io.StringIO(frame.to_csv(**options))


def long_list():
    lines = TABLE.rename_axis(index="Grave", columns="Type").stack().rename("Count").reset_index()
    return lines.join(KNOWN, on="Grave").assign(Box=list("abcd") * 5)


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (as_file(SHEET), {"about": "Date"}),
        (as_file(SHEET), {"about": ["date", "Sex"]}),
        (as_file(SHEET.T), {"about": "Date", "transpose": True}),
        (as_file(long_list(), index=False), {}),
        (as_file(TABLE), {"about": KNOWN.iloc[::-1]}),
        (as_file(SHEET), {"about": KNOWN["Date"], "drop": "Date"}),
        (SHEET, {"about": ["Sex", "Date"]}),
        (SHEET.T, {"about": ["Sex", "Date"], "transpose": True}),
        (TABLE, {"about": KNOWN.iloc[::-1]}),
        (read(SHEET.to_csv().encode(), about="Date")[0], {}),
        (read(TABLE.to_csv().encode(), about=KNOWN)[0], {}),
    ],
)
@pytest.mark.parametrize("without", [[], ["G2"]])
def test_every_way_in_keeps_the_same_columns(data, options, without):
    source = load(data, options | {"drop" if "transpose" in options else "drop_rows": without})
    source = pickle.loads(pickle.dumps(source))
    assert cells(source.typed) == cells(TABLE.drop(without))
    assert values(source.about) == values(KNOWN.drop(without))
    assert list(source.about.index) == list(source.rows)
    assert source.about["Date"].dtype == np.int64
    assert source.columns_used == (
        "Sorted on 4 columns: Bowl, Jug, Pin, Ring. About the units: Sex, Date."
    )


def test_cells_keep_their_meaning():
    text = "Grave;Box;Depth;Age;a;b/G1;007;1,5;c. 450;1;2/G2;012;?;NA;3;0/Total;;;;4;2"
    about = load(file(text), {"about": ["Box", "Depth", "Age"]}).about
    assert values(about) == {"Box": ["007", "012"], "Depth": [1.5, None], "Age": ["c. 450", None]}


def test_a_column_may_both_name_and_describe():
    source = load(file("Depth,a,b/10,1,2/25,3,0/40,0,1"), {"labels": "Depth", "about": "Depth"})
    assert source.about["Depth"].to_dict() == {"10": 10, "25": 25, "40": 40}


@pytest.mark.parametrize("store", [np.array, sparse.csr_array, pd.DataFrame])
def test_columns_without_names_go_by_number(store):
    source = load(store(COUNTS), {"about": 3, "drop_rows": 1})
    assert list(source.columns) == [0, 1, 2]
    assert source.about.iloc[:, 0].to_dict() == {0: 2, 2: 14, 3: 0, 4: 7}


def test_labels_are_matched_as_text_and_the_missing_are_named():
    source = load(file("Grave,a,b/7,1,2/12,3,0/9,0,1"), {"about": pd.Series({12: 5.5, 7: 2, 1: 0})})
    assert values(source.about) == {"about": [2, 5.5, None]}
    assert any('no entry for "9"' in note for note in source.notes)


def test_a_frame_that_was_read_still_works_in_pandas():
    frame = read(SHEET.to_csv().encode(), about="Date")[0]
    assert pd.concat([frame, frame.copy()]).shape == (10, 4)
    assert values(pd.DataFrame(frame.attrs["about"])) == values(KNOWN)
    assert values(load(frame.iloc[::-2]).about) == values(KNOWN.iloc[::-2])
    assert load(frame.T).about.shape == (4, 0)


@pytest.mark.parametrize(
    ("data", "about", "message"),
    [
        (as_file(SHEET), "Dat", 'did you mean "Date"'),
        (TABLE, TYPES, "leaves no finds"),
        (TABLE, KNOWN.reset_index(), "labelled by the units"),
        (TABLE, KNOWN.iloc[[0, 0, 1]], 'several rows for "G1"'),
        (as_file(long_list(), index=False), "Box", "differs between the lines"),
    ],
)
def test_what_cannot_describe_the_units(data, about, message):
    with pytest.raises(ValueError, match=message):
        pq.seriate(data, about=about)


@pytest.mark.parametrize(
    "index",
    [
        pd.MultiIndex.from_arrays([list("NNSSS"), [2, 3, 1, 2, 3]]),
        pd.MultiIndex.from_arrays([[1, 1, 2, 2, 3], [0.5, 1, None, 2, 1]]),
        pd.Index([(0, 0), (0, 1), (1, 0), (1, 1), (2, 0)], tupleize_cols=False),
        pd.Index(["a", "b", None, "d", "e"]),
        pd.Index(["a", 1, None, "d", "e"], dtype=object),
        pd.Index(map(Decimal, ["1.0", "1.5", "2.50", "3", "4"])),
        pd.date_range("2020-01-01", periods=5),
    ],
)
def test_a_row_is_dropped_by_its_own_label(index):
    data = TABLE.set_axis(index)
    for label in index[2], index.tolist()[2]:
        for wanted in [[label]] + [label] * (label is not None):
            left = as_given(pq.seriate(data, drop_rows=wanted, kind="table"))
            assert left.to_numpy().tolist() == COUNTS[:2] + COUNTS[3:]


@pytest.mark.parametrize("wanted", [(0, 1), [(0, 1)], [(np.int64(0), np.int64(1))], "0 1"])
def test_a_node_is_dropped_by_its_own_label(wanted):
    result = pq.seriate(nx.grid_2d_graph(2, 3), drop_rows=wanted)
    assert sorted(result.labels) == [(0, 0), (0, 2), (1, 0), (1, 1), (1, 2)]
