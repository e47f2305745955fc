"""Photograph each widget in a real JupyterLab, light and dark, for the README."""

import io
import sys
from pathlib import Path

from PIL import Image

ROOT = Path(__file__).parents[1]
sys.path.insert(0, str(ROOT / "tests"))

from browser.lab import start_lab  # noqa: E402

SETUP = """
import numpy as np
import pqser_widgets as pq
graves = pq.datasets.bornholm()
cemetery = pq.datasets.simulated_graves()
walks = np.random.default_rng(0).normal(size=(200, 100)).cumsum(axis=1)
series = np.random.default_rng(1).permutation(walks[:, 20:] - walks[:, :-20], axis=1)
"""
SCENES = {
    "playground": "pq.Playground()",
    "heatmap": "pq.explore(np.corrcoef(series.T), method='auto')",
    "explorer": "pq.TreeExplorer(pq.seriate(graves, tau=0.05), selected=6)",
    "panel": "pq.TolerancePanel(graves, tau=0.05)",
    "inspector": "pq.FiedlerInspector(pq.testmatr('cycle', n=5))",
    "workbench": "pq.explore(cemetery, method='unimodal', first='Grave 01')",
}


def settled(notebook, cell):
    """The cell's picture, once two in a row are the same."""
    before, scratch = None, notebook.path.with_suffix(".png")
    while True:
        notebook.page.wait_for_timeout(1500)
        notebook.screenshot(cell, scratch)
        if (now := scratch.read_bytes()) == before:
            return Image.open(io.BytesIO(now))
        before = now


def film(notebook, cell, path):
    """The playground through the steps of its first node, and then an edit that closes a ring."""
    output, frames, scratch = notebook.output(cell), [], notebook.path.with_suffix(".png")

    def take(seconds):
        notebook.page.wait_for_timeout(700)
        notebook.screenshot(cell, scratch)
        frames.append((Image.open(io.BytesIO(scratch.read_bytes())).convert("RGB"), 1000 * seconds))

    take(2.5)
    for step in range(1, 15):
        output.get_by_role("button", name="Next").click()
        if step in (3, 4, 5, 6, 11, 14):
            take(1.8)
    output.get_by_role("button", name="Data").click()
    output.locator('[data-of=data] [data-row="1"][data-column="6"]').click()
    take(3.5)
    pictures, times = zip(*frames, strict=True)
    pictures[0].save(path, save_all=True, append_images=pictures[1:], duration=times, loop=0)


def main():
    names = sys.argv[1:] or list(SCENES)
    with start_lab() as lab, lab.notebook(SETUP) as notebook:
        notebook.page.set_viewport_size({"width": 1366, "height": 768})
        notebook.run_all()
        # One at a time, since each explorer takes PQsubtree from the one before it.
        for name in names:
            cell = notebook.append(SCENES[name])
            for theme in ("light", "dark"):
                notebook.theme(theme)
                notebook.run(cell)
                picture, path = settled(notebook, cell), ROOT / "docs/images" / f"{name}-{theme}"
                if name == "playground":
                    film(notebook, cell, path.with_suffix(".gif"))
                else:
                    picture.convert("RGB").save(path.with_suffix(".png"), optimize=True)
        if notebook.errors:
            sys.exit("\n".join(notebook.errors))


if __name__ == "__main__":
    main()
