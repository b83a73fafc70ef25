"""Deduces layers of the key by linear algebra, where the layers count ties, as in N_k.

A row whose count is below k is an ordinary linear equation in the counts of the unknowns.
"""

from __future__ import annotations

import numpy as np

from tropsolve.runtime.ndarrays import Indices, Layers
from tropsolve.runtime.time_limit import timely

PRIME = 2**31 - 1  # above every count that is met here, and small enough for its square to fit a word
MOST_STEPS = 10**9
OPEN = -1


def implied_counts(table: Layers, targets: Layers, key_table: Layers, most: int) -> Indices:
    """For each row of the key, its count if it is a linear combination of the equations, and otherwise OPEN.

    `most` is k. Elimination modulo a prime gives the count's residue, and no count reaches the prime.
    """
    is_exact = targets < most
    equations, unknowns = int(is_exact.sum()), table.shape[1]
    steps = (equations + len(key_table)) * unknowns * min(equations, unknowns)
    if steps > MOST_STEPS or unknowns * most**2 >= PRIME:
        return np.full(len(key_table), OPEN)

    # Step 1: put the key's rows under the equations, with 0 on their right.
    rows = np.zeros((equations + len(key_table), unknowns + 1), np.int64)
    rows[:equations, :-1] = table[is_exact]
    rows[:equations, -1] = targets[is_exact]
    rows[equations:, :-1] = key_table

    # Step 2: clear each column with an equation, if one has it. That equation clears itself, and so is used once.
    for column in timely(range(unknowns)):
        touched = np.flatnonzero(rows[:, column])
        if len(touched) and touched[0] < equations:
            pivot = touched[0]
            inverse = pow(int(rows[pivot, column]), -1, PRIME)
            pivot_row = rows[pivot, column:] * inverse % PRIME
            multiples = rows[touched, column, None] * pivot_row
            rows[touched, column:] = (rows[touched, column:] - multiples) % PRIME

    # Step 3: a row of the key that has vanished has minus its count on the right.
    key_rows = rows[equations:]
    has_vanished = ~key_rows[:, :-1].any(axis=1)
    counts = np.minimum(-key_rows[:, -1] % PRIME, most)
    return np.where(has_vanished, counts, OPEN)
