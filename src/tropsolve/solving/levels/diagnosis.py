"""The cause of an unsolvable system that has inequalities, bounds or a max-T product."""

from __future__ import annotations

from typing import Literal

import numpy as np

from tropsolve.semirings.rationals import Rationals, least_of_each_group
from tropsolve.solving.causes import Closest, Crossed, EmptyInterval, Unreached
from tropsolve.solving.levels.limits import Side, as_side, as_vector
from tropsolve.solving.levels.reduction import NO_ROW, LevelReduction


def crossing(reduction: LevelReduction, unknown: int) -> Crossed:
    """The cause for an unknown whose lower bound exceeds its upper bound, or makes a term overshoot its row."""
    limits = reduction.limits
    bound = limits.lower.values[[unknown]]
    bound_token = _token(reduction, bound)
    if limits.upper.exists[unknown] and (bound > limits.upper.values[[unknown]]).all():
        return Crossed((), (unknown,), bound_token, _token(reduction, limits.upper.values[[unknown]]))
    row = int(reduction.overshot[unknown])
    entry = as_side(reduction.system.A[row]).values[[unknown]]
    term = reduction.system.semiring.algebra.product(entry, bound)
    limit = "eps" if limits.only_epsilon[row] else _token(reduction, limits.most.values[[row]])
    return Crossed((row,), (unknown,), bound_token, limit, _token(reduction, term))


def shortfall(reduction: LevelReduction, row: int) -> Unreached | EmptyInterval:
    """The cause for a row that is not met even with every unknown at its ceiling."""
    wanted = reduction.limits.least.values[[row]]
    most = reduction.limits.most
    if most.exists[row] and (wanted > most.values[[row]]).all():
        ends = [_token(reduction, wanted), _token(reduction, most.values[[row]])]
        low, high = ends[:: reduction.system.semiring.orientation]
        return EmptyInterval((row,), (), low, high)

    entries = reduction.system.A[row]
    present = np.flatnonzero(entries.layers)
    usable = present[~reduction.only_epsilon[present]]
    if not len(usable):
        return Unreached((row,), tuple(present.tolist()), _token(reduction, wanted))

    # Without a ceiling, only min falls short, and it is as large at the wanted value as it ever gets.
    ceilings = reduction.ceilings.values[usable].where(reduction.ceilings.exists[usable], wanted)
    terms = reduction.system.semiring.algebra.product(as_side(entries).values[usable], ceilings)
    best = least_of_each_group(-terms, np.zeros(len(usable), np.intp))
    unknown = int(usable[best[0]])
    holder = holder_of(reduction, unknown)
    closest = Closest(_token(reduction, terms[best]), unknown, holder, _token(reduction, ceilings[best]))
    rows = (row, holder) if isinstance(holder, int) and holder != row else (row,)
    return Unreached(rows, (unknown,), _token(reduction, wanted), closest)


def holder_of(reduction: LevelReduction, unknown: int) -> int | Literal["bound", "range", "nothing"]:
    """What sets an unknown's ceiling: a row, its upper bound, the top of the range, or nothing."""
    if reduction.holders[unknown] != NO_ROW:
        return int(reduction.holders[unknown])
    if reduction.limits.upper.exists[unknown]:
        return "bound"
    return "range" if reduction.ceilings.exists[unknown] else "nothing"


def _token(reduction: LevelReduction, value: Rationals) -> str:
    """The token of a vector's only number, which is given as it is stored."""
    (token,) = as_vector(Side(value, np.ones(1, bool)), reduction.system.semiring, None).tokens()
    return str(token)
