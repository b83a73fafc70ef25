"""The transitive closure of a max-plus matrix in two words, by Floyd and Warshall's method."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.pool import for_each, row_blocks
from tropsolve.semirings.two_words import BASE, TwoWords, word_exceeds, word_sum

ABSENT = -(2**61)  # the high word of ε, which counts as a weight below that of every true path
PIVOTS_AT_ONCE = 32  # their rows stay in the cache while all others pass
TERMS_PER_BLOCK = 2**22
TERMS_PER_STEP = 2000  # what the kernel does in the time that Dijkstra's method, interpreted, takes for one arc


def suits(matrix: Parts) -> bool:
    """Whether the weights of all paths fit two words, and Floyd and Warshall's method beats a search from each node."""
    size = matrix.shape[0]
    fits = 8 * size * (matrix.bound // BASE + 1) < -ABSENT
    steps = size * int(np.count_nonzero(matrix.layers))
    is_quicker = size**3 < TERMS_PER_STEP * steps
    return fits and is_quicker and _go_through.worthwhile(steps) and matrix.numerators.in_two_words() is not None


def best_walks(matrix: Parts, with_empty_paths: bool, effort: Effort) -> Parts | None:
    """The transitive closure, or with the empty paths, the star. It is None if a cycle is positive."""
    dense = matrix.to_dense()
    words = dense.numerators.in_two_words()
    assert words is not None
    high, low = np.where(dense.layers, words.high, ABSENT), words.low.copy()
    size = len(high)
    for pivots in row_blocks(size, 1, PIVOTS_AT_ONCE):
        # Step 1: the pivots' own rows. Until a positive cycle shows, every value is that of a path.
        for pivot in range(pivots.start, pivots.stop):
            if word_exceeds(high[pivot, pivot], low[pivot, pivot], 0, 0):
                return None
            _take_pivots(high, low, slice(pivot, pivot + 1), pivots)

        # Step 2: all other rows, which only read those.
        others = _other_rows(size, pivots)
        for_each(partial(_take_pivots, high, low, pivots), others, effort)
    if with_empty_paths:
        np.fill_diagonal(high, 0)
        np.fill_diagonal(low, 0)
    return Parts.dense(TwoWords(high, low), high > ABSENT // 2, matrix.scale)


def _other_rows(size: int, pivots: slice) -> list[slice]:
    """Blocks of all rows but those of the pivots."""
    pieces = []
    for first, end in ((0, pivots.start), (pivots.stop, size)):
        for block in row_blocks(end - first, size * PIVOTS_AT_ONCE, TERMS_PER_BLOCK):
            pieces.append(slice(first + block.start, first + block.stop))
    return pieces


def _take_pivots(high: Any, low: Any, pivots: slice, rows: slice) -> None:
    _go_through.compiled_if_possible(high, low, pivots.start, pivots.stop, rows.start, rows.stop)


@Kernel
def _go_through(high: Any, low: Any, first_pivot: int, pivots_end: int, first_row: int, rows_end: int) -> None:
    """Improve the paths from these rows by those that pass through these pivots."""
    for i in range(first_row, rows_end):
        row_high, row_low = high[i], low[i]
        for pivot in range(first_pivot, pivots_end):
            there_high, there_low = row_high[pivot], row_low[pivot]
            if there_high < ABSENT // 2 or pivot == i:
                continue
            onward_high, onward_low = high[pivot], low[pivot]
            # Both words are always stored, so that this loop compiles to vector instructions.
            for j in range(len(row_high)):
                old_high, old_low = row_high[j], row_low[j]
                new_high, new_low = word_sum(there_high, there_low, onward_high[j], onward_low[j])
                is_better = word_exceeds(new_high, new_low, old_high, old_low)
                row_high[j] = new_high if is_better else old_high
                row_low[j] = new_low if is_better else old_low
