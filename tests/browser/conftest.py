"""One JupyterLab for all browser tests. Mark each module: ``pytestmark = pytest.mark.browser``."""

import os
from contextlib import ExitStack

import pytest

from .lab import NoBrowser, open_file, start_browser, start_lab


@pytest.hookimpl(tryfirst=True)  # before pytest-xdist reads the groups
def pytest_collection_modifyitems(items):
    """Give all browser tests to one process, which then starts the only server."""
    for item in items:
        if item.get_closest_marker("browser"):
            item.add_marker(pytest.mark.xdist_group("browser"))


# Not for the whole session: while Playwright runs, other tests would find its event loop.
@pytest.fixture(scope="package")
def chromium():
    with ExitStack() as stack:
        try:
            running = stack.enter_context(start_browser())
        except NoBrowser as reason:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(str(reason))
        yield running


@pytest.fixture(scope="package")
def lab(chromium):
    with start_lab(chromium) as running:
        yield running


@pytest.fixture
def exported(chromium, tmp_path):
    """``exported(widget, dark=False, touch=False)`` is a Playwright page on its ``to_html`` file.

    A script error, a request to the network or a file of 1 MB fails the test.
    """
    tabs = []
    with ExitStack() as stack:

        def show(widget, **options):
            path = tmp_path / f"widget-{len(tabs)}.html"
            widget.to_html(path)
            assert path.stat().st_size < 1_000_000
            tabs.append(stack.enter_context(open_file(chromium, path, **options)))
            tabs[-1].page.locator(".pq-no-python > *").first.wait_for(state="attached")
            return tabs[-1].page

        yield show
    assert [error for tab in tabs for error in tab.errors] == []


@pytest.fixture(scope="module")
def _module_notebook(lab):
    with lab.notebook("import numpy as np\nimport pqser_widgets as pq") as notebook:
        notebook.run_all()
        yield notebook


@pytest.fixture
def notebook(_module_notebook):
    """A notebook with ``np`` and ``pq`` imported, shared by a module: use ``notebook.add(code)``.

    A script error during the test fails it.
    """
    yield _module_notebook
    errors = _module_notebook.errors.copy()
    _module_notebook.errors.clear()
    assert errors == []
