"""What all widgets share."""

import base64
import io

import ipywidgets
import numpy as np
import pytest
from front_end import error_of, send
from PIL import Image

import pqser_widgets as pq
from pqser_widgets.widgets._shared import _assets
from pqser_widgets.widgets._shared._base import BoxWidget, ScriptWidget


class Echo(ScriptWidget):
    _assets = _assets.Assets("_shared/dom.js")

    def _on_say(self, words):
        if words:
            raise ValueError(words)


class Box(BoxWidget):
    def _summary(self):
        return "3 units"

    def _picture(self):
        file = io.BytesIO()
        Image.new("RGB", (400, 30), "blue").save(file, "png")
        return file.getvalue()


def test_a_box_saves_its_result_and_picture():
    data, _ = Box()._repr_mimebundle_()
    assert data["text/plain"] == "Box(3 units)"
    picture = np.asarray(Image.open(io.BytesIO(base64.b64decode(data["image/png"]))))
    caption, drawing = picture[:-30], picture[-30:]
    assert (drawing == (0, 0, 255)).all()
    assert (caption.max(axis=2) < 128).any(axis=0).sum() > 150  # columns with ink
    assert "application/vnd.jupyter.widget-view+json" in data


def test_unknown_keywords_are_refused():
    with pytest.raises(TypeError, match="Box has no option 'layuot'; did you mean 'layout'"):
        Box(layuot={})


def test_an_error_shows_as_text_until_the_next_event():
    echo = Echo()
    send(echo, "say", words="row <b> is empty")
    assert error_of(echo) == "row <b> is empty"
    send(echo, "say", words="")
    assert error_of(echo) == ""


@pytest.mark.parametrize("widget", [pq.TreeExplorer, pq.MatrixView])
def test_a_users_callback_hears_the_pages_messages(widget):
    shown, heard = widget(pq.datasets.bornholm()), []
    shown.on_msg(lambda _, content, buffers: heard.append(content))
    send(shown, "anything")
    assert heard == [{"event": "anything"}]


def test_closing_a_box_closes_its_controls():
    button = ipywidgets.Button()
    Box(children=[ipywidgets.HBox([button])]).close()
    assert button.comm is None


def test_each_module_comes_once_and_after_those_that_it_imports(monkeypatch):
    scripts = {
        "a/top.js": 'import { x } from "./left.js";\nimport {\n  y,\n} from "../b/base.js";',
        "a/left.js": '/** @import { T } from "./top.js" */\nexport { y } from "../b/base.js";',
    }
    monkeypatch.setattr(_assets, "read", lambda path: scripts.get(path, ""))
    modules = _assets.Assets("a/top.js").bundle["modules"]
    assert [path for path, _ in modules[1:]] == ["b/base.js", "a/left.js", "a/top.js"]
    assert 'from "pq:b/base.js"' in modules[-1][1]

    scripts["b/base.js"] = 'import top from "../a/top.js";'
    with pytest.raises(ImportError, match="scripts import each other"):
        _ = _assets.Assets("a/top.js").bundle


@pytest.mark.parametrize(
    "name", ["TreeExplorer", "MatrixView", "TolerancePanel", "FiedlerInspector"]
)
def test_a_readers_layout_is_sent_to_read_table(name):
    with pytest.raises(TypeError, match=rf"pq.{name}\(pq.read_table\(path, layout='long'\)"):
        getattr(pq, name)("finds.csv", layout="long")
