"""Each widget in Notebook 6.5, with Colab's versions. ``.ci/check-colab`` provides the server."""

from contextlib import closing

import nbformat
import pytest

from .lab import VIEWPORT, Tab, with_cells
from .server import SERVER_PYTHON, TIMEOUT, on_loopback, serving
from .test_front_ends import CELLS, SETUP, click_each

pytestmark = [pytest.mark.browser, pytest.mark.front_ends]

READY = "window.Jupyter?.notebook?.kernel?.info_reply?.status && !!Jupyter.WidgetManager"


def test_each_widget_is_drawn_and_hears_a_click(chromium, tmp_path):
    nbformat.write(with_cells([SETUP, *CELLS]), tmp_path / "widgets.ipynb")
    command = [SERVER_PYTHON, "-m", "notebook", *on_loopback()]
    with (
        serving(command, tmp_path, tmp_path) as (url, token),
        closing(chromium.new_page(viewport=VIEWPORT)) as page,
    ):
        tab = Tab(page)
        page.set_default_timeout(TIMEOUT * 1000)
        page.goto(f"{url}/notebooks/widgets.ipynb?token={token}")
        page.wait_for_function(READY)
        page.evaluate("Jupyter.notebook.execute_all_cells()")
        page.locator(".input_prompt", has_text=f"[{len(CELLS) + 1}]").wait_for()
        assert page.locator(".output_error, .output_stderr").all_inner_texts() == []
        outputs = page.locator("#notebook .cell .output")
        click_each(tab, outputs.nth)

        outputs.nth(1).locator('[data-node="3"]').first.click()
        page.keyboard.press("x")
        page.keyboard.press("Shift+Enter")
        page.wait_for_function("Jupyter.notebook.get_selected_index() === 2")
        cells = page.evaluate("Jupyter.notebook.toJSON().cells")
        assert [cell["execution_count"] for cell in cells] == list(range(1, len(CELLS) + 2))
        assert all("image/png" in cell["outputs"][0]["data"] for cell in cells[1:])
