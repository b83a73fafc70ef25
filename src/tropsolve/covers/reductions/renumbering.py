"""Undoing a reduction: from solutions of the smaller problem to those of the original."""

from __future__ import annotations

import numpy as np

from tropsolve.covers.reductions.propagation import Residue
from tropsolve.native.bits import WORD, pack, trailing_zeros, unpack
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.ndarrays import Indices, Words

FLAGS_PER_STEP = 100  # NumPy handles about so many in the time of one interpreted step


class Renumbering:
    """Gives a residue's solutions the original numbers of their vertices, and adds the fixed vertices."""

    def __init__(self, residue: Residue) -> None:
        self._ids = residue.ids
        self._size = len(residue.fixed)
        self._fixed = pack(residue.fixed[None])[0]

    def __call__(self, solutions: Words) -> Words:
        out = np.empty((len(solutions), len(self._fixed)), WORD)
        if not len(solutions):
            return out
        if _renumber.worthwhile(len(solutions) * self._size // FLAGS_PER_STEP):
            _renumber.compiled_if_possible(solutions, self._ids, self._fixed, out)
            return out
        by_vertex = np.zeros((self._size, len(solutions)), bool)
        by_vertex[self._ids] = unpack(solutions, len(self._ids)).T
        out[:] = pack(by_vertex.T) | self._fixed
        return out


@Kernel
def _renumber(solutions: Words, ids: Indices, fixed: Words, out: Words) -> None:
    """Write the renumbered solutions into `out`. Neighbours differ in few vertices, so each is made from the last."""
    for row in range(len(solutions)):
        # 1. Copy the solution before. The first starts from the fixed vertices alone.
        for place in range(out.shape[1]):
            out[row, place] = out[row - 1, place] if row else fixed[place]

        # 2. Flip each vertex in which the two differ. Vertex v is bit v mod 64 of word v div 64.
        for place in range(solutions.shape[1]):
            before = solutions[row - 1, place] if row else 0
            changed = solutions[row, place] ^ before
            while changed:
                vertex = ids[64 * place + trailing_zeros(changed)]
                out[row, vertex >> 6] ^= 1 << (vertex & 63)
                changed &= changed - 1  # drops the lowest bit
