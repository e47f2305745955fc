"""Filter warnings for a block of code, on its own thread only.

`warnings.catch_warnings` saves the process's filters and puts them back. When two threads overlap
in it, the later one puts back the earlier one's filters, and they stay for good.
"""

from __future__ import annotations

import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Literal


class _ThreadPattern:
    """Stands in for a filter's regular expression, and matches on one thread until it is closed."""

    def __init__(self, message: str) -> None:
        self._pattern = re.compile(message, re.IGNORECASE)
        self._thread: int | None = threading.get_ident()

    def match(self, text: str) -> bool:
        return self._thread == threading.get_ident() and bool(self._pattern.match(text))

    def close(self) -> None:
        self._thread = None


@contextmanager
def handling(
    action: Literal["ignore", "error"],
    category: type[Warning] = Warning,
    message: str = "",
    module: str = "",
) -> Iterator[None]:
    """Ignore or raise the warnings that match, as `warnings.filterwarnings` would have it."""
    pattern = _ThreadPattern(message)
    entry = (action, pattern, category, re.compile(module) if module else None, 0)
    filters: Any = warnings.filters
    filters.insert(0, entry)
    try:
        yield
    finally:
        pattern.close()  # since another thread may have copied the list meanwhile
        with suppress(ValueError):  # or reset it
            filters.remove(entry)
