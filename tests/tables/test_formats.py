"""Other programs' files: read, or refused by name with a way out."""

import bz2
import contextlib
import gzip
import io
import lzma
import pickle
import random
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest
import scipy.io
from scipy import sparse
from tables.inputs import COUNTS, GRAVES, SAMPLES, TABLE, TYPES, cells, read

import pqser_widgets as pq
from pqser_widgets.tables import _limits
from pqser_widgets.tables._interface import SUFFIXES

ROWS = [["Grave", *TYPES], *([grave, *row] for grave, row in zip(GRAVES, COUNTS, strict=True))]
FAILED, SHORT_FAILED = object(), object()


def archive(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as out:
        for name, part in parts.items():
            out.writestr(name, part)
    return content.getvalue()


def ods(old, new):
    """The sample, with the last occurrence of some XML replaced."""
    with zipfile.ZipFile(SAMPLES / "table.ods") as source:
        parts = {name: source.read(name) for name in source.namelist()}
    before, found, after = parts["content.xml"].decode().rpartition(old)
    assert found
    return archive(parts | {"content.xml": before + new + after})


def xlsb(rows, far=None):
    """The least that makes a binary workbook. ``far`` is the place of one more cell."""

    def record(kind, data=b""):
        head = bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])
        return head + bytes([len(data)]) + data

    def wide(text):
        return struct.pack("<I", len(text)) + text.encode("utf-16-le")

    def cell(j, value):
        place = struct.pack("<2I", j, 0)
        if value is SHORT_FAILED:
            return record(14, bytes(4) + b"\x07")
        if value is FAILED:
            return record(3, place + b"\x07")
        if isinstance(value, str):
            return record(6, place + wide(value))
        return record(5, place + struct.pack("<d", value))

    lines = [(i, list(enumerate(row))) for i, row in enumerate(rows)]
    lines += [(far[0], [(far[1], 1)])] if far else []
    sheet = record(129) + record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 4)) + record(145)
    for i, row in lines:
        sheet += record(0, struct.pack("<I", i) + bytes(13)) + b"".join(cell(*x) for x in row)
    title = record(156, struct.pack("<2I", 0, 1) + wide("rId1") + wide("Finds"))
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    relations = '<Relationships><Relationship Id="rId1" Type="{}" Target="{}"/></Relationships>'
    return archive(
        {
            "_rels/.rels": relations.format(f"{kind}/officeDocument", "xl/workbook.bin"),
            "xl/workbook.bin": record(131) + title + record(144) + record(157) + record(132),
            "xl/_rels/workbook.bin.rels": relations.format(
                f"{kind}/worksheet", "worksheets/sheet1.bin"
            ),
            "xl/worksheets/sheet1.bin": sheet + record(146) + record(130),
        }
    )


def mat(variables, **options):
    scipy.io.savemat(content := io.BytesIO(), variables, **options)
    return content.getvalue()


def mtx(matrix, **options):
    scipy.io.mmwrite(content := io.BytesIO(), matrix, **options)
    return content.getvalue()


def sample(name):
    return (SAMPLES / name).read_bytes()


def short(value):
    return value if isinstance(value, str) else ""


@pytest.mark.parametrize(
    "source",
    [
        "table.ods",
        "table.xls",
        xlsb(ROWS),
        "past3.dat",
        sample("past3.dat").replace(b"\n", b"\r\n").replace(b"G3\t0", b"G3\t?"),
        sample("past3.dat")
        .replace(b"-\n", b"-\tGroup\n")
        .replace(b"Ring\n", b"Ring\tArea\n")
        .replace(b"0\n", b"0\t2\n"),
        TABLE.to_csv(sep=" ", index_label=".").encode(),  # PAST 2
        mat({"A": COUNTS, "graves": np.array(GRAVES, object), "types": TYPES}),
    ],
    ids=short,
)
def test_labelled_formats(source):
    assert cells(read(source)[0]) == cells(TABLE)


def test_past_with_kinds_of_column():
    frame, notes = read("past3_binary.dat")
    assert (cells(frame), notes) == (cells(TABLE.clip(upper=1)), [])


OCTAVE = "# Created by Octave\n# name: n\n# type: scalar\n5\n\n\n# name: A\n# type: "
BY_COLUMN = "\n".join(map(str, np.ravel(COUNTS, "F")))
ENTRIES = sample("r_writeMM.mtx").decode().split("\n", 2)[2]


@pytest.mark.parametrize(
    "source",
    [
        "table.mat",
        "octave_text.mat",
        sample("octave_text.mat").replace(b"\n", b"\r"),
        "r_writeMM.mtx",
        "scipy_coordinate.mtx",
        sample("r_writeMM.mtx").decode().replace("\n", "\r\n").encode("utf-16"),
        mtx(np.array(COUNTS, float)),
        mat({"A": COUNTS, "n": 5, "years": range(5)}, do_compression=True),
        mat({"A": np.array(COUNTS, float)}, format="4"),
        mat({"Problem": {"A": sparse.csc_array(np.array(COUNTS, float)), "title": "Pots"}}),
        f"{OCTAVE}sparse matrix\n# nnz: 13\n# rows: 5\n# columns: 4\n{ENTRIES}".encode(),
        f"{OCTAVE}int32 matrix\n# ndims: 2\n 5 4\n{BY_COLUMN}".encode(),
    ],
    ids=short,
)
def test_bare_matrices(source):
    frame, notes = read(source)
    assert (cells(frame), notes) == ((list(range(5)), list(range(4)), COUNTS), [])
    assert (frame.dtypes == np.int64).all()
    assert cells(read(source, drop=1, transpose=True)[0]) == cells(frame.drop(columns=1).T)


def test_sheet_picks_a_variable():
    content = mat({"A": COUNTS, "F": pq.testmatr("robinson")})
    with pytest.raises(ValueError, match='"A", "F"; choose one, as in sheet="A"'):
        read(content)
    assert [len(read(content, sheet=sheet)[0]) for sheet in ("A", "F", 1)] == [5, 10, 10]
    with pytest.raises(ValueError, match="no matrix 'B'"):
        read(content, sheet="B")


def test_labels_picks_among_lists_of_names():
    content = mat({"A": COUNTS, "graves": GRAVES, "sexes": list("MFFMF")})
    (note,) = read(content)[1]
    assert list(read(content, **note.advice[0])[0].index) == GRAVES
    assert list(read(content, labels=False)[0].index) == list(range(5))


def test_nan_in_a_matlab_file():
    assert 'row "0", column "1"' in read(mat({"A": [[1, np.nan, 2], [0, 3, 1]]}))[1][0]
    distances = abs(np.subtract.outer(*[np.arange(5.0)] * 2))
    distances[0, 4] = distances[4, 0] = np.nan
    with pytest.raises(ValueError, match="never 0"):
        pq.seriate(io.BytesIO(mat({"D": distances})), kind="dissimilarity")


@pytest.mark.parametrize("save", [lambda A: mtx(A, symmetry="symmetric"), lambda A: mat({"A": A})])
def test_a_large_sparse_matrix_stays_sparse(save):
    n = 1500
    chain = sparse.csc_array(sparse.eye_array(n, k=1) + sparse.eye_array(n, k=-1))
    content = save(chain)
    assert (read(content)[0].sparse.to_coo() != chain).nnz == 0
    result = pq.seriate(io.BytesIO(content)).orient(first=0)
    assert sparse.issparse(result.similarity)
    assert result.order.tolist() == list(range(n))


def test_an_old_workbook_has_hidden_sheets_and_padded_numbers():
    assert '"Finds" and not "Failed", "Numbered"' in read("table.xls")[1][0]
    assert list(read("table.xls", sheet="Numbered")[0].index[:2]) == ["007", "014"]


LAST_CELL = '<table:table-cell office:value-type="float" office:value="7"><text:p>7</text:p>'
ERROR_CELL = (
    '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="" '
    'xmlns:calcext="urn:calcext" calcext:value-type="error"><text:p>#DIV/0!</text:p>'
)


@pytest.mark.parametrize(
    ("source", "sheet"),
    [
        ("table.xls", "Failed"),
        (xlsb([*ROWS, ["G6", 1, 2, 3, FAILED]]), None),
        (xlsb([*ROWS, ["G6", 1, 2, SHORT_FAILED, 3]]), None),
        (ods(LAST_CELL, ERROR_CELL), None),
        (ods(LAST_CELL, '<table:table-cell table:formula="of:=1+1">'), None),
    ],
    ids=short,
)
def test_a_failed_formula_is_never_taken_for_blank(source, sheet):
    with pytest.raises(ValueError, match="formula without a result"):
        read(source, sheet=sheet)


def repeated(rows, columns, value):
    return ods(
        "</table:table>",
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell {value} '
        f'table:number-columns-repeated="{columns}"/></table:table-row></table:table>',
    )


def test_the_empty_rest_of_a_sheet_does_not_count():
    assert cells(read(repeated(1_048_570, 16_384, ""))[0]) == cells(TABLE)


HEAD = b"%%MatrixMarket matrix "


@pytest.mark.parametrize(
    "content",
    [
        repeated(1_000_000, 16_000, 'office:value-type="float" office:value="1"'),
        repeated(100_000, 5, f'office:value-type="string" office:string-value="{"a" * 9999}"'),
        ods("<text:p>G5", '<text:p>G5<text:s text:c="4000000000"/>'),
        xlsb(ROWS, far=(1_048_575, 16_383)),
        HEAD + b"array real general\n100000 100000\n1\n",
        HEAD + b"coordinate real general\n9 9 9000000000\n1 1 1\n",
        HEAD + b"coordinate real general\n9000000000 9 1\n1 1 1\n",
    ],
    ids=short,
)
def test_a_small_file_cannot_claim_all_the_memory(content):
    with pytest.raises(ValueError, match="past the limit"):
        read(content)


@pytest.mark.parametrize("dtype", [float, bool])
def test_a_matlab_file_is_measured_before_it_is_unpacked(monkeypatch, dtype):
    content = mat(
        {"A": np.zeros((1000, 1500 if dtype is float else 12_000), dtype)}, do_compression=True
    )
    monkeypatch.setattr(_limits, "MAX_UNPACKED_BYTES", 100_000)
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match="past the limit of 100,000"):
            read(content)
        assert tracemalloc.get_traced_memory()[1] < 6e6
    finally:
        tracemalloc.stop()


def test_an_old_workbook_is_measured_by_its_extent(monkeypatch):
    monkeypatch.setattr(_limits, "MAX_CELLS", 50)
    assert read("table.xls", sheet="Finds")[0].shape == TABLE.shape
    with pytest.raises(ValueError, match="past the limit of 50 cells"):
        read("table.xls")


def saved(save, *arguments):
    save(content := io.BytesIO(), *arguments)
    return content.getvalue()


R_DATA = b"RDX3\nX\n\0\0\0\3\0\4\3\1" + bytes(50)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (sample("cornell.cep"), "Cornell.*read.cep"),
        *((pack(R_DATA), r"R data.*write\.csv") for pack in (bytes, bz2.compress, lzma.compress)),
        (gzip.compress(R_DATA[5:]), r"\.rds.*write\.csv"),
        (gzip.compress(b"a,b\n1,2"), "compressed archive; unpack"),
        (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM", "7.3.*save -v7"),
        (saved(np.save, COUNTS), "NumPy.*np.load"),
        (saved(np.savez, COUNTS), "NumPy.*np.load"),
        (pickle.dumps(COUNTS), "pickle"),
        (b"PAR1\x15\x04", "Parquet.*read_parquet"),
        (b"$FL2@(#) SPSS DATA FILE", "SPSS"),
        (b'TABLE\r\n0,1\r\n"EXCEL"', "DIF"),
        (b"Dune\nFREE\n3 2\n1 2 3\n4 5 6", "Cornell"),
        (b"a b {'weight': 2}\nb c {}", "NetworkX.*read_edgelist"),
        (b"a,b\r\nG1\0,2", "line 2 has a control character"),
        (b"#NEXUS\nbegin data;", "NEXUS"),
        (b'*Vertices 2\n1 "a"', "Pajek.*networkx"),
        (b'<?xml version="1.0"?>\n<graphml>', "GraphML"),
        (mat({"n": 5}), "no matrix.*writetable"),
        (mat({"A": np.eye(2) * 1j}), "complex"),
        (sample("r_writeMM.mtx")[:-20], "Matrix Market file is damaged"),
    ],
    ids=short,
)
def test_what_is_not_read_is_named(content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize("corner", ["ID", "MATLAB 7.3", "PAR1", "BZh9", "DL", "graph", "X"])
def test_text_that_begins_like_another_format(corner):
    assert read(f"{corner};Pot;Pin/B;1;2/C;0;3".replace("/", "\n").encode())[0].shape == (2, 2)


def test_an_option_that_a_format_has_no_use_for_is_refused():
    with pytest.raises(ValueError, match="header= does not apply to a Matlab file"):
        read("table.mat", header=True)


def test_a_file_dialog_offers_every_sample_that_is_read():
    assert {path.suffix for path in SAMPLES.glob("[!.]*")} - set(SUFFIXES) == {".cep"}


@pytest.mark.parametrize("name", ["table.xls", "past3.dat", "octave_text.mat", "r_writeMM.mtx"])
def test_a_damaged_file_gives_a_table_or_a_message(name):
    rng, refused = random.Random(0), 0
    for _ in range(60):
        content = bytearray(sample(name))
        for _ in range(3):
            content[rng.randrange(len(content))] = rng.choice(b"\0\t\n 09:#\xff")
        refused += 1
        with contextlib.suppress(ValueError):
            assert read(bytes(content))[0].size
            refused -= 1
    assert refused


def test_ods_labels_keep_the_zeros_that_they_show():
    text = 'office:value-type="string" office:string-value="G5"><text:p>G5<'
    shown = 'office:value-type="float" office:value="7"><text:p>007<'
    assert list(read(ods(text, shown))[0].index) == [*GRAVES[:4], "007"]
    rounded = ods('value="7"><text:p>7<', 'value="7.25"><text:p>007<')
    assert read(rounded)[0].at["G5", "Ring"] == 7.25
