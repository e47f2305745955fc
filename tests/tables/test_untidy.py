"""What is no find, and what is no unit, beside simulated counts."""

import io

import numpy as np
import pandas as pd
import pytest
from tables.inputs import TABLE, as_given, cells, doubts, read

import pqser_widgets as pq
from pqser_widgets._text import as_note
from pqser_widgets.seriation._source import load


def sherds(seed=0, n=30):
    """Types that rise and fall, in pits of very different sizes."""
    rng = np.random.default_rng(seed)
    shares = np.exp(-(((rng.random((n, 1)) - np.linspace(0, 1, 12)) / 0.2) ** 2))
    counts = rng.poisson(shares * rng.lognormal(4, 1, (n, 1)))
    return pd.DataFrame(counts, [f"Pit {i}" for i in range(n)], [f"Ware {j}" for j in range(12)])


FINDS = sherds()


def between(low, high):
    return np.random.default_rng(low).integers(low, high, len(FINDS))


def advice_on(table):
    """The same for a file and for a frame."""
    from_file = [note.advice for note in doubts(read(table.to_csv().encode())[1])]
    assert from_file == [note.advice for note in load(table).checks.notes]
    return [each for advice in from_file for each in advice]


@pytest.mark.parametrize("seed", range(12))
def test_counts_alone_stay_quiet(seed):
    table = sherds(seed, 8 + 4 * seed)
    assert not advice_on(table)
    assert not advice_on(table.set_axis(list("ABCDEFGHIJKL"), axis=1))
    assert not advice_on(table.rename(columns={"Ware 1": "Loom weight", "Ware 2": "Loom weights"}))


@pytest.mark.parametrize(
    "extra",
    [
        {"L": between(12, 26), "W": between(5, 12), "D": between(1, 40)},
        {"E": between(1, 99), "N": between(2, 99)},
        {"Top": np.random.default_rng(0).permutation(30) * 5, "Male": between(0, 2)},
        {"Easting": 500_000 + between(0, 900)},  # which makes all the rows nearly proportional
        {"Century": between(1, 14), "Soil (l)": between(1, 60)},
        {"Richness": (FINDS > 0).sum(axis=1)},
        {"Sherds": FINDS.sum(axis=1) + between(0, 30)},
    ],
    ids=" ".join,
)
def test_columns_the_size_of_counts(extra):
    assert advice_on(FINDS.assign(**extra)) == [{"about": list(extra)}]


def test_a_total_in_the_middle():
    table = FINDS.copy()
    table.insert(5, "Sherds", FINDS.sum(axis=1))
    assert advice_on(table) == [{"about": ["Sherds"]}]


@pytest.mark.parametrize(
    "row",
    [
        FINDS.max(),
        (FINDS > 0).sum(),
        FINDS.sum() + np.eye(12)[3],
        np.arange(1, 13),
        FINDS.mean().round(1),
        (100 * FINDS.sum() / FINDS.sum().sum()).round(1),
    ],
)
def test_rows_about_the_types(row):
    table = FINDS.astype(float)
    table.loc["Övrigt"] = row
    assert advice_on(table) == [{"drop_rows": ["Övrigt"]}]


@pytest.mark.parametrize(("most", "code"), [(1, 9), (12, 99)])
def test_a_small_code_for_missing(most, code):
    table = FINDS.clip(upper=most)
    table.iloc[[3, 8], [2, 7]] = [[code, 0], [0, code]]
    (note,) = read(table.to_csv().encode())[1]
    assert f'{code}, for "Pit 3" and "Ware 2"' in note


def test_ids_under_an_unknown_heading_beside_large_counts():
    table = FINDS.assign(Plain=FINDS.sum(axis=1) // 3 + np.arange(30) + 1).reset_index(drop=True)
    table["Plain"] = table["Plain"].rank(method="first").astype(int) * 17
    table.insert(0, "Anl", np.random.default_rng(0).choice(range(1, 600), 30, replace=False))
    assert "set_index('Anl')" in load(table).checks.notes[0]
    table.loc[29, "Anl"] = table.loc[3, "Anl"]
    assert "set_index('Anl')" in load(table).checks.notes[0]


def test_a_frame_with_the_types_in_its_rows():
    data = TABLE.T.rename_axis("Type")
    (note,) = doubts(pq.seriate(data).notes)
    turned = pq.seriate(data, **note.advice[0])
    assert (cells(as_given(turned)), doubts(turned.notes)) == (cells(TABLE), [])


def test_thousands_that_pandas_took_for_decimals():
    text = (101 * TABLE).map(lambda count: f"{count:,}".replace(",", ".")).to_csv(sep=";")
    (note,) = load(pd.read_csv(io.StringIO(text), sep=";", index_col=0)).checks.notes
    assert "1.212 among the counts stands for 1212" in note


@pytest.mark.parametrize(
    ("text", "cell"),
    [
        (TABLE.to_csv(sep=";"), "G1;0;3;9;2"),
        ("Finds,,,,\n" + TABLE.to_csv(index_label="Grave"), "Grave"),
        (TABLE.to_csv().replace("14", "c. 14"), "G1"),
        (TABLE.to_csv(index=False).replace("14", "c. 14"), "c. 14"),
    ],
)
def test_advice_on_a_frame_never_drops_a_type(text, cell):
    with pytest.raises(ValueError, match=f'"{cell}" is not a number.*path') as caught:
        pq.seriate(pd.read_csv(io.StringIO(text)))
    assert not as_note(caught.value).advice
    assert "set_index" not in str(caught.value)


@pytest.mark.parametrize(
    "header",
    [
        "Grave,Bowl,Jug,Pin,Ring/,n,n,n,n",
        "Grave,Bowl,Jug,Pin,Ring/Unit,%,%,%,%",
        "Grave,Bowl,Jug,Pin,Ring/---,---:,---:,---:,---:",
        "Type,Bowl,Jug,Pin,Ring/Grave,,,,",  # as pandas writes named axes
    ],
)
def test_a_second_row_of_headings(header):
    frame, notes = read(f"{header}/{TABLE.to_csv(header=False)}")
    assert (cells(frame), frame.index.name) == (cells(TABLE), "Grave")
    assert notes == ["Read line 2 as part of the header."]


def test_scales_under_the_headings_tell_measurements_from_finds():
    text = "Grave,Bowl,Jug,Pin,Ring,,T/,n,n,n,n,g,(cm)/"
    text += TABLE.assign(g=[9, 0, 30, 0, 21], T=[4, 9, 3, 3, 7]).to_csv(header=False)
    (note,) = doubts(read(text)[1])
    assert note.advice == ({"about": ["Ring (g)", "T (cm)"]},)
    assert cells(read(text, **note.advice[0])[0]) == cells(TABLE)
    assert list(read(text, drop_rows="line 2")[0].columns)[-1] == "T"


@pytest.mark.parametrize(
    "text",
    ["Grave,a,b/G1,n,n/G2,y,n/G3,y,y", "Grave,a,b/G,,/H,1,0/I,1,1", "Grave,Type/G,M/G,L/H,L/I,M"],
)
def test_a_first_unit_is_no_row_of_headings(text):
    assert len(read(text)[0]) == 3
