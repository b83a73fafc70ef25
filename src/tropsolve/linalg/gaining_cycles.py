"""A cycle whose product exceeds the unit, in a max-T semiring that has such numbers."""

from __future__ import annotations

import numpy as np

from tropsolve.arrays.array import Array, parts_of
from tropsolve.arrays.creation import identity
from tropsolve.arrays.products.terms import terms_of
from tropsolve.runtime.effort import Effort


def gaining_cycle(matrix: Array, effort: Effort) -> list[int]:
    """The nodes of a cycle whose product exceeds the unit, from its least node. The unlabelled matrix must have one.

    Invariant: after k rounds x holds the best walks of at most k arcs, and `successors` their first steps. A node that
    still gains in round n has a walk of n steps, so its successors run into a cycle, and each cycle of them gains.
    """
    size = len(matrix)
    arcs = parts_of(matrix).to_dense()
    x = identity(size, matrix.semiring).sum(axis=1)
    successors = np.zeros(size, np.intp)
    for _ in range(size):
        effort.check()
        terms, layers, _ = terms_of(arcs, ..., parts_of(x), np.s_[None, :], matrix.semiring)
        best_steps = np.where(layers, terms, terms.min() - 1).argmax(axis=1)
        following = x + matrix @ x
        gains = following.moduli != x.moduli
        successors[gains] = best_steps[gains]
        x = following

    node = int(np.argmax(gains))
    for _ in range(size):
        node = int(successors[node])
    cycle = [node]
    while successors[cycle[-1]] != node:
        cycle.append(int(successors[cycle[-1]]))
    start = cycle.index(min(cycle))
    return cycle[start:] + cycle[:start]
