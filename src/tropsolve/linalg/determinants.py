"""Determinants, adjugates and Cramer's rule, wherever T is the Booleans, the symmetrized Booleans or N₂."""

from __future__ import annotations

from typing import Any

import numpy as np

from tropsolve.arrays.array import Array, as_array, parts_of, square_size
from tropsolve.arrays.creation import concatenate, from_parts, zeros
from tropsolve.arrays.labels import square_order, with_rows_as_columns
from tropsolve.arrays.parts import Parts
from tropsolve.arrays.sides import as_sides, in_square_order
from tropsolve.errors import InputError, NoAnswerError
from tropsolve.graphs.assignment import Assignment, Optimum, assign
from tropsolve.linalg import assignments
from tropsolve.linalg.assignments import optimum_of, weight_of
from tropsolve.linalg.closure import star
from tropsolve.linalg.determinant_layer import determinant_layer, is_odd
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.punctual import punctual
from tropsolve.runtime.time_limit import Timeout
from tropsolve.semirings.numerators import negated
from tropsolve.semirings.semiring import Semiring
from tropsolve.solving.system import BALANCES, SURPASSES


@punctual
def det(A: Any, *, timeout: Timeout = None) -> Array:
    """The determinant: signed where the semiring has signs, and otherwise the permanent.

    In max-plus and min-plus it is the weight of an optimal assignment. It is a ghost if two such assignments tie, and
    balanced if two of opposite signs do.

    Args:
        A: A square matrix over a built-in semiring, or over tables of the same kind as one, such as N2.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        A scalar, which is ε if every permutation meets an ε.

    Raises:
        InputError: If A is not square, or its semiring is of another kind.
        OutOfTimeError: If the time limit passes.

    Cost:
        O(n³), or O(nm log n) for m stored entries. A sign also takes a search for an even cycle among the ties,
        which is exponential at worst.

    Source:
        The sum of sgn(σ) ⊗ A[1, σ(1)] ⊗ … ⊗ A[n, σ(n)] over all permutations σ, found by shortest augmenting paths.

    Examples:
        >>> import tropsolve as ts
        >>> ts.det(ts.array("1 3; 4 2", "symmetrized")).tokens(), ts.det("1 3; 0 2o").tokens()
        ('~7', '3o')
    """
    return _determinant(_square(with_rows_as_columns(as_array(A))), Effort(timeout))


@punctual
def det_and_assignment(A: Array, *, timeout: Timeout = None) -> tuple[Array, assignments.Assignment | None]:
    """The results of `det(A)` and of `assignment(A)`, for which the assignment problem is solved only once."""
    matrix = _square(A)
    effort = Effort(timeout)
    best = optimum_of(parts_of(matrix), effort)
    determinant = _determinant_at(best, matrix, effort)
    # `det` puts the rows in the order of the columns' labels, which changes no more than the sign.
    order = square_order(A)
    if order is not None and matrix.semiring.traits.signed and is_odd(np.array(order)):
        determinant = -determinant
    return determinant, None if best is None else assignments.as_assignment(best, matrix)


@punctual
def adjugate(A: Any, *, timeout: Timeout = None) -> Array:
    """The transposed matrix of cofactors.

    Args:
        A: A square matrix, as for `det`.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        A matrix whose rows have the labels of A's columns, and whose columns have those of A's rows.

    Raises:
        InputError: If A is not square, or its semiring has no determinants.
        OutOfTimeError: If the time limit passes.

    Cost:
        n² determinants; in max-plus and min-plus with a determinant other than ε, one determinant and one star.

    Source:
        The entry (j, i) is the determinant of A without row i and column j. Where the semiring has signs, it is
        negated if i + j is odd.

    Examples:
        >>> import tropsolve as ts
        >>> ts.adjugate(ts.array("1 3; 4 2", "symmetrized")).tokens()
        [['2', '~3'], ['~4', '1']]
    """
    labelled = with_rows_as_columns(as_array(A))
    return _adjugate(_dense_square(labelled), Effort(timeout)).with_labels(*labelled.labels[::-1])


def _adjugate(matrix: Array, effort: Effort) -> Array:
    size = len(matrix)
    if matrix.semiring.traits.plain and size > 0:
        best = assign(parts_of(matrix), effort)
        if best is not None:
            return _adjugate_by_paths(matrix, best, effort)
    minors = [_minor(matrix, i, j, effort) for j, i in np.ndindex(size, size)]
    unsigned = _vector(minors, matrix.semiring).reshape(size, size)
    if matrix.semiring.traits.signed:
        return _with_alternating_signs(unsigned)
    return unsigned


@punctual
def cramer(A: Any, b: Any, *, timeout: Timeout = None) -> Array:
    """The vector adj(A) ⊗ b / det(A).

    A ⊗ x balances b in the symmetrized semiring and ghost-surpasses it in the supertropical one. It need not equal b.

    Args:
        A: A square matrix, as for `det`.
        b: A vector, or a single column, with an entry for each row.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        The vector x, with the labels of A's columns.

    Raises:
        InputError: If the shapes do not fit, or the semiring has no determinants.
        NoAnswerError: If the determinant is ε, balanced or ghost.
        OutOfTimeError: If the time limit passes.

    Cost:
        n + 1 determinants.

    Source:
        Cramer's rule: x_j is the determinant of A with b in place of column j, divided by that of A.

    Examples:
        >>> import tropsolve as ts
        >>> ts.cramer(ts.array("2 3; 1 4", "supertropical"), "8 7").tokens()
        ['6', '3o']
    """
    labelled, right = as_sides(A, b)
    effort = Effort(timeout)
    size = square_size(labelled, "a determinant")
    if right.shape not in ((size,), (size, 1)):
        raise InputError(f"A has {size} rows and b has the shape {right.shape}; give one entry of b for each row")
    labelled, right = in_square_order(labelled, right)
    matrix = _dense_square(labelled)

    determinant = _determinant(matrix, effort)
    if int(determinant.layers) in (0, matrix.semiring.traits.absorbing):
        relation = SURPASSES if matrix.semiring.traits.ghostly else BALANCES
        raise NoAnswerError(
            f"the determinant is {determinant}, which has no inverse, so Cramer's rule does not apply; "
            f'use solve, which for the weaker relation takes relation="{relation}" or --relation {relation}'
        )

    augmented = concatenate([matrix, right.reshape(size, 1)], axis=1)
    numerators = []
    for j in range(size):
        columns = list(range(size))
        columns[j] = size  # b in place of column j
        numerators.append(_determinant(augmented[:, columns], effort))
    x = _inverse(determinant) * _vector(numerators, matrix.semiring)
    return x.with_labels(labelled.labels[1])


def _dense_square(matrix: Array) -> Array:
    return Array(parts_of(_square(matrix)).to_dense(), matrix.semiring)


def _square(matrix: Array) -> Array:
    """The matrix without labels, if it has a determinant."""
    square_size(matrix, "a determinant")
    if not matrix.semiring.traits.has_cover_theory:
        raise InputError(
            "determinants are defined for the four built-in semirings and for tables of the same kind, "
            f"not for {matrix.semiring}"
        )
    return Array(parts_of(matrix), matrix.semiring)


def _determinant(matrix: Array, effort: Effort) -> Array:
    return _determinant_at(optimum_of(parts_of(matrix), effort), matrix, effort)


def _determinant_at(best: Optimum | None, matrix: Array, effort: Effort) -> Array:
    """The determinant of a matrix with this optimum. None stands for no assignment at all."""
    if best is None:
        return zeros((), matrix.semiring)
    layer = determinant_layer(best, matrix.semiring, effort)
    return Array(Parts.dense(weight_of(best), layer, parts_of(matrix).scale), matrix.semiring)


def _minor(matrix: Array, row: int, column: int, effort: Effort) -> Array:
    """The determinant of the matrix without this row and this column."""
    indices = np.arange(len(matrix))
    return _determinant(matrix[indices != row, indices != column], effort)


def _with_alternating_signs(matrix: Array) -> Array:
    """The matrix with ⊖ on each entry (i, j) for which i + j is odd."""
    semiring = matrix.semiring
    parts = parts_of(matrix)
    i, j = np.indices(matrix.shape)
    layers = np.where((i + j) % 2 == 1, (-matrix).layers, parts.layers)
    return Array(Parts.dense(parts.moduli, layers, parts.scale), semiring)


def _adjugate_by_paths(matrix: Array, best: Assignment, effort: Effort) -> Array:
    """The adjugate in a plain semiring. With the optimum on the diagonal D, it is det(A) ⊗ (D⁻¹ ⊗ A)* ⊗ D⁻¹.

    The star exists because a cycle of D⁻¹ ⊗ A that beat 0 would improve the optimum.
    """
    size = len(matrix)
    permuted = matrix[best.row_of]
    opposite_moduli = np.zeros((size, size), object)
    np.fill_diagonal(opposite_moduli, -np.diagonal(permuted.moduli))
    inverse_diagonal = from_parts(opposite_moduli, np.eye(size, dtype=bool), matrix.semiring)

    best_paths = star(inverse_diagonal @ permuted, timeout=effort.limit)
    quotient = best_paths @ inverse_diagonal
    unpermuted = quotient[:, np.argsort(best.row_of)]  # a row of A is a column of its adjugate
    return _determinant(matrix, effort) * unpermuted


def _inverse(element: Array) -> Array:
    """The inverse of a scalar whose layer is 1 or ⊖1, each of which is its own inverse."""
    return from_parts(negated(element.moduli), element.layers, element.semiring)


def _vector(scalars: list[Array], semiring: Semiring) -> Array:
    if not scalars:
        return zeros(0, semiring)
    return concatenate([scalar.reshape(1) for scalar in scalars])
