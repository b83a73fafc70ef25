"""Names for the kinds of NumPy array that the code passes around. They tell a reader what the numbers mean."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Moduli: TypeAlias = NDArray[Any]  # numerators over a common scale: int64, or Python numbers
Layer: TypeAlias = Any  # the code of one layer: 0 for ε, 1 for the unit, and otherwise as its `LayerArithmetic` says
Layers: TypeAlias = NDArray[Any]  # such codes, in the `dtype` of that arithmetic
LayerSets: TypeAlias = NDArray[Any]  # sets of layers as int64, with bit t for layer t
Flags: TypeAlias = NDArray[np.bool_]  # a subset of the rows, unknowns or entries
Indices: TypeAlias = NDArray[Any]  # numbers of rows, unknowns or entries, counted from 0
Counts: TypeAlias = NDArray[Any]  # sizes, weights and other tallies
Words: TypeAlias = NDArray[Any]  # bitsets, each a row of 64-bit words

TABLE_CODE = np.dtype(np.uint8)  # the type of the layers of a semiring with tables, which compiled kernels rely on


def indices_of(flags: Flags) -> list[int]:
    """The positions of the true flags, in ascending order."""
    indices: list[int] = np.flatnonzero(flags).tolist()
    return indices
