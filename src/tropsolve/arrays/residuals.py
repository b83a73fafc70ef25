"""Residuals of stored parts: the greatest X with A ⊗ X ≤ B, in the order of ⊕."""

from __future__ import annotations

import numpy as np

from tropsolve.arrays.parts import Parts, check_dense_size
from tropsolve.arrays.products.choice import matrix_product
from tropsolve.arrays.products.terms import scalar_multiple
from tropsolve.arrays.ranges import as_stored, numbers_in
from tropsolve.errors import NoAnswerError
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags
from tropsolve.runtime.pool import row_blocks
from tropsolve.semirings.algebras.algebra import Algebra
from tropsolve.semirings.numerators import negated
from tropsolve.semirings.rationals import Rationals
from tropsolve.semirings.semiring import Semiring

TERMS_AT_ONCE = 2**15


def residual(matrix: Parts, target: Parts, semiring: Semiring, effort: Effort) -> tuple[Parts, Flags]:
    """The greatest X as dense parts, and which of its entries nothing bounds. Those hold the zero."""
    check_dense_size((matrix.shape[1], target.shape[1]))
    if semiring.traits.max_t:
        return _by_formula(matrix.transposed().to_dense(), target.to_dense(), semiring.algebra, effort)
    return _by_products(matrix.transposed(), target.to_dense(), semiring, effort)


def quotient(array: Parts, divisor: Parts, semiring: Semiring) -> Parts:
    """The greatest x with divisor ⊗ x ≤ b, for each entry b of the array."""
    if not divisor.layers:
        raise NoAnswerError(f"cannot divide by the zero of {semiring}")
    if semiring.traits.plain:
        return scalar_multiple(_opposite(divisor), array, semiring, scalar_first=True)
    matrix, target = divisor.reshaped((1, 1)), array.reshaped((1, -1))
    row, unbounded = residual(matrix, target, semiring, Effort())
    if unbounded.any():
        raise NoAnswerError(f"the quotient is unbounded, since the range of {semiring} has no top")
    return row.reshaped(array.shape)


def _opposite(parts: Parts) -> Parts:
    return parts.with_entries(negated(parts.stored), parts.layers, parts.scale)


def _by_products(transposed: Parts, target: Parts, semiring: Semiring, effort: Effort) -> tuple[Parts, Flags]:
    """The residual in a plain T. The least B_ik − A_ij is minus the greatest A_ij − B_ik, which a product finds."""
    excess = matrix_product(transposed, _opposite(target), semiring, effort).to_dense()
    forced = np.zeros(excess.shape, bool)
    if not target.layers.all():  # an entry of A that meets an ε of B leaves only ε
        gaps = Parts.dense(np.zeros(target.shape, np.int64), target.layers == 0)
        forced = matrix_product(transposed, gaps, semiring, effort).to_dense().layers != 0
    limited = excess.layers != 0
    return Parts.dense(negated(excess.stored), limited & ~forced, excess.scale), ~limited & ~forced


def _by_formula(transposed: Parts, target: Parts, algebra: Algebra, effort: Effort) -> tuple[Parts, Flags]:
    """The residual in a max-T semiring, where each row of A and B in turn lowers the bounds on all of X."""
    height, inner = transposed.shape
    width = target.shape[1]
    entries, limits = numbers_in(transposed, algebra), numbers_in(target, algebra)
    is_epsilon = (target.layers == 0) & (algebra.zero is None)
    bounded = np.full((height, width), algebra.top is not None)
    forced = np.zeros((height, width), bool)
    bands = [Rationals.of([])]
    for band in row_blocks(height, width, TERMS_AT_ONCE):
        shape = bounded[band].shape
        least = Rationals.constant(algebra.top or 0).broadcast_to(shape)
        for i in range(inner):
            effort.check()
            present = transposed.layers[band, i, None] != 0
            values, exists = algebra.residual(entries[band, i, None], limits[None, i])
            limiting = present & exists & ~is_epsilon[i]
            is_lower = ~bounded[band] | (values < least)
            least = values.where(limiting & is_lower, least)
            bounded[band] |= limiting
            forced[band] |= present & is_epsilon[i]
        bands.append(least[np.ones(shape, bool)])
    stored = as_stored(Rationals.joined(bands), (bounded & ~forced).reshape(-1), algebra)
    return Parts.dense(*stored).reshaped((height, width)), ~bounded & ~forced
