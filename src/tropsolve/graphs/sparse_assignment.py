"""The optimal assignment in a sparse matrix: the method of `assignment.py`, with a heap and the stored entries."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from tropsolve.arrays.moduli import as_whole, holding, magnitude
from tropsolve.arrays.parts import Parts
from tropsolve.graphs.assignment import UNASSIGNED, Optimum
from tropsolve.native.heap import heap_drop, heap_push
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.effort import Effort

STEPS_IN_A_SLICE = 2**21
FAILED = -1


class _State(NamedTuple):
    row_price: Any
    column_of: Any
    # By column.
    column_price: Any
    row_of: Any
    loss: Any  # `infinity` between searches
    previous_row: Any
    touched: Any
    # The heap.
    keys: Any
    items: Any


@Kernel
def _assign_rows(starts: Any, columns: Any, moduli: Any, state: _State, first: int, infinity: int) -> int:
    """Give rows a column each, for a slice of time. Returns the next row, or FAILED."""
    row_price, column_of, column_price, row_of, loss, previous_row, touched, keys, items = state
    new_row, steps = first, 0
    while new_row < len(row_price) and steps < STEPS_IN_A_SLICE:
        # Step 1: reach the columns in the order of their loss, until one is unassigned. Among ties, those come first.
        row, least, nearest = new_row, 0, 0
        size = count = 0
        while row != UNASSIGNED:
            steps += 1 + starts[row + 1] - starts[row]
            for entry in range(starts[row], starts[row + 1]):
                column = columns[entry]
                offered = least + row_price[row] + column_price[column] - moduli[entry]
                if offered < loss[column]:
                    touched[count] = column
                    count += loss[column] == infinity
                    loss[column], previous_row[column] = offered, row
                    size = heap_push(keys, items, size, 2 * offered + int(row_of[column] != UNASSIGNED), column)
            while size and keys[0] // 2 != loss[items[0]]:
                size = heap_drop(keys, items, size)
            if not size:
                return FAILED
            nearest = items[0]
            least, row = loss[nearest], row_of[nearest]
            size = heap_drop(keys, items, size)

        # Step 2: move the prices so that the gaps along the path close, and none becomes negative.
        row_price[new_row] -= least
        for column in touched[:count]:
            if loss[column] < least:
                row_price[row_of[column]] -= least - loss[column]
                column_price[column] += least - loss[column]
            loss[column] = infinity

        # Step 3: move each row on the path one column along it.
        while nearest != UNASSIGNED:
            row = previous_row[nearest]
            row_of[nearest] = row
            column_of[row], nearest = nearest, column_of[row]
        new_row += 1
    return new_row


def assign_sparse(matrix: Parts, effort: Effort) -> Optimum | None:
    """A column of its own for each row, of greatest weight; or None if that needs an ε."""
    height, width = matrix.shape
    rows, columns, stored, layers = matrix.entries()
    whole, _ = as_whole(stored, 1)
    infinity = 16 * (width + 1) * (magnitude(whole) + 1)
    moduli = holding(whole, 2 * infinity)
    starts = np.searchsorted(rows, np.arange(height + 1))
    state = _State(
        row_price=np.zeros(height, moduli.dtype),
        column_of=np.full(height, UNASSIGNED),
        column_price=np.zeros(width, moduli.dtype),
        row_of=np.full(width, UNASSIGNED),
        loss=np.full(width, infinity, moduli.dtype),
        previous_row=np.zeros(width, int),
        touched=np.zeros(width + 1, int),
        keys=np.zeros(len(rows) + 1, moduli.dtype),
        items=np.zeros(len(rows) + 1, int),
    )
    row = 0
    while row < height:
        effort.check()
        row = _assign_rows.for_numbers(20 * len(rows), moduli)(starts, columns, moduli, state, row, infinity)
        if row == FAILED:
            return None
    is_tight = moduli == state.row_price[rows] + state.column_price[columns]
    return Optimum(
        state.row_of, rows[is_tight], columns[is_tight], stored[is_tight], layers[is_tight], state.column_price
    )
