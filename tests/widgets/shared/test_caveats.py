"""The panel and the inspector on a file that needs options, and on a result of another method."""

import pytest
from tables.inputs import SAMPLES
from widgets.panel.test_panel import shown

import pqser_widgets as pq
from pqser_widgets._text import as_note


@pytest.fixture(params=[pq.TolerancePanel, pq.FiedlerInspector])
def make(request):
    made = []
    yield lambda data, **options: made.append(request.param(data, **options)) or made[-1]
    for widget in made:
        widget.close()


def doubts(widget):
    if isinstance(widget, pq.TolerancePanel):
        return shown(widget, "words")["doubts"]
    return shown(widget, "doubts")


def test_the_sheet_that_is_advised_opens(make):
    with pytest.raises(ValueError, match="sheet=") as refusal:
        make(SAMPLES / "two_sheets.xlsx")
    assert not doubts(make(SAMPLES / "two_sheets.xlsx", **as_note(refusal.value).advice[0]))


def test_a_doubt_is_shown_until_its_advice_is_pasted(make):
    graves = pq.datasets.bornholm().assign(Easting=range(480_000, 481_100, 100))
    assert 'about=["Easting"]' in doubts(make(graves))
    assert not doubts(make(graves, about=["Easting"]))


def test_layout_is_the_widgets_own(make):
    assert make(pq.datasets.bornholm(), layout={"width": "500px"}).layout.width == "500px"


def test_a_constrained_result_is_not_passed_off(make):
    graves = pq.datasets.bornholm()
    result = pq.seriate(graves, method="unimodal", constraints=[tuple(graves.index[[5, 1]])])
    said = " ".join(shown(make(result), "words").values())
    assert "the unimodal model" in said
    assert "constraint" not in said
