"""Serial kernels on a pool of threads, which unlike Numba's own parallelism survives `fork`."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from tropsolve.runtime.effort import Effort

T = TypeVar("T")


def for_each(work: Callable[[T], object], pieces: Sequence[T], effort: Effort) -> None:
    """Do short, independent pieces of work, hearing the deadline and Ctrl-C between them."""

    def checked(piece: T) -> None:
        effort.check()
        work(piece)

    if effort.workers == 1 or len(pieces) < 3:
        for piece in pieces:
            checked(piece)
        return
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(effort.workers)
    try:
        for _ in pool.map(checked, pieces):
            pass
    finally:
        pool.shutdown(cancel_futures=True)


def row_blocks(rows: int, cost_per_row: int, cost_per_block: int) -> list[slice]:
    height = max(1, cost_per_block // max(1, cost_per_row))
    return [slice(top, min(rows, top + height)) for top in range(0, rows, height)]
