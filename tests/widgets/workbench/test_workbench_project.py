"""Project files: they give back the work, and a bad one changes nothing."""

import io
import json
import os
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import sparse
from widgets.workbench.clicks import check_code, click, download, upload

import pqser_widgets as pq

TESTS = Path(__file__).parents[2]
STORED = TESTS / "stored" / "project-1.pqser"
PITS = pq.datasets.simulated_counts(12, 6)
TRAITS = ["kind", "similarity", "method", "refine", "tau", "translate", "reading", "constraints"]


def assert_same_work(one, other):
    for name in *TRAITS, "level", "first", "verdict":
        assert getattr(one, name) == getattr(other, name), name
    pd.testing.assert_frame_equal(one.result.table, other.result.table)


@pytest.mark.parametrize(
    ("data", "settings"),
    [
        (PITS, {"method": "unimodal", "constraints": [("Pit 06", "Pit 05")], "level": 0.8}),
        (PITS.assign(Soil="clay", Depth=np.nan), {"drop": ["Soil", "Depth"], "first": "Pit 12"}),
        (PITS.rename(index={"Pit 01": 'Å<b>"$'}) / 3, {"similarity": "cosine", "tau": 0.01}),
        (PITS.set_axis(pd.MultiIndex.from_product([["N", "S"], range(6)])), {"first": ("N", 1)}),
        (PITS.astype(pd.SparseDtype(float, 0)), {"drop_rows": ["Pit 03"]}),
        (PITS > 3, {"refine": True}),
        (PITS.to_numpy(), {"constraints": [(3, 4)], "order": np.roll(np.arange(12), 3)}),
        (sparse.csr_array(PITS.to_numpy()), {"method": "ca"}),
        (pq.testmatr("robinson").astype(np.float32) / 7, {"translate": 0.5}),
        (pq.seriate(PITS, method="ca").orient("Pit 12"), {}),
        (TESTS / "tables/samples/two_sheets.xlsx", {"sheet": "Finds"}),
        (TESTS / "tables/samples/utf16_tabs.txt", {}),
        (io.StringIO(PITS.T.to_csv()), {"transpose": True}),
    ],
)
def test_a_project_gives_back_the_work(bench, tmp_path, data, settings):
    bench.load(data, **settings)
    bench.save(path := tmp_path / "work.pqser")
    json.loads(path.read_text(), parse_constant=pytest.fail)  # NaN is not JSON
    again = pq.explore(path)
    assert_same_work(again, bench)
    check_code(again)
    again.close()


def test_by_mouse_it_needs_no_other_file_and_can_bring_back(bench, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    upload(bench, "pits.csv", PITS.to_csv().encode())
    click(bench, "reverse")
    click(bench, "leave_out", units=["Pit 04"])
    name, content = download(bench, "project")
    again = pq.explore()
    assert (name, upload(again, name, content)) == ("pits.pqser", "")
    assert_same_work(again, bench)
    click(again, "bring_back", units=["Pit 04"], types=[])
    assert len(again.order) == 12
    Path(name).write_bytes(content)
    check_code(again)
    again.save(name)
    check_code(again)
    again.close()


def test_the_stored_sample_opens(bench):
    bench.load(STORED)
    assert (bench.method, bench.level, bench.first) == ("unimodal", 0.8, None)
    assert bench.reading == {"drop_rows": ["Pit 04"], "drop": ["Depth"]}
    assert bench.constraints == [("Pit 01", "Ærø")]
    assert bench.result.labels == ["Pit 02", "Pit 01", "Pit 03", "Pit 05", "Pit 06", "Ærø"]
    assert bench.result.table.loc["Pit 05", ["A", "B", "C", "D"]].tolist() == [0, 3, 9, 4]


def test_the_stored_sample_of_version_2_opens(bench):
    bench.load(TESTS / "stored" / "project-2.pqser")
    assert (bench.method, bench.level, bench.first) == ("auto", 0.8, "Pit 01")
    assert (bench.color_by, bench.dates, bench.constraints) == (
        "Sex",
        "Age",
        [("Pit 02", "Pit 10")],
    )
    assert bench.result.labels == [f"Pit {k:02}" for k in (1, 3, 2, 4, 5, 6, 8, 9, 10, 11, 12)]
    assert bench.result.about.loc["Pit 05"].to_dict() == {"Sex": "F", "Age": 2900}
    assert (bench.matrix.style, bench._controls._tabs["open"]) == ("spy", "ca")


def damaged_projects():
    good = STORED.read_bytes()
    parts = json.loads(good)
    yield good[: len(good) // 2], "damaged.*not complete JSON"
    yield b"", "damaged"
    yield b"\xff\xfe\x00", "damaged"
    yield b"[" * 100_000, "damaged"
    yield (TESTS / "stored/tree-1.json").read_bytes(), "not a project"
    for name in parts.keys() - {"format", "made_with"}:
        yield json.dumps({k: v for k, v in parts.items() if k != name}).encode(), "damaged"
        yield json.dumps(parts | {name: "nonsense"}).encode(), "damaged"
    for change, cause in [
        ({"version": 3}, "newer pqser_widgets"),
        ({"order": [0, 0, 1, 2, 3, 4]}, "damaged"),
        ({"reading": {"sheets": 1}}, "damaged"),
        ({"constraints": [["Pit 01"]]}, "damaged"),
        ({"options": parts["options"] | {"similarity": "os.system"}}, "damaged"),
        ({"data": {"file": "a.csv", "base64": "?"}}, "damaged"),
        ({"data": {"file": "a.csv", "utf8": ""}}, "damaged"),
        ({"data": {"values": [[1, 2], [3]]}}, "damaged.*differ in length"),
        ({"data": {"shape": [10**12, 2], "values": [1], "i": [0], "j": [0]}}, "past the limit"),
    ]:
        yield json.dumps(parts | change).encode(), cause


def test_a_bad_project_gets_a_clear_error_and_changes_nothing(bench, tmp_path):
    bench.load(PITS)
    result, path = bench.result, tmp_path / "bad.pqser"
    for content, cause in damaged_projects():
        path.write_bytes(content)
        with pytest.raises(ValueError, match=f"bad.pqser.*{cause}") as raised:
            bench.load(path)
        assert upload(bench, path.name, content) == str(raised.value)
        assert bench.result is result


def test_a_failed_save_leaves_the_earlier_file_whole(bench, tmp_path, monkeypatch):
    bench.load(PITS)
    bench.save(path := tmp_path / "work.pqser")
    good = path.read_bytes()
    bench.similarity = lambda a, b: a @ b
    with pytest.raises(ValueError, match="holds no code"):
        bench.save(path)
    bench.similarity = "cosine"

    def full(descriptor):
        raise OSError("no space left")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="no space left"):
        bench.save(path)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], good)


def test_saving_does_not_overwrite_the_data(bench, tmp_path):
    PITS.to_csv(path := tmp_path / "pits.csv")
    bench.load(path)
    with pytest.raises(FileExistsError, match="is no project"):
        bench.save(path)
    with pytest.raises(FileNotFoundError, match="no folder"):
        bench.save(tmp_path / "nowhere" / "work.pqser")
    assert pq.read_table(path).shape == PITS.shape
