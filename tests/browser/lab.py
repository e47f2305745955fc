"""Drive a real JupyterLab on loopback, from tests or from plain scripts.

With the ``tests`` folder on ``sys.path``::

    from browser.lab import start_lab

    with start_lab() as lab, lab.notebook("import pqser_widgets as pq", "pq.pqtreeplot(T)") as nb:
        nb.run_all()
        nb.output(1).locator('[data-node="0"]').click()
        nb.wait_until("'PQsubtree' in globals()")
        nb.theme("dark")
        nb.screenshot(1, "explorer.png")
"""

import ast
import itertools
import json
import re
import shutil
import tempfile
import time
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import nbformat
from playwright.sync_api import expect, sync_playwright

from .server import TIMEOUT, jupyter_server

VIEWPORT = {"width": 1280, "height": 1000}

_MISSED_DEADLINE = "[anywidget] Failed to initialize model"
_BROWSER_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",  # without one, its emulation costs more than plain drawing
    "--disable-sync",
]
_SETTINGS = {
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
    "apputils-extension/themes": {"theme": "JupyterLab Light"},
    "docmanager-extension/plugin": {"autosave": False},
    "notebook-extension/tracker": {"windowingMode": "none"},
}
_PANEL = "window.jupyterapp.shell.currentWidget"
_KERNEL = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
_FRONT_END_SCRIPT = re.compile(r"http://[^/]+/static/(lab|notebook)/")
# Console errors that mean a widget is broken. JupyterLab logs others of its own.
_WIDGET_WORDS = ("widget", "blob:", "could not create", "<svg>", "attribute")


class NoBrowser(Exception):
    """There is no Chromium to drive."""


@contextmanager
def start_browser():
    """Yield Playwright's browser, and close it."""
    with sync_playwright() as playwright, closing(_launch(playwright)) as browser:
        expect.set_options(timeout=TIMEOUT * 1000 / 3)
        yield browser


@contextmanager
def open_file(browser, path, *, dark=False, touch=False, viewport=VIEWPORT):
    """Yield a `Tab` on a file from disk. A request to the network fails, and counts as an error."""
    scheme = "dark" if dark else "light"
    options = {"viewport": viewport, "color_scheme": scheme, "has_touch": touch, "offline": True}
    with closing(browser.new_context(**options)) as context:
        context.set_default_timeout(TIMEOUT * 1000 / 3)
        tab = Tab(context.new_page())
        context.on("request", lambda r: r.url.startswith("http") and tab.errors.append(r.url))
        tab.page.goto(Path(path).resolve().as_uri())
        yield tab


@contextmanager
def start_lab(browser=None):
    """Start a server with private settings, and a browser if none is given; yield a `Lab`."""
    with ExitStack() as stack:
        browser = browser or stack.enter_context(start_browser())
        home = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="pqser-lab-")))
        folder = home / "notebooks"
        folder.mkdir()
        # One context for all pages, which then share its cache of JupyterLab's scripts.
        context = browser.new_context(viewport=VIEWPORT)
        context.set_default_timeout(TIMEOUT * 1000)
        stack.callback(context.close)
        yield Lab(context, folder, *stack.enter_context(jupyter_server(home, folder)))


def _launch(playwright):
    found = filter(None, map(shutil.which, ["chromium", "chromium-browser"]))
    path = next(found, playwright.chromium.executable_path)
    if not Path(path).exists():
        raise NoBrowser(
            "no browser: put chromium on PATH (apt-get install chromium), "
            "or run: python -m playwright install chromium"
        )
    return playwright.chromium.launch(executable_path=path, args=_BROWSER_FLAGS)


class Lab:
    """A running server. Files put in ``folder`` lie beside its notebooks.

    A ``front_end`` is ``"lab"`` or, where they are installed, ``"notebook"`` or ``"voila"``.
    Voilà runs the cells by itself, and gives a bare `Tab` in place of a `Notebook`.
    """

    def __init__(self, context, folder, url, token):
        self.folder = folder
        self._context, self._url, self._token = context, url, token
        self._numbers = itertools.count()

    def notebook(self, *sources, front_end="lab"):
        """A context manager for a new `Notebook` with these code cells, not yet run."""
        return self._open(self._write(with_cells(sources), "untitled"), front_end)

    def open(self, path, front_end="lab"):
        """A context manager for a `Notebook` on a copy of the file at ``path``."""
        return self._open(self._write(nbformat.read(path, 4), Path(path).stem), front_end)

    def _write(self, content, stem):
        path = self.folder / f"{stem}-{next(self._numbers)}.ipynb"
        content.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
        nbformat.write(content, path)
        return path

    @contextmanager
    def _open(self, path, front_end):
        write_settings(self.folder.parent)
        # In a workspace of its own, so that earlier notebooks do not reopen.
        workspace = f"lab/workspaces/{path.stem}/tree"
        route = {"lab": workspace, "notebook": "notebooks", "voila": "voila/render"}[front_end]
        with closing(self._context.new_page()) as page:
            tab = Tab(page) if front_end == "voila" else Notebook(page, path)
            page.goto(f"{self._url}/{route}/{path.name}?token={self._token}")
            if front_end == "voila":
                yield tab
                return
            tab.wait_until_ready()
            try:
                yield tab
            finally:
                page.evaluate(f"{_PANEL}.sessionContext.shutdown()")


def write_settings(home):
    """Give the JupyterLab that keeps its settings in ``home`` those that tests need."""
    for plugin, values in _SETTINGS.items():
        path = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))


def with_cells(sources):
    """A notebook of these code cells."""
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(each) for each in sources])


class Tab:
    """A page of the browser: ``page`` is Playwright's.

    ``errors`` collects the uncaught errors and the console errors that come from widgets.
    """

    def __init__(self, page):
        self.page, self.errors = page, []
        page.on("pageerror", self._on_error)
        page.on("console", self._on_console)
        self._debugger = None

    def _on_error(self, error):
        # The front ends have races of their own, whose stacks pass through no widget or extension.
        scripts = re.findall(r"(?:blob:)?http://\S+", error.stack or "")
        if not (scripts and all(map(_FRONT_END_SCRIPT.match, scripts))):
            self._note(f"{error.message}\n{error.stack}")

    def _on_console(self, message):
        text = f"{message.text} ({message.location.get('url', '')})"
        if message.type == "error" and any(word in text.lower() for word in _WIDGET_WORDS):
            self._note(text)

    def _note(self, error):
        # Any busy machine can cause this one, and the widgets recover: see test_connection.py.
        if _MISSED_DEADLINE not in error:
            self.errors.append(error)

    def output(self, index):
        """A Playwright locator for a cell's output area."""
        cell = self.page.locator(".jp-Notebook .jp-Cell").nth(index)
        return cell.locator(".jp-Cell-outputArea")

    def throttle(self, rate):
        """Make the page's CPU ``rate`` times slower; 1 is full speed."""
        self._debugger = self._debugger or self.page.context.new_cdp_session(self.page)
        self._debugger.send("Emulation.setCPUThrottlingRate", {"rate": rate})


class Notebook(Tab):
    """An open notebook with its own kernel. Cells are numbered from 0, Markdown included."""

    def __init__(self, page, path):
        super().__init__(page)
        self.path = path

    def wait_until_ready(self):
        """Wait for the page to be drawn and its kernel to answer."""
        self.page.wait_for_function(f"{_KERNEL}?.connectionStatus === 'connected'")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")
        self.page.evaluate("window.jupyterapp.restored.then(() => jupyterapp.shell.collapseLeft())")
        self.execute("pass")

    def reload(self):
        """Save the notebook and load its page again. The kernel goes on."""
        self.save()
        self.page.reload()
        self.wait_until_ready()

    def restart(self):
        """Restart the kernel."""
        self.page.evaluate(f"{_PANEL}.sessionContext.restartKernel()")
        self.wait_until_ready()

    def command(self, name, **arguments):
        """Run a JupyterLab command, such as ``"docmanager:save"``, to its end."""
        script = "async ([name, args]) => { await window.jupyterapp.commands.execute(name, args) }"
        self.page.evaluate(script, [name, arguments])

    def run(self, index):
        """Run a cell and return its `output`. A traceback in it raises."""
        self.page.evaluate(f"{_PANEL}.content.activeCellIndex = {index}")
        self.command("notebook:run-cell")
        self._raise_tracebacks(index, index + 1)
        return self.output(index)

    def run_all(self):
        """Run every cell, as the menu does. A traceback raises."""
        self.command("notebook:run-all-cells")
        self._raise_tracebacks(0, "Infinity")

    def start(self, index):
        """Run a cell, without waiting for its end."""
        self.page.evaluate(f"{_PANEL}.content.activeCellIndex = {index}")
        self.page.evaluate('void window.jupyterapp.commands.execute("notebook:run-cell")')

    def add(self, source):
        """Append a code cell, run it and return its `output`."""
        return self.run(self.append(source))

    def append(self, source):
        """Append a code cell and return its number."""
        script = f"""source => {{
            const cells = {_PANEL}.content.model.sharedModel;
            cells.addCell({{cell_type: "code", source, metadata: {{trusted: true}}}});
            return cells.cells.length - 1;
        }}"""
        return self.page.evaluate(script, source)

    def _raise_tracebacks(self, start, stop):
        failures = self.page.evaluate(
            f"""{_PANEL}.content.widgets.slice({start}, {stop}).flatMap(cell =>
                (cell.model.toJSON().outputs ?? []).filter(o => o.output_type === "error")
                    .map(o => o.traceback.join("\\n")))"""
        )
        if failures:
            raise RuntimeError(failures[0])

    def text(self, index):
        """What a cell's output shows, as text, without the ``[1]:`` prompts."""
        return "\n".join(self.output(index).locator(".jp-OutputArea-output").all_inner_texts())

    def execute(self, code):
        """Run statements in the kernel, outside any cell."""
        self._request(code, "None")

    def evaluate(self, expression):
        """The value of a Python expression in the kernel, through JSON.

        Arrays and tuples come back as lists, and what JSON cannot hold as its ``repr``.
        """
        fallback = "lambda v: v.tolist() if hasattr(v, 'tolist') else repr(v)"
        text = self._request("", f"__import__('json').dumps(({expression}), default={fallback})")
        return json.loads(ast.literal_eval(text))

    def wait_until(self, expression):
        """Wait for a Python expression to become true in the kernel."""
        deadline = time.monotonic() + TIMEOUT / 3
        while not self.evaluate(f"bool({expression})"):
            if time.monotonic() > deadline:
                raise TimeoutError(f"still false in the kernel: {expression}")
            self.page.wait_for_timeout(50)

    def _request(self, code, expression):
        reply = self.page.evaluate(
            f"async request => (await {_KERNEL}.requestExecute(request).done).content",
            {"code": code, "store_history": False, "user_expressions": {"value": expression}},
        )
        if reply["status"] == "ok":
            reply = reply["user_expressions"]["value"]
        if reply["status"] != "ok":
            raise RuntimeError("\n".join(reply.get("traceback", [reply["status"]])))
        return reply["data"]["text/plain"]

    def theme(self, name):
        """Switch to the ``"light"`` or the ``"dark"`` theme. The next notebook starts light."""
        title = f"JupyterLab {name.title()}"
        self.command("apputils:change-theme", theme=title)
        self.page.locator(f'body[data-jp-theme-name="{title}"]').wait_for(state="attached")
        self.page.locator("#jupyterlab-splash").wait_for(state="detached")

    def screenshot(self, index, path):
        """Save a PNG of a cell's last output, however tall it is."""
        output = self.output(index).locator(".jp-OutputArea-output").last
        size = self.page.viewport_size
        height = max(size["height"], int(output.bounding_box()["height"]) + 300)
        self.page.set_viewport_size(size | {"height": height})
        output.screenshot(path=path)
        self.page.set_viewport_size(size)

    def save(self):
        """Save the notebook and return what the file holds."""
        self.page.evaluate(f"{_PANEL}.context.save()")
        return nbformat.read(self.path, 4)
