"""How much memory this process may still take, so that a job too large for it is refused at once.

Past a container's limit there is no `MemoryError`: the kernel is killed, with all that it holds.
"""

from __future__ import annotations

import math
import os
import sys
from contextlib import suppress
from pathlib import Path

from scipy import sparse

from ..kernel._types import Floats, Matrix
from ..kernel._validate import check_dense_size, densified

_TRIFLE = 2**26  # bytes for which asking would cost more than it could save
_CGROUPS = Path("/sys/fs/cgroup")
_MEMBERSHIP = Path("/proc/self/cgroup")


def check_memory(needed: float, what: str, way_out: str) -> None:
    """Raise unless there is room for ``needed`` more bytes."""
    if lack := lack_of_memory(needed, what):
        raise ValueError(f"{lack}: {way_out}")


def lack_of_memory(needed: float, what: str) -> str | None:
    """Why there is no room for ``needed`` more bytes, if there is none."""
    if needed <= _TRIFLE or needed <= (room := available_memory()):
        return None
    return (
        f"{what} would take about {_size(needed)} of memory, and this process can have only "
        f"{_size(room)} more"
    )


def filled_in(F: Matrix, reason: str) -> Floats:
    """A square matrix as an array, if there is room for that and for working on it."""
    if sparse.issparse(F):
        n = F.shape[0]
        check_dense_size(n, reason)
        way_out = 'seriate fewer units, or their table with method="ca"'
        check_memory(2.3 * 8 * n * n, f"{reason}, and a dense matrix of {n:,} units", way_out)
    return densified(F, reason)


def available_memory() -> float:
    """The least room left by the machine, the container and the limit on address space."""
    try:
        room = _process_room()
    except Exception:  # psutil is missing, as in a browser, or may not ask the system
        room = _whole_memory()
    return max(0.0, min(room, _cgroup_room()))


def _process_room() -> float:
    import psutil

    room = psutil.virtual_memory().available
    if hasattr(psutil, "RLIMIT_AS"):  # only Linux and FreeBSD enforce one
        process = psutil.Process()
        if (limit := process.rlimit(psutil.RLIMIT_AS)[0]) != psutil.RLIM_INFINITY:
            room = min(room, limit - process.memory_info().vms)
    return float(room)


def _whole_memory() -> float:
    """What the machine has, or else what a pointer can reach: 2 GB in WebAssembly."""
    with suppress(AttributeError, OSError, ValueError):
        if sys.platform != "emscripten" and (pages := os.sysconf("SC_PHYS_PAGES")) > 0:
            return float(pages * os.sysconf("SC_PAGE_SIZE"))
    return float(sys.maxsize)


def _cgroup_room() -> float:
    """The limit of every control group above this process applies, in version 2 or version 1."""
    try:
        memberships = [line.split(":", 2) for line in _MEMBERSHIP.read_text().splitlines()]
    except OSError:
        return math.inf
    room = math.inf
    for _, controllers, path in memberships:
        if not controllers:
            root, files = _CGROUPS, ("memory.max", "memory.current", "inactive_file")
        elif "memory" in controllers.split(","):
            root = _CGROUPS / "memory"
            files = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file")
        else:
            continue
        own = Path(path.lstrip("/"))
        for group in (own, *own.parents):
            with suppress(OSError, ValueError):  # no such group here, or its limit is "max"
                room = min(room, _room_in(root / group, *files))
    return room


def _room_in(group: Path, limit: str, usage: str, cache: str) -> int:
    """Cached files count as usage, but give way."""
    counters = dict(line.split() for line in (group / "memory.stat").read_text().splitlines())
    used = int((group / usage).read_text()) - int(counters.get(cache, 0))
    return int((group / limit).read_text()) - used


def _size(size: float) -> str:
    return f"{size / 1e9:,.1f} GB" if size >= 1e9 else f"{size / 1e6:.0f} MB"
