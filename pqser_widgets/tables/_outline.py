"""What became of each row and column of a sheet."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from ._grid import Grid


@dataclass
class Outline:
    """Reading fills it in as far as it gets. Rows go by their lines and columns by their places."""

    sheets: list[str] = field(default_factory=list)  #: or a Matlab file's matrices
    sheet: str = ""  #: the one that was read or, failing that, the likeliest
    cells: Any = None  #: a `Grid` of the whole sheet; or a DataFrame or `Table`, taken as given
    start: int = 0  #: the table's first line
    body: Grid | None = None  #: the rows under the header
    finds: Grid | None = None  #: what is left of the body so far
    layout: str = "wide"
    #: The places of the columns for ``labels``, ``types``, ``counts`` and ``about``.
    roles: dict[str, list[int]] = field(default_factory=dict)
    about_lines: list[int] = field(default_factory=list)  #: where the units are in columns
    totals: tuple[Any, Any] = ((), ())  #: the lines and the places that were left out as such
    row_names: list[str] = field(default_factory=list)  #: of each row of the body

    @property
    def parsed(self) -> bool:
        return self.cells is not None

    @property
    def columns(self) -> list[str]:
        body = self.body
        return list(dict.fromkeys(map(body.name, range(body.width)))) if body else []
