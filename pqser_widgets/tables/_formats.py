"""The earlier place of `SUFFIXES`, until all import it from its present one."""

from .formats._detection import SUFFIXES as SUFFIXES
