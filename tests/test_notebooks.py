"""What nbval cannot see in the tutorials: folded answers, links and saved pictures."""

import os
import re
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))
FOLDED = re.compile(r"```python\n(.*?)```\s+This prints:\s+```text\n(.*?)```", re.S)

each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def prose(path):
    cells = nbformat.read(path, 4).cells
    return "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")


def printed_after(path, snippets):
    """What each snippet prints after the notebook's cells, and without the other snippets' names.

    No snippet needs the slow cells that are tagged ``display``, so those are skipped.
    """
    notebook = nbformat.read(path, 4)
    notebook.cells += [
        nbformat.v4.new_code_cell(f"exec({code!r}, dict(globals()))") for code in snippets
    ]
    NotebookClient(
        notebook,
        timeout=300,
        skip_cells_with_tag="display",
        store_widget_state=False,
        # A cell's last value is not shown, which saves drawing it.
        extra_arguments=["--InteractiveShell.ast_node_interactivity=none"],
        resources={"metadata": {"path": path.parent}},
    ).execute()
    return [
        "".join(output.get("text", "") for output in cell.outputs)
        for cell in notebook.cells[-len(snippets) :]
    ]


@each_notebook
def test_folded_code_prints_the_text_under_it(path, monkeypatch):
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    text = prose(path)
    snippets, expected = zip(*FOLDED.findall(text), strict=True)
    assert len(snippets) == text.count("<details>") == text.count("```python")
    assert text.count("<summary>Answer</summary>") in (2, 3)
    assert printed_after(path, snippets) == list(expected)


@each_notebook
def test_it_is_saved_executed_with_a_picture_for_each_widget(path):
    cells = [cell for cell in nbformat.read(path, 4).cells if cell.cell_type == "code"]
    # nbval compares nothing in a cell that was saved without having run.
    assert [cell.execution_count for cell in cells] == list(range(1, len(cells) + 1))
    shown = [output.get("data", {}) for cell in cells for output in cell.outputs]
    widget = re.compile(
        r"(TreeExplorer|TolerancePanel|FiedlerInspector|MatrixView|Workbench|Playground)\("
    )
    widgets = [data for data in shown if widget.match(data.get("text/plain", ""))]
    assert widgets
    assert all(set(data) == {"text/plain", "image/png"} for data in widgets)


@each_notebook
def test_its_links_lead_somewhere_and_on_to_the_next(path):
    links = re.findall(r"\]\((?!http)([^)#]+)", prose(path))
    assert [link for link in links if not (FOLDER / link).exists()] == []
    if path != NOTEBOOKS[-1]:
        assert NOTEBOOKS[NOTEBOOKS.index(path) + 1].name in links
