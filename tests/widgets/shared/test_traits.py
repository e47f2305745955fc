"""`Checked`, the one way in which a widget validates a trait."""

import numpy as np
import pytest
import traitlets

import pqser_widgets as pq
from pqser_widgets.widgets._shared._traits import Checked, publish


def positive(owner, value):
    if value <= 0:
        raise ValueError("must be positive")
    return float(value)


class Square(traitlets.HasTraits):
    side = Checked(positive, 1.0)
    area = Checked(default=1.0, read_only=True)
    corners = Checked()
    applied = 0

    def _apply(self, **changes):
        self.applied += 1
        side = changes.get("side", self.side)
        publish(self, changes | {"area": side**2})


def test_a_refused_value_never_reaches_the_trait():
    square = Square()
    with square.hold_trait_notifications():
        with pytest.raises(ValueError, match="positive"):
            square.side = -1
        assert square.side == 1
    with pytest.raises(traitlets.TraitError, match="read-only"):
        square.area = 4


def test_observers_find_all_traits_in_agreement():
    square, seen = Square(), []
    square.observe(lambda change: seen.append((change.name, square.side, square.area)))
    square.side = 3
    square.side = 3
    assert seen == [("side", 3, 9), ("area", 3, 9)]


def test_a_held_change_is_applied_once():
    """traitlets assigns it a second time, which `Checked` knows by ``_cross_validation_lock``."""
    square = Square()
    with square.hold_trait_notifications():
        square.side = 2
    assert (square.applied, square.area) == (1, 4)


def test_a_value_cannot_be_changed_in_place_unnoticed():
    square = Square()
    square.corners = [1]
    square.corners.append(2)
    square.corners += [3]
    assert (square.corners, square.applied) == ([1, 3], 2)
    square.corners = np.arange(4)
    with pytest.raises(ValueError, match="read-only"):
        square.corners[0] = 1


def test_a_subclass_can_validate_a_trait():
    class Capped(pq.TolerancePanel):
        @traitlets.validate("tau")
        def _cap(self, proposal):
            return min(proposal.value, 0.01)

    panel = Capped(pq.datasets.bornholm())
    panel.tau = 0.5
    assert (panel.tau, panel.tree.count()) == (0.01, 8)
    panel.close()
