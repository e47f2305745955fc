"""What a trait that stores its own values must know of traitlets 5."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import traitlets

if TYPE_CHECKING:
    _TraitType = traitlets.TraitType[Any, Any]
else:  # which takes no subscript before traitlets 5.10
    _TraitType = traitlets.TraitType


class ValidatedAtOnce(_TraitType):
    """A trait whose ``set`` calls `validated`, even while notifications are held."""

    def validated(self, owner: Any, value: Any) -> Any:
        """``value`` as the owner's ``@validate`` method returns it, if there is one."""
        validate = getattr(super(), "_cross_validate", None)
        return value if validate is None else validate(owner, value)

    def _cross_validate(self, obj: Any, value: Any) -> Any:
        """traitlets calls this on leaving ``hold_trait_notifications``, which is too late."""
        return value


def is_holding(owner: traitlets.HasTraits) -> bool:
    """Whether notifications are held. At the end, traitlets assigns each changed trait again."""
    return bool(getattr(owner, "_cross_validation_lock", False))
