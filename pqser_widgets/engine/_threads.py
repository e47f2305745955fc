"""Keeping BLAS on one thread, where more would only cost time.

On small matrices its threads spend longer waiting for each other than working. After each call
they also spin for a tenth of a second, on a core that the browser needs to draw the answer.
"""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cache
from typing import Any

#: Rows of a dense matrix. BLAS starts no threads for fewer, and for more they repay their cost.
_THREADS_ONLY_COST = range(16, 1000)
_LIMITING = threading.Lock()


@contextmanager
def one_thread() -> Iterator[None]:
    """For work that is many small calls: a ``with`` block, or a decorator."""
    # The limit is the whole process's, and only the thread that set it can lift it. So whoever
    # comes while it is set leaves it alone.
    if not _LIMITING.acquire(blocking=False):
        yield
        return
    try:
        libraries = _libraries()
        with nullcontext() if libraries is None else libraries.limit(limits=1, user_api="blas"):
            yield
    finally:
        _LIMITING.release()


def threads_for(rows: int) -> AbstractContextManager[None]:
    """For work that is a few calls on a dense matrix of this size."""
    return one_thread() if rows in _THREADS_ONLY_COST else nullcontext()


def can_start_threads() -> bool:
    """False in a browser, where Python has the module but no threads."""
    thread = threading.Thread()
    try:
        thread.start()
    except RuntimeError:
        return False
    thread.join()
    return True


@cache  # finding the libraries takes longer than a small sort
def _libraries() -> Any:
    """None where they cannot be found, which costs only speed."""
    try:
        from threadpoolctl import ThreadpoolController

        return ThreadpoolController()
    except Exception:  # it is missing, or fails on a library that it does not know
        return None
