"""Where a workbench's data come from: an example, a file, a project or the notebook."""

from __future__ import annotations

import hashlib
import io
import os
import sys
import uuid
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from .. import datasets
from .._text import as_python
from ..kernel._testmatr import testmatr
from ..seriation._interface import Seriation, Source, State, load, state_of
from ..tables._interface import (
    FileContent,
    Outline,
    ReadOptions,
    file_content,
    from_arrow,
    is_file,
    label_text,
)

Reading = Mapping[str, Any]

#: The options of `read_table` that leave things out.
DROPS = ("drop_rows", "drop")

_READINGS = 2
_IN_FOLDER = "The file must be in the notebook's folder."


@dataclass(frozen=True, eq=False)
class GivenColumns:
    """Columns about the units that came beside the data, and how to speak of them."""

    frame: pd.DataFrame
    code: str
    remark: str = ""

    @classmethod
    def of(cls, given: pd.DataFrame | pd.Series | None) -> GivenColumns | None:
        if given is None:
            return None
        is_nameless = isinstance(given, pd.Series) and given.name is None
        frame = given.to_frame("about") if is_nameless else pd.DataFrame(given)
        return cls(frame.copy(), *variable_of(given, "about"))


@dataclass(eq=False)
class Origin:
    """Data that no later change outside can reach, and how to speak of them."""

    title: str
    code: str  #: a Python expression for them
    data: FileContent | pd.DataFrame | Source
    remark: str = ""  #: what the user must know to run ``code``
    given: State | None = None  #: if the data came seriated
    is_upload: bool = False
    identity: str = field(default_factory=lambda: uuid.uuid4().hex, init=False)
    #: The last few readings, by their options. An outline holds all the cells of a sheet.
    _read: dict[Hashable, tuple[Outline, Source | None]] = field(default_factory=dict, init=False)

    @property
    def is_file(self) -> bool:
        return isinstance(self.data, FileContent)

    @cached_property
    def fingerprint(self) -> str:
        """The same for the same data, in any kernel."""
        data, digest = self.data, hashlib.sha256()
        parts: list[Any]
        if isinstance(data, FileContent):
            parts = [data.content]
        elif isinstance(data, pd.DataFrame):
            cells = data.to_numpy()
            cells = cells.tobytes() if cells.dtype.kind in "biuf" else cells.tolist()
            parts = [data.index.tolist(), data.columns.tolist(), cells]
        else:
            entries = sparse.coo_array(data.matrix.values)
            parts = [data.rows.tolist(), data.columns.tolist()]
            parts += [each.tobytes() for each in (entries.row, entries.col, entries.data)]
        for part in parts:
            digest.update(part if isinstance(part, bytes) else ascii(part).encode())
        return digest.hexdigest()

    @cached_property
    def given_about(self) -> GivenColumns | None:
        """What a `Seriation` was given beside its data."""
        return None if self.given is None else GivenColumns.of(self.given.source.given_about)

    def has_label(self, label: object) -> bool:
        data = self.data
        if isinstance(data, FileContent):
            return False
        axes = data.axes if isinstance(data, pd.DataFrame) else (data.rows, data.columns)
        return any(isinstance(each, tuple) and each == label for axis in axes for each in axis)

    def load(self, reading: Reading, kind: str, about: GivenColumns | None = None) -> Source:
        key = _key(reading, kind, about)
        outline, source = self._read.get(key, (None, None))
        if source is None or outline is None:
            outline = Outline()
            try:
                found = load(self.data, reading, kind, outline)
                source = found if about is None else load(found, {"about": about.frame}, kind)
            finally:
                self._read = dict([*self._read.items(), (key, (outline, source))][-_READINGS:])
        return source

    def has_read(self, reading: Reading, kind: str, about: GivenColumns | None) -> bool:
        return _key(reading, kind, about) in self._read

    def outline(self, reading: Reading, kind: str, about: GivenColumns | None = None) -> Outline:
        """What the data were found to hold, as far as this reading of them gets."""
        key = _key(reading, kind, about)
        if key not in self._read:
            with suppress(ValueError, TypeError):
                self.load(reading, kind, about)
        return self._read.get(key, (Outline(), None))[0]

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


def _key(reading: Reading, kind: str, about: GivenColumns | None) -> Hashable:
    return repr(sorted(reading.items())), kind, about


def names_in(reading: Reading, option: str) -> list[str]:
    """The value of an option that takes one name or several, as a list of texts."""
    return list(ReadOptions(drop=reading.get(option)).drop or ())


def with_names(reading: Reading, option: str, names: list[str]) -> dict[str, Any]:
    """``reading`` with these names for ``option``, which it does not mention if there are none."""
    changed = {**reading, option: list(dict.fromkeys(names))}
    if not names:
        del changed[option]
    return changed


def as_reading(options: Reading, origin: Origin | None = None) -> dict[str, Any]:
    """A copy in plain values, which shares no list with the user's and holds no iterator.

    A tuple is several names, unless it is a label in the data of ``origin``.
    """

    def name(label: object) -> str | int:
        label = label.item() if isinstance(label, np.integer) else label
        return label if type(label) is int else label_text(label)

    reading = dict(options)
    for option, value in options.items():
        if isinstance(value, tuple) and origin is not None and origin.has_label(value):
            reading[option] = [name(value)]
        elif not isinstance(value, str) and np.iterable(value):
            reading[option] = list(map(name, value))
        elif isinstance(value, np.generic):
            reading[option] = value.item()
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


def uploaded(name: str, content: bytes | str) -> Origin:
    """A file that is held in memory, and never written to the server's disk."""
    return Origin(name, as_python(name), FileContent(name, content), _IN_FOLDER, is_upload=True)


def origin_of(data: Any, kind: str) -> Origin:
    """The origin of what `explore` was given."""
    name, remark = variable_of(data, "seriation" if isinstance(data, Seriation) else "data")
    title = "Your data" if remark else name
    if isinstance(data, Seriation):
        state = state_of(data)
        source = state.source
        own = source.typed if isinstance(source.typed, pd.DataFrame) else source
        return Origin(title, name, own if source.given is None else source.given, remark, state)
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
