"""Finds where the tree changes with ``tau``, one sort at a time while the kernel is idle."""

from __future__ import annotations

import asyncio

from .._shared._base import show_error
from ._stops import Stretch
from ._sweep import Sweep
from ._view import PanelView

# A scan takes dozens of sorts, and the kernel is deaf during each. Past these sizes it waits to
# be asked for.
_MOST_UNITS, _MOST_ENTRIES = 3_000, 10**6
_AFTER_A_MOVE = 0.4  # seconds, so that it does not get in the way of a drag
_BETWEEN_SORTS = 0.005  # seconds, for the kernel to read its messages


class Scanner:
    """Keeps the strip of ``view`` up to date."""

    def __init__(self, view: PanelView) -> None:
        self._view, self._wanted = view, False
        self._sweep: Sweep | None = None
        self._translate = 1.0
        self._timer: asyncio.TimerHandle | None = None

    def follow(self, sweep: Sweep, translate: float) -> None:
        """Take up the panel's data and translation, after any change to what it shows."""
        if sweep is not self._sweep:
            self._wanted = len(sweep.placed) <= _MOST_UNITS and sweep.entries <= _MOST_ENTRIES
        self._sweep, self._translate = sweep, translate
        self._show()
        self._go_on_in(_AFTER_A_MOVE)

    def start(self) -> None:
        """Scan, whatever the size."""
        self._wanted = True
        self._show()
        self._go_on_in(_BETWEEN_SORTS)

    def finish(self) -> list[Stretch]:
        """Scan to the end, now."""
        assert self._sweep is not None
        stretches = self._sweep.all_stretches(self._translate)
        self._show()
        return stretches

    def cancel(self) -> None:
        if self._timer is not None:
            self._timer.cancel()
            self._timer = None

    def _stretches(self) -> list[Stretch]:
        return self._sweep.stretches(self._translate) if self._sweep else []

    def _show(self) -> None:
        self._view.show_strip(self._stretches(), scanning=self._wanted)

    def _go_on_in(self, delay: float) -> None:
        self.cancel()
        if self._wanted and not self._stretches():
            try:
                loop = asyncio.get_running_loop()
            except RuntimeError:  # a script has no idle time, and nobody to show the strip to
                return
            self._timer = loop.call_later(delay, self._sort_once)

    def _sort_once(self) -> None:
        assert self._sweep is not None
        try:
            self._sweep.scan(self._translate)
        except Exception as error:  # nobody is there to catch it
            show_error(self._view, f"The strip could not be finished: {error}")
            self._wanted = False
        self._show()
        self._go_on_in(_BETWEEN_SORTS)
