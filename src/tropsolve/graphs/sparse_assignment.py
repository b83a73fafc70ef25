"""The optimal assignment in a sparse matrix, by shortest augmenting paths with a heap.

Rows and columns have *prices*. An entry's *gap* is the sum of its two prices less its modulus, and a path's *loss* is
the sum of its gaps. `assignment.py` states the invariant. That kernel scans a whole row for the nearest column, which
is the faster way when most entries are finite.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from tropsolve.arrays.moduli import as_whole
from tropsolve.arrays.parts import Parts
from tropsolve.graphs.assignment import UNASSIGNED, Optimum, loss_bound
from tropsolve.native.heap import heap_drop, heap_push
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.effort import Effort
from tropsolve.semirings.numerators import holding, magnitude

STEPS_IN_A_SLICE = 2**21
FAILED = -1


class _State(NamedTuple):
    """The kernel's memory, which lasts from one call to the next."""

    # By row.
    row_price: Any
    column_of: Any
    # By column.
    column_price: Any
    row_of: Any
    loss: Any  # of the shortest path to it so far, and `infinity` between searches
    previous_row: Any  # the row before it on that path
    touched: Any  # a list of the columns whose loss is finite
    # The heap of columns. A key is twice the loss, and 1 more if the column is assigned.
    keys: Any
    items: Any


@Kernel
def _assign_rows(starts: Any, columns: Any, moduli: Any, state: _State, first: int, infinity: int) -> int:
    """Assign rows from `first` on, for one slice of time. Return the next row, or FAILED if one can have no column."""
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
                    key = 2 * offered + int(row_of[column] != UNASSIGNED)
                    size = heap_push(keys, items, size, key, column)
            while size and keys[0] // 2 != loss[items[0]]:  # its column has since been reached with less loss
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
    """An assignment of greatest weight that gives each row a column of its own, or None if that needs an ε."""
    height, width = matrix.shape
    rows, columns, stored, layers = matrix.entries()
    whole, _ = as_whole(stored, 1)
    infinity = loss_bound(width, magnitude(whole))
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
        assign_rows = _assign_rows.for_numbers(20 * len(rows), moduli)
        row = assign_rows(starts, columns, moduli, state, row, infinity)
        if row == FAILED:
            return None
    is_tight = moduli == state.row_price[rows] + state.column_price[columns]
    return Optimum(
        row_of=state.row_of,
        rows=rows[is_tight],
        columns=columns[is_tight],
        moduli=stored[is_tight],
        layers=layers[is_tight],
        column_price=state.column_price,
    )
