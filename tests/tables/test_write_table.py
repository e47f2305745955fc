"""Exports: safe in a spreadsheet, exact on the way back, and readable by every later release."""

import csv
import errno
import io
import os
import random
import tempfile
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from pqser_widgets.tables._read import read_with_notes
from pqser_widgets.tables._write import write_csv, write_excel, write_file, write_sheets

STORED = Path(__file__).parent.parent / "stored"
FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "\t=1", "\r=1"]
AWKWARD = [
    *FORMULAS,
    *["007", "3-32", "1.10", "1E5", "12", "MAR1", "NA", "x", "TRUE", "#N/A", "1,234"],
    *["Total", "Sum of finds", "Summe", "Mean", "All", "n", "Site", "Type", "Count", "Source: me"],
    *["Åby", "Łódź 遺跡", "'Ain Ghazal", "'=1", "'", "", " padded ", 'a "b", c;', "two\nlines"],
    *["_x0041_", "bell\a", "<b>$x$&"],
]
both = pytest.mark.parametrize("write", [write_csv, write_excel])


def sample():
    """What the stored files hold. Neither this nor they may ever change."""
    labels = ["=1+1", "007", "3-32", "NA", "Łódź 遺跡", "'Ain Ghazal", " padded ", "12", "Total"]
    values = [[i, 0.1 + 0.2, -1.234, 1e-300 * i] for i in range(8)]
    values.append(np.sum(values, axis=0))
    return pd.DataFrame(values, pd.Index(labels, name="Grave"), ["1", "2", 'a "b", c', "Sum"])


def exported(write, frame):
    write(frame, file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def assert_same(read, frame):
    assert list(read.index) == list(map(str, frame.index))
    assert list(read.columns) == list(map(str, frame.columns))
    assert read.index.name == (frame.index.name or None)
    assert read.to_numpy().tolist() == frame.to_numpy().tolist()


@pytest.mark.parametrize("name", ["table-1.csv", "table-1.xlsx"])
def test_stored_exports_still_open(name):
    assert_same(read_with_notes(STORED / name)[0], sample())


def test_the_csv_format_has_not_changed(tmp_path):
    write_csv(sample(), tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == (STORED / "table-1.csv").read_bytes()


@both
def test_any_labels_and_any_doubles_come_back_exactly(write):
    rng, numbers = random.Random(0), np.random.default_rng(0)
    for _ in range(80):
        n, m = rng.randint(1, 6), rng.randint(1, 6)
        values = rng.choice(
            [
                numbers.integers(0, 3, (n, m)),
                numbers.integers(1000, 9999, (n, m)) / 1000,
                numbers.normal(size=(n, m)) * 10.0 ** numbers.integers(-300, 300, (n, m)),
            ]
        )
        rows, columns = (rng.choice([rng.sample(AWKWARD, k), range(k)]) for k in (n, m))
        frame = pd.DataFrame(values, rows, columns).rename_axis(rng.choice([None, *AWKWARD]))
        assert_same(read_with_notes(exported(write, frame))[0], frame)


def test_csv_has_a_byte_order_mark_and_no_cell_that_excel_would_change():
    labels = [*FORMULAS, "007", "3-32", "1E5", "MAR1"]
    frame = pd.DataFrame(1, pd.Index([*labels, "12", "Åby"], name="=A1"), ["=B1", "Jug"])
    text = exported(write_csv, frame).getvalue().decode("utf-8")
    assert text.startswith("\ufeff")
    header, *rows = csv.reader(io.StringIO(text[1:], newline=""))
    assert header == ["'=A1", "'=B1", "Jug"]
    assert [row[0] for row in rows] == [*(f"'{label}" for label in labels), "12", "Åby"]


def test_a_workbook_has_labels_as_text_and_values_as_numbers():
    frame = sample()
    header, *rows = openpyxl.load_workbook(exported(write_excel, frame)).active.iter_rows()
    assert [cell.value for cell in header] == ["Grave", *frame.columns]
    assert [(row[0].value, row[0].data_type) for row in rows] == [(x, "s") for x in frame.index]
    assert [[cell.value for cell in row[1:]] for row in rows] == frame.to_numpy().tolist()


@both
def test_sparse_and_boolean_tables(write):
    frame = pd.DataFrame([[1, 0], [0, 1], [1, 1]], list("abc"), ["p", "q"])
    for form in (frame.astype(bool), frame.astype(pd.SparseDtype(float, 0))):
        assert read_with_notes(exported(write, form))[0].equals(frame)


def test_csv_to_a_text_file():
    write_csv(sample(), file := io.StringIO(newline=""))
    assert_same(read_with_notes(file)[0], sample())


@pytest.mark.parametrize("newline", [None, "", "\r\n"], ids=["default", "untranslated", "Windows"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le"])
def test_csv_to_an_open_file_has_one_mark_and_single_line_ends(encoding, newline, tmp_path):
    with open(path := tmp_path / "out.csv", "w", encoding=encoding, newline=newline) as file:
        write_csv(sample(), file)
    released = (STORED / "table-1.csv").read_bytes().decode("utf-8")
    assert path.read_bytes() == released.encode("utf-16-le" if "16" in encoding else "utf-8")


def test_csv_to_an_open_file_keeps_its_encoding_and_what_else_it_holds(tmp_path):
    frame = pd.DataFrame([[1, 0], [2, 3]], ["Åby", "Süd"], ["Jug", "Pin"])
    with tempfile.NamedTemporaryFile(
        "w", encoding="cp1252", newline="\r\n", dir=tmp_path, delete=False
    ) as file:
        file.write("Gräber\n")
        write_csv(frame, file)
        with pytest.raises(ValueError, match=r'"Łódź" has letters .* cp1252'):
            write_csv(frame.set_axis(["Åby", "Łódź"]), file)
        file.write("End\n")
    expected = 'Gräber\r\n"","Jug","Pin"\r\n"Åby",1,0\r\n"Süd",2,3\r\nEnd\r\n'
    assert Path(file.name).read_bytes() == expected.encode("cp1252")


@contextmanager
def room_for(size):
    """A disk on which no file can grow past ``size`` bytes."""
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@both
@pytest.mark.parametrize("names", [["out"], ["out", "second name"]], ids=["replaced", "in place"])
def test_a_full_disk_leaves_the_earlier_file(write, names, tmp_path):
    (path := tmp_path / "out").write_text("earlier")
    for name in names[1:]:
        os.link(path, tmp_path / name)
    size = len(exported(write, sample()).getvalue())
    with pytest.raises(OSError, match="earlier file is as it was") as caught, room_for(size - 50):
        write(sample(), path)
    assert caught.value.errno == errno.EFBIG
    assert {x.name: x.read_text() for x in tmp_path.iterdir()} == dict.fromkeys(names, "earlier")
    write(sample(), path)
    assert_same(read_with_notes(tmp_path / names[-1])[0], sample())


def test_a_read_only_file_and_a_folder_are_refused(tmp_path):
    (path := tmp_path / "out").write_text("earlier")
    path.chmod(0o444)
    with pytest.raises(PermissionError, match='"out" is read-only'):
        write_file(b"later", path)
    assert path.read_text() == "earlier"
    with pytest.raises(IsADirectoryError, match="is a folder"):
        write_file(b"later", tmp_path)


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links and pipes")
def test_links_permissions_and_pipes_stay(tmp_path):
    (path := tmp_path / "out").write_text("earlier")
    path.chmod(0o640)
    (link := tmp_path / "link").symlink_to(path)
    write_file(b"later", link)
    assert link.is_symlink()
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("later", 0o640)

    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        write_file(b"later", pipe)
        assert reader.read() == b"later"


def test_a_file_that_cannot_be_replaced_is_written_in_place(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EBUSY, "Device or resource busy")

    monkeypatch.setattr(os, "replace", refuse)
    (path := tmp_path / "out").write_text("earlier and longer")
    write_file(b"later", path)
    assert [x.read_text() for x in tmp_path.iterdir()] == ["later"]


@both
def test_a_refused_table_leaves_the_earlier_file(write, tmp_path):
    (path := tmp_path / "out").write_text("earlier")
    with pytest.raises(ValueError, match='row "a", column "p" is NaN'):
        write(pd.DataFrame([[np.nan]], ["a"], ["p"]), path)
    with pytest.raises(ValueError, match="null character"):
        write(pd.DataFrame([[1]], ["a\0"], ["p"]), path)
    assert path.read_text() == "earlier"
    with pytest.raises(FileNotFoundError, match="no folder"):
        write(sample(), tmp_path / "nowhere" / "out")


def test_files_that_excel_would_not_open_are_refused(tmp_path):
    with pytest.raises(ValueError, match="to_excel"):
        write_csv(sample(), tmp_path / "out.xlsx")
    with pytest.raises(ValueError, match="to_csv"):
        write_excel(sample(), tmp_path / "out.csv")
    with pytest.raises(ValueError, match="16,384 columns"):
        write_excel(pd.DataFrame(np.ones((1, 16_384))), tmp_path / "out.xlsx")


@both
@pytest.mark.parametrize("label", ["half \ud83d", "a" * 32_768], ids=["surrogate", "long"])
def test_a_label_that_no_spreadsheet_holds_is_refused(write, label, tmp_path):
    with pytest.raises(ValueError, match="rename it"):
        write(pd.DataFrame([[1]], pd.Index([label], dtype=object), ["p"]), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_the_length_of_a_cell_is_that_of_its_escaped_text():
    frame = pd.DataFrame([[1]], ["a" + "\a" * 4680], ["p"])
    assert_same(read_with_notes(exported(write_excel, frame))[0], frame)
    with pytest.raises(ValueError, match="once it is escaped"):
        exported(write_excel, frame.set_axis(["\a" * 4682]))


def test_several_sheets_keep_text_as_text():
    rows = [["Unit", "Place"], ["=1+1", 0.1 + 0.2], ["007", np.int64(3)], ["x", None, np.nan]]
    write_sheets({"Units": rows, "Settings": [["Method"], ["ca"]]}, file := io.BytesIO())
    book = openpyxl.load_workbook(file)
    assert book.sheetnames == ["Units", "Settings"]
    assert [list(row) for row in book["Units"].values] == [row[:2] for row in rows]
    assert book["Units"]["A2"].data_type == "s"
