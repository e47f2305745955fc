"""Every reliance on the internals of another library, in a file for each library.

A patch says which versions need it. When an internal is missing or throws, the widget goes on
without the patch: `optional` sees to that here, and ``optional.js`` in the page.
"""

from __future__ import annotations

import functools
import logging
from collections.abc import Callable
from typing import ParamSpec, TypeVar

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


def optional(patch: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result | None]:
    """Have ``patch`` return None where it would raise."""

    @functools.wraps(patch)
    def attempt(*args: _Arguments.args, **kwargs: _Arguments.kwargs) -> _Result | None:
        try:
            return patch(*args, **kwargs)
        except Exception:
            logging.getLogger(__name__).debug("going on without %s", patch.__name__, exc_info=True)
            return None

    return attempt
