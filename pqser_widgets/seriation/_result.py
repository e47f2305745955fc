"""`Seriation`, the result of `seriate`."""

from __future__ import annotations

import os
import warnings
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import IO, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._progress import reporting
from .._text import listed
from ..engine import _criteria
from ..engine._criteria import as_order
from ..kernel._tree import PQTree
from ..kernel._types import Floats, Ints, Matrix
from ..kernel._validate import as_choice, as_integer
from ..tables._interface import write_csv, write_excel
from . import _summary
from ._column_order import column_order
from ._coordinates import Coordinates, coordinates
from ._described import agreement_of
from ._direction import rising_with, starting_with, turned_round
from ._lazy import LazyMapping
from ._linkage import linkage_along
from ._obstruction import obstruction
from ._phases import Phases, as_level, phases_of, state_of_phases
from ._significance import p_value
from ._stability import stability_frame
from ._state import State as State
from .verdict._judge import judge
from .verdict._perfection import perfection
from .verdict._sentences import notes_of

_UNSAID: Any = ...  # None can be a label


class Seriation:
    """An order of units, with the tree that it came from and the means to judge it.

    It comes from `seriate` and never changes: `orient` and `reversed` return another.
    """

    _state: State

    def __init__(self) -> None:
        raise TypeError("a Seriation comes from seriate(data)")

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Seriation is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Seriation is immutable")

    @property
    def kind(self) -> str:
        """What the data were taken as: ``"table"``, ``"similarity"`` or ``"dissimilarity"``."""
        return self._state.options.kind

    @property
    def method(self) -> str:
        """The method's name; for ``method="auto"``, that of the one that was chosen."""
        return self._state.options.method

    @property
    def tree(self) -> PQTree:
        """The orders between which the method finds an exact tie. See `phases` for near ties."""
        return self._state.tree

    @property
    def order(self) -> Ints:
        """The rows' positions in the input, in seriated order."""
        return self._state.order.copy()

    @property
    def labels(self) -> list[Any]:
        """The rows' labels, in seriated order."""
        return list(self._state.rows[self._state.order].tolist())

    @property
    def unplaced(self) -> list[Any]:
        """The labels of the rows with no finds, whose place in the order means nothing."""
        return list(self._state.rows[self._state.unplaced].tolist())

    @property
    def in_tree(self) -> bool:
        """Whether `order` is one of the tree's orders. Refining usually leaves the tree."""
        return self._state.in_tree

    @property
    def table(self) -> pd.DataFrame:
        """The data with rows and columns reordered; sparse if they were given sparse."""
        return self._state.source.frame(self._state.order, self.column_order)

    @property
    def about(self) -> pd.DataFrame:
        """What else is known of the units, in seriated order.

        These are the columns that were named in ``about=``, and those that the reader set aside.
        """
        return self._state.about.iloc[self._state.order].copy()

    @property
    def column_order(self) -> Ints:
        """The columns' positions in the input, by the mean place of their finds.

        Counts are taken as row percentages. Under correspondence analysis a type's place is its
        own score. Types with no finds go last. Measurements go by where they are above their mean.
        """
        return column_order(self._state)

    @property
    def similarity(self) -> Matrix:
        """The similarity matrix in input order: a read-only array, or sparse for sparse data."""
        return self._state.similarity()

    @property
    def scores(self) -> pd.Series:
        """Each unit's place on the axis, in input order, and turned to rise along `order`.

        The axis is the Fiedler vector, the first axis of correspondence analysis in standard
        coordinates, or under a model the share of the units that is expected to come before.
        Each disconnected group has its own, and an unplaced unit has NaN.
        """
        return pd.Series(self._state.scores, self._state.rows, name="score", copy=True)

    @property
    def is_robinson(self) -> bool:
        """Whether the order is perfect: similarity never rises away from the diagonal.

        False proves that no order is perfect only for the spectral sort's own order, with the
        default ``tau`` and ``translate``. `obstruction` settles it in every case.
        """
        return self._state.is_robinson

    @cached_property
    def criteria(self) -> Mapping[str, float]:
        """``two_sum``, ``ar_events`` and ``bandwidth``, each computed when asked. Low is good."""
        return LazyMapping(("two_sum", "ar_events", "bandwidth"), self._measure)

    @property
    def notes(self) -> list[str]:
        """What was assumed or set aside, and where the order is arbitrary, as sentences."""
        return notes_of(judge(self._state), self._state)

    def phases(self, level: float = 0.9) -> Phases:
        """Cut the order into runs that the data tell apart.

        Parameters
        ----------
        level : float
            The least support of a boundary: the model's chance that a unit drawn from the phase
            before it truly precedes one drawn from the phase after it. Of the cuts that reach it,
            those are taken that put the most pairs of units in order.

        Examples
        --------
        >>> result = pq.seriate(pq.datasets.simulated_graves())
        >>> len(result.phases(0.99).groups) < len(result.phases(0.8).groups)
        True
        """
        return phases_of(self._state, self._state.cuts(as_level(level, 0.9)))

    def significance(self, n: int = 199, seed: int | None = 0) -> float:
        """The p-value against chance, from ``n`` randomised versions of the data.

        Chance is that types combine at random, that measurements vary independently, or that
        units are alike at random. It judges the data, not the order, and finds structure, not a
        sequence: two clusters pass too. The least value that it can give is 1 / (n + 1).
        """
        n = as_integer(n, "n, the number of random tables,", 1)
        self._state.check_placed("significance")
        with reporting("Testing against chance") as progress:
            return p_value(self._state.analysis.excesses(seed), n, progress)

    def misfits(self) -> pd.Series:
        """Per unit, worst first, how ill it fits any one place in the order.

        Under the unimodal model it is the log of how much commoner an average find is at its
        type's peak than among the unit's neighbours, drawn towards the median for a unit of few
        types: look for mixed deposits among the first few. Under the latent model it is how far the
        unit's similarities stray from the fitted curve. An unplaced unit has NaN.
        """
        return _falling(self._state.misfits, self._state.rows, "misfit")

    def lifespans(self) -> pd.Series:
        """Per type, longest first, the share of the sequence over which it is in use.

        A type is in use while it has a tenth of its greatest popularity. One that lasts throughout
        says little about time. A type without finds has NaN.
        """
        return _falling(self._state.lifespans, self._state.columns, "lifespan")

    def ca(self, axes: int = 2) -> Coordinates:
        """The first ``axes`` axes of correspondence analysis, or as many as the table has.

        Returns
        -------
        named tuple
            ``units`` and ``types``: DataFrames of principal coordinates in input order, with a
            column per axis from 1. ``inertia``: each axis's share of the whole.
        """
        state = self._state
        state.check_finds("correspondence analysis")
        with reporting("Finding the axes"):
            return coordinates(
                state.analysis.data.canonical, state.rows, state.columns, state.order, axes
            )

    def obstruction(self) -> list[Any] | None:
        """The labels of a minimal set of units with no perfect order; None if the whole has one.

        It is a proof, not a culprit: there may be many such sets. If the search runs out of its
        work budget, as on a long ring, it warns, and the set may not be minimal. It also warns if
        the set rests on rounding alone.
        """
        F = self._state.exact_similarity()
        with reporting("Looking for an obstruction") as progress:
            units = obstruction(F, self._state.order, progress)
        if units is not None and perfection(self._state) == "rounding":
            warnings.warn(
                "the order is perfect but for rounding, so this set rests only on last digits; "
                "round the similarity to a few digits fewer",
                RuntimeWarning,
                stacklevel=2,
            )
        return None if units is None else list(self._state.rows[units].tolist())

    def conflicts(self) -> pd.Series:
        """Per unit, in seriated order, the anti-Robinson events that it takes part in.

        An event is three units of which the outer two are more alike than a neighbouring two,
        so the counts add up to three times ``criteria["ar_events"]``.
        """
        return pd.Series(
            self._state.conflicts, self._state.rows[self._state.order], name="conflicts", copy=True
        )

    def stability(
        self, n: int = 200, seed: int | None = 0, *, level: float = 0.95, resample: str = "auto"
    ) -> pd.DataFrame:
        """Per unit, in seriated order, an interval for its rank.

        Parameters
        ----------
        n : int
            How many times to draw all the ranks.
        seed : int or None
            The same seed gives the same intervals.
        level : float
            The share of a unit's ranks that its interval encloses.
        resample : {"auto", "model", "finds", "types"}
            "model" draws each unit's place from the model. The others draw the table again and
            seriate it. "auto" is "model" under a method that fits one; otherwise it is "types" for
            finds of 0 and 1, "finds" for whole counts, and "model" for the rest.

        Returns
        -------
        DataFrame
            ``rank`` (from 0), the interval's ends ``low`` and ``high``, and ``placed``: the share
            of the replicates in which the unit had finds, and so a rank.

        Notes
        -----
        A unit is ranked within its disconnected group, and tied units share their ranks. Every
        replicate obeys the constraints that the order does. Under ``refine=True`` it gets the swaps
        but not the restarts. The intervals of "finds" are too narrow, most of all for poor units:
        a single find is drawn again every time.
        """
        state = self._state
        with reporting("Resampling") as progress:
            frame = stability_frame(state, n, seed, level, resample, progress)
        return frame.set_axis(state.rows[state.order])

    def orient(
        self, first: Hashable = _UNSAID, *, by: Hashable | None = None, ascending: bool = True
    ) -> Seriation:
        """Give the order a direction, by a unit or by a column.

        Constraints that leave the direction open are obeyed within the one that you give. If they
        settle it the other way, that is an error, which names a pair.

        Parameters
        ----------
        first : label
            A unit that belongs in the first half. Of several disconnected groups, its own is
            turned, and goes first unless there are constraints on the others.
        by : str
            A column of `about`, such as dates, that is to rise along the order, or fall if not
            ``ascending``. Each disconnected group is turned and placed by its own values. If they
            contradict the order itself, the summary says so.
        """
        if (first is _UNSAID) == (by is None):
            raise TypeError("orient() takes either first=, a unit, or by=, a column")
        if by is None:
            return result_of(starting_with(self._state, first))
        as_choice(ascending, "ascending", (True, False))
        return result_of(rising_with(self._state, by, bool(ascending)))

    def reversed(self) -> Seriation:
        """The same seriation, in the other direction. Constraints are treated as in `orient`."""
        return result_of(turned_round(self._state))

    def with_order(
        self, order: ArrayLike | None = None, *, labels: Iterable[Hashable] | None = None
    ) -> Seriation:
        """The same data and tree under an order of your own, as row positions or as ``labels``.

        Its table, criteria and conflicts follow, so any order can be compared with the result.
        It may break the constraints, and then a note says so.
        """
        if (order is None) == (labels is None):
            raise TypeError("with_order() takes either row positions, or labels=")
        rows = self._state.rows
        order = as_order(order, len(rows)) if labels is None else _rows_of(labels, rows)
        state = self._state.with_order(order)
        return self if state is self._state else result_of(state)

    def agreement(self, column: Hashable) -> float:
        """How a column of `about` agrees with the order, over the units that have a value.

        For numbers and dates it is their rank correlation with the order, from -1 to 1. For
        categories it is how well the order separates them, from 0 for chance to 1.
        """
        return agreement_of(self._state, column).value

    def to_linkage(self) -> Floats:
        """A SciPy linkage whose leaves come in `order`, for ``dendrogram`` and ``clustermap``.

        It joins neighbours along the order, at heights that grow as they are less alike.
        """
        state = self._state
        F = state.exact_similarity()
        with reporting("Joining neighbours") as progress:
            return linkage_along(F, state.order, state.tree, progress)

    def to_csv(self, path: str | os.PathLike[str] | IO[Any]) -> None:
        """Write the reordered table as CSV, which Excel and `read_table` can open."""
        write_csv(self.table, path)

    def to_excel(self, path: str | os.PathLike[str] | IO[bytes]) -> None:
        """Write the reordered table as an xlsx workbook."""
        write_excel(self.table, path)

    def _measure(self, name: str) -> float:
        if name == "ar_events":
            return int(sum(self._state.conflicts.tolist()) // 3)
        value: float = _criteria.CRITERIA[name](self.similarity, self._state.order[None]).item()
        return value

    def __repr__(self) -> str:
        return _summary.as_text(self._state)

    def _repr_html_(self) -> str:
        return _summary.as_html(self._state)


def _rows_of(labels: Iterable[Hashable], rows: pd.Index) -> Ints:
    """The order that names each row once. Rows that share a label keep their sequence."""
    if isinstance(labels, str | bytes | set | frozenset) or not isinstance(labels, Iterable):
        raise TypeError(f"labels must be a sequence of labels, not a {type(labels).__name__}")
    wanted, known = list(labels), rows.tolist()
    if Counter(wanted) != Counter(known):  # the numbers of a file's graves may be typed as text
        wanted, known = list(map(str, wanted)), list(map(str, known))
    extra, lacking = Counter(wanted) - Counter(known), Counter(known) - Counter(wanted)
    if unknown := [label for label in extra if label not in known]:
        raise ValueError(f"no unit is labelled {listed(unknown)}")
    if extra or lacking:
        fault = f"repeats {listed(extra)}" if extra else f"lacks {listed(lacking)}"
        raise ValueError(f"labels must name each unit once, and it {fault}")
    waiting: dict[Hashable, list[int]] = {}
    for row in range(len(known) - 1, -1, -1):
        waiting.setdefault(known[row], []).append(row)
    return np.array([waiting[label].pop() for label in wanted], np.intp)


def _falling(values: Floats, labels: pd.Index, name: str) -> pd.Series:
    """Labels settle ties, so that the order of the input does not."""
    order = np.lexsort((labels.map(str).to_numpy(str), -values))
    return pd.Series(values[order], labels[order], name=name)


def state_of(result: Seriation) -> State:
    """What ``result`` is made of."""
    return result._state  # noqa: SLF001


def result_of(state: State) -> Seriation:
    """The result that is made of ``state``."""
    result = object.__new__(Seriation)
    vars(result)["_state"] = state
    return result


def seriation_of(phases: Phases) -> Seriation:
    """The result whose order was cut."""
    return result_of(state_of_phases(phases))
