"""Where a workbench's data come from: an example, a file, a project or the notebook."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from .. import datasets
from .._text import as_python
from ..kernel._testmatr import testmatr
from ..seriation._result import Seriation, state_of
from ..seriation._source import Source, load
from ..tables._interface import from_arrow
from ..tables._options import ReadOptions
from ..tables._read import Outline
from ..tables._source import FileContent, file_content, is_file

Reading = Mapping[str, Any]

#: The options of `read_table` that leave things out.
DROPS = ("drop_rows", "drop")

_IN_FOLDER = "The file must be in the notebook's folder."


@dataclass(eq=False)
class Origin:
    """Data that no later change outside can reach, and how to speak of them."""

    title: str
    code: str  #: a Python expression for them
    data: FileContent | pd.DataFrame | Source
    remark: str = ""  #: what the user must know to run ``code``
    given: Seriation | None = None  #: if the data came seriated
    _outlines: dict[str, Outline] = field(default_factory=dict, init=False)

    @property
    def is_file(self) -> bool:
        return isinstance(self.data, FileContent)

    def outline(self, reading: Reading) -> Outline:
        """What the file was found to offer, when it was read in this way."""
        return self._outlines.setdefault(repr(sorted(reading.items())), Outline())

    def load(self, reading: Reading, kind: str) -> Source:
        return load(self.data, reading, kind, self.outline(reading))

    def copy_of_data(self) -> Any:
        """What `seriate` takes: an open file, a DataFrame or a matrix."""
        data = self.data
        if isinstance(data, FileContent):
            content = data.content
            file = io.StringIO(content) if isinstance(content, str) else io.BytesIO(content)
            file.name = data.name
            return file
        if isinstance(data, pd.DataFrame):
            return data.copy()
        if data.labelled:
            return data.frame(np.arange(len(data.rows)), np.arange(len(data.columns)))
        single = data.matrix.eps > np.finfo(np.float64).eps
        return data.matrix.values.astype(np.float32 if single else data.typed)


def names_in(reading: Reading, option: str) -> list[str]:
    """The value of an option that takes one name or several, as a list of texts."""
    return list(ReadOptions(drop=reading.get(option)).drop or ())


def with_names(reading: Reading, option: str, names: list[str]) -> dict[str, Any]:
    """``reading`` with these names for ``option``, which it does not mention if there are none."""
    changed = {**reading, option: list(dict.fromkeys(names))}
    if not names:
        del changed[option]
    return changed


def as_reading(options: Reading) -> dict[str, Any]:
    """A copy that shares no list with the user's, and holds no iterator."""
    reading = dict(options)
    for name, value in options.items():
        if isinstance(value, np.generic):
            reading[name] = value.item()
        elif not isinstance(value, str) and np.iterable(value):
            reading[name] = [
                each.item() if isinstance(each, np.generic) else each for each in value
            ]
    return reading


#: Each example's title, with its Python and the function that makes it.
EXAMPLES: dict[str, tuple[str, Callable[[], Any]]] = {
    "Simulated graves": ("pq.datasets.simulated_graves()", datasets.simulated_graves),
    "Simulated pottery counts": ("pq.datasets.simulated_counts()", datasets.simulated_counts),
    "Bornholm graves": ("pq.datasets.bornholm()", datasets.bornholm),
    "A perfect matrix": ('pq.testmatr("robinson")', lambda: testmatr("robinson")),
    "A ring of five": ('pq.testmatr("cycle", n=5)', lambda: testmatr("cycle", n=5)),
}


def example(number: int) -> Origin:
    title, (code, make) = list(EXAMPLES.items())[number]
    return Origin(title, code, own_copy(make()))


def uploaded(name: str, content: bytes) -> Origin:
    """A file that is held in memory, and never written to the server's disk."""
    return Origin(name, as_python(name), FileContent(name, content), _IN_FOLDER)


def origin_of(data: Any, kind: str) -> Origin:
    """The origin of what `explore` was given."""
    name, remark = variable_of(data, "seriation" if isinstance(data, Seriation) else "data")
    title = "Your data" if remark else name
    if isinstance(data, Seriation):
        source = state_of(data).dataset.source
        own = source.typed if isinstance(source.typed, pd.DataFrame) else source
        return Origin(title, name, own if source.given is None else source.given, remark, data)
    if is_file(data):
        if getattr(data, "seekable", bool)():
            data.seek(0)
        file = file_content(data)
        if not file.name:
            return Origin(title, name, file, remark)
        path = data if isinstance(data, str | os.PathLike) else data.name
        return Origin(file.name, as_python(os.fsdecode(path)), file)
    return Origin(title, name, own_copy(data, kind), remark)


def own_copy(data: Any, kind: str = "auto") -> pd.DataFrame | Source:
    """Of data in memory. A frame is not checked yet: it may have text that is to be left out."""
    frame = data.copy() if isinstance(data, pd.DataFrame) else from_arrow(data)[0]
    return load(data, kind=kind) if frame is None else frame


def variable_of(value: object, stand_in: str) -> tuple[str, str]:
    """The notebook's name for ``value``; or else ``stand_in``, and a remark that explains it."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    for name, held in list(shell.user_ns.items()) if shell else ():
        if held is value and not name.startswith("_"):
            return name, ""
    return stand_in, f"{stand_in} stands for what you passed."
