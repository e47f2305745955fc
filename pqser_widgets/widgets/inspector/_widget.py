"""`FiedlerInspector`: the orders that the eigenspace of a Fiedler value gives."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
import traitlets

from ...eigenspace._space import FiedlerSpace
from ...kernel._types import Floats, Ints
from ...kernel._validate import as_integer
from ...seriation._interface import OPTION_NAMES, Seriation, as_seriation
from .._shared._base import pop_layout, refuse_unknown, show_error
from .._shared._canvas_host import CanvasBox
from .._shared._caveats import doubts_on_reading
from .._shared._traits import Checked, publish
from ._angles import Subspace
from ._drawing import picture
from ._inspected import InspectableTree, Inspected
from ._sorting import direction_near, direction_of, sorting_along
from ._view import InspectorView

_MOST_SAMPLES = 1_000_000
_AIMS = ("plane", "direction", "order")


class _Orders(Checked):
    """Spelt out only when read: for ``bucky`` that takes 64 MB."""

    def get(self, widget: Any, cls: Any = None) -> Ints:
        return np.asarray(widget._spell_orders())  # noqa: SLF001


class FiedlerInspector(CanvasBox):
    """Drag a direction through the Fiedler eigenspace, and see the order that it gives.

    Parameters
    ----------
    data : matrix, path, file or Seriation
        What `seriate` takes, or its result.
    n_samples : int
        How many random directions the sampling experiment draws, up to a million.
    seed : int
        The seed of those directions.
    **options
        Options of `seriate`, such as ``tau``, and first values for the traits and ``layout``.

    Attributes
    ----------
    node : int or None
        The node of the tree whose block is shown, or None for all the data.
    nodes : tuple of int
        The M-nodes that lie deeper in the tree. Read-only.
    units : ndarray
        The block's units, as row positions in the data. Read-only.
    multiplicity : int
        Of the block's Fiedler value; 0 if there is nothing to show. Read-only.
    direction : tuple of float
        A unit vector, in the coordinates of ``space.basis``. Any multiple of it may be set.
    order : ndarray
        The block's units along the direction. Setting it turns the direction, to a boundary if the
        order needs a tie.
    plane : pair of int, or None
        Above multiplicity 3, the two axes on show. None once it has tilted to hold a direction.
    orders : ndarray
        The listed orders that need no tie, one a row, from the lowest 2-SUM up. Read-only.

    Examples
    --------
    >>> inspector = pq.FiedlerInspector(pq.testmatr("cycle", n=5))
    >>> inspector
    FiedlerInspector(multiplicity 2: 10 of 120 orders, 5 up to reversal, exact; 30 with ties)
    >>> inspector.order = [2, 1, 3, 0, 4]
    >>> np.argsort(inspector.space.basis @ inspector.direction).tolist()
    [2, 1, 3, 0, 4]
    >>> inspector.close()
    """

    n_samples = Checked()
    seed = Checked()
    node = Checked()
    plane = Checked()
    direction = Checked()
    order = Checked()
    nodes = Checked(read_only=True)
    units = Checked(read_only=True)
    multiplicity = Checked(read_only=True)
    orders = _Orders(read_only=True)

    _block: Inspected | None = None
    _orders_observed = False

    def __init__(self, data: Any, n_samples: int = 10_000, seed: int = 0, **options: Any) -> None:
        known = ["n_samples", "seed", "node", *_AIMS, *OPTION_NAMES]
        refuse_unknown("FiedlerInspector", options, known)
        sampling = _as_sampling(n_samples, seed)
        looks = pop_layout("FiedlerInspector", options)
        aims = {name: options.pop(name) for name in _AIMS if name in options}
        node = options.pop("node", None)
        result = as_seriation(data, **options)
        self._spell_orders: Callable[[], Ints] = _no_orders
        super().__init__(**looks)
        self.add_class("pq-inspector")
        self._view = InspectorView(self.set_trait, self._steer, self._count_ties)
        self.children = [self._view, self._view.canvas]
        try:
            publish(self, sampling)
            self._load(result, node)
            self._apply(**aims)
        except BaseException:
            self.close()
            raise

    @property
    def space(self) -> FiedlerSpace | None:
        """The block's eigenspace, or None if there is none. Its unit i is ``units[i]``."""
        return None if self._block is None else FiedlerSpace(self._block.space)

    def observe(self, handler: Any, names: Any = traitlets.All, type: Any = "change") -> None:
        """Call ``handler`` when a trait changes, as for any widget."""
        listed = [names] if isinstance(names, str) or names is traitlets.All else list(names)
        if "orders" in listed or traitlets.All in listed:
            self._orders_observed = True
        super().observe(handler, listed, type)

    def _load(self, result: Seriation, node: object = None) -> None:
        """Show other data."""
        blocks = InspectableTree(result)
        self._publish(self._open(blocks, blocks.checked(node)))
        self._view.show_doubts(doubts_on_reading(result))

    def _points_of(self, units: Ints) -> Ints:
        assert self._block is not None
        return self._block.space.cloud.place[np.searchsorted(self.units, units)]

    def _apply(self, **values: Any) -> None:
        for name, value in values.items():
            if value is getattr(self, name):
                continue
            if self.comm is None:
                raise ValueError("this inspector is closed")
            if name == "node":
                changes = self._open(self._blocks, self._blocks.checked(value))
            elif name in _AIMS:
                changes = self._point(*self._aim(name, value))
            else:
                changes = _as_sampling(
                    **{"n_samples": self.n_samples, "seed": self.seed, name: value}
                )
                if self._block is not None:
                    changes |= self._sample(self._block, self.node, **changes)
                    changes |= self._point(self._subspace, *self._position())
            self._publish(changes)

    def _position(self) -> tuple[Floats, Ints]:
        """The direction, and the order as places in ``units``."""
        return np.array(self.direction), np.searchsorted(self.units, np.array(self.order))

    def _steer(self, direction: Floats, order: Ints | None) -> None:
        """Turn the direction, and sort its ties as ``order`` does if that fits it."""
        direction = _as_direction(direction, self.multiplicity)
        self._publish(self._point(self._subspace, direction, order))

    def _count_ties(self) -> None:
        if self._block is not None and self._block.sampler.ties_pending:
            self._block.sampler.count_ties()
            self._show_experiment(self._block, self.node, self.n_samples)
            self._steer(*self._position())

    def _publish(self, changes: dict[str, Any]) -> None:
        """Set the traits. The value for ``orders`` is a function that spells them out."""
        show_error(self._view, "")
        before = self._spell_orders
        self._spell_orders = after = changes.pop("orders", before)
        publish(self, changes)
        if self._orders_observed and after is not before and not np.array_equal(before(), after()):
            change = {"name": "orders", "old": before(), "new": after(), "owner": self}
            self.notify_change(traitlets.Bunch(change, type="change"))

    def _aim(self, name: str, value: Any) -> tuple[Subspace, Floats, Ints | None]:
        """Check a plane, a direction or an order, and say where it points."""
        if (block := self._block) is None:
            raise ValueError(f"there is no eigenspace to steer in: {self._excuse}")
        if name == "direction":
            return self._subspace, _as_direction(value, block.space.multiplicity), None
        if name == "plane":
            subspace = Subspace.of(block.space, _as_plane(value, block.space.multiplicity))
            return subspace, subspace.at(*self._subspace.angles(np.array(self.direction))), None
        order = _as_order(value, block.units)
        if np.array_equal(value, self.order):
            return self._subspace, *self._position()
        listings = [each for each in (self._experiment.listing, block.sampler.tied) if each]
        if (direction := direction_of(block.space, listings, order)) is None:
            raise ValueError("found no direction of the eigenspace that gives that order")
        return self._subspace, direction, order

    # Each of the next three changes what is on show, and returns the traits' new values.

    def _open(self, blocks: InspectableTree, node: int | None) -> dict[str, Any]:
        try:
            self._block = block = blocks.open(node)
        except ValueError as reason:
            self._block, self._excuse = None, str(reason)
        self._blocks = blocks
        offered = dict.fromkeys([None, *blocks.multiple, *blocks.groups, node])
        self._view.show_menu({key: blocks.name(key) for key in offered}, node)
        changes: dict[str, Any] = {"node": node, "nodes": tuple(blocks.multiple)}
        if self._block is None:
            sentence = f"There is no eigenspace to show: {self._excuse}."
            self._view.show_nothing(sentence, blocks.notes(node, None))
            changes |= {"units": np.arange(0), "order": np.arange(0), "orders": _no_orders}
            return changes | {"multiplicity": 0, "plane": None, "direction": ()}
        changes |= {"units": block.units, "multiplicity": block.space.multiplicity}
        changes |= self._sample(block, node, self.n_samples, self.seed)
        start = direction_near(block.space, self._experiment.listing, block.stored)
        return changes | self._point(*Subspace.starting_at(block.space, start))

    def _sample(
        self, block: Inspected, node: int | None, n_samples: int, seed: int
    ) -> dict[str, Any]:
        self._experiment = experiment = block.sampler.run(n_samples, seed)
        self._view.show_settings(n_samples, seed)
        self._show_experiment(block, node, n_samples)
        return {"orders": cache(partial(block.orders, experiment.listing))}

    def _point(
        self, subspace: Subspace, direction: Floats, order: Ints | None = None
    ) -> dict[str, Any]:
        assert self._block is not None
        self._subspace = subspace = subspace.through(direction)
        sorting = sorting_along(subspace.space, direction, order)
        self._view.show_direction(subspace, direction, sorting)
        order = self._block.units[sorting.order]
        return {"plane": subspace.plane, "direction": tuple(direction.tolist()), "order": order}

    def _show_experiment(self, block: Inspected, node: int | None, n_samples: int) -> None:
        notes = [*self._blocks.notes(node, block), *block.notes(self._experiment, n_samples)]
        self._view.show_experiment(block, self._experiment, notes)

    def _summary(self) -> str:
        if self._block is None:
            return f"nothing to show: {self._excuse}"
        where = "" if self.node is None else f"node {self.node}, "
        parts = self._block.space.components
        where += f"{parts:,} components, " if parts > 1 else ""
        return (
            f"{where}multiplicity {self.multiplicity:,}: {self._block.headline(self._experiment)}"
        )

    def _picture(self) -> bytes | None:
        if (block := self._block) is None:
            return None
        return picture(block, self._experiment, self._subspace, *self._position())


def load(inspector: FiedlerInspector, result: Seriation) -> None:
    """Show another result in the inspector."""
    inspector._load(result)  # noqa: SLF001


def points_of(inspector: FiedlerInspector, units: Ints) -> Ints:
    """Per unit, a number that it shares with the units at the same point of the eigenspace."""
    return inspector._points_of(units)  # noqa: SLF001


def _no_orders() -> Ints:
    return np.empty((0, 0), np.int64)


def _as_sampling(n_samples: Any, seed: Any) -> dict[str, Any]:
    n_samples = as_integer(n_samples, "n_samples", 1, _MOST_SAMPLES)
    return {"n_samples": n_samples, "seed": as_integer(seed, "seed", 0)}


def _as_order(value: Any, units: Ints) -> Ints:
    """An order of row positions, as places in ``units``."""
    order = np.asarray(value)
    if (
        order.dtype.kind not in "iu"
        or order.shape != units.shape
        or (np.sort(order) != units).any()
    ):
        raise ValueError(f"order must hold each of the {len(units):,} row positions in units once")
    return np.searchsorted(units, order)


def _as_plane(value: Any, d: int) -> tuple[int, int]:
    if d <= 3:
        raise ValueError(f"there is a plane to choose only above multiplicity 3, and this is {d}")
    if np.shape(value) != (2,) or value[0] == value[1]:
        raise ValueError(f"plane must be two different axes, such as (0, 1); got {value!r}")
    first, second = (as_integer(axis, "an axis of the plane", 0, d - 1) for axis in value)
    return first, second


def _as_direction(value: Any, d: int) -> Floats:
    vector = np.asarray(value)
    if vector.shape != (d,) or vector.dtype.kind not in "iuf":
        raise ValueError(f"direction must be a list of {d:,} numbers, one per axis; got {value!r}")
    if not (np.isfinite(vector).all() and vector.any()):
        raise ValueError(f"direction must be finite and not zero; got {value!r}")
    if abs(vector).max() > 1 or abs(np.linalg.norm(vector) - 1) > 1e-14:
        vector = vector / abs(vector).max()
        vector /= np.linalg.norm(vector)
    return vector.astype(float)
