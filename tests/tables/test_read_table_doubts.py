"""Numbers that are not finds must not pass in silence, and long reads must show progress."""

import io
import re

import numpy as np
import pandas as pd
import pytest

import pqser_widgets as pq
from pqser_widgets._progress import watched_by
from pqser_widgets.tables._read import read_with_notes

COUNTS = pq.datasets.simulated_counts(12, 6, shuffle=False)
MARKS = (COUNTS > 5).astype(int)
SHARES = (100 * COUNTS.div(COUNTS.sum(axis=1), axis=0)).round(1)
SOME = [35, 20, 4, 50, 8, 0, 20, 61, 0, 33, 2, 19]


def read(table, **options):
    text = table if isinstance(table, str) else table.to_csv()
    return read_with_notes(io.StringIO(text), **options)


def advice(notes, option):
    (note,) = notes
    return {option: eval(re.search(rf"{option}=(\[.*\])", note)[1])}


@pytest.mark.parametrize(
    ("clean", "extra"),
    [
        (COUNTS, {"Age": SOME}),
        (COUNTS, {"14C BP": SOME, "Length (cm)": SOME[::-1]}),
        (COUNTS, {"Level": [1, 2, 3] * 4}),
        (COUNTS, {"Bowl weight": SOME, "Jar weight": SOME[::-1]}),
        (COUNTS, {"Late wares": COUNTS.iloc[:, 3:].sum(axis=1)}),
        (MARKS, {"Stature": SOME}),
        (SHARES, {"N": COUNTS.sum(axis=1)}),
    ],
)
def test_following_the_note_gives_the_clean_table(clean, extra):
    table = clean.assign(**extra)
    assert read(clean)[1] == []
    pd.testing.assert_frame_equal(read(table, **advice(read(table)[1], "about"))[0], clean)
    options = advice(read(table.T, transpose=True)[1], "about")
    assert np.array_equal(read(table.T, transpose=True, **options)[0], clean)


@pytest.mark.parametrize("name", ["Start date", "Type no"])
def test_a_row_about_the_types_is_pointed_out(name):
    table = pd.concat([pd.DataFrame([[11, 17, 12, 30, 4, 9]], [name], COUNTS.columns), COUNTS])
    assert np.array_equal(read(table, **advice(read(table)[1], "drop_rows"))[0], COUNTS)


def test_types_that_only_sound_like_measurements_pass():
    names = ["Iron Age", "Loom weight", "Square brooch", "Type 14", "Pit-comb ware", "Scale"]
    assert read(COUNTS.set_axis(names, axis=1))[1] == []


def test_a_date_among_the_counts_is_pointed_out():
    table = COUNTS.copy()
    table.loc["Pit 03", "Type 2"] = 45293
    assert '45293, for "Pit 03" and "Type 2"' in read(table)[1][0]


def test_units_across_the_top_are_pointed_out():
    assert "transpose=True" in read(COUNTS.T)[1][0]


def test_a_list_of_type_numbers_is_pointed_out():
    text = "Grave,Type 1,Type 2,Type 3\nG1,12,14,\nG2,14,15,17\nG3,15,17,\nG4,17,,\n"
    assert "filled from the left" in read(text)[1][0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Grave,A,B,,Grave,A,B\n1,1,1,,4,0,1\n2,0,1,,5,1,1\n3,0,1,,6,2,0\n", "side by side"),
        ("Grave,Finds\nG1,Axe; Pin\nG2,Pin; Bowl\nG3,Bowl\n", "several types in a cell"),
        ("Grave,Type,Inventory number\nG1,A,101\nG1,B,107\nG2,B,103\n", "counts=False"),
        (",a,b,c\nb,1,,\nc,2,1,\nd,3,2,1\n", "named like the rows"),
        (",a,b,c\na,9,5,1\nb,0,9,4\nc,0,0,9\n", "confusion matrix"),
    ],
)
def test_what_would_be_misread_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        pq.seriate(io.StringIO(text))


@pytest.mark.parametrize("write", ["to_csv", "to_excel"])
def test_reading_and_writing_report_progress_and_can_be_stopped(write):
    result, file = pq.seriate(pq.datasets.simulated_counts(1500, 60), method="ca"), io.BytesIO()

    def stop(share):
        if share > 0.3:
            raise KeyboardInterrupt

    for job in lambda: getattr(result, write)(file), lambda: read_with_notes(file):
        with watched_by(stop), pytest.raises(KeyboardInterrupt):
            job()
        shares = []
        with watched_by(shares.append):
            job()
        assert shares == sorted(shares)
        assert np.diff([0, *shares, 1]).max() < 0.35


def test_totals_left_in_a_dataframe_are_pointed_out():
    table = COUNTS.assign(Sum=COUNTS.sum(axis=1))
    table.loc["Total"] = table.sum()
    notes = " ".join(pq.seriate(table).notes)
    assert 'row "Total" adds up' in notes
    assert 'column "Sum" adds up' in notes
    assert "adds up" not in " ".join(pq.seriate(COUNTS.rename(columns={"Type 6": "Sum"})).notes)
