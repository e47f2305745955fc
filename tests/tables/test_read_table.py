"""Text files as people save them: each habit, each doubt, and the argument that settles it."""

import io
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import pqser_widgets as pq
from pqser_widgets.tables._labels import tell_apart
from pqser_widgets.tables._read import read_with_notes

TABLES = Path(__file__).parent / "samples"
SITES = ["Åby 1", "Brücke 2", "Côte 3", "Dal 4", "Eng 5"]
COUNTS = [[0, 3, 9, 2], [12, 4, 0, 0], [0, 0, 2, 14], [5, 8, 1, 0], [0, 1, 6, 7]]
CLEAN = pd.DataFrame(COUNTS, SITES, ["Bowl", "Jug", "Pin", "Ring"], dtype=np.int64)

#: In the cases below a slash ends a line.
SMALL = "Site,Bowl,Jug/A,1,2/B,3,4/C,5,0"


def read(text, **options):
    return read_with_notes(io.StringIO(text.replace("/", "\n")), **options)


def written(frame):
    rows = [["", *frame.columns], *frame.itertuples()]
    return "/".join(",".join(map(str, row)) for row in rows)


@pytest.mark.parametrize(
    ("name", "expected", "remarks"),
    [
        ("clean.csv", CLEAN, []),
        ("semicolon_cp1252.csv", CLEAN, []),
        ("utf16_tabs.txt", CLEAN, []),
        ("cr_line_ends.txt", CLEAN, []),
        ("title_and_blanks.csv", CLEAN, []),
        ("short_header.csv", CLEAN, []),
        ("totals.csv", CLEAN, ['totals row "Total"', 'totals column "Total"']),
        ("text_column.csv", CLEAN, ['"Source"']),
        ("long.csv", CLEAN[["Jug", "Pin", "Ring", "Bowl"]], []),
        ("no_header.txt", CLEAN.set_axis(range(4), axis=1), []),
        ("numeric_ids.csv", CLEAN.set_axis(["007", "12", "13", "48", "130"]), []),
        ("marks.csv", CLEAN.clip(upper=1), []),
    ],
)
def test_sample_files(name, expected, remarks):
    for source in (TABLES / name, str(TABLES / name), io.BytesIO((TABLES / name).read_bytes())):
        frame, notes = read_with_notes(source)
        pd.testing.assert_frame_equal(frame, expected, check_names=False)
        assert all(remark in note for remark, note in zip(remarks, notes, strict=True))


def test_bad_cell_names_the_file_the_row_the_column_and_the_text():
    with pytest.raises(ValueError, match=r'^bad_cell.csv: row "Côte 3", column "Pin": "1-2" is no'):
        pq.read_table(TABLES / "bad_cell.csv")


def test_notes_are_warnings_at_the_callers_line_and_stay_with_the_frame():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        frame = pq.read_table(TABLES / "totals.csv")
    assert [(w.category, w.filename) for w in caught] == [(pq.TableWarning, __file__)] * 2
    assert frame.attrs["notes"] == [str(w.message) for w in caught]
    assert frame.index.name == "Site"


@pytest.mark.parametrize("how", [{"mode": "rb"}, {"encoding": "utf-8"}])
def test_an_open_file_can_be_read_twice_and_stays_open(how):
    with open(TABLES / "clean.csv", **how) as file:
        assert pq.read_table(file).equals(CLEAN)
        assert pq.read_table(file).equals(CLEAN)


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("Site, Bowl, Jug/A, 1, 2/B, 3, 4/C, 5, 0", None),
        ("sep=;/Site;Bowl;Jug/A;1;2/B;3;4/C;5;0", None),
        ("Site|Bowl|Jug/A|1|2/B|3|4/C|5|-", None),
        ("Bowl Jug/A 1 2/B 3 4/C 5 0", None),
        ("Site,Bowl,Jug/A,1,2,/B,3,4,/C,5,0,", None),
        (",,,/,Site,Bowl,Jug/,A,1,2//,B,3,4/,C,5,0", None),
        ("Site,Bowl,Jug/A,1%,2%/B,3%,4 %/C,5%,0", None),
        (",Pottery,/" + SMALL, None),
        ("Author:,Me/Year:,2020//" + SMALL, "start on line 4"),
        ("Finds, by site, 2020/" + SMALL, "start on line 2"),
        ("Site,Pottery,/,Bowl,Jug/A,1,2/B,3,4/C,5,0", "start on line 2"),
        (SMALL + "/,,/Counted twice,,", "Counted twice"),
        (SMALL + "/Counted twice", "Counted twice"),
        (SMALL + "/Source: Müller, 1960", "Source: Müller"),
        (SMALL + "/,9,6", "totals row"),
        (SMALL + "/Summe,9,6", "Summe"),
        (SMALL + "/All,9,6", "All"),
        (SMALL + "/Total,,", "Total"),
        (SMALL + "/Total,10,6", "not the sum"),
        (SMALL + "/Total,9,6/Mean,3,2", '"Total", "Mean"'),
        ("Site,Bowl,Jug/A,1,2/B,3,4/North total,4,6/C,5,0/South total,5,0/Total,9,6", "North"),
        ("Site,n,Bowl,Jug/A,3,1,2/B,7,3,4/C,5,5,0", 'totals column "n"'),
        ("Site,Bowl,Jug/A,1,2/B,3,4/Site,Bowl,Jug/C,5,0", "again on line 4"),
        ("Site,Bowl,Jug/A,1,2/B,3,4/C,5,NA", 'row "C", column "Jug"'),
        ("Site,Bowl,Jug/A,1,2/B,3,4/C,5", "too few cells on line 4"),
        ("Site,Bowl,Jug/A,x,2/B,3,4/C,5,0", "mixes counts with marks"),
        ("Site,Bowl,Jug,Remarks/A,1,2,/B,3,4,robbed/C,5,0,-", "Remarks"),
        (",Site,Bowl,Jug/0,A,1,2/1,B,3,4/2,C,5,0", "numbers the rows"),
        ("Bowl,Jug,Site/1,2,A/3,4,B/5,0,C", 'labels from column "Site"'),
        ("Type,Site,Count/Bowl,A,1/Bowl,B,3/Bowl,C,5/Jug,A,2/Jug,B,4", None),
        ("Site,Type,Count/A,Bowl,1/,Jug,2/B,Bowl,3/,Jug,4/C,Bowl,5", "unit above"),
        ("Site,Type,n/A,Bowl,1/A,Jug,2/B,Bowl,3/B,Jug,4/C,Bowl,2/C,Bowl,3", "were added"),
        ("Site,Type,n/A,Bowl,1/A,Jug,2/B,Bowl,3/B,Jug,4/C,Bowl,5/Total,,15", "Total"),
        ("Site,Area,Pot,Qty/A,up,Bowl,1/A,up,Jug,2/B,lo,Bowl,3/B,lo,Jug,4/C,lo,Bowl,5", "Area"),
        ("Site,Type,Count,g/A,Bowl,1,9/A,Jug,2,8/B,Bowl,3,7/B,Jug,4,6/C,Bowl,5,5", 'aside "g"'),
        ("ID,Site,Type,n/1,A,Bowl,1/2,A,Jug,2/3,B,Bowl,3/4,B,Jug,4/5,C,Bowl,5", 'aside "ID"'),
        ("A,Bowl,1/A,Jug,2/B,Bowl,3/B,Jug,4/C,Bowl,5", "line per unit and type"),
    ],
)
def test_other_ways_to_save_the_same_table(text, remark):
    frame, notes = read(text)
    assert written(frame) == SMALL.removeprefix("Site")
    assert remark in " ".join(notes) if remark else not notes


@pytest.mark.parametrize(
    ("text", "expected", "remark"),
    [
        # Numbers along the edges.
        ("2,1,0/1,2,1/0,1,2", ",0,1,2/0,2,1,0/1,1,2,1/2,0,1,2", None),
        ("0,1,2/1,0,1/2,1,0", ",0,1,2/0,0,1,2/1,1,0,1/2,2,1,0", None),
        ("1,0,1/0,1,1/1,1,0/0,0,1", ",0,1,2/0,1,0,1/1,0,1,1/2,1,1,0/3,0,0,1", None),
        ("label,1,2/1,1,0/2,1,1/3,0,1", ",1,2/1,1,0/2,1,1/3,0,1", None),
        (",1,2,3/1,0,4,2/2,4,0,1/3,2,1,0", ",1,2,3/1,0,4,2/2,4,0,1/3,2,1,0", None),
        ("Pit 1,1,2,3/Pit 2,0,4,2", ",0,1,2/Pit 1,1,2,3/Pit 2,0,4,2", "header=True"),
        ("Pit,Bowl,Jug/41,1,0/17,1,1/23,0,1", ",Bowl,Jug/41,1,0/17,1,1/23,0,1", "labels=False"),
        ("Bowl,Jug/3,4/0,1/7,2", ",Bowl,Jug/0,3,4/1,0,1/2,7,2", "labels=True"),
        ("Gray Ware,Jug/3,4/3,1/7,2", ",Gray Ware,Jug/0,3,4/1,3,1/2,7,2", "labels=True"),
        ('"1";"2"/"A";1;0/"B";0;3', ",1,2/A,1,0/B,0,3", "one cell fewer"),
        ("a,b,Grave/1,0,007/1,2,12", ",a,b/007,1,0/12,1,2", 'from column "Grave"'),
        # Labels.
        ("Site,3-32,b/3-1,1,2/NA,0,1", ",3-32,b/3-1,1,2/NA,0,1", None),
        ("Site,a,b/'Ain Ghazal,1,2/'=1,0,1", ",a,b/'Ain Ghazal,1,2/=1,0,1", None),
        ("Site    a  b/Pit 1   0  3/Pit 2   4  5", ",a,b/Pit 1,0,3/Pit 2,4,5", None),
        ("Site,a,a/A,1,2/A,3,4", ",a (1),a (2)/A (1),1,2/A (2),3,4", "repeated"),
        ("Site,a,b/A,1,2/,3,1", ",a,b/A,1,2/line 3,3,1", "without a label"),
        ("Site,a,b,c/A,1,,2/B,3,,1/C,,,", ",a,b,c/A,1,0,2/B,3,0,1/C,0,0,0", None),
        # Not totals.
        (SMALL + "/D,9,6", ",Bowl,Jug/A,1,2/B,3,4/C,5,0/D,9,6", "totals=True"),
        (SMALL + "/Total,1,0", ",Bowl,Jug/A,1,2/B,3,4/C,5,0/Total,1,0", "too small"),
        (SMALL + "/Somme 2,30,7", ",Bowl,Jug/A,1,2/B,3,4/C,5,0/Somme 2,30,7", None),
        # Numbers.
        ("Site;a;b/A;1.234;2,5/B;1 000;0", ",a,b/A,1234.0,2.5/B,1000.0,0.0", None),
        ("Site;a;b/A;1.234;0.5/B;−1e2;0", ",a,b/A,1.234,0.5/B,-100.0,0.0", None),
        ('Site,a,b/A,"1,234",2/B,3,4', ",a,b/A,1234,2/B,3,4", 'decimal=","'),
        ("Site;a;b/A;1,234;2,000/B;3,500;4,250", ",a,b/A,1.234,2.0/B,3.5,4.25", 'decimal="."'),
        ("Site,a,b/A,TRUE,no/B,✓,Yes", ",a,b/A,1,0/B,1,1", None),
        (",A,B,C/A,,,/B,2,,/C,3,1,", ",A,B,C/A,0,2,3/B,2,0,1/C,3,1,0", "triangle"),
        # Long, or not.
        ("Grave,Type/1,a/1,b/2,b/3,", ",a,b/1,1,1/2,0,1/3,0,0", None),
        ("Grave,Type/1,a/2,b/2,b", ",a,b/1,1,0/2,0,2", "one find"),
        ("Grave,Type,Count/1,1,3/1,2,1/2,2,5", ",1,2/1,3,1/2,0,5", "layout="),
        (
            "Site,Gray Ware,Body Sherds,c/A,1,2,0/A,3,4,1",
            ",Gray Ware,Body Sherds,c/A (1),1,2,0/A (2),3,4,1",
            "repeated",
        ),
        ("Grave,Type/Pit 1,é/Pit\xa01,b/Pit 2,e\u0301", ",é,b/Pit 1,1,1/Pit 2,1,0", None),
        ("Grave,Type/1,Jug/1,Pin/2,jug", ",Jug,Pin,jug/1,1,1,0/2,0,0,1", "only in spelling"),
        ("Site,Type,a,b/A,cave,1,2/B,open,3,4", ",a,b/A,1,2/B,3,4", 'aside column "Type"'),
        ("Site,Ref,a,b/A,old,1,2/A,old,3,4/B,new,0,1", ",a,b/A (1),1,2/A (2),3,4/B,0,1", "Ref"),
        ("Type,A,B/Bowl,1,2/Jug,3,0", ",A,B/Bowl,1,2/Jug,3,0", "transpose=True"),
    ],
)
def test_what_the_evidence_settles(text, expected, remark):
    frame, notes = read(text)
    assert written(frame) == expected
    assert remark in " ".join(notes) if remark else not notes


@pytest.mark.parametrize(
    ("text", "option", "outcomes"),
    [
        ("Site;a;b/A;1.234;2", "decimal", {".": ",a,b/A,1.234,2.0", ",": ",a,b/A,1234,2"}),
        ("Site\ta\tb/A\t1,234\t2", "decimal", {",": ",a,b/A,1.234,2.0", ".": ",a,b/A,1234,2"}),
        ("a,b/7,4/3,2", "labels", {True: ",b/7,4/3,2", False: ",a,b/0,7,4/1,3,2"}),
        ("Aby,5,2/Dal,3,0", "header", {True: ",5,2/Dal,3,0", False: ",0,1/Aby,5,2/Dal,3,0"}),
        ("Site,a/A,1,2/B,3,0", "header", {"short": ",Site,a/A,1,2/B,3,0"}),
        (
            "Site,Type,p,q/A,u,1,2/A,v,3,4",
            "layout",
            {"wide": ",p,q/A (1),1,2/A (2),3,4"},
        ),
        (
            "Site,b/1,7/1,8/2,8/2,9/3,9/3,7",
            "layout",
            {"long": ",7,8,9/1,1,1,0/2,0,1,1/3,1,0,1"},
        ),
        ("Site,p,q/A,u,s/A,v,t/B,u,t", "types", {"p": ",u,v/A,1,1/B,1,0", "q": ",s,t/A,1,1/B,0,1"}),
        ("Site,a,b,c/A,P,P,/B,,P,/C,,P,P", "present", {"p": ",a,b,c/A,1,1,0/B,0,1,0/C,0,1,1"}),
        ("Site,a,b/A,?,2/B,1,3", "absent", {"?": ",a,b/A,0,2/B,1,3"}),
        ("Site:a:b/A:1:2/B:0:3", "sep", {":": ",a,b/A,1,2/B,0,3"}),
    ],
)
def test_a_doubt_is_an_error_that_names_the_argument_that_settles_it(text, option, outcomes):
    with pytest.raises(ValueError, match=f"{option}="):
        read(text)
    for value, expected in outcomes.items():
        assert written(read(text, **{option: value})[0]) == expected


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (SMALL, {"drop": "bowl", "drop_rows": ["A", "C"]}, ",Jug/B,4"),
        (SMALL, {"transpose": True}, ",A,B,C/Bowl,1,3,5/Jug,2,4,0"),
        (SMALL, {"labels": "Bowl"}, ",Jug/1,2/3,4/5,0"),
        (SMALL, {"skip": 2, "header": False}, ",0,1/B,3,4/C,5,0"),
        (SMALL + "/D,9,6", {"totals": True}, ",Bowl,Jug/A,1,2/B,3,4/C,5,0"),
        (SMALL + "/Total,9,6", {"totals": False}, ",Bowl,Jug/A,1,2/B,3,4/C,5,0/Total,9,6"),
        ("Site,a,a,b/A,1,2,3/B,0,4,5", {"drop": "a (2)"}, ",a,b/A,1,3/B,0,5"),
        ("Pit 1,1,0,3/Pit 2,0,4,5", {"drop": "column C"}, ",0,1/Pit 1,1,3/Pit 2,0,5"),
        ("Site,a,b/A,1-2,2/B,0,4", {"drop": ["a"]}, ",b/A,2/B,4"),
        (",A,B/A,1,/B,2,1", {"mirror": False}, ",A,B/A,1,0/B,2,1"),
        ("Site,Type,n/A,u,4/A,v,/B,u,2", {"counts": False}, ",u,v/A,1,1/B,1,0"),
        ("Site,Type,n,g/A,u,4,9/A,v,1,8", {"counts": "g"}, ",u,v/A,9,8"),
    ],
)
def test_options(text, options, expected):
    assert written(read(text, **options)[0]) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Site,a,b/A,,2/B,1-2,4/C,,0", 'row "B", column "a": "1-2"'),
        ("Site,a,b,c/A,1,,2/B,0,few,4/C,1,,0", '"few" is not a number'),
        ("Site,a,b/A,1,2/B,few,4/C,many,0", '"few" is not a number.*first of 2'),
        ("Site,a,b/A,x,x/B,maybe,/C,x,x", '"maybe" is not a number'),
        ("Site,a,b/A,1,2/B,inf,4/C,1e999,0", '"inf" is not a number'),
        ("Site,a,b/A,1,2/B,02-Jan,4", "makes a date"),
        ("Site;a;b/A;1,5;2,5/B;0.5;4", '"0.5" is not a number when the decimal mark is ","'),
        ("Site,Type,Count/A,u,about 3/A,v,2/B,u,1", '"about 3" is not a number'),
        ("Site,Type,Count/A,u,1/A,,2/B,u,1", "line 3 has a count but no type"),
        ("Site,a,b/A,1,234,2/B,3,4/C,5,0", r'line 2 \("A"\) has 4 cells where 3'),
        ("Site,a,b/A,1,5,2,5/B,3,0,4,0", "has 5 cells where 3"),
        ("Site a b/Pit 1 0 3/Pit 2 4 5", "put them in quotes"),
        ('Site,a,b/"A,1,2/B,3,4/C,5,0', "line 2: a quotation mark"),
        ('Site,Ref,a/A,",2/B,",4/C,old,0', "line 2: a quotation mark"),
        (SMALL + "//Site,Pin,Ring/A,1,1/B,2,2", "looks like a header"),
        ("Site,a,b", "no rows"),
    ],
)
def test_a_slip_is_refused_and_never_read_around(text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


def test_coordinates_are_pointed_out_until_they_are_dropped():
    text = (
        "Site,E,N,Lat,a,b/A,512000,6100000,5.5,1,2/B,513000,6100200,5.6,3,4/C,511000,6100300,5,5,0"
    )
    (note,) = read(text)[1]
    assert '"E", "N" dwarf the others' in note
    assert 'about=["E", "N", "Lat"]' in note
    assert read(text, drop=["E", "N", "Lat"])[1] == []


@pytest.mark.parametrize(("encoding", "label"), [("cp1250", "Łódź"), ("cp1251", "Костёнки")])
def test_another_code_page_gets_a_note_and_can_be_named(encoding, label):
    content = f"Site,a,b\n{label},1,2\nB,0,3\n".encode(encoding)
    assert "encoding=" in read_with_notes(io.BytesIO(content))[1][0]
    assert pq.read_table(io.BytesIO(content), encoding=encoding).index[0] == label


def test_old_mac_text_and_a_stray_byte():
    text = (TABLES / "clean.csv").read_text("utf-8")
    frame, notes = read_with_notes(io.BytesIO(text.replace("\n", "\r").encode("mac_roman")))
    assert list(frame.index) == SITES
    assert "Mac Roman" in notes[0]
    frame, notes = read_with_notes(io.BytesIO(text.encode().replace(b"Dal", b"D\xe4l")))
    assert list(frame.index[:3]) == SITES[:3]
    assert "line 5" in notes[0]


def test_told_apart_labels_avoid_those_in_use():
    assert tell_apart(["a", "a (1)", "a", 7, 7]) == (
        ["a (2)", "a (1)", "a (3)", "7 (1)", "7 (2)"],
        ["a", 7],
    )
