"""The eigenproblem A ⊗ v = λ ⊗ v in max-plus and min-plus."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from tropsolve.arrays.array import Array, as_array
from tropsolve.arrays.creation import from_parts, scalar
from tropsolve.errors import NoAnswerError
from tropsolve.linalg.closure import relax
from tropsolve.linalg.cycle_means import CriticalPart, critical_parts, plain_size
from tropsolve.runtime.effort import Effort


def _analysed(A: Any, effort: Effort) -> tuple[Array, list[CriticalPart]]:
    matrix = as_array(A)
    plain_size(matrix, "the eigenproblem")
    return matrix, critical_parts(matrix, effort)


def _value(matrix: Array, part: CriticalPart | None) -> Array:
    return scalar(None if part is None else part.mean * matrix.semiring.orientation, matrix.semiring)


def eigenvalue(A: Any, *, timeout: float | None = None) -> Array:
    """The maximum cycle mean (in min-plus, the minimum) as an exact scalar; ε if there is no cycle.

    Examples:
        >>> value = eigenvalue("eps 1 eps; eps eps 0; 0 eps eps")
        >>> value.tokens(), value.item()
        ('1/3', Fraction(1, 3))
    """
    matrix, parts = _analysed(A, Effort(timeout))
    return _value(matrix, parts[0] if parts else None)


def critical_cycle(A: Any, *, timeout: float | None = None) -> list[int]:
    """The nodes of a cycle whose mean is the eigenvalue, each with an entry A[node, next]; empty without a cycle."""
    _, parts = _analysed(A, Effort(timeout))
    return parts[0].cycles[0] if parts else []


def eigenvalues(A: Any, *, timeout: float | None = None) -> list[Array]:
    """Every λ that has an eigenvector, starting with `eigenvalue(A)`. A reducible matrix can have several."""
    effort = Effort(timeout)
    matrix, parts = _analysed(A, effort)
    values = [*dict.fromkeys(_value(matrix, part) for part in parts), _value(matrix, None)]
    return [value for value in values if next(_basis(matrix, parts, value, effort), None) is not None]


def eigenvectors(A: Any, value: Any = None, *, timeout: float | None = None) -> list[Array]:
    """A basis of the eigenvectors for `eigenvalue(A)`, or for another `value` among `eigenvalues(A)`.

    Examples:
        >>> [v.tokens() for v in eigenvectors("3 7; 2 4")]
        [['0', '-2.5']]
    """
    effort = Effort(timeout)
    matrix, parts = _analysed(A, effort)
    chosen = _value(matrix, parts[0] if parts else None) if value is None else scalar(value, matrix.semiring)
    basis = list(_basis(matrix, parts, chosen, effort))
    if not basis and len(matrix):
        raise NoAnswerError(f"{chosen} is not an eigenvalue of this matrix; eigenvalues(A) lists them")
    return basis


def _basis(matrix: Array, parts: list[CriticalPart], value: Array, effort: Effort) -> Iterator[Array]:
    """The best paths to one node of each critical group, which exist unless a greater cycle leads there."""
    size, mean = len(matrix), value.item()

    def unit(node: int) -> Array:
        return from_parts(np.zeros(size, int), np.arange(size) == node, matrix.semiring).with_labels(matrix.labels[0])

    if mean is None:
        yield from map(unit, np.setdiff1d(np.arange(size), matrix._parts.entries()[1]).tolist())
        return
    centred = matrix * -mean
    for cycle in (cycle for part in parts if _value(matrix, part) == value for cycle in part.cycles):
        vector, settled = relax(centred, unit(min(cycle)), effort)
        if settled:
            yield vector
