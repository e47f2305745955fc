"""Advice is safe to paste: it sets aside what is no find, and loses nothing that is one."""

import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import braycurtis
from tables.inputs import TABLE, doubts, read

import pqser_widgets as pq
from pqser_widgets._text import as_note

HABITS = Path(__file__).parent / "habits"  # invented files, each with a habit of real ones
SIX = [f"S{k}" for k in range(1, 7)]
CORES = [f"K-{k}" for k in range(1, 7)]


def following_advice(data, **options):
    """The result of taking the first advice of each error, and of each doubt on the reading."""
    for _ in range(4):
        try:
            result = pq.seriate(data, **options)
        except ValueError as error:
            options |= as_note(error).advice[0]
            continue
        advice = [note.advice[0] for note in doubts(result.notes) if note.advice]
        if not (advice := [each for each in advice if "method" not in each]):
            return result, options
        options |= advice[0]
    pytest.fail(f"the advice does not end: {options}")


@pytest.mark.parametrize(
    ("name", "options", "order", "types", "about"),
    [
        ("tot_rows_then_effort.csv", {"transpose": True}, SIX, 7, ["Fields"]),
        ("summary_rows_and_codes.csv", {}, [f"Q{k}" for k in range(1, 7)], 4, 3),
        ("long_headings_for_place.csv", {}, CORES, 4, 3),
        ("cores_with_elevation.tab", {}, CORES, 4, 4),
        ("decimals_note_untrue.csv", {}, CORES, 4, ["Warmth"]),
        ("two_title_lines.csv", {"transpose": True}, ["Top", "2", "3", "4a", "5", "6"], 5, 0),
        ("cover_codes.csv", {"transpose": True}, [f"R{k}" for k in range(1, 6)], 4, 0),
        ("steady_common_type.csv", {}, [f"Pit {k}" for k in range(1, 13)], 5, 0),
        ("long_with_project_column.csv", {}, ["1B", "2B", "1A", "2A", "3A"], 5, 2),
        ("occurrences_optional_counts.csv", {}, [str(k) for k in range(501, 506)], 5, 3),
        ("group_column_then_names.csv", {"transpose": True}, SIX, 8, ["line 5"]),
        ("depth_labels_with_decimal.csv", {}, ["10", "11.4", "20", "40", "50", "60"], 4, 0),
    ],
)
def test_the_advice_leads_to_the_true_order(name, options, order, types, about):
    result, used = following_advice(HABITS / name, **options)
    assert result.labels in (order, order[::-1])
    assert result.table.shape[1] == types
    assert about in (list(result.about.columns), result.about.shape[1])
    assert not used.keys() & {"drop", "drop_rows", "similarity"}


def test_a_blank_count_says_how_many_lines_it_erases():
    options = {"labels": "collection_no", "types": "accepted_name"}
    content = (HABITS / "occurrences_optional_counts.csv").read_bytes()
    assert "erases 5 of the 9 lines" in doubts(read(content, **options)[1])[0]


def test_a_frame_of_a_database_export_gets_the_right_crosstab():
    data = pd.read_csv(HABITS / "long_with_project_column.csv")
    with pytest.raises(ValueError, match=r'crosstab\(data\["Context"\], data\["ArtifactType"\]'):
        pq.seriate(data)


def test_a_function_that_gives_distances_is_caught():
    with pytest.raises(ValueError, match="distance"):
        pq.seriate(HABITS / "distance_function.csv", similarity=braycurtis)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp932", ["住居一", "土坑二", "溝三", "竪穴四", "カマド"]),
        ("euc-jp", ["住居一", "土坑二", "溝三", "竪穴四", "カマド"]),
        ("cp1251", ["Курган один", "Погребение", "Селище", "Городище", "Стоянка"]),
        ("koi8-r", ["Курган один", "Погребение", "Селище", "Городище", "Стоянка"]),
        ("cp866", ["Курган один", "Погребение", "Селище", "Городище", "Стоянка"]),
        ("cp1253", ["Τάφος ένα", "Οικία", "Ιερό", "Αγορά", "Νεκροταφείο"]),
        ("cp1250", ["Břežany", "Łódź", "Šárka", "Třebíč", "Žďár"]),
    ],
)
def test_garbled_names_get_their_encoding(encoding, names):
    content = TABLE.set_axis(names).to_csv().encode(encoding)
    (note,) = read(content)[1]
    assert list(read(content, **note.advice[0])[0].index) == names


@pytest.mark.parametrize("heading", ["Depth", "Depth (0 to 200 cm)", "Tiefe [m]"])
@pytest.mark.parametrize("place", [0, 4])
@pytest.mark.parametrize("name", ["SUM", "TOT", "Toplam"])
def test_a_true_total_beside_a_depth_is_no_slip(heading, place, name):
    table = TABLE.assign(**{name: TABLE.sum(axis=1)})
    table.loc[name] = table.sum()
    table.insert(place, heading, [30, 10, 50, 20, 45, None])
    content = table.to_csv().encode()
    notes = read(content)[1]
    assert "slip" not in " ".join(notes)
    assert read(content, **doubts(notes)[0].advice[0])[0].equals(TABLE)


def test_a_lone_statistic_is_named_and_kept():
    table = TABLE.copy()
    table.loc["Mode"] = [0, 0, 2, 0]
    frame, (note,) = read(table.to_csv().encode())
    assert (len(frame), note.advice) == (6, ({"drop_rows": ["Mode"]},))
    assert "There may be more" in note


@pytest.mark.parametrize("seed", range(10))
def test_a_table_of_z_scores_has_a_way_forward_and_no_false_alarm(seed):
    table = pd.DataFrame(np.random.default_rng(seed).normal(size=(30, 8))).add_prefix("v")
    table = (table - table.mean()) / table.std()
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert read(table.to_csv().encode())[1] == []
        result, options = following_advice(table)
    assert (result.table.shape, options) == ((30, 8), {"similarity": "euclidean"})


def test_one_measurement_that_swamps_the_others_is_named():
    table = pd.DataFrame(np.random.default_rng(0).normal(size=(30, 4)) * [1, 1, 300, 1])
    assert 'column "2" has 100%' in doubts(pq.seriate(table, similarity="euclidean").notes)[0]


@pytest.mark.parametrize("labelled", [True, False])
def test_a_confusion_matrix_gets_the_advice_to_symmetrise(labelled):
    confusion = np.array([[50, 1, 7, 0], [0, 44, 2, 9], [4, 6, 38, 1], [0, 5, 0, 61]])
    names = ["cat", "fox", "dog", "wolf"]
    result, options = following_advice(
        pd.DataFrame(confusion, names, names) if labelled else confusion
    )
    assert options == {"symmetrise": True}
    assert np.array_equal(result.similarity, (confusion + confusion.T) / 2)
    assert result.order.tolist() in ([0, 2, 1, 3], [3, 1, 2, 0])
