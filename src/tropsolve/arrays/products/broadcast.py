"""Products straight from the definition, by NumPy's broadcasting. They serve any moduli and any layers."""

from __future__ import annotations

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.runtime.effort import Effort
from tropsolve.semirings.semiring import Semiring

TERMS_AT_ONCE = 2**18


def broadcast_product(left: Parts, right: Parts, semiring: Semiring, effort: Effort) -> Parts:
    """The product of aligned dense matrices that are not empty, one tile of the result at a time."""
    arithmetic = semiring.layer_arithmetic
    rows, inner = left.shape
    columns = right.shape[1]
    moduli = np.empty((rows, columns), left.moduli.dtype)
    layers = np.empty((rows, columns), arithmetic.dtype)
    below_all = np.array(-left.bound - right.bound - 1, left.moduli.dtype)
    tile_width = max(1, TERMS_AT_ONCE // inner)
    tile_height = max(1, tile_width // columns)
    for top in range(0, rows, tile_height):
        down = slice(top, top + tile_height)
        for side in range(0, columns, tile_width):
            across = slice(side, side + tile_width)
            effort.check()

            # The term A_ik ⊗ B_kj stands at [k, i, j].
            term_layers = arithmetic.multiply(left.layers[down].T[:, :, None], right.layers[:, None, across])
            terms = left.moduli[down].T[:, :, None] + right.moduli[:, None, across]
            terms = np.where(term_layers, terms, below_all)

            # The greatest modulus wins, and the layers of the terms that reach it are added.
            greatest = terms.max(axis=0)
            tied_layers = arithmetic.only(term_layers, terms == greatest)
            moduli[down, across] = greatest
            layers[down, across] = arithmetic.column_sums(tied_layers)
    return Parts.dense(moduli, layers, left.scale)
