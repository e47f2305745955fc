"""How soon the playground follows a click on a cell, in JupyterLab.

Usage: python benchmarks/playground.py [--throttle RATE]

The time runs to the first frame after Python's answer. The dots then glide to their places.
"""

import argparse
import statistics
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from browser.lab import start_lab

CLICKS = 30
DATA = {
    "8 × 7": "None",
    "Bornholm": "pq.datasets.bornholm()",
    "16 × 16": "(t := pq.datasets.simulated_graves().iloc[:16])[t.sum().nlargest(16).index]",
}
WATCH = """root => {
    window.delays = [];
    let pressed;
    root.addEventListener("pointerup", () => { pressed = performance.now(); }, true);
    new MutationObserver(() => root.ariaBusy === "false" && requestAnimationFrame(
        () => setTimeout(() => delays.push(performance.now() - pressed))
    )).observe(root, {attributeFilter: ["aria-busy"]});
}"""


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--throttle", type=float, default=1, help="slow the page so many times")
    rate = parser.parse_args().throttle
    with start_lab() as lab, lab.notebook("import pqser_widgets as pq") as notebook:
        notebook.page.set_viewport_size({"width": 1366, "height": 768})
        notebook.run_all()
        notebook.throttle(rate)
        for name, data in DATA.items():
            output = notebook.add(f"pq.Playground({data}, kind='table')")
            output.locator(".pq-playground").evaluate(WATCH)
            for k in range(CLICKS):
                row, column = k // 2 % 8, k // 2 * 3 % 7
                output.locator(f'[data-of=data] [data-row="{row}"][data-column="{column}"]').click()
                notebook.page.wait_for_function(f"delays.length > {k}")
                notebook.page.wait_for_timeout(400)
            delays = notebook.page.evaluate("delays")
            print(f"{name:9} median {statistics.median(delays):.0f} ms, worst {max(delays):.0f} ms")


if __name__ == "__main__":
    main()
