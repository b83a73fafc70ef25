"""Inverses of scalars and of monomial matrices, and roots of scalars, on stored parts."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from tropsolve.arrays.labels import Labels
from tropsolve.arrays.moduli import value_of
from tropsolve.arrays.parts import Parts
from tropsolve.arrays.ranges import Stored, as_stored, numbers_in, outside_range, token_of, unit_of
from tropsolve.errors import NoAnswerError
from tropsolve.semirings.numerals import format_integer
from tropsolve.semirings.rationals import Rationals
from tropsolve.semirings.semiring import Semiring


def scalar_inverse(scalar: Parts, semiring: Semiring) -> Parts:
    return Parts.dense(*_inverses(scalar, semiring, lambda _: ""))


def monomial_inverse(matrix: Parts, semiring: Semiring, row_names: Labels) -> Parts:
    """The inverse of a square matrix with one entry other than the zero in each row and column. No other has one."""

    def name(row: int) -> str:
        return f"row {row_names[row]!r}" if row_names else f"row {row + 1}"

    sparse = matrix.to_sparse()
    rows, columns, _, _ = sparse.entries()
    fault = "only a monomial matrix has an inverse, and"
    counts = np.bincount(rows, minlength=matrix.shape[0])
    for row in np.flatnonzero(counts != 1)[:1]:
        raise NoAnswerError(f"{fault} {name(row)} has {counts[row]} entries other than the zero, not one")

    # From here on, the stored entry with the index i is that of row i.
    _, first_rows, column_of_row = np.unique(columns, return_index=True, return_inverse=True)
    earlier = first_rows[column_of_row]
    for row in np.flatnonzero(earlier != rows)[:1]:
        raise NoAnswerError(f"{fault} {name(row)} has its entry in the same column as {name(earlier[row])}")

    inverse = Parts.sparse(matrix.shape, columns, rows, *_inverses(sparse, semiring, lambda row: f"{name(row)}: "))
    return inverse.to_dense() if matrix.positions is None else inverse


def _inverses(parts: Parts, semiring: Semiring, place: Callable[[int], str]) -> Stored:
    """The inverse of each stored entry a. If any x has a ⊗ x = 1, the least x with a ⊗ x ≥ 1 does."""
    algebra = semiring.algebra
    unit = Rationals.constant(unit_of(semiring, "an inverse"))
    values, exists = algebra.threshold(numbers_in(parts, algebra), unit)
    invertible = (parts.layers != 0) & exists & ~outside_range(values, algebra)
    if not invertible.all():
        first = int(np.argmin(invertible))
        raise NoAnswerError(f"{place(first)}{_token(parts, first, semiring)} has no inverse in {semiring}")
    return as_stored(values, invertible, algebra)


def scalar_root(scalar: Parts, degree: int, semiring: Semiring) -> Parts:
    """The x whose power of this degree is the scalar. The root of the zero is the zero."""
    if degree == 1 or not scalar.layers:
        return scalar
    root = semiring.algebra.root(value_of(scalar.moduli, scalar.scale), degree)
    if root is None:
        raise NoAnswerError(
            f"{_token(scalar, 0, semiring)} has no rational root of degree {format_integer(degree)[:40]} in "
            f"{semiring}, and nothing is rounded"
        )
    return Parts.dense(root.numerator, 1, root.denominator)


def _token(parts: Parts, index: int, semiring: Semiring) -> str:
    modulus = value_of(parts.moduli.flat[index], parts.scale) * semiring.orientation
    return token_of(modulus, parts.layers.item(index), semiring)[:40]
