"""The playground: change the data, step through the sort, and try an order of your own."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import traitlets
from IPython.core.getipython import get_ipython

from ..._text import plural
from ...engine._criteria import as_order
from ...kernel._tree import flat
from ...kernel._types import Floats, Ints
from ...kernel._validate import as_integer, as_tau
from ...seriation._interface import obstruction
from .._shared._assets import Assets
from .._shared._base import FULL_WIDTH, ScriptWidget, refuse_unknown
from .._shared._traits import Checked, publish
from ..explorer import _variable
from ..explorer._subject import Subject
from ._data import Data, as_data
from ._examples import EXAMPLES, eight_graves, example
from ._picture import picture
from ._recording import record
from ._scene import scene
from ._step import Step, matching_step

_VARIABLE = "PQsubtree"
_OPTIONS = ("tau", "order", "step", "selection")
_TAU = 1e-8
_MOST_UNDONE = 500


class _Work(NamedTuple):
    """What Undo brings back."""

    data: Data
    tau: float
    order: Ints


class _Frame(Checked):
    """Read as a copy, since a change in place would go unnoticed."""

    def get(self, widget: Any, cls: Any = None) -> Any:
        frame = super().get(widget, cls)
        return None if frame is None else frame.copy()


def _as_number_tau(_: object, tau: Any) -> float:
    if (checked := as_tau(tau)) is None:
        raise TypeError(
            "the playground needs a number for tau, such as 1e-8, as textbook_sort does"
        )
    return checked


def _as_step(playground: Playground, step: Any) -> int:
    count = len(playground.steps)
    return as_integer(step, "step", -count, count - 1) % count


def _rows(playground: Playground, units: Any, what: str) -> list[int]:
    """Row numbers, from those or from names."""
    if isinstance(units, str) or not np.iterable(units):
        raise TypeError(f"{what} must be a list of row numbers or of names, not {units!r}")
    arrays = flat(playground.tree)
    named = dict(zip(playground.tree.labels, arrays.frontier.tolist(), strict=True))
    rows = []
    for unit in units:
        if isinstance(unit, str) and playground.tree.labels.count(unit) != 1:
            raise ValueError(f'{what}: "{unit}" is not the name of just one unit')
        row = named[unit] if isinstance(unit, str) else unit
        rows.append(as_integer(row, f"a row in {what}", 0, len(arrays.frontier) - 1))
    return rows


def _as_own_order(playground: Playground, order: Any) -> Ints:
    n = len(playground.order)
    return np.arange(n) if order is None else as_order(_rows(playground, order, "order"), n)


def _as_selection(playground: Playground, units: Any) -> list[int]:
    return [] if units is None else sorted(set(_rows(playground, units, "selection")))


class Playground(ScriptWidget):
    """Change the data, step through the spectral sort, and try an order of your own.

    Parameters
    ----------
    data : DataFrame, matrix, graph or path, optional
        A table or a similarity, of up to 16 units and 16 types. By default, eight made-up graves.
    kind : {"auto", "table", "similarity", "dissimilarity"}
        As for `seriate`. A table A is always sorted on A Aᵀ.
    **traits
        First values for ``tau``, ``step``, ``order``, ``selection`` and ``layout``.

    Attributes
    ----------
    data : DataFrame
        A copy of what is being edited. To change it from Python, assign to it.
    tau : float
        The paper's tolerance, 1e-8 at first.
    step : int
        The step on show. The first, 0, shows the data, and the last, or -1, the result.
    order : ndarray
        Your own order, as row numbers. It takes names too, and None for the rows as given.
    selection : list of int
        The rows that are lit in every picture. If they make up a node, ``PQsubtree`` gets it.
    steps : tuple
        A record per step, with ``stage``, ``number``, ``units``, ``sentence`` and ``code``, and
        what the sort has found by then: ``subtracted``, ``matrix``, ``eigenvalues``, ``vector``,
        ``groups``, ``node`` and ``order``. Read-only.
    tree : PQTree
        That of `textbook_sort`, stored as it is shown. Read-only.
    subtree : PQTree or None
        The node that the selection makes up. Read-only.

    Examples
    --------
    >>> playground = pq.Playground()
    >>> playground
    Playground(8 units, 7 types: 8 orders, all perfect)
    >>> table = playground.data
    >>> table.loc["B", "ring"] = 1
    >>> playground.data = table
    >>> [step.node for step in playground.steps if step.stage == "eigenvalues"]
    [None, 'M']
    """

    _assets = Assets(
        "playground/playground.js",
        *("explorer/explorer.css", "explorer/drawing.css"),
        *("playground/playground.css", "playground/pictures.css"),
    )

    data = _Frame()
    tau = Checked(_as_number_tau)
    step = Checked(_as_step, 0)
    order = Checked(_as_own_order)
    selection = Checked(_as_selection, [])
    steps = Checked(read_only=True)
    tree = Checked(read_only=True)
    subtree = Checked(read_only=True)

    # What the script draws from.
    _scene = traitlets.Dict().tag(sync=True)
    _shown = traitlets.Dict().tag(sync=True)
    _obstruction = traitlets.Any(()).tag(sync=True)
    _menu = traitlets.Any({group: list(names) for group, names in EXAMPLES.items()}).tag(sync=True)

    _always_valid = ScriptWidget._always_valid | {"undo", "redo", "add", "example"}  # noqa: SLF001
    _work: _Work

    def __init__(self, data: Any = None, *, kind: str = "auto", **traits: Any) -> None:
        layout = traits.pop("layout", FULL_WIDTH)
        refuse_unknown("Playground", traits, [*_OPTIONS, "data", "kind", "layout"])
        first = eight_graves() if data is None else as_data(data, kind)
        if data is None and kind not in ("auto", "table"):
            raise ValueError(f'the first example is a table; kind="{kind}" needs data of your own')
        self._kind = kind
        self._past: list[_Work] = []
        self._undone: list[_Work] = []
        tau = _as_number_tau(self, traits.pop("tau", _TAU))
        self._work = _Work(first, tau, np.arange(len(first.names)))
        self._sort(self._work, [], [], keep_direction=False)
        for name in _OPTIONS:
            if name in traits:
                setattr(self, name, traits[name])
        self._past.clear()
        self._tell_page({})
        # Last, so that the front end gets one message, and nothing if an option was refused.
        super().__init__(layout=layout)

    @property
    def similarity(self) -> pd.DataFrame:
        """F, which is what the sort sees: A Aᵀ for a table A."""
        data = self._work.data
        return Data(data.similarity, data.units).frame()

    def undo(self) -> None:
        """Take back the last change of the data, of ``tau`` or of ``order``, if there is one."""
        if self._past:
            self._take(self._past[-1], self._past[:-1], [*self._undone, self._work])

    def redo(self) -> None:
        """Make again the change that was last undone."""
        if self._undone:
            self._take(self._undone[-1], [*self._past, self._work], self._undone[:-1])

    def _summary(self) -> str:
        data = self._work.data
        size = [plural(len(data.names), "unit")]
        size += [] if data.types is None else [plural(len(data.types), "type")]
        perfection = {"exactly": ", all perfect", "none": "; no order is perfect", "others": ""}
        return f"{', '.join(size)}: {self._scene['count']}{perfection[self._scene['perfection']]}"

    def _picture(self) -> bytes:
        order = self.steps[-1].order if self.step else self.order
        return picture(self._work.data, order, self.tree)

    def _apply(self, **changes: Any) -> None:
        if "data" in changes:
            self._edit(as_data(changes["data"], self._kind, self._work.data), keep_direction=False)
        elif changes.keys() & {"tau", "order"}:
            self._change(self._work._replace(**changes))
        else:
            self._show(changes)

    def _edit(self, data: Data, keep_direction: bool = True) -> None:
        """Take up other data. The units that stay keep their places in the student's order."""
        if data is not self._work.data:
            rows = data.rows_of(self._work.data)
            kept = [rows[row] for row in self.order.tolist() if row in rows]
            if (np.diff(self.order) > 0).all():
                kept = []  # there is no order of the student's own, so the rows come as given
            order = [*kept, *(row for row in range(len(data.names)) if row not in kept)]
            self._change(_Work(data, self.tau, np.array(order)), keep_direction)

    def _change(self, work: _Work, keep_direction: bool = True) -> None:
        now = self._work
        if work.data is not now.data or work.tau != now.tau or (work.order != now.order).any():
            self._take(work, [*self._past[1 - _MOST_UNDONE :], now], [], keep_direction)

    def _take(
        self, work: _Work, past: list[_Work], undone: list[_Work], keep_direction: bool = True
    ) -> None:
        if work.data is self._work.data and work.tau == self._work.tau:
            self._work, self._past, self._undone = work, past, undone
            self._show({"order": work.order})
        else:
            self._sort(work, past, undone, keep_direction)

    def _sort(
        self, work: _Work, past: list[_Work], undone: list[_Work], keep_direction: bool
    ) -> None:
        """Sort anew, and carry the step and the selection over to the new tree."""
        rows = work.data.rows_of(self._work.data)
        recording = record(work.data, work.tau, self._ranks(work, rows) if keep_direction else None)
        drawn = scene(work.data, recording)
        F, imperfect = work.data.similarity, drawn["perfection"] == "none"
        proof = _still_an_obstruction(F, self._obstruction, rows) if imperfect else []
        before: Step | None = self.steps[self.step] if self.step else None
        changes = recording._asdict() | {
            "data": work.data.frame(),
            "tau": work.tau,
            "order": work.order,
            "step": 0 if before is None else matching_step(before, rows, recording.steps),
            "selection": sorted(rows[row] for row in self.selection if row in rows),
        }
        renumbered = not work.data.numbered_like(self._work.data)
        self._work, self._past, self._undone = work, past, undone
        with self.hold_sync():
            if renumbered:
                self._next_edition()
            self._scene, self._obstruction = drawn, proof
            self._tell_page(changes, assign=_variable.holds(_VARIABLE, self.subtree))
        # A search from nothing can take longer than all the rest, so the page does not wait for it.
        if imperfect and not proof:
            self._obstruction = _obstruction_among(F, recording.tree.frontier())
        publish(self, changes)

    def _ranks(self, work: _Work, rows: dict[int, int]) -> Floats:
        """Where each unit of the new data stood in the tree; for other data, its row."""
        ranks = np.full(len(work.order), np.nan)
        for rank, row in enumerate(self.tree.frontier().tolist()):
            if row in rows:
                ranks[rows[row]] = rank
        return ranks if len(rows) > 1 else np.arange(len(ranks), dtype=float)

    def _show(self, changes: dict[str, Any]) -> None:
        self._tell_page(changes, assign="selection" in changes)
        publish(self, changes)

    def _tell_page(self, changes: dict[str, Any], assign: bool = False) -> None:
        """Bring the page and the variable up to date, and add the subtree to ``changes``."""
        new = {name: changes.get(name, getattr(self, name)) for name in (*_OPTIONS, "tree")}
        subject = Subject(new["tree"])
        node = subject.node_over(subject.leaves_of(np.array(new["selection"], np.intp)))
        subtree = changes["subtree"] = None if node is None else flat(new["tree"]).subtree(node)
        if assign and subtree is not None and _variable.can_assign(_VARIABLE):
            _variable.assign(_VARIABLE, subtree, self._check_variable)
        self._shown = {
            "tau": new["tau"],
            "step": new["step"],
            "order": new["order"].tolist(),
            "selection": new["selection"],
            "canUndo": bool(self._past),
            "canRedo": bool(self._undone),
            "held": f"{_VARIABLE} = {subtree}" if _variable.holds(_VARIABLE, subtree) else "",
            "inspector": self._inspector_line(),
        }

    def _check_variable(self) -> None:
        self._tell_page({})

    def _inspector_line(self) -> str:
        """The code that opens the inspector, with what the notebook calls this widget."""
        shell: Any = get_ipython()
        names = [name for name, value in shell.user_ns.items() if value is self] if shell else []
        lasting = [name for name in names if name.strip("_")]  # _, __ and ___ soon change
        name = min(lasting, key=lambda name: name.startswith("_"), default="playground")
        data, tau, _ = self._work
        # Without a diagonal, a similarity could be taken for distances.
        options = ', kind="similarity"' * (not data.similarity.diagonal().any())
        options += f", tau={tau:g}" * (tau != _TAU)
        return f"pq.FiedlerInspector({name}.similarity{options})"

    def _on_show(self, **traits: Any) -> None:
        """The step, the student's order, the selection or tau, as the page has set them."""
        if "step" in traits:  # an edit may have left fewer steps than the page knew of
            traits["step"] = min(traits["step"], len(self.steps) - 1)
        for name in _OPTIONS:
            if name in traits:
                setattr(self, name, traits[name])

    def _on_toggle(self, row: int, column: int) -> None:
        # Relative, so that clicks which come faster than the replies all count.
        self._edit(self._work.data.toggled(row, column))

    def _on_enter(self, row: int, column: int, value: object) -> None:
        self._edit(self._work.data.with_entry(row, column, value))

    def _on_add(self, axis: str) -> None:
        self._edit(self._work.data.with_one_more(axis))

    def _on_remove(self, axis: str, index: int) -> None:
        self._edit(self._work.data.without(axis, index))

    def _on_rename(self, axis: str, index: int, name: str) -> None:
        self._edit(self._work.data.renamed(axis, index, name))

    def _on_example(self, name: str) -> None:
        data = example(name)
        with self.hold_sync():
            self.step, self.selection = 0, []
            self._change(_Work(data, self.tau, np.arange(len(data.names))))

    _on_undo, _on_redo = undo, redo


def _still_an_obstruction(F: Floats, earlier: list[int], rows: dict[int, int]) -> list[int]:
    """What is needed of an earlier obstruction, or [] if it is none any more."""
    return _obstruction_among(F, np.array([rows[row] for row in earlier if row in rows], np.intp))


def _obstruction_among(F: Floats, units: Ints) -> list[int]:
    found = obstruction(F[np.ix_(units, units)], np.arange(len(units))) if len(units) else None
    return [] if found is None else sorted(units[found].tolist())
