"""What else is known of the units, pruning, and the words that suit the data."""

import itertools
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from widgets.workbench.clicks import (
    buttons,
    check_code,
    choose,
    click,
    download,
    field,
    list_of_units,
    mouse,
    on_screen,
    press,
    tabs,
    upload,
)

import pqser_widgets as pq

SAMPLES = Path(__file__).parents[2] / "tables" / "samples"
PITS = pq.datasets.simulated_counts(16, 7).sort_index()
KNOWN = PITS.assign(Period=["A"] * 8 + ["B"] * 8, Year=np.arange(1500, 1660, 10))


def test_a_column_colours_the_views_and_stays_in_the_files(bench, tmp_path):
    bench.load(KNOWN, about=["Period", "Year"], color_by="Period")
    assert (bench.matrix.color_by, bench.explorer.color_by) == ("Period", "Period")
    bench.matrix.color_by = "Year"
    assert bench.color_by == "Year"
    with pytest.raises(ValueError, match='named "Sex"; there are "Period", "Year"'):
        bench.color_by = "Sex"
    click(bench, "view", name="column", column="Period")
    assert b"Period" in download(bench, "column", suffix="svg")[1]
    units, _ = list_of_units(bench)
    assert units[["Period", "Year"]].equals(KNOWN.loc[units.index, ["Period", "Year"]])
    bench.save(tmp_path / "work.pqser")
    again = pq.explore(tmp_path / "work.pqser")
    assert (again.color_by, again._controls._tabs["column"]) == ("Year", "Period")
    assert again.result.about.to_dict() == bench.result.about.to_dict()
    again.close()
    bench.reading = {"about": ["Period"], "drop": ["Year"]}
    assert (bench.color_by, bench.matrix.color_by) == (None, None)


def test_dates_that_contradict_the_order_reach_the_headline(bench):
    table = pq.datasets.simulated_counts(40).sort_index()
    years = pd.DataFrame({"True": range(40), "False": np.arange(40) * 17 % 40}, table.index)
    bench.load(table, about=years, dates="True")
    assert bench.verdict.startswith("Clear order")
    choose(bench, "dates", "False")
    assert bench.verdict.startswith("The dates contradict")


def test_a_selected_type_has_its_lifespan(bench):
    bench.load(PITS)
    click(bench, "select", types=["Type 3"])
    assert f"{bench.result.lifespans()['Type 3']:.0%}" in bench._controls._selection["detail"]


def test_pruning_keeps_the_largest_table_that_is_dense_enough(bench):
    table = pd.DataFrame(np.random.default_rng(2).random((9, 8)) < 0.35).astype(int)
    table = table.rename(index="unit {}".format, columns="type {}".format)
    units, types = set(), set()
    for rows in map(list, itertools.product([False, True], repeat=9)):
        part = table.to_numpy()[rows]
        common = part.sum(axis=0) >= 2
        if (part[:, common].sum(axis=1) >= 2).all():
            units, types = units | {*table.index[rows]}, types | {*table.columns[common]}
    assert len(units) < (table.sum(axis=1) >= 2).sum()  # so one round is not enough
    bench.load(table)
    click(bench, "prune", least=2)
    assert ({*bench.result.table.index}, {*bench.result.table.columns}) == (units, types)
    check_code(bench, data=table)
    assert "nothing is that rare" in mouse(bench, "prune", least=2)
    assert "would leave no units" in mouse(bench, "prune", least=7)
    bench.undo()
    assert bench.reading == {}


def test_the_list_of_units_has_what_a_paper_reports(bench):
    bench.load(PITS)
    _, settings = list_of_units(bench)
    shares = PITS.to_numpy() / PITS.to_numpy().sum()
    expected = np.outer(shares.sum(axis=1), shares.sum(axis=0))
    inertia = np.linalg.svd((shares - expected) / np.sqrt(expected), compute_uv=False) ** 2
    assert settings["CA inertia, share of axis 1"] == round(inertia[0] / inertia.sum(), 4)
    assert settings["CA inertia, total"] == round(inertia.sum(), 4)
    assert settings["p-value against chance"] == bench.result.significance()
    assert pq.__version__ in settings["Made with"]


def test_units_that_share_no_type_with_the_rest_get_no_place_in_it(bench):
    apart = pd.DataFrame([[3, 0, 0], [0, 2, 1], [0, 1, 4]], ["Alone", "a", "b"], [*"XYZ"])
    bench.load(pd.concat([PITS, apart]).fillna(0))
    units, _ = list_of_units(bench)
    figures = units[["Rank", "Rank from (95%)", "Rank to (95%)", "Phase"]]
    assert figures.loc[apart.index].isna().all(axis=None)
    assert figures.loc[PITS.index].notna().all(axis=None)
    assert sorted(units["Rank within that group"].dropna().index) == ["a", "b"]
    assert units.loc[apart.index, "Note"].str.startswith("Shares no type").all()


def test_a_similarity_opens_with_its_own_model_and_has_no_words_of_time(bench):
    rng = np.random.default_rng(0)
    angles = np.sort(rng.uniform(0, 2 * np.pi, 40))
    noise = rng.normal(0, 0.05, (40, 40))
    names = [f"u{k}" for k in range(40)]
    ring = pd.DataFrame(np.cos(angles[:, None] - angles) + noise + noise.T, names, names)
    upload(bench, "ring.csv", ring.iloc[(mixed := rng.permutation(40)), mixed])
    assert (bench.method, bench.result.method, tabs(bench)[0]) == ("auto", "latent", "Groups")
    said = [on_screen(bench)]
    assert [name for name, *_ in field(bench, "method")["choices"]] == [
        *("auto", "spectral", "latent", "cluster")
    ]
    steps = [
        lambda: choose(bench, "circular", True),
        lambda: choose(bench, "first", bench.result.labels[-2]),
        lambda: click(bench, "select", units=["u1"]),
        lambda: click(bench, "select", units=["u1", "u2"]),
        lambda: click(bench, "add_pair", earlier="u2", later="u1"),
        lambda: click(bench, "level", level=0.8),
        lambda: click(bench, "reading", is_open=True),
        lambda: choose(bench, "method", "cluster"),
        lambda: choose(bench, "method", "spectral"),
    ]
    for step in steps:
        step()
        said.append(on_screen(bench))
    said += [sheet.to_csv() for sheet in list_of_units(bench)]
    of_time = (
        r"\b(?:time|finds|graves?|earl(?:y|ier)|late|phases?|chronolog\w+|stratigra\w+|types?)\b"
    )
    text = re.sub(r"(?:method|model|tree) finds|phases = result.phases", "", " ".join(said))
    assert re.findall(f"(?:.{{0,30}}{of_time})", text, re.IGNORECASE) == []


def test_no_message_on_a_file_speaks_python_and_each_button_works(bench):
    python = re.compile(r".*(?:\w=|\bpass\b|\bpq\.|read_table|PQsubtree|\bdata\.\w).*")
    for path in sorted(SAMPLES.glob("*.*")):
        upload(bench, path.name, path.read_bytes())
        assert python.findall(on_screen(bench)) == [], path.name
        if bench._controls._reading.get("failed"):
            offered = [label for label, message in buttons(bench).items() if message]
            press(bench, offered[-1])
