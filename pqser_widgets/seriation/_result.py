"""`Seriation`, the result of `seriate`."""

from __future__ import annotations

import os
import warnings
from collections.abc import Hashable, Mapping
from dataclasses import replace
from functools import cached_property
from typing import IO, Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .._progress import reporting
from .._text import in_quotes
from ..engine import _criteria
from ..engine._criteria import as_order
from ..engine._groups import inverse
from ..kernel._tree import PQTree, flat
from ..kernel._types import Floats, Ints, Matrix
from ..kernel._validate import as_integer
from ..tables._write import write_csv, write_excel
from . import _summary
from ._analysis import is_slow
from ._conflicts import conflicts
from ._coordinates import Coordinates, coordinates
from ._lazy import LazyMapping
from ._obstruction import obstruction
from ._phases import Phases, as_level, phases_of, state_of_phases
from ._significance import p_value
from ._similarity import divide_rows, is_binary
from ._stability import stability_frame
from ._state import State as State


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
        """``"spectral"``, ``"ca"`` or ``"unimodal"``."""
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
        return list(self._state.rows[self._state.analysis.unplaced].tolist())

    @property
    def in_tree(self) -> bool:
        """Whether `order` is one of the tree's orders. Refining usually leaves the tree."""
        return self._state.in_tree

    @property
    def table(self) -> pd.DataFrame:
        """The data with rows and columns reordered; sparse if they were given sparse."""
        return self._state.dataset.source.frame(self._state.order, self.column_order)

    @property
    def column_order(self) -> Ints:
        """The columns' positions in the input, by the mean place of their finds.

        Counts are taken as row percentages. Under correspondence analysis a type's place is its
        own score. Types with no finds go last.
        """
        if self.kind != "table":
            return self.order
        state = self._state
        weights = abs(state.dataset.values)
        place: Floats | Ints = inverse(state.order)
        if self.method == "ca" and self.in_tree and state.analysis.group_count == 1:
            place = np.nan_to_num(self._scores)  # which gives the types' own first axis
        elif not is_binary(weights):
            weights = divide_rows(weights, weights.sum(axis=1))  # or large samples would decide
        totals = weights.sum(axis=0)
        mean = np.divide(place @ weights, totals, np.full(len(totals), np.inf), where=totals > 0)
        return np.argsort(mean.round(9), kind="stable")

    @property
    def similarity(self) -> Matrix:
        """The similarity matrix in input order: a read-only array, or sparse for sparse data."""
        with reporting("Comparing units") as progress:
            return self._state.analysis.similarity(progress)

    @property
    def scores(self) -> pd.Series:
        """Each unit's place on the axis, in input order, and turned to rise along `order`.

        The axis is the Fiedler vector, the first axis of correspondence analysis in standard
        coordinates, or under "unimodal" the share of the units that is expected to be earlier.
        Each disconnected group has its own, and an unplaced unit has NaN.
        """
        return pd.Series(self._scores, self._state.rows, name="score", copy=True)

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
        return [*self._state.quick_notes, *self._state.model_notes]

    def phases(self, level: float = 0.9) -> Phases:
        """Cut the order into runs that the data tell apart.

        Parameters
        ----------
        level : float
            The least support of a boundary: the chance that a unit drawn from the phase before it
            is really earlier than one drawn from the phase after it. Of the cuts that reach it,
            those are taken that put the most pairs of units in order.

        Examples
        --------
        >>> result = pq.seriate(pq.datasets.simulated_graves())
        >>> len(result.phases(0.99).groups) < len(result.phases(0.8).groups)
        True
        """
        return phases_of(self._state, self._state.cuts(as_level(level, 0.9)))

    def significance(self, n: int = 199, seed: int | None = 0) -> float:
        """The p-value against "types combine at random", from ``n`` randomised tables.

        It judges the table, not the order, and finds structure, not time: two clusters pass too.
        The least value that it can give is 1 / (n + 1).
        """
        analysis, n = self._state.analysis, as_integer(n, "n, the number of random tables,", 1)
        analysis.check_model("significance")
        with reporting("Testing against chance") as progress:
            return p_value(analysis.canonical.table, n, seed, progress)

    def misfits(self) -> pd.Series:
        """Per unit, worst first, how ill its finds agree with any one time.

        It is the log of how much commoner an average find is at its type's peak than among the
        unit's neighbours in the model's order, drawn towards the median for a unit of few types.
        Look for mixed deposits among the first few. A unit without finds has NaN.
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
        state.analysis.check_model("correspondence analysis")
        with reporting("Finding the axes"):
            return coordinates(
                state.analysis.canonical, state.rows, state.columns, state.order, axes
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
        if units is not None and self._state.perfection == "rounding":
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
            self._conflicts, self._state.rows[self._state.order], name="conflicts", copy=True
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
            "model" draws each unit's time from the unimodal model. The others draw the table again
            and seriate it. "auto" is "model" under the unimodal method; otherwise it is "types"
            for 0 and 1, "finds" for whole counts, and "model" for the rest.

        Returns
        -------
        DataFrame
            ``rank`` (from 0), the interval's ends ``low`` and ``high``, and ``placed``: the share
            of the replicates in which the unit had finds, and so a rank.

        Notes
        -----
        A unit is ranked within its disconnected group, and tied units share their ranks. Under
        ``refine=True`` a replicate gets the swaps but not the restarts. The intervals of "finds"
        are too narrow, most of all for poor units: a single find is drawn again every time.
        """
        state = self._state
        with reporting("Resampling") as progress:
            frame = stability_frame(state.analysis, state.order, n, seed, level, resample, progress)
        return frame.set_axis(state.rows[state.order])

    def orient(self, first: Hashable) -> Seriation:
        """Turn the order so that the unit labelled ``first`` is in its first half.

        Of several disconnected groups, that unit's is turned, and goes first unless there are
        constraints on the others. A turn that would break the constraints is an error.
        """
        state = self._state
        unit, groups, unplaced = state.find(first), state.analysis.groups, state.analysis.unplaced
        if unit in unplaced:
            raise ValueError(f'"{first}" has no finds, so it cannot give the order a direction')
        # The unit's group, then the other groups, then the unplaced units.
        section = np.where(groups == groups[unit], 0, 1)
        section[unplaced] = 2
        own = state.order[section[state.order] == 0]
        lead = len(own) - 1 - 2 * int(np.argmax(own == unit))
        if lead == 0 and len(own) > 1:
            one, other = state.rows[own[[0, -1]]]
            raise ValueError(
                f'"{first}" is in the very middle of the order, whichever way it runs; name a unit '
                f'nearer an end, such as "{one}" or "{other}"'
            )
        # The constraints may say where the other units stand, and which way they run.
        stays = np.isin(state.analysis.pairs, own, invert=True).any()

        def turned_in_place(order: Ints) -> Ints:
            order, places = order.copy(), np.flatnonzero(section[order] == 0)
            order[places] = order[places[::-1]]
            return order

        def turned(order: Ints) -> Ints:
            if stays and lead < 0 and self.tree.admits(turned_in_place(flat(self.tree).frontier)):
                return turned_in_place(order)
            order = order[::-1] if lead < 0 else order
            return order if stays else order[np.argsort(section[order], kind="stable")]

        tree = flat(self.tree).stored_as(turned(flat(self.tree).frontier))
        return self._turned(tree=tree, order=turned(state.order), oriented=True)

    def reversed(self) -> Seriation:
        """The same seriation, in the other direction. With constraints it is an error."""
        return self._turned(tree=flat(self.tree).reversed(), order=self._state.order[::-1])

    def with_order(self, order: ArrayLike) -> Seriation:
        """The same data and tree under an order of your own, given as row positions.

        Its table, criteria and conflicts follow, so any order can be compared with the result.
        It may break the constraints, and then a note says so.
        """
        order = as_order(order, len(self._state.order))
        if np.array_equal(order, self._state.order):
            return self
        return self._changed(order=order, arranged=True, oriented=False)

    def to_csv(self, path: str | os.PathLike[str] | IO[Any]) -> None:
        """Write the reordered table as CSV, which Excel and `read_table` can open."""
        write_csv(self.table, path)

    def to_excel(self, path: str | os.PathLike[str] | IO[bytes]) -> None:
        """Write the reordered table as an xlsx workbook."""
        write_excel(self.table, path)

    def _changed(self, **changes: Any) -> Seriation:
        return result_of(replace(self._state, **changes))

    def _turned(self, **changes: Any) -> Seriation:
        state = replace(self._state, **changes)
        if len(state.broken_pairs) and not state.arranged:
            earlier, later = map(in_quotes, state.rows[state.broken_pairs[0]])
            cure = "If that is right, exchange the two sides of each pair"
            if 0 in state.analysis.undirected:
                cure = "To turn the rest, add a pair of units that lie far apart"
            raise ValueError(
                f"the constraints give the direction, and this turn would put {later} before "
                f"{earlier}. {cure}"
            )
        return result_of(state)

    def _measure(self, name: str) -> float:
        if name == "ar_events":
            return int(sum(self._conflicts.tolist()) // 3)
        value: float = _criteria.CRITERIA[name](self.similarity, self._state.order[None]).item()
        return value

    @cached_property
    def _scores(self) -> Floats:
        slow = self.method == "spectral" and is_slow(
            self._state.dataset.values, self._state.options
        )
        with reporting("Finding the axis", slow=slow) as progress:
            return self._state.analysis.scores(self._state.order, progress)

    @cached_property
    def _conflicts(self) -> Ints:
        F = self._state.exact_similarity()
        with reporting("Counting conflicts") as progress:
            return conflicts(F, self._state.order, progress)

    def __repr__(self) -> str:
        return _summary.as_text(self._state, self.notes)

    def _repr_html_(self) -> str:
        return _summary.as_html(self._state, self.notes)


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
