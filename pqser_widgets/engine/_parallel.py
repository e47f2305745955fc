"""The spectral sort, with its components spread over joblib's workers."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import numpy as np

from ..kernel._tree import PQTree
from ..kernel._types import MatrixLike
from ._blocks import Blocks
from ._record import Pieces
from ._settings import Settings
from ._sort import checked_sort, sort_blocks, take_steps
from ._sparse_blocks import SparseBlocks
from ._threads import can_start_threads, one_thread

#: Threads pay only on sparse blocks with this many entries. On smaller ones they mostly wait for
#: each other's turn in Python, and a dense block keeps all cores busy through BLAS as it is.
_LARGE = 200_000


def pspectrsort(
    F: MatrixLike,
    *,
    n_jobs: int | None = -1,
    tau: float | None = None,
    translate: float = True,
    lrg: bool | None = None,
    nlarge: int = 1000,
    neig: int = 3,
    maxncomp: int | None = None,
    labels: Iterable[object] | None = None,
) -> PQTree:
    """`spectrsort`, with the connected components sorted in parallel. The tree is the same.

    Workers are threads, which repay only large sparse components; other jobs run on the calling
    one. Inside ``joblib.parallel_config(backend=...)`` the components go to that backend, whatever
    their size. Choose ``"loky"``, which starts processes, for a job of many seconds.

    Parameters
    ----------
    n_jobs : int
        How many workers, as joblib counts them. The default is the number that
        ``joblib.parallel_config`` sets, or else one per core.

    Examples
    --------
    >>> F = pq.testmatr("blocks", blocks=4, size=100)
    >>> pq.pspectrsort(F, n_jobs=2) == pq.spectrsort(F)
    True
    """
    if isinstance(n_jobs, bool) or not isinstance(n_jobs, int | np.integer | None):
        raise TypeError(f"n_jobs must be an integer, not {n_jobs!r}")
    if n_jobs == 0:
        raise ValueError("n_jobs must not be 0: give a number of workers, or -1 for one per core")
    settings = Settings.checked(tau, translate, lrg, nlarge, neig)
    return checked_sort(F, settings, maxncomp, labels, partial(_sort_in_parallel, n_jobs))


def _sort_in_parallel(n_jobs: int | None, whole: list[Blocks], settings: Settings) -> Pieces:
    tree = Pieces()
    pending = take_steps(whole.pop(), settings, tree)
    if (workers := _workers(n_jobs, pending)) == 1:
        tree.extend(sort_blocks(pending, settings))
        return tree
    import joblib

    batches = _balanced(pending, workers)
    # joblib limits BLAS in its own processes, but threads share this one's.
    with one_thread():
        run = joblib.Parallel(len(batches), prefer="threads", max_nbytes=None)
        for pieces in run(joblib.delayed(sort_blocks)(batch, settings) for batch in batches):
            tree.extend(pieces)
    return tree


def _workers(n_jobs: int | None, pending: list[Blocks]) -> int:
    """How many to use: 1 if they would not repay their cost, or cannot be had, as in a browser."""
    try:
        from joblib.parallel import effective_n_jobs, get_active_backend
    except ImportError:
        return 1
    backend, configured = get_active_backend()
    if n_jobs == -1 and configured is not None:
        n_jobs = configured
    # A preference for threads changes the backend only if the user has chosen none.
    chosen = type(get_active_backend(prefer="threads")[0]) is type(backend)
    worth_it = sum(len(each.sizes) for each in pending) > 1 if chosen else _suits_threads(pending)
    return int(effective_n_jobs(n_jobs)) if worth_it and can_start_threads() else 1


def _suits_threads(pending: list[Blocks]) -> bool:
    """Whether most of the work lies in large sparse blocks, and not nearly all in one."""
    total = sum(blocks.work().sum() for blocks in pending)
    work = np.concatenate(
        [[0], *(each.work() for each in pending if isinstance(each, SparseBlocks))]
    )
    large = work[work >= _LARGE].sum()
    return bool(large > 0.75 * total and work.max() < 0.7 * large)


def _balanced(pending: list[Blocks], workers: int) -> list[list[Blocks]]:
    """Deal out runs of blocks, the heaviest first, each to the worker with the least so far."""
    share = sum(blocks.work().sum() for blocks in pending) / (4 * workers)
    runs = [run for blocks in pending for run in blocks.in_runs(share)]
    batches: list[list[Blocks]] = [[] for _ in range(min(workers, len(runs)))]
    load = np.zeros(len(batches))
    for run in sorted(runs, key=lambda run: -run.work().sum()):
        batches[load.argmin()].append(run)
        load[load.argmin()] += run.work().sum()
    return batches
