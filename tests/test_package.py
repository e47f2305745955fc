"""The package's surface and its layers."""

import ast
import graphlib
import subprocess
import sys
from importlib.util import resolve_name
from pathlib import Path

import pytest

import pqser_widgets as pq

HOME = Path(pq.__file__).parent
#: From the bottom up. Each may import those before it.
LAYERS = [
    "kernel",
    "_text",
    "_warnings",
    "_option",
    "_progress",
    "notation",
    "engine",
    "eigenspace",
    "tables",
    "seriation",
    "datasets",
    "project",
    "plots",
    "widgets",
    "toolbox",
]


def imports():
    """Per module of the package, the (module, name) pairs that it imports, at any depth."""
    found = {}
    for path in HOME.rglob("*.py"):
        parts = path.relative_to(HOME.parent).with_suffix("").parts
        pairs = found[".".join(parts).removesuffix(".__init__")] = []
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                pairs += [(alias.name, "") for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                source = resolve_name("." * node.level + (node.module or ""), ".".join(parts[:-1]))
                pairs += [(source, alias.name) for alias in node.names]
    return {
        module: [(f"{s}.{name}", "") if f"{s}.{name}" in found else (s, name) for s, name in pairs]
        for module, pairs in found.items()
    }


IMPORTS = imports()
OWN_IMPORTS = [
    (module, source, name)
    for module, pairs in IMPORTS.items()
    for source, name in pairs
    if source in IMPORTS and module != "pqser_widgets" and name != "__version__"
]


def test_imports_run_down_the_layers():
    def height(module):
        return LAYERS.index(module.split(".")[1])

    assert len(OWN_IMPORTS) > 100
    assert [(a, b) for a, b, _ in OWN_IMPORTS if height(b) > height(a)] == []


def test_no_modules_import_each_other_or_each_others_private_names():
    graph = graphlib.TopologicalSorter()
    for module, source, _ in OWN_IMPORTS:
        graph.add(module, source)
    graph.prepare()  # raises at a cycle, and names it
    assert [(module, name) for module, _, name in OWN_IMPORTS if name.startswith("_")] == []


def test_the_kernel_needs_numpy_and_scipy_alone():
    kernel = [pairs for module, pairs in IMPORTS.items() if ".kernel" in module]
    sources = {source for pairs in kernel for source, _ in pairs if ".kernel." not in source}
    assert {name.split(".")[0] for name in sources} - sys.stdlib_module_names == {"numpy", "scipy"}


def test_the_released_names_are_where_they_were():
    from pqser_widgets.datasets import bornholm, simulated_counts
    from pqser_widgets.seriation import Seriation, as_seriation, seriate
    from pqser_widgets.tables import TableWarning, read_table
    from pqser_widgets.toolbox import pqtreeplot

    assert (seriate, Seriation, pqtreeplot) == (pq.seriate, pq.Seriation, pq.pqtreeplot)
    assert (read_table, TableWarning) == (pq.read_table, pq.TableWarning)
    assert isinstance(as_seriation(bornholm()), Seriation)
    assert simulated_counts is pq.datasets.simulated_counts


def test_every_public_name_exists_and_is_documented():
    assert [name for name in pq.__all__ if not getattr(pq, name).__doc__] == []
    with pytest.raises(AttributeError, match="no attribute 'sort'"):
        _ = pq.sort


@pytest.mark.parametrize(
    ("use", "absent"),
    [
        ("pq.spectrsort(pq.testmatr('bucky'))", ["pandas", "joblib"]),
        ("pq.seriate(pq.datasets.bornholm()).table", []),
    ],
)
def test_numerics_load_no_plotting_or_widget_library(use, absent):
    script = f"import sys, pqser_widgets as pq; {use}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"matplotlib", "ipywidgets", "anywidget", "ipympl", *absent} & set(loaded)


def test_the_upper_layers_use_each_layers_interface_alone():
    def layer(module):
        return module.split(".")[1]

    guarded = {layer(module) for module in IMPORTS if module.endswith("._interface")}
    assert guarded == {"tables", "seriation", "project", "plots"}
    crossing = [
        (module, source)
        for module, source, _ in OWN_IMPORTS
        if layer(module) in ("project", "plots", "widgets") and layer(source) in guarded
        if layer(module) != layer(source) and not source.endswith("._interface")
    ]
    assert crossing == []
    assert not [
        source
        for module, pairs in IMPORTS.items()
        for source, _ in pairs
        if ".project" in module and source.startswith(("ipy", "anywidget", "traitlets"))
    ]
    upper = [path for name in ("plots", "widgets") for path in (HOME / name).rglob("*.py")]
    assert sum(path.read_text("utf-8").count("state_of(") for path in upper) < 30
