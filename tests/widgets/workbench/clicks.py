"""Use a workbench as its page does."""

import io
import warnings
from unittest.mock import patch

import pandas as pd
from front_end import error_of, messages_from, send

import pqser_widgets as pq


def by_mouse():
    """A context in which the views' changes count as the page's, as they do under a kernel."""
    return patch("pqser_widgets.widgets.workbench._widget.answers_a_page", lambda: True)


def mouse(bench, event, widget=None, /, **details):
    """Send an event of the controls, or of another ``widget``. Returns the error on show."""
    with by_mouse():
        send(widget or bench._controls, event, **details)
    return error_of(bench._controls)


def click(bench, event, widget=None, /, **details):
    assert mouse(bench, event, widget, **details) == ""


def choose(bench, name, value):
    click(bench, "set", name=name, value=value)


def buttons(bench):
    """The messages of the buttons in notices, at the selection and in the findings, by label."""
    controls = bench._controls
    found = [part for each in controls._reading.get("messages", []) for part in each["parts"]]
    if error_of(controls):
        found += [*controls._error_words["parts"], *controls._error_words["answers"]]
    found += controls._selection.get("actions", [])
    for finding in controls._state.get("findings", []):
        found += finding["actions"]
    return {each["label"]: each.get("message") for each in found[::-1] if isinstance(each, dict)}


def press(bench, label):
    assert try_pressing(bench, label) == ""


def try_pressing(bench, label):
    """Returns the error that is on show afterwards."""
    message = dict(buttons(bench)[label])
    return mouse(bench, message.pop("event"), **message)


def upload(bench, name, content, holds="data", **details):
    content = content.to_csv().encode() if isinstance(content, pd.DataFrame) else content
    for offset in range(0, max(len(content), 1), 1000):
        file = {"holds": holds, "name": name, "size": len(content), "offset": offset}
        error = mouse(bench, "upload", buffers=[content[offset : offset + 1000]], **file, **details)
    return error


def workbook(**sheets):
    with pd.ExcelWriter(file := io.BytesIO(), engine="openpyxl") as book:
        for name, frame in sheets.items():
            frame.to_excel(book, sheet_name=name)
    return file.getvalue()


def download(bench, what, **details):
    """The file's name and its content."""
    with messages_from(bench._controls) as messages:
        click(bench, "download", ticket="", what=what, **details)
    ((message, (content,)),) = messages
    return message["name"], bytes(content)


def field(bench, name):
    form, reading = bench._controls._form, bench._controls._reading
    fields = [*form.get("method", ()), *form.get("order", ()), *reading.get("fields", ())]
    return next(each for each in fields if each["name"] == name)


def trouble(bench):
    """What Reading says of a file that could not be read, without its buttons."""
    reading = bench._controls._reading
    parts = reading["messages"][0]["parts"] if reading.get("failed") else []
    return "".join(part for part in parts if isinstance(part, str))


def change(bench):
    return bench._controls._state["change"]


def list_of_units(bench):
    """Its two sheets."""
    content = io.BytesIO(download(bench, "units")[1])
    units, settings = pd.read_excel(content, None, index_col=0, engine="openpyxl").values()
    return units, settings["Value"]


def on_screen(bench):
    """All the text that the controls can show, but for the line of Python."""

    def texts(value):
        if isinstance(value, dict):
            skipped = ("message", "code", "remark", "name", "point", "value", "sheet", "open")
            value = [each for key, each in value.items() if key not in skipped]
        if isinstance(value, list | tuple):
            return [text for each in value for text in texts(each)]
        return [value] if isinstance(value, str) else []

    controls = bench._controls
    parts = [controls._state, controls._form, controls._pairs, controls._selection]
    parts += [controls._reading, [tab[1:] for tab in controls._tabs.get("offered", [])]]
    return "\n".join(texts([*parts, controls._error_words if error_of(controls) else ""]))


def tabs(bench):
    return [title for _, title, _ in bench._controls._tabs["offered"]]


def check_code(bench, **names):
    names["pq"] = pq
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", pq.TableWarning)
        exec(bench.code, names)
    pd.testing.assert_frame_equal(names["result"].table, bench.result.table)
    assert names["result"].tree.equivalent(bench.result.tree)
    assert bench.matrix.order.tolist() == bench.result.order.tolist() == bench.order.tolist()
    if bench.phases is not None:
        phases = names.get("phases") or names["result"].phases()
        pd.testing.assert_series_equal(phases.to_series(), bench.phases.to_series())
