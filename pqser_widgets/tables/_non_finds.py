"""The earlier place of `NonFinds`, until all import it from its present one."""

from .guessing._non_finds import NonFinds as NonFinds
