"""The storage behind an array, dense or sparse."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from tropsolve.arrays.moduli import MACHINE_LIMIT, canonical, holding, times
from tropsolve.arrays.two_words import BASE, FEWEST_ENTRIES, TWO_WORD_LIMIT, TwoWords, is_decimal
from tropsolve.errors import InputError
from tropsolve.runtime.ndarrays import TABLE_CODE, Indices, Layers, Moduli
from tropsolve.semirings.numerals import Exact

MOST_DENSE_ENTRIES = 500_000_000
MOST_NEEDLESS_ENTRIES = 2**14


@dataclass(frozen=True)
class Parts:
    """Moduli and layers side by side. Where the layer is 0 the modulus is 0 and means nothing.

    Dense parts have the array's own shape. Sparse parts are vectors of the non-zero entries, whose (row, column)
    `positions` run in row-major order.

    Attributes:
        stored: Numerators, negated in min-plus. Two words become Python's integers only when `moduli` is read.
        layers: Layer codes.
        scale: The common denominator of the moduli.
        bound: No numerator exceeds this in size.
        shape: That of the array.
        positions: The rows and the columns of sparse parts, and None for dense ones.
    """

    stored: Moduli | TwoWords
    layers: Layers
    scale: int
    bound: int
    shape: tuple[int, ...]
    positions: tuple[Indices, Indices] | None = None

    @property
    def moduli(self) -> Moduli:
        return self.stored.objects if isinstance(self.stored, TwoWords) else self.stored

    @property
    def is_long(self) -> bool:
        """Whether the numerators are not int64."""
        return isinstance(self.stored, TwoWords) or self.stored.dtype == object

    def moduli_at(self, key: Any) -> Moduli:
        """`moduli[key]`, without the work for the others."""
        chosen = self.stored[key]
        return chosen.objects if isinstance(chosen, TwoWords) else chosen

    def in_two_words(self) -> TwoWords | None:
        """The numerators, if they fit."""
        if isinstance(self.stored, TwoWords):
            return self.stored
        has_fractions = self.is_long and Fraction in set(map(type, self.stored.flat))
        return None if has_fractions or self.bound >= TWO_WORD_LIMIT else TwoWords.of(self.stored)

    def in_units(self, unit: Exact) -> Moduli:
        """The leading digits of the numerators: rounded down to a unit from `unit_for`, as int64."""
        if isinstance(self.stored, TwoWords) and isinstance(unit, int):
            return self.stored.in_units(unit)
        return np.asarray(self.moduli // unit, np.int64)

    @staticmethod
    def dense(moduli: Any, layers: Any, scale: int = 1) -> Parts:
        """Canonical dense parts, which take ownership of the arrays. The layers may be flags, or a lone 0 or 1."""
        layers = np.asarray(layers, TABLE_CODE if type(layers) is int else None, order="C")
        if layers.dtype == bool:
            layers = layers.astype(TABLE_CODE)
        if isinstance(moduli, TwoWords):
            return _of_two_words(moduli, layers, scale)
        dtype = object if isinstance(moduli, int) else None  # NumPy would give a lone integer a type that may overflow
        moduli = np.asarray(moduli, dtype, order="C")
        if not layers.all():
            moduli = np.where(layers, moduli, np.zeros((), moduli.dtype))
        moduli, scale, bound = canonical(moduli, scale)
        moduli.flags.writeable = layers.flags.writeable = False
        return Parts(moduli, layers, scale, bound, layers.shape)

    @staticmethod
    def sparse(
        shape: tuple[int, ...], rows: Indices, columns: Indices, moduli: Moduli | TwoWords, layers: Layers, scale: int
    ) -> Parts:
        """Take ownership of entries at distinct positions, in any order."""
        if not layers.all():
            present = layers != 0
            rows, columns, moduli, layers = rows[present], columns[present], moduli[present], layers[present]
        if not _in_row_major_order(rows, columns):
            order = np.argsort(rows.astype(np.int64) * shape[1] + columns, kind="stable")
            rows, columns, moduli, layers = rows[order], columns[order], moduli[order], layers[order]
        flat = Parts.dense(moduli, layers, scale)
        positions = np.ascontiguousarray(rows, np.int32), np.ascontiguousarray(columns, np.int32)
        return Parts(flat.stored, flat.layers, flat.scale, flat.bound, shape, positions)

    @staticmethod
    def zeros(shape: tuple[int, ...]) -> Parts:
        """Dense parts that are ε everywhere."""
        return Parts.dense(np.zeros(shape, np.int64), np.zeros(shape, TABLE_CODE))

    @staticmethod
    def sparse_zeros(shape: tuple[int, ...]) -> Parts:
        """A matrix that is ε everywhere, and takes no memory."""
        nowhere = np.zeros(0, np.int64)
        return Parts.sparse(shape, nowhere, nowhere, nowhere, np.zeros(0, TABLE_CODE), 1)

    def with_layer_type(self, dtype: np.dtype[Any]) -> Parts:
        """The same entries, with their layer codes in another NumPy type."""
        layers = self.layers.astype(dtype)
        layers.flags.writeable = False
        return replace(self, layers=layers)

    def with_entries(self, moduli: Any, layers: Any, scale: int) -> Parts:
        """Other values in the same places."""
        if self.positions is None:
            return Parts.dense(moduli, layers, scale)
        return Parts.sparse(self.shape, *self.positions, moduli, layers, scale)

    def to_dense(self) -> Parts:
        if self.positions is None:
            return self
        check_dense_size(self.shape)
        moduli = np.zeros(self.shape, self.moduli.dtype)
        layers = np.zeros(self.shape, self.layers.dtype)
        moduli[self.positions] = self.moduli
        layers[self.positions] = self.layers
        return Parts.dense(moduli, layers, self.scale)

    def to_sparse(self) -> Parts:
        if self.positions is not None:
            return self
        rows, columns = np.nonzero(self.layers)
        moduli = self.stored[rows, columns]
        layers = self.layers[rows, columns]
        return Parts.sparse(self.shape, rows, columns, moduli, layers, self.scale)

    def entries(self) -> tuple[Indices, Indices, Moduli, Layers]:
        """The rows, columns, moduli and layers of a matrix's non-zero entries."""
        sparse = self.to_sparse()
        assert sparse.positions is not None
        return *sparse.positions, sparse.moduli, sparse.layers

    def reshaped(self, shape: tuple[int, ...]) -> Parts:
        """The same entries, row by row. Any new shape makes them dense."""
        if shape == self.shape:
            return self
        dense = self.to_dense()
        layers = dense.layers.reshape(shape)
        return Parts(dense.stored.reshape(shape), layers, self.scale, self.bound, layers.shape)

    def transposed(self) -> Parts:
        if self.positions is None:
            return Parts.dense(self.stored.T, self.layers.T, self.scale)
        rows, columns = self.positions
        return Parts.sparse(self.shape[::-1], columns, rows, self.stored, self.layers, self.scale)

    def rescaled(self, scale: int) -> Parts:
        """The same values over a multiple of the scale."""
        factor = scale // self.scale
        if factor == 1:
            return self
        bound = self.bound * factor
        is_long = self.is_long or bound >= MACHINE_LIMIT
        fits_two_words = BASE % factor == 0 and bound < TWO_WORD_LIMIT
        if is_long and fits_two_words and isinstance(words := self.widened().stored, TwoWords):
            return Parts(words.times(factor), self.layers, scale, bound, self.shape, self.positions)
        # The bound may be far above every entry, and the type must hold it too.
        moduli = times(holding(self.moduli, bound), factor)
        return Parts(moduli, self.layers, scale, bound, self.shape, self.positions)

    def widened(self) -> Parts:
        """The same values as long moduli: in two words if they are many, and otherwise as Python's integers."""
        if self.is_long:
            return self
        stored = self.moduli.astype(object) if self.layers.size < FEWEST_ENTRIES else TwoWords.of(self.moduli)
        return Parts(stored, self.layers, self.scale, self.bound, self.shape, self.positions)


def _of_two_words(words: TwoWords, layers: Layers, scale: int) -> Parts:
    if layers.size < FEWEST_ENTRIES or not is_decimal(scale):
        return Parts.dense(words.objects, layers, scale)
    if not layers.all():
        words = words.where(layers != 0, TwoWords.of(np.zeros((), np.int64)))
    words, scale = words.contiguous().in_lowest_terms(scale)
    bound = words.magnitude()
    if bound < MACHINE_LIMIT:
        return Parts.dense(words.in_units(1), layers, scale)
    if bound >= TWO_WORD_LIMIT:
        return Parts.dense(words.objects, layers, scale)
    layers.flags.writeable = False
    return Parts(words, layers, scale, bound, layers.shape)


def unit_for(bound: int, limit: int) -> Exact:
    """A power of ten in which numbers up to the bound stay under the limit, but not far under it."""
    excess_bits = bound.bit_length() - limit.bit_length() + 2
    exponent = math.ceil(excess_bits * math.log10(2))
    unit: Exact = 10**exponent if exponent >= 0 else Fraction(1, 10**-exponent)
    return unit


def _in_row_major_order(rows: Indices, columns: Indices) -> bool:
    in_later_row = rows[1:] > rows[:-1]
    later_in_row = (rows[1:] == rows[:-1]) & (columns[1:] > columns[:-1])
    return bool((in_later_row | later_in_row).all())


def align(*operands: Parts) -> list[Parts]:
    """The operands over one scale and in one type, so that int64 never meets a big integer."""
    scale = math.lcm(*(parts.scale for parts in operands))
    aligned = [parts.rescaled(scale) for parts in operands]
    if any(parts.is_long for parts in aligned):
        return [parts.widened() for parts in aligned]
    return aligned


def check_dense_size(shape: tuple[int, ...]) -> None:
    """Refuse an array that would exhaust the memory, before it is allocated."""
    if math.prod(shape) > MOST_DENSE_ENTRIES:
        raise InputError(
            f"a dense array of shape {shape} is over the limit of {MOST_DENSE_ENTRIES:,} entries; "
            "keep it sparse, or take a slice"
        )


def check_sparse_shape(shape: tuple[int, ...]) -> None:
    """Refuse a matrix whose positions would not fit their type."""
    if max(shape) >= 2**31:
        raise InputError(f"a sparse matrix has fewer than 2^31 rows and columns; got the shape {shape}")


def is_best_sparse(shape: tuple[int, ...]) -> bool:
    """For a new matrix that is nearly all ε. A large one must not make a sparse operand dense."""
    return len(shape) == 2 and math.prod(shape) > MOST_NEEDLESS_ENTRIES
