"""Every state that a workbench has been in, for undo and redo."""

from __future__ import annotations

import time
from dataclasses import dataclass, field

from ._alerts import Alert
from ._choices import Choices
from ._outcome import Outcome

_MOST_STEPS = 500
_PAUSE = 1.0  # seconds without a move of a slider that end one drag
# A result may hold a number per pair of units. This many of those, some 100 MB, are kept ready.
_READY_PAIRS, _READY_STEPS = 10**7, 20


@dataclass(eq=False)
class Entry:
    """One step of the history."""

    choices: Choices
    words: str  #: what led to it
    outcome: Outcome | None  #: None once it would have to be worked out again
    alerts: list[Alert] = field(default_factory=list)


class History:
    def __init__(self) -> None:
        self.steps: list[Entry] = []
        self.position = -1
        self._slider, self._moved = "", 0.0

    def step(self, position: int) -> Entry | None:
        return self.steps[position] if 0 <= position < len(self.steps) else None

    def continues(self, slider: str) -> bool:
        """Whether a move of this slider belongs to the drag that made the last step."""
        return bool(slider) and slider == self._slider and time.monotonic() < self._moved + _PAUSE

    def record(self, outcome: Outcome, words: str, slider: str = "", merge: bool = False) -> None:
        """Add a step in place of those that were undone, and if ``merge`` of the last one too."""
        kept = self.steps[: self.position + (not merge)][1 - _MOST_STEPS :]
        self.steps = [*kept, Entry(outcome.choices, words, None)]
        self.go_to(len(kept), outcome)
        self._slider, self._moved = slider, time.monotonic()

    def drop_last(self, earlier: Outcome) -> None:
        del self.steps[-1]
        self.go_to(len(self.steps) - 1, earlier)

    def go_to(self, position: int, outcome: Outcome) -> None:
        self.position, self._slider = position, ""
        self.steps[position].outcome = outcome
        room = _READY_PAIRS
        nearest = sorted(range(len(self.steps)), key=lambda other: abs(other - position))
        for count, step in enumerate(self.steps[other] for other in nearest):
            if step.outcome is not None:
                room -= len(step.outcome.rows) ** 2
                if count and (room < 0 or count >= _READY_STEPS):
                    step.outcome = None
