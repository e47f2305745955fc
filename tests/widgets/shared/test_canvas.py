"""The embedded figure, without a browser, and each habit of ipympl that it relies on."""

import gc
import io
import json
import subprocess
import sys
import weakref
from importlib.metadata import files

import ipywidgets
import matplotlib
import numpy as np
import pytest
from front_end import messages_from
from matplotlib.image import imread

from pqser_widgets.widgets._shared._canvas import Canvas

SCRIPT = """
import matplotlib
{prepare}
before = matplotlib.get_backend(auto_select=False), matplotlib.is_interactive(), matplotlib.use
import ipywidgets
from pqser_widgets.widgets._shared._canvas import Canvas
canvas = Canvas(lambda figure: figure.subplots().plot([0, 1]) and None, ipywidgets.Layout())
canvas.fit("a view", 300, 200)
after = matplotlib.get_backend(auto_select=False), matplotlib.is_interactive(), matplotlib.use
assert after == before
import matplotlib.pyplot as plt
assert plt.get_fignums() == {figures}
"""


@pytest.fixture
def painted():
    """The figures that the fixture `canvas` has been asked to paint."""
    return []


@pytest.fixture
def canvas(painted):
    layout = ipywidgets.Layout()
    made = Canvas(painted.append, layout)
    yield made
    made.close()
    layout.close()


def from_ipympl(canvas, kind, **details):
    """Deliver a message of ipympl's script."""
    data = {"method": "custom", "content": {"type": kind, **details}}
    canvas.comm.handle_msg({"content": {"data": data}, "buffers": []})


def frames(messages):
    return [imread(io.BytesIO(buffers[0])) for _, buffers in messages if buffers]


@pytest.mark.parametrize(
    ("prepare", "figures"),
    [
        ("", []),
        ("import matplotlib.pyplot as p; p.switch_backend('svg'); p.ion(); p.figure()", [1]),
    ],
)
def test_the_users_backend_and_figures_stay(prepare, figures):
    code = SCRIPT.format(prepare=prepare, figures=figures)
    subprocess.run([sys.executable, "-W", "error", "-c", code], check=True)


def test_the_users_style_neither_enters_nor_changes():
    with matplotlib.rc_context({"text.color": "white", "figure.dpi": 300}):
        canvas = Canvas(lambda figure: figure.text(0, 0, "a") and None, ipywidgets.Layout())
        canvas.fit("a view", 300, 200)
        assert (canvas.figure.texts[0].get_color(), canvas.figure.dpi) == ("black", 100)
        assert matplotlib.rcParams["text.color"] == "white"
    canvas.close()


def test_nothing_is_painted_while_no_view_has_room(canvas, painted):
    for kind in ("refresh", "send_image_mode", "initialized", "draw"):
        from_ipympl(canvas, kind)
    canvas.repaint()
    assert not painted
    canvas.fit("one", 300, 200)
    canvas.fit("another", 0, 0)
    canvas.repaint()
    assert len(painted) == 2
    canvas.fit("one", 0, 0)
    canvas.repaint()
    assert len(painted) == 2
    canvas.fit("one", 300, 200)
    assert len(painted) == 3


def test_a_frame_follows_the_resize_and_fits_the_screens_density(canvas):
    from_ipympl(canvas, "set_dpi_ratio", dpi_ratio=2)
    with messages_from(canvas) as sent:
        canvas.fit("a view", 510, 230)  # 5.1 and 2.3 inches, which a float rounds down
    resize, binary = (json.loads(content["data"]) for content, _ in sent)
    assert (resize["type"], binary["type"]) == ("resize", "binary")
    assert [int(side) for side in resize["size"]] == [510, 230]
    (frame,) = frames(sent)
    assert frame.shape == (460, 1020, 4)
    assert not frame[..., 3].any()  # the page shows through


@pytest.mark.parametrize("request_", ["refresh", "draw"])
def test_a_page_that_asks_again_gets_the_whole_frame_unpainted(canvas, painted, request_):
    canvas.fit("a view", 300, 200)
    with messages_from(canvas) as sent:
        from_ipympl(canvas, request_)
    assert ([frame.shape for frame in frames(sent)], len(painted)) == ([(200, 300, 4)], 1)
    state = canvas.get_state()
    assert state["_image_mode"] == "full"  # or the script would draw each frame over the last
    assert state["_data_url"] is None  # nothing was packed twice


def test_a_frame_on_the_kept_backdrop_equals_one_drawn_whole():
    heights, keep = [0.2], [True]

    def paint(figure):
        ax = figure.axes[0] if figure.axes else figure.subplots()
        for line in ax.lines:
            line.remove()
        ax.plot([0.1, 0.9], [0.5, heights[0]], color="red")
        ax.set(xlim=(0, 1), ylim=(0, 1))
        return "the same axes" if keep[0] else None

    canvas = Canvas(paint, ipywidgets.Layout())
    with messages_from(canvas) as sent:
        canvas.fit("a view", 300, 200)
        heights[0] = 0.8
        canvas.repaint()
        keep[0] = False
        canvas.repaint()
    first, kept, whole = frames(sent)
    assert np.array_equal(kept, whole)
    assert not np.array_equal(first, kept)
    canvas.close()


def test_the_stylesheet_names_classes_that_ipympls_script_has():
    scripts = [path for path in files("ipympl") if path.suffix == ".js" and "labext" in str(path)]
    assert any("jupyter-matplotlib-canvas-div" in path.read_text("utf-8") for path in scripts)


def test_close_frees_the_figure():
    canvas = Canvas(lambda figure: None, ipywidgets.Layout())
    figure = weakref.ref(canvas.figure)
    canvas.close()
    canvas.close()
    del canvas
    gc.collect()
    assert figure() is None


def test_the_users_own_import_of_ipympl_still_selects_its_backend():
    code = (
        "from IPython.core.interactiveshell import InteractiveShell; InteractiveShell.instance()\n"
        "import matplotlib, pqser_widgets as pq; {}\n"
        "import ipympl; print(matplotlib.rcParams._get('backend'))"
    )
    alone, after_ours = (
        subprocess.run([sys.executable, "-c", code.format(ours)], capture_output=True, check=True)
        for ours in ("", "pq.TolerancePanel([[2, 1, 0], [1, 2, 1], [0, 1, 2]])")
    )
    assert b"ipympl" in alone.stdout
    assert after_ours.stdout == alone.stdout
