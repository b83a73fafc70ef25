"""Layers that count ties, as in N_k. A row whose count is below k is an ordinary linear equation."""

from __future__ import annotations

import numpy as np

from tropsolve import api as ts
from tropsolve.runtime.ndarrays import Indices, Layers
from tropsolve.runtime.time_limit import timely

PRIME = 2**31 - 1  # above every count that is met here, and small enough for its square to fit a word
MOST_STEPS = 10**9
OPEN = -1


def counts_ties(semiring: ts.Semiring) -> bool:
    codes = np.arange(len(semiring.add))
    has_sums = np.array_equal(semiring.add, np.minimum(codes[:, None] + codes, codes[-1]))
    return has_sums and np.array_equal(semiring.multiply, np.minimum(codes[:, None] * codes, codes[-1]))


def implied_counts(table: Layers, targets: Layers, key_table: Layers, most: int) -> Indices:
    """For each row of the key, its count if it is a linear combination of the equations, and otherwise OPEN.

    Elimination modulo a prime gives the count's residue, and no count reaches the prime.
    """
    is_exact = targets < most
    equations, unknowns = int(is_exact.sum()), table.shape[1]
    steps = (equations + len(key_table)) * unknowns * min(equations, unknowns)
    if steps > MOST_STEPS or unknowns * most**2 >= PRIME:
        return np.full(len(key_table), OPEN)
    right_side = np.concatenate([targets[is_exact], np.zeros(len(key_table), np.uint8)])
    rows = np.column_stack([np.vstack([table[is_exact], key_table]), right_side]).astype(np.int64)
    for column in timely(range(unknowns)):
        touched = np.flatnonzero(rows[:, column])
        if len(touched) and touched[0] < equations:
            # The pivot's row clears itself too, and so is used only once.
            pivot_row = rows[touched[0], column:] * pow(int(rows[touched[0], column]), -1, PRIME) % PRIME
            rows[touched, column:] = (rows[touched, column:] - rows[touched, column, None] * pivot_row) % PRIME
    rest = rows[equations:]
    return np.where(rest[:, :-1].any(axis=1), OPEN, np.minimum(-rest[:, -1] % PRIME, most))
