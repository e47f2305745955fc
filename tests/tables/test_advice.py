"""Each piece of advice works when it is pasted into the call that gave it."""

import ipywidgets
import matplotlib.pyplot as plt
import pytest
from tables.inputs import SAMPLES, TABLE, as_given, cells, file

import pqser_widgets as pq
from pqser_widgets._text import Note, as_note
from pqser_widgets.seriation._seriate import as_seriation

SMALL = "Site,Bowl,Jug/A,1,2/B,3,4/C,5,0"
TEXTS = [
    "Site;a;b/A;1.234;2/B;1;3",
    'Site,a,b/A,"1,234",2/B,3,4',
    "a,b,c/7,4,1/3,2,0",
    "Aby,5,2/Dal,3,0/Eng,1,1",
    "Site,a/A,1,2/B,3,0",
    "Site,b/1,7/1,8/2,8/2,9/3,9/3,7",
    "Site,p,q/A,u,s/A,v,t/B,u,t",
    "Grave,Finds/G1,Axe; Pin/G2,Pin; Bowl/G3,Bowl",
    "Grave,Type,Inventory number/G1,A,101/G1,B,107/G2,B,103",
    "from,to,cost,time/a,b,1,2/b,c,2,1/c,d,1,1/d,e,3,3",
    "Type,A,B/Bowl,1,2/Jug,3,0",
    ",A,B,C/A,5,,/B,2,5,/C,3,1,5",
    "Site,a,b,c/A,,2,1/B,1-2,4,0/C,,0,1",
    SMALL + "/D,9,6",
    SMALL + "/Total,1,0",
]


def outcome(call, data, options):
    """The messages of a call, and whether it was refused."""
    try:
        return [as_note(note) for note in call(data, **options).notes], False
    except ValueError as error:
        return [as_note(error)], True


@pytest.fixture(params=[*sorted(path.name for path in SAMPLES.glob("[!.]*")), *TEXTS])
def path(request, tmp_path):
    if "/" not in request.param:
        return SAMPLES / request.param
    (tmp_path / "finds.csv").write_text(request.param.replace("/", "\n"))
    return tmp_path / "finds.csv"


def test_advice_changes_the_outcome_and_answers_an_error(path):
    messages, refused = outcome(pq.seriate, path, {})
    assert messages
    for message in messages:
        for advice in message.advice:
            pasted = eval(f"dict({Note(advice)})")
            again, still_refused = outcome(pq.seriate, path, pasted)
            assert message not in again, advice
            if refused and still_refused:
                # One answer may raise another question, but never a dead end.
                assert again[0].advice, (advice, again)
                assert "no column of numbers" not in again[0], advice


def test_the_sheet_that_is_advised_holds_the_table():
    (error,), _ = outcome(pq.seriate, SAMPLES / "two_sheets.xlsx", {})
    result = pq.seriate(SAMPLES / "two_sheets.xlsx", **error.advice[0])
    assert cells(as_given(result)[:5]) == cells(TABLE)


def test_drop_takes_the_types_of_a_long_table():
    result = pq.seriate(SAMPLES / "long.csv", drop="Jug", drop_rows="Dal 4")
    whole = as_given(pq.seriate(SAMPLES / "long.csv"))
    assert cells(as_given(result)) == cells(whole.drop(index="Dal 4", columns="Jug"))
    with pytest.raises(ValueError, match='no column "Jugs"'):
        pq.seriate(SAMPLES / "long.csv", drop="Jugs")


def test_a_seriation_can_be_read_again_with_other_options():
    result = pq.seriate(SAMPLES / "sex_age_codes.csv", drop="sex_num", method="ca")
    (advice,) = result.notes[0].advice
    again = as_seriation(result, **advice)
    assert (again.method, sorted(again.table.columns)) == ("ca", ["cups", "pins", "pots", "rings"])


@pytest.mark.parametrize(
    "text",
    [
        "Site,a,Ref,a,a,b/A,1,old,2,3,4/A,5,old,0,7,8/A,9,new,10,0,12/B,13,new,14,15,0",
        "0,2,3,4/5,0,7,8/9,10,0,12/13,14,15,0",
        "A,old,1,2,3,4/B,old,5,0,7,8/C,new,9,10,0,12/D,new,13,14,15,0",
    ],
)
def test_a_name_means_the_same_row_and_column_whatever_is_dropped(text):
    options = {"header": text.startswith("Site"), "layout": "wide", "kind": "table"}
    whole = as_given(pq.seriate(file(text), **options))
    for k in 1, 2:
        rows, columns = list(whole.index[:k]), list(whole.columns[:1])
        rest = as_given(pq.seriate(file(text), drop_rows=rows, drop=columns, **options))
        assert cells(rest) == cells(whole.iloc[k:, 1:])


@pytest.fixture
def closing():
    yield
    plt.close("all")
    ipywidgets.Widget.close_all()


@pytest.mark.usefixtures("closing")
@pytest.mark.parametrize(
    "name",
    ["TreeExplorer", "MatrixView", "TolerancePanel", "FiedlerInspector", "explore", "plot_matrix"],
)
def test_the_widgets_take_the_readers_options(name):
    make, path = getattr(pq, name), SAMPLES / "two_sheets.xlsx"
    assert make(path, sheet="Finds", drop=["Ring"], transpose=True) is not None
    assert make(TABLE, drop_rows=["G1"]) is not None
    with pytest.raises(ValueError, match='no column "Rings"'):
        make(path, sheet="Finds", drop=["Rings"])


@pytest.mark.usefixtures("closing")
@pytest.mark.parametrize(
    "name", ["TreeExplorer", "MatrixView", "TolerancePanel", "FiedlerInspector"]
)
def test_advice_on_a_widgets_own_names_goes_through_read_table(name, tmp_path):
    (path := tmp_path / "finds.csv").write_text("a:b:c\n7:4:1\n3:2:0\n5:0:2")
    with pytest.raises(ValueError, match=r"pq\.read_table\(") as caught:
        getattr(pq, name)(path, sep=":")
    data = eval(str(caught.value).split("say which with ")[1].split(" or ")[0])
    assert list(data.index) == ["7", "3", "5"]
    assert getattr(pq, name)(data) is not None
