"""A solution other than all ε, where b is all ε."""

from __future__ import annotations

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.graphs.assignment import Assignment, assign
from tropsolve.graphs.components import cyclic_components, successors
from tropsolve.runtime.effort import Effort
from tropsolve.solving.balances.cramer import fall_into_place
from tropsolve.solving.balances.deciding import decide
from tropsolve.solving.balances.table import ABSENT, ABSORBING, PLUS, Point, Table


def other_than_epsilon(table: Table, effort: Effort) -> Point | None:
    if len(table.kinds) == table.constant:
        best = assign(Parts.dense(table.moduli[:, :-1], table.kinds[:, :-1]), effort)
        if best is not None:
            return _from_optimal_assignments(table, best, effort)
    return _by_search(table, effort)


def _by_search(table: Table, effort: Effort) -> Point | None:
    outcome = decide(table.without_epsilon(), effort)
    return outcome if isinstance(outcome, Point) else None


def _from_optimal_assignments(table: Table, best: Assignment, effort: Effort) -> Point | None:
    """As in the determinant, only the tight entries on cycles matter, and each strong component of them by itself."""
    tight = (table.kinds[:, :-1] * best.tight)[best.row_of]
    is_arc = tight != ABSENT
    np.fill_diagonal(is_arc, np.diagonal(tight) == ABSORBING)
    for component in cyclic_components(successors(table.constant, *np.nonzero(is_arc))):
        kinds = np.pad(tight[np.ix_(component, component)], ((0, 0), (0, 1)))
        found = _by_search(Table(np.zeros(kinds.shape, np.int64), kinds, 1, table.signed), effort)
        if found is None:
            continue

        # Its greatest unknowns satisfy their own rows at the prices. All others fall from there.
        top = max(modulus for modulus, kind in zip(found.moduli[:-1], found.kinds, strict=False) if kind)
        start = Point([*(-best.column_price).tolist(), 0], [ABSENT] * table.constant + [PLUS], table.scale)
        for j, modulus, kind in zip(component, found.moduli, found.kinds, strict=False):
            start.kinds[j] = kind if modulus == top else ABSENT
        falling = [j for j, kind in enumerate(start.kinds) if kind == ABSENT]
        return fall_into_place(table, start, falling, best.row_of, effort)
    return None
