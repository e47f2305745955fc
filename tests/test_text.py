"""A note's advice is data, and its sentence says the same in Python."""

import copy
import csv
import io
import pickle

import pytest

import pqser_widgets as pq
from pqser_widgets._text import Doubt, Note, as_note, refusal
from pqser_widgets.tables._read import read_with_notes

AWKWARD = ["Depth\n(cm)", 'Depth "A"', "Depth \\ top", "Depth 'n' \"m\"", "{Depth}", "Depth " * 20]


@pytest.mark.parametrize("heading", AWKWARD)
def test_advice_holds_the_real_heading_and_the_sentence_can_be_pasted(heading):
    rows = [["Site", heading, "a", "b"], ["A", 1, 1, 2], ["B", 2, 3, 4], ["C", 2, 5, 0]]
    csv.writer(file := io.StringIO()).writerows(rows)
    (note,) = read_with_notes(file)[1]
    assert note.advice == ({"about": [heading.strip()]},)
    assert eval(f"dict({note[note.index('about=') : note.rindex(']') + 1]})") == note.advice[0]
    assert list(pq.read_table(file, **note.advice[0]).columns) == ["a", "b"]


def test_advice_keeps_what_the_call_already_sets_aside():
    file = io.StringIO("Site,Depth,a,b,c\nA,1,1,2,0\nB,2,3,4,1\nC,2,5,0,0")
    assert read_with_notes(file, about="c")[1][0].advice == ({"about": ["c", "Depth"]},)


@pytest.mark.parametrize(
    "clone", [copy.copy, copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))]
)
def test_notes_and_errors_survive_copying(clone):
    note = Doubt("Use ", {"kind": "table"}, Note(" or ", {"skip": ...}))
    for again in clone(note), as_note(clone(ValueError(note))):
        assert (type(again), again) == (Doubt, 'Use kind="table" or skip=')
        assert again.advice == ({"kind": "table"},)


def test_an_error_carries_its_alternatives():
    with pytest.raises(ValueError, match="labels=True or labels=False") as caught:
        pq.read_table(io.StringIO("a,b\n7,4\n3,2"))
    assert as_note(caught.value).advice == ({"labels": True}, {"labels": False})
    assert str(refusal("Give ", {"sep": "\t"})) == 'Give sep="\\t"'
    assert as_note(KeyError("x=1")).advice == ()
