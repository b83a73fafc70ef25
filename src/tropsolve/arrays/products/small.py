"""Products so small that the calls of NumPy cost more than the arithmetic."""

from __future__ import annotations

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.semirings.numerators import MACHINE_LIMIT, fits_one_word

SMALL_TERMS = 2**12


def small_product(left: Parts, right: Parts) -> Parts | None:
    """A small matrix times a vector or a matrix in a plain T, in few calls of NumPy. None for any other operands."""
    bound = left.bound + right.bound
    is_usual = left.positions is right.positions is None and left.scale == right.scale and bound < MACHINE_LIMIT
    if not (is_usual and len(left.shape) == 2 and left.shape[1:] == right.shape[:1]):
        return None
    is_small = 0 < left.layers.size * right.layers.size <= SMALL_TERMS * left.shape[1]
    if not is_small or not (fits_one_word(left.stored) and fits_one_word(right.stored)):
        return None
    spread = (..., None) if len(right.shape) == 2 else ...
    terms = left.moduli[spread] + right.moduli
    present = left.layers[spread] & right.layers
    if left.scale > 1 or np.count_nonzero(present) < present.size:
        greatest = np.where(present, terms, -bound).max(axis=1)
        return Parts.dense(greatest, present.max(axis=1), left.scale)
    moduli, layers = np.maximum.reduce(terms, 1), present[:, 0].copy()
    moduli.flags.writeable = layers.flags.writeable = False
    return Parts(moduli, layers, 1, bound, layers.shape)
