"""Labels are chosen by evidence, and all that is no find is pointed out at once."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
from tables.inputs import COUNTS, TABLE, TYPES, cells, doubts, read

import pqser_widgets as pq
from pqser_widgets.seriation._source import load
from pqser_widgets.tables._write import write_csv, write_excel

NUMBERS = ["12", "7", "31", "18", "25"]
SITE_AND_GRAVE = ["Ash 12", "Ash 7", "Elm 31", "Elm 18", "Elm 7"]
SITES, GRAVES = ["Ash", "Ash", "Elm", "Elm", "Elm"], [12, 7, 31, 18, 7]
DECIMALS = ["1.01", "10.01", "10.02", "4.07", "9.05"]
NAMES = ["Mill", "Fort", "Weir", "Ford", "Barn"]
LARGER = pq.datasets.simulated_counts(24, 8)


def led_by(columns):
    lines = [[*columns, *TYPES], *zip(*columns.values(), *zip(*COUNTS, strict=True), strict=True)]
    return "/".join(",".join(map(str, line)) for line in lines)


@pytest.mark.parametrize(
    ("source", "labels"),
    [
        ("decimal_ids_beside_text.csv", ["01.01", "10.01", "10.02", "04.07", "09.05"]),
        ("r_write_csv_wide_num.csv", NUMBERS),
        ("site_and_grave.csv", SITE_AND_GRAVE),
        (led_by({"lot": [f'"{n}"' for n in NUMBERS], "place": SITES}), NUMBERS),
        (led_by({"lot": DECIMALS}), DECIMALS),
        (led_by({"Pit": NUMBERS}), NUMBERS),
        (led_by({"": [2, 3, 5, 8, 9], "grave_id": NUMBERS}), NUMBERS),
        (led_by({"Unnamed: 0": range(5), "Grave": NUMBERS}), NUMBERS),
        (led_by({"No.": range(1, 6), "Place": NAMES}), NAMES),
        (led_by({"ID": range(1, 6), "Site": SITES, "Grave": GRAVES}), SITE_AND_GRAVE),
        (led_by({"Cemetery": SITES, "Tomb no": GRAVES}), SITE_AND_GRAVE),
        (led_by({"Site": ["Ash", "", "Elm", "", ""], "Grave": GRAVES}), SITE_AND_GRAVE),
        (led_by({"Site": SITES, "Layer": "ABABC"}), ["Ash A", "Ash B", "Elm A", "Elm B", "Elm C"]),
        (
            led_by({"Site": [1, 1, 2, 2, 2], "Grave": GRAVES}),
            ["1 12", "1 7", "2 31", "2 18", "2 7"],
        ),
        (led_by({"Region": SITES, "Place": NAMES}), NAMES),
        (led_by({"Sex": "MFFMF", "Grave": NUMBERS}), NUMBERS),
        (led_by({"Obs": range(1, 6), "Place": NAMES}), NAMES),
        (led_by({"Area": SITES, "Context": GRAVES}), SITE_AND_GRAVE),
        (led_by({"Gräberfeld": SITES, "Grabnr": GRAVES}), SITE_AND_GRAVE),
        (led_by({"Site": SITES, "Grave": ["", *GRAVES[1:]]}), ["Ash", *SITE_AND_GRAVE[1:]]),
        # The first column stays where it is the better one.
        (led_by({"Grave": range(1, 6), "Finder": NAMES}), list("12345")),
        (led_by({"No": range(1, 6), "Remarks": NAMES}), list("12345")),
    ],
)
def test_the_labels_are_found_and_are_no_type(source, labels):
    frame, notes = read(source)
    assert cells(frame) == (labels, TYPES, COUNTS)
    assert not doubts(notes)


def test_names_are_preferred_to_a_running_number():
    frame, (note,) = read("number_then_name.csv")
    assert list(frame.index) == ["School", "Station", "Doctor", "Police"]
    assert list(frame.columns) == list("ABCD")
    assert list(read("number_then_name.csv", **note.advice[0])[0].index) == list("1234")


def test_joined_labels_can_be_asked_for_dropped_and_totalled():
    text = led_by({"Site": SITES, "Grave": GRAVES}) + "/Total,,17,16,18,23"
    assert cells(read(text)[0]) == (SITE_AND_GRAVE, TYPES, COUNTS)
    assert list(read(text, drop_rows="Ash 7")[0].index) == ["Ash 12", "Elm 31", "Elm 18", "Elm 7"]
    assert read("site_and_grave.csv", labels=["Grave", "Site"])[0].index[0] == "12 Ash"


def test_a_workbook_marks_its_labels_by_text_cells():
    book = openpyxl.Workbook()
    for row in [
        ["lot", "place", *TYPES],
        *([n, "Ash", *r] for n, r in zip(NUMBERS, COUNTS, strict=True)),
    ]:
        book.active.append(row)
    book.save(content := io.BytesIO())
    assert cells(read(content.getvalue())[0]) == (NUMBERS, TYPES, COUNTS)


@pytest.mark.parametrize("write", [write_csv, write_excel])
@pytest.mark.parametrize("index", [range(5), SITES])
def test_an_export_keeps_the_labels_that_it_was_given(write, index):
    frame = TABLE.set_axis(index)
    frame.insert(0, "Grave", list(map(int, NUMBERS)))
    write(frame, content := io.BytesIO())
    assert list(read(content.getvalue())[0].columns) == ["Grave", *TYPES]


POTS = (["A", "B", "C"], ["Bowl", "Jug", "Pin"], [[1, 3, 0], [0, 2, 1], [0, 0, 4]])
LINES = ["A,{},Bowl,1", "A,{},Jug,3", "B,{},Jug,2", "B,{},Pin,1", "C,{},Pin,4"]
PLACES = {"A": "2.3,11.4", "B": "2.9,12.1", "C": "3.7,8.7"}


@pytest.mark.parametrize(
    "source",
    [
        "r_long_row_numbers.tsv",
        "Var1,Var2,Freq/1,A,Bowl,1/2,A,Jug,3/3,B,Jug,2/4,B,Pin,1/5,C,Pin,4",
        ",Village,Pot,Sherds/2,A,Bowl,1/3,A,Jug,3/5,B,Jug,2/8,B,Pin,1/9,C,Pin,4",
        "site,vessel,qty/1,A,Bowl,1/2,A,Jug,3/3,B,Jug,2/4,B,Pin,1/5,C,Pin,4",
        "/".join(["Village,E,N,Pot,Sherds", *(x.format(PLACES[x[0]]) for x in LINES)]),
        "/".join(["Zone,Village,E,N,Pot,Found", *("Up," + x.format(PLACES[x[0]]) for x in LINES)]),
    ],
)
def test_a_long_table_among_other_columns(source):
    assert cells(read(source)[0]) == POTS


def test_coordinates_describe_a_site_and_are_not_its_finds():
    frame, _ = read("long_with_coordinates.csv")
    assert list(frame.index) == ["Ash", "Birch", "Cedar", "Elm"]
    assert list(frame.columns) == ["Comb", "Cord", "Groove", "Roulette"]
    assert frame.to_numpy().tolist() == [[1, 1, 0, 0], [0, 1, 1, 0], [0, 0, 1, 1], [0, 0, 0, 1]]


def test_graves_of_one_site_are_not_merged_in_silence():
    text = "Site,Grave,Type/Ash,1,Bowl/Ash,1,Jug/Ash,2,Jug/Ash,2,Pin/Elm,1,Pin/Elm,1,Ring"
    (doubt,) = doubts(read(text, counts=False)[1])
    assert list(read(text, counts=False, **doubt.advice[0])[0].index) == ["Ash 1", "Ash 2", "Elm 1"]


def test_measurements_with_blanks_are_flagged_with_the_rest():
    (note,) = read("sex_age_codes.csv")[1]
    frame, notes = read("sex_age_codes.csv", **note.advice[0])
    assert (list(frame.columns), notes) == (["pots", "cups", "pins", "rings"], [])


@pytest.mark.parametrize("seed", range(10))
def test_one_piece_of_advice_removes_any_mixture_of_other_columns(seed):
    rng, n = np.random.default_rng(seed), len(LARGER)
    sometimes = np.where(rng.random(n) < 0.5, 1, np.nan)
    others = {
        "V1": rng.integers(480_000, 490_000, n),
        "V2": rng.integers(1_500, 2_500, n) * sometimes,
        "V3": rng.integers(1_200, 1_900, n) * sometimes,
        "V4": rng.permutation(n) + 1,
        "V5": rng.uniform(5, 6, n).round(3),
        "age_at_death": rng.integers(0, 70, n),
        "GraveDepth_m": rng.integers(1, 4, n),
        "Length cm": rng.integers(0, 9, n),
    }
    chosen = rng.choice(list(others), rng.integers(1, 8), replace=False).tolist()
    table = LARGER.assign(**{name: others[name] for name in chosen})
    table = table.iloc[:, rng.permutation(table.shape[1])]
    for notes in read(table.to_csv().encode())[1], pq.seriate(table.fillna(0)).notes:
        (note,) = [note for note in doubts(notes) if "about=" in note]
        assert sorted(note.advice[0]["about"]) == sorted(chosen)


def test_a_column_under_an_ordinary_name_is_known_by_its_numbers():
    table = LARGER.assign(Extra=np.random.default_rng(0).permutation(40)[:24])
    for notes in read(table.to_csv().encode())[1], pq.seriate(table).notes:
        assert notes[0].advice == ({"about": ["Extra"]},)


def test_an_id_under_an_unknown_heading_is_asked_about_after_row_numbers():
    text = led_by({"": range(1, 6), "Hodson": NUMBERS})
    (note,) = read(text)[1]
    assert list(read(text, **note.advice[0])[0].index) == NUMBERS


def test_one_error_names_every_column_with_text():
    with pytest.raises(ValueError, match=r'about=\["Pit", "Remark", "Body"\]'):
        read("grave_list_zero_for_blank.csv")


@pytest.mark.parametrize(
    ("source", "row"),
    [
        ("sample_size_row.txt", "plot.no"),
        (",A,B,C/quadrats,25,25,25/Oak,1,0,0/Ash,9,4,0", "quadrats"),
    ],
)
def test_a_constant_row_is_pointed_out(source, row):
    (note,) = read(source)[1]
    assert note.advice == ({"drop_rows": [row]},)


def test_a_lone_blank_is_pointed_out_and_usual_ones_are_not():
    (note,) = read("proportions_one_gap.csv")[1]
    assert 'row "C", column "V4"' in note
    assert read("frame_blanks.csv")[1] == []
    assert read(",a,b,c/A,20,30,50/B,40,60,/C,10,10,80")[1] == []


def test_the_reason_for_reading_a_first_row_as_data_is_true():
    frame, notes = read("matlab_save_ascii.txt")
    assert frame.to_numpy().tolist() == COUNTS
    assert "whole" not in " ".join(notes)


@pytest.mark.parametrize(
    "names",
    [
        ["Grave goods", "Long brooch", "Pit-comb ware", "Bead 5 mm"],
        ["Type_I", "Type_II", "Type M", "Type N"],
        ["Bronze_Age_axe", "loom_weight", "Key", "Body sherd"],
    ],
)
def test_types_with_suggestive_names_stay_quiet(names):
    table = TABLE.set_axis(names, axis=1)
    assert read(table.to_csv().encode())[1] == []
    assert not doubts(pq.seriate(table).notes)


def test_clean_tables_stay_quiet():
    for seed in range(0, 40, 2):
        counts = pq.datasets.simulated_counts(5 + seed, 4 + seed % 9, seed=seed)
        for table in counts, counts.clip(upper=1), counts.div(counts.sum(axis=1), axis=0):
            assert read(pd.DataFrame(table).round(3).to_csv().encode())[1] == [], seed
            for frame in table.fillna(0), table.fillna(0).reset_index(drop=True):
                assert not load(frame).checks.notes, seed
