"""To be deleted: `State.describe` replaces this."""

from ._measures import measure_of
from ._options import Options
from .methods._registry import METHODS


def describe_method(options: Options) -> str:
    method = METHODS[options.method]
    if method.needs_finds:
        return method.title
    if options.kind != "table":
        return f"{method.title} of a {options.kind}"
    return f"{method.title} on {measure_of(options.similarity).title}"
