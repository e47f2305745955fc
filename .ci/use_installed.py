"""Use every part of the installed package, with the network out of reach."""

import sys
from pathlib import Path


def refuse_network(event: str, arguments: object) -> None:
    if event in ("socket.connect", "socket.getaddrinfo"):
        raise RuntimeError(f"the package reached for the network: {arguments}")


sys.addaudithook(refuse_network)

import pqser_widgets as pq  # noqa: E402

home = Path(pq.__file__).parent
assert home.is_relative_to(sys.prefix), f"{home} is not the installed copy"
assert (home / "py.typed").exists()
result = pq.seriate(pq.datasets.bornholm())
assert result.order.tolist() == [0, 1, 2, 3, 5, 6, 4, 8, 7, 10, 9]
for widget in (pq.TreeExplorer, pq.TolerancePanel, pq.FiedlerInspector, pq.MatrixView, pq.explore):
    print(repr(widget(result)))
pq.Playground().to_html("playground.html")
