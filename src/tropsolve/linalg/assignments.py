"""The optimal assignment of a matrix of any shape."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from tropsolve.arrays.array import Array, as_array, parts_of
from tropsolve.arrays.parts import Parts
from tropsolve.errors import InputError
from tropsolve.graphs.arcs import Arcs
from tropsolve.graphs.assignment import Optimum, assign
from tropsolve.graphs.sparse_assignment import assign_sparse
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Moduli
from tropsolve.runtime.punctual import punctual
from tropsolve.runtime.time_limit import Timeout
from tropsolve.semirings.numerators import MACHINE_LIMIT, objects, unit_for
from tropsolve.semirings.traits import UNIT

PRICE_HEADROOM = 128  # for each column, so that both methods find the rounded problem's prices in one word


class Assignment(NamedTuple):
    """The result of `ts.assignment`.

    Attributes:
        value: The sum of the moduli of its entries, as a scalar.
        rows: Their rows, ascending.
        columns: Their columns, in the same order.
    """

    value: Array
    rows: list[int]
    columns: list[int]


@punctual
def assignment(A: Any, *, timeout: Timeout = None) -> Assignment | None:
    """Entries of the greatest total modulus (in min-plus, the least), no two in one row or column.

    Args:
        A: A matrix, dense or sparse. Each row gets an entry, or each column if those are fewer. Layers play no part.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        One optimal assignment, or None if each would need an ε.

    Raises:
        InputError: If A is no matrix, or is in a max-T semiring.
        OutOfTimeError: If the time limit passes.

    Cost:
        O(n³), or O(nm log n) for m stored entries.

    Source:
        Shortest augmenting paths, with prices.

    Examples:
        >>> best = assignment("1 5 4; 2 7 0")
        >>> best.value.tokens(), best.rows, best.columns
        ('11', [0, 1], [2, 1])
    """
    matrix = as_array(A)
    if matrix.ndim != 2:
        raise InputError(f"an assignment needs a matrix; got the shape {matrix.shape}")
    if matrix.semiring.traits.max_t:
        raise InputError(f"an assignment needs a semiring whose ⊗ is +; got {matrix.semiring}")
    is_tall = matrix.shape[0] > matrix.shape[1]
    parts = parts_of(matrix.T if is_tall else matrix)
    best = optimum_of(parts, Effort(timeout))
    return None if best is None else as_assignment(best, matrix, transposed=is_tall)


def as_assignment(best: Optimum, matrix: Array, *, transposed: bool = False) -> Assignment:
    """The public form of an optimum of the matrix, or of an optimum of its transpose."""
    rows, columns = best.rows[best.is_assigned], best.columns[best.is_assigned]
    if transposed:
        order = np.argsort(columns)
        rows, columns = columns[order], rows[order]
    value = Array(Parts.dense(weight_of(best), UNIT, parts_of(matrix).scale), matrix.semiring)
    return Assignment(value, rows.tolist(), columns.tolist())


def optimum_of(matrix: Parts, effort: Effort) -> Optimum | None:
    """An optimal assignment and the tight entries of a matrix with no more rows than columns, or None."""
    if matrix.repays_rounding:
        contenders = _contenders(matrix, effort)
        if contenders is None:
            return None
        if matrix.positions is not None or 2 * contenders.layers.size < matrix.layers.size:
            return assign_sparse(contenders, effort)
    if matrix.positions is not None:
        return assign_sparse(matrix, effort)
    best = assign(matrix, effort)
    if best is None:
        return None
    places = np.divmod(np.flatnonzero(best.tight), max(1, matrix.shape[1]))
    return Optimum(best.row_of, *places, matrix.moduli[places], matrix.layers[places], best.column_price)


def _contenders(matrix: Parts, effort: Effort) -> Parts | None:
    """A sparse part of a matrix with long moduli that has all its optimal assignments, or None if it has none.

    Rounding down takes less than one unit a row from an assignment. So an entry whose gap in the rounded problem is
    as many units as there are rows is in no optimal one.
    """
    height, width = matrix.shape
    limit = MACHINE_LIMIT // (PRICE_HEADROOM * (width + 1))
    rounded = matrix.numerators.in_units(unit_for(matrix.bound, limit))
    best = optimum_of(replace(matrix, stored=rounded, scale=1, bound=limit), effort)
    if best is None:
        return None
    own_columns = best.columns[best.is_assigned]
    row_price = best.moduli[best.is_assigned] - best.column_price[own_columns]

    rows, columns = matrix.positions or (np.arange(height)[:, None], np.arange(width))
    gaps = row_price[rows] + best.column_price[columns] - rounded
    may_be_optimal = (gaps < height) & (matrix.layers != 0)
    kept = np.unravel_index(np.flatnonzero(may_be_optimal), gaps.shape)
    rows, columns = kept if matrix.positions is None else (rows[kept], columns[kept])
    if height == width:
        # Another assignment differs from this one by cycles of exchanges.
        on_cycle = Arcs(height, rows.astype(np.int32), best.row_of[columns].astype(np.int32)).inner
        rows, columns = rows[on_cycle], columns[on_cycle]
        kept = tuple(axis[on_cycle] for axis in kept)
    return replace(matrix, stored=matrix.numerators[kept].array, layers=matrix.layers[kept], positions=(rows, columns))


def weight_of(best: Optimum) -> Moduli:
    """The sum of the assigned numerators as a scalar, formed in Python's numbers, which cannot overflow."""
    return objects([sum(best.moduli[best.is_assigned].tolist())]).reshape(())
