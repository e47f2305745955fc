"""The sheet as it was read, in which a click sets an option of `read_table`."""

from ._gestures import POINTED, reading_after
from ._payload import has_doubt, sheet_payload

__all__ = ["POINTED", "has_doubt", "reading_after", "sheet_payload"]
