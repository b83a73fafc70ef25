"""A large dense matrix times a few columns, without copying the matrix. The layers must fit two bits."""

from __future__ import annotations

from functools import partial

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import TABLE_CODE, Layers, Moduli
from tropsolve.runtime.pool import for_each, row_blocks
from tropsolve.semirings.numerators import OVERFLOW_LIMIT
from tropsolve.semirings.semiring import Semiring, tables_of
from tropsolve.semirings.traits import GHOST

# A term with this modulus in it stays below every true term, and is given layer 0 whatever it equals.
ABSENT = -OVERFLOW_LIMIT
TERMS_PER_BLOCK = 2**22


@Kernel
def row_sums(
    moduli: Moduli,
    layers: Layers,
    x: Moduli,
    x_tables: Layers,
    ties_are_ghosts: bool,
    greatest: Moduli,
    totals: Layers,
) -> None:
    """Write the moduli of A ⊗ x to `greatest` and its layers to `totals`.

    `x_tables[j]` holds, two bits each, what every layer becomes when multiplied by that of x_j. Each row is read twice,
    because two loops that carry only maxima and sums run in SIMD registers, and one that did both would not.
    """
    for i in range(moduli.shape[0]):
        # 1. The modulus. Invariant: `top` is the greatest of the terms before j.
        top = ABSENT
        for j in range(moduli.shape[1]):
            term = moduli[i, j] + x[j]
            top = max(top, term if layers[i, j] else ABSENT)

        # 2. The layer. Invariant: of the terms before j that reach `top`, `total` is the bitwise or of the layers, and
        # `ties` is the number that are tangible or ghosts, both of which have odd codes.
        total = ties = 0
        for j in range(moduli.shape[1]):
            layer = (int(x_tables[j]) >> (2 * int(layers[i, j]))) & 3
            layer = layer if moduli[i, j] + x[j] == top else 0
            total |= layer
            ties += layer & 1

        # 3. The bitwise or is the sum in T, except that it does not make a ghost of two tangibles.
        greatest[i] = top
        totals[i] = GHOST if ties_are_ghosts and ties > 1 else total


def skinny_product(left: Parts, right: Parts, semiring: Semiring, effort: Effort) -> Parts:
    """The product of aligned dense matrices with int64 moduli, one column at a time."""
    rows, inner = left.shape
    columns = right.shape[1]
    tables = _packed_tables(semiring)
    greatest = np.empty((columns, rows), np.int64)
    totals = np.empty((columns, rows), TABLE_CODE)

    def fill(column: int, x: Moduli, x_tables: Layers, block: slice) -> None:
        outputs = greatest[column, block], totals[column, block]
        row_sums.compiled(left.moduli[block], left.layers[block], x, x_tables, semiring.traits.ghostly, *outputs)

    for column in range(columns):
        x_layers = right.layers[:, column]
        x = np.where(x_layers, right.moduli[:, column], ABSENT)
        blocks = row_blocks(rows, inner, TERMS_PER_BLOCK)
        for_each(partial(fill, column, x, tables[x_layers]), blocks, effort)
    return Parts.dense(greatest.T, totals.T, left.scale)


def _packed_tables(semiring: Semiring) -> Layers:
    """A byte for each layer t, whose bits 2s and 2s + 1 hold the product of the layers s and t."""
    tables = tables_of(semiring)
    packed = tables.zeros(tables.size)
    for layer, products in enumerate(tables.products):
        packed |= products << (2 * layer)
    return packed
