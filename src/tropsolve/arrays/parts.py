"""The storage behind an array, dense or sparse."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from tropsolve.arrays.moduli import Numbers, canonical, times
from tropsolve.errors import InputError

MOST_DENSE_ENTRIES = 500_000_000


@dataclass(frozen=True)
class Parts:
    """Moduli and layers side by side. Where the layer is 0 the modulus is 0 and means nothing.

    Dense parts have the array's own shape. Sparse parts are vectors of the non-zero entries, whose (row, column)
    `positions` run in row-major order.
    """

    moduli: Numbers
    layers: Numbers
    scale: int
    bound: int
    shape: tuple[int, ...]
    positions: tuple[Numbers, Numbers] | None = None

    @staticmethod
    def dense(moduli: Any, layers: Any, scale: int = 1) -> Parts:
        """Take ownership of the arrays."""
        layers = np.asarray(layers, np.uint8, order="C")
        moduli = np.asarray(moduli, object if isinstance(moduli, int) else None, order="C")
        if not layers.all():
            moduli = np.where(layers, moduli, np.zeros((), moduli.dtype))
        moduli, scale, bound = canonical(moduli, scale)
        moduli.flags.writeable = layers.flags.writeable = False
        return Parts(moduli, layers, scale, bound, layers.shape)

    @staticmethod
    def sparse(
        shape: tuple[int, ...], rows: Numbers, columns: Numbers, moduli: Numbers, layers: Numbers, scale: int
    ) -> Parts:
        """Take ownership of entries at distinct positions, in any order."""
        if not layers.all():
            rows, columns, moduli, layers = (part[layers != 0] for part in (rows, columns, moduli, layers))
        ascending = (rows[1:] > rows[:-1]) | ((rows[1:] == rows[:-1]) & (columns[1:] > columns[:-1]))
        if not ascending.all():
            order = np.argsort(rows.astype(np.int64) * shape[1] + columns, kind="stable")
            rows, columns, moduli, layers = (part[order] for part in (rows, columns, moduli, layers))
        flat = Parts.dense(moduli, layers, scale)
        positions = np.ascontiguousarray(rows, np.int32), np.ascontiguousarray(columns, np.int32)
        return Parts(flat.moduli, flat.layers, flat.scale, flat.bound, shape, positions)

    def with_entries(self, moduli: Any, layers: Any, scale: int) -> Parts:
        """Other values in the same places."""
        if self.positions is None:
            return Parts.dense(moduli, layers, scale)
        return Parts.sparse(self.shape, *self.positions, moduli, layers, scale)

    def to_dense(self) -> Parts:
        if self.positions is None:
            return self
        check_dense_size(self.shape)
        moduli, layers = np.zeros(self.shape, self.moduli.dtype), np.zeros(self.shape, np.uint8)
        moduli[self.positions], layers[self.positions] = self.moduli, self.layers
        return Parts.dense(moduli, layers, self.scale)

    def to_sparse(self) -> Parts:
        if self.positions is not None:
            return self
        rows, columns = np.nonzero(self.layers)
        return Parts.sparse(
            self.shape, rows, columns, self.moduli[rows, columns], self.layers[rows, columns], self.scale
        )

    def entries(self) -> tuple[Numbers, Numbers, Numbers, Numbers]:
        """The rows, columns, moduli and layers of a matrix's non-zero entries."""
        sparse = self.to_sparse()
        assert sparse.positions is not None
        return *sparse.positions, sparse.moduli, sparse.layers

    def reshaped(self, shape: tuple[int, ...]) -> Parts:
        if shape == self.shape:
            return self
        dense = self.to_dense()
        layers = dense.layers.reshape(shape)
        return Parts(dense.moduli.reshape(shape), layers, self.scale, self.bound, layers.shape)

    def transposed(self) -> Parts:
        if self.positions is None:
            return Parts.dense(self.moduli.T, self.layers.T, self.scale)
        rows, columns = self.positions
        return Parts.sparse(self.shape[::-1], columns, rows, self.moduli, self.layers, self.scale)

    def rescaled(self, scale: int) -> Parts:
        factor = scale // self.scale
        if factor == 1:
            return self
        return Parts(times(self.moduli, factor), self.layers, scale, self.bound * factor, self.shape, self.positions)

    def widened(self) -> Parts:
        moduli = self.moduli.astype(object, copy=False)
        return Parts(moduli, self.layers, self.scale, self.bound, self.shape, self.positions)


def align(*operands: Parts) -> list[Parts]:
    """The operands over one scale and in one type, so that int64 never meets a big integer."""
    scale = math.lcm(*(parts.scale for parts in operands))
    aligned = [parts.rescaled(scale) for parts in operands]
    if any(parts.moduli.dtype == object for parts in aligned):
        return [parts.widened() for parts in aligned]
    return aligned


def check_dense_size(shape: tuple[int, ...]) -> None:
    if math.prod(shape) > MOST_DENSE_ENTRIES:
        raise InputError(
            f"a dense array of shape {shape} is over the limit of {MOST_DENSE_ENTRIES:,} entries; "
            "keep it sparse, or take a slice"
        )
