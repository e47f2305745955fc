"""The earlier place of `from_arrow`, until all import it from its present one."""

from .guessing._frames import from_arrow as from_arrow
