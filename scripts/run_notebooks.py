"""Execute the tutorials in place, so that a viewer without a kernel shows every result.

``python scripts/run_notebooks.py [NOTEBOOK ...]`` runs all of them by default. A notebook that
raises, writes to stderr or shows a path of this machine is left as it was, and the script fails.
"""

import os
import sys
import time
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

ROOT = Path(__file__).resolve().parents[1]
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
# No version numbers, which would differ from one machine to the next.
METADATA = {
    "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
    "language_info": {"name": "python"},
}


class UnfitOutput(Exception):
    """A cell shows something that should not be published."""


def refresh(path: Path) -> None:
    """Run a notebook in its own folder and save it. Cells keep their ids."""
    notebook = nbformat.read(path, 4)
    notebook.metadata = nbformat.from_dict(METADATA)
    NotebookClient(
        notebook,
        timeout=300,
        store_widget_state=False,
        record_timing=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    notebook.metadata = nbformat.from_dict(METADATA)
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            check(output, cell.id)
            # It names a widget that died with the kernel, and would hide the picture beside it.
            output.get("data", {}).pop(WIDGET_VIEW, None)
        if cell.cell_type == "code":
            # On a slow machine, a finished progress bar leaves an empty output.
            cell.outputs = [output for output in cell.outputs if output.get("data") != {}]
    nbformat.write(notebook, path)


def check(output: nbformat.NotebookNode, cell: str) -> None:
    """Raise for an output that would spoil the saved notebook."""
    if output.get("name") == "stderr":
        raise UnfitOutput(f"cell {cell} wrote to stderr:\n{output.text}")
    data = output.get("data", {})
    if WIDGET_VIEW in data and "image/png" not in data:
        raise UnfitOutput(f"cell {cell} shows a widget that leaves no picture")
    text = "".join([output.get("text", ""), data.get("text/plain", ""), data.get("text/html", "")])
    for folder in (ROOT, Path(sys.prefix), Path.home()):
        if f"{folder}{os.sep}" in text:
            raise UnfitOutput(f"cell {cell} shows the path {folder}")


def use_this_python() -> None:
    """A kernel is started as `python`, which must be this one, and must pick its own backend."""
    os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    os.environ.pop("MPLBACKEND", None)


def main(names: list[str]) -> int:
    """Refresh each notebook, and return 1 if any failed."""
    use_this_python()
    status = 0
    for path in map(Path, names) if names else sorted(ROOT.glob("notebooks/*.ipynb")):
        start = time.perf_counter()
        try:
            refresh(path)
        except (CellExecutionError, UnfitOutput) as error:
            print(f"{path.name}: {error}", file=sys.stderr)
            status = 1
        else:
            seconds = time.perf_counter() - start
            print(f"{path.name}: {seconds:.0f} s, {path.stat().st_size // 1000} kB")
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
