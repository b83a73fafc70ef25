"""The sum ⊕ and the product ⊗ of the entries of stored parts: of all, or of those along one axis."""

from __future__ import annotations

import functools
import math

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.arrays.ranges import as_stored, unit_of
from tropsolve.arrays.sums import sum_by_group
from tropsolve.errors import InputError, OutOfRangeError
from tropsolve.runtime.ndarrays import Flags, Indices, Layers, Moduli
from tropsolve.semirings.numerators import holding
from tropsolve.semirings.rationals import Rationals
from tropsolve.semirings.semiring import Semiring


def remaining_axis(axis: object, ndim: int, out: object) -> int | None:
    """The axis that is left after a reduction along `axis`, or None if the result is a scalar."""
    if out is not None:
        raise InputError("an array is immutable, so there can be no out; use the result")
    if axis is None:
        return None
    if not isinstance(axis, int | np.integer) or isinstance(axis, bool) or not -ndim <= axis < ndim:
        raise OutOfRangeError(f"axis must be None, or one of the {ndim} axes counted from 0; got {axis!r}")
    if ndim == 1:
        return None
    return 1 - int(axis) % 2


def total(parts: Parts, remaining: int | None, semiring: Semiring) -> Parts:
    """The sum for each index of the remaining axis."""
    shape = () if remaining is None else (parts.shape[remaining],)
    lines, moduli, layers = _entries_by_line(parts, remaining)
    greatest, totals = sum_by_group(lines, moduli, layers, math.prod(shape), semiring)
    return Parts.dense(greatest, totals, parts.scale).reshaped(shape)


def product(parts: Parts, remaining: int | None, semiring: Semiring) -> Parts:
    """The product for each index of the remaining axis, with the factors in the order of their indices."""
    shape = () if remaining is None else (parts.shape[remaining],)
    count = math.prod(shape)
    length = math.prod(size for axis, size in enumerate(parts.shape) if axis != remaining)
    lines, moduli, layers = _entries_by_line(parts, remaining)

    # One ε makes a product ε, so only the full lines matter. They become the rows of a table.
    is_full = np.bincount(lines, minlength=count) == length
    kept = np.flatnonzero(is_full[lines])
    kept = kept[np.argsort(lines[kept], kind="stable")]
    table_shape = (int(is_full.sum()), length)
    if semiring.traits.max_t:
        table = Rationals.scaled(moduli[kept].reshape(table_shape), parts.scale, parts.bound)
        return _max_t_products(table, is_full, semiring).reshaped(shape)
    factors = holding(moduli[kept], parts.bound * length).reshape(table_shape)

    sums = np.zeros(count, factors.dtype)
    products = semiring.layer_arithmetic.zeros(count)
    if is_full.any():
        sums[is_full] = factors.sum(axis=1)
        products[is_full] = semiring.layer_arithmetic.row_products(layers[kept].reshape(table_shape))
    return Parts.dense(sums, products, parts.scale).reshaped(shape)


def _max_t_products(table: Rationals, is_full: Flags, semiring: Semiring) -> Parts:
    """The products of the table's rows in the full lines, and the zero in the others."""
    height, length = table.shape
    if not height:
        return Parts.dense(np.zeros(len(is_full), np.int64), is_full)
    if not length:
        table = Rationals.constant(unit_of(semiring, "an empty product")).broadcast_to((height, 1))
    # Each round multiplies the first half of the columns by the second. An odd one out is set aside.
    set_aside = []
    while (width := table.shape[1]) > 1:
        half = width // 2
        if width % 2:
            set_aside.append(table[:, -1])
        table = semiring.algebra.product(table[:, :half], table[:, half : 2 * half])
    products = functools.reduce(semiring.algebra.product, set_aside, table[:, 0])
    row_of_line = np.cumsum(is_full) - 1
    return Parts.dense(*as_stored(products[row_of_line], is_full, semiring.algebra))


def _entries_by_line(parts: Parts, remaining: int | None) -> tuple[Indices, Moduli, Layers]:
    """The entries other than ε, row by row: the index of the result that each goes into, its modulus and its layer."""
    if remaining is None:
        present = parts.layers != 0
        return np.zeros(np.count_nonzero(present), np.intp), parts.moduli[present], parts.layers[present]
    rows, columns, moduli, layers = parts.entries()
    lines = rows if remaining == 0 else columns
    return lines, moduli, layers
