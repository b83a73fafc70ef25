"""Matrix products in the max-T semirings, from the formula of their algebra."""

from __future__ import annotations

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from tropsolve.arrays.moduli import canonical
from tropsolve.arrays.parts import Parts, align
from tropsolve.arrays.products.terms import terms_of
from tropsolve.arrays.ranges import as_stored, numbers_in
from tropsolve.arrays.sums import sum_by_group
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Moduli
from tropsolve.runtime.pool import for_each, row_blocks
from tropsolve.semirings.algebras.algebra import Algebra
from tropsolve.semirings.numerators import fits_one_word
from tropsolve.semirings.rationals import Rationals
from tropsolve.semirings.semiring import Semiring

RANK_TERMS = 2**19  # at once, so that they stay in the cache
MACHINE_TERMS = 2**16
BIG_NUMBER_TERMS = 2**15  # fewer, so that the time limit is still heard
GRID_POINTS = 2**30  # so that the product of two is a machine integer

Tile = tuple[slice, slice]


def max_t_product(left: Parts, right: Parts, semiring: Semiring, effort: Effort) -> Parts:
    """The product of dense matrices that are not empty."""
    if semiring.algebra.is_minimum:
        return _by_ranks(left, right, effort)
    return _by_formula(left, right, semiring, effort)


def _for_each_tile(fill: Callable[[Tile], None], left: Parts, right: Parts, terms: int, effort: Effort) -> None:
    """Cut the result into tiles of about so many terms, and fill each."""
    rows, inner = left.shape
    columns = right.shape[1]
    strips = row_blocks(columns, inner, terms)
    bands = row_blocks(rows, inner * columns, terms)
    for_each(fill, [(down, across) for across in strips for down in bands], effort)


def _by_ranks(left: Parts, right: Parts, effort: Effort) -> Parts:
    """The max-min product. Only the order matters, so each number is replaced by its rank, and the zero by 0."""
    left, right = align(left, right)
    numerators = np.concatenate([left.moduli.reshape(-1), right.moduli.reshape(-1)])
    layers = np.concatenate([left.layers.reshape(-1), right.layers.reshape(-1)])
    distinct, places = np.unique(numerators, return_inverse=True)
    ranks = np.where(layers, places + 1, 0).astype(np.min_scalar_type(len(distinct)))
    rows = ranks[: left.layers.size].reshape(left.shape)
    columns = ranks[left.layers.size :].reshape(right.shape).T.copy()
    greatest = np.empty((len(rows), len(columns)), ranks.dtype)

    def fill(tile: Tile) -> None:
        down, across = tile
        greatest[tile] = np.minimum(rows[down, None], columns[None, across]).max(axis=2)

    _for_each_tile(fill, left, right, RANK_TERMS, effort)
    return Parts.dense(distinct[greatest.astype(np.intp) - 1], greatest != 0, left.scale)


def _by_formula(left: Parts, right: Parts, semiring: Semiring, effort: Effort) -> Parts:
    """The product by the algebra's formula, in machine integers if the terms fit them."""
    algebra = semiring.algebra
    rows = numbers_in(left, algebra)
    columns = numbers_in(right.transposed(), algebra)

    # The type and the scale of the terms depend on those of the factors alone, so one term tells them.
    sample, scale = algebra.product(rows[:1, :1], columns[:1, :1]).as_moduli()
    if not fits_one_word(sample):
        return _by_contenders(left, right, scale, semiring, effort)
    greatest = np.empty((left.shape[0], right.shape[1]), np.int64)

    def fill(tile: Tile) -> None:
        greatest[tile] = _numerators_of_terms(rows, columns, tile, algebra).max(axis=2)

    _for_each_tile(fill, left, right, MACHINE_TERMS, effort)
    sums = Parts.dense(greatest, semiring.layer_arithmetic.units(greatest.shape), scale)
    return Parts.dense(*as_stored(numbers_in(sums, algebra), sums.layers != 0, algebra))


def _numerators_of_terms(rows: Rationals, columns: Rationals, tile: Tile, algebra: Algebra) -> Moduli:
    """The numerators of a tile's terms, with that of A_ik ⊗ B_kj at [i, j, k]."""
    down, across = tile
    numerators, _ = algebra.product(rows[down, None], columns[None, across]).as_moduli()
    return numerators


def _by_contenders(left: Parts, right: Parts, scale: int, semiring: Semiring, effort: Effort) -> Parts:
    """The product of big numbers, whose terms have this scale. Only the terms that may be greatest are worked out.

    Since ⊗ is monotone, the entries rounded down and up to a coarse grid bound each term in machine integers.
    """
    algebra = semiring.algebra
    largest = max(Fraction(parts.bound, parts.scale) for parts in (left, right))
    grid = max(1, GRID_POINTS // max(1, math.ceil(largest)))
    low_rows, high_rows = _between_grid_points(left, grid, algebra)
    low_columns, high_columns = _between_grid_points(right.transposed(), grid, algebra)
    effort.check()
    moduli = np.zeros((left.shape[0], right.shape[1]), object)
    layers = semiring.layer_arithmetic.zeros(moduli.shape)

    def fill(tile: Tile) -> None:
        down, across = tile
        at_least = _numerators_of_terms(low_rows, low_columns, tile, algebra).max(axis=2, keepdims=True)
        at_most = _numerators_of_terms(high_rows, high_columns, tile, algebra)
        present = left.layers[down, None] & right.layers.T[None, across]
        i, j, k = np.nonzero(present & (at_most >= at_least))
        on_left, on_right = (down.start + i, k), (k, across.start + j)
        terms, above_zero, _ = terms_of(left, on_left, right, on_right, semiring)

        kept = above_zero != 0
        height, width = layers[tile].shape
        groups = (i * width + j)[kept]
        greatest, totals = sum_by_group(groups, terms[kept], above_zero[kept], height * width, semiring)
        moduli[tile] = greatest.reshape(height, width)
        layers[tile] = totals.reshape(height, width)

    _for_each_tile(fill, left, right, BIG_NUMBER_TERMS, effort)
    return Parts.dense(moduli, layers, scale)


def _between_grid_points(parts: Parts, grid: int, algebra: Algebra) -> tuple[Rationals, Rationals]:
    """The entries rounded down and up to multiples of 1 / grid."""
    numerators, scale = numbers_in(parts, algebra).as_moduli()
    stretched = numerators.astype(object) * grid
    below, _, bound_below = canonical(stretched // scale, 1)
    above, _, bound_above = canonical(-(-stretched // scale), 1)
    return Rationals.scaled(below, grid, bound_below), Rationals.scaled(above, grid, bound_above)
