from itertools import combinations

import pytest

from tropsolve.errors import OutOfTimeError
from tropsolve.runtime.cadical import Cadical
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.time_limit import TimeLimit

SLICE = 20


def pigeons_in_holes(pigeons, holes):
    """Each pigeon is in a hole of its own. With too few holes, it takes many conflicts to see that they cannot be."""
    cadical = Cadical(SLICE)
    places = [[1 + pigeon * holes + hole for hole in range(holes)] for pigeon in range(pigeons)]
    for own in places:
        cadical.solver.add_clause(own)
    for hole in zip(*places, strict=True):
        for first, second in combinations(hole, 2):
            cadical.solver.add_clause([-first, -second])
    return cadical


def test_assumptions_hold_for_one_call():
    cadical = pigeons_in_holes(3, 3)
    assert cadical.solve(Effort(), [1, 4]) is False
    assert cadical.solve(Effort(), [1]) is True and -4 in cadical.solver.get_model()


def test_a_budget_of_conflicts_leaves_the_verdict_open():
    cadical = pigeons_in_holes(8, 7)
    assert cadical.solve(Effort(), conflicts=3 * SLICE) is None
    assert 3 * SLICE <= cadical.conflicts < 6 * SLICE


def test_a_turn_that_has_ended_gets_one_slice_and_the_next_goes_on():
    cadical, turn = pigeons_in_holes(7, 6), TimeLimit()
    turn.cancel()
    with pytest.raises(OutOfTimeError, match="cancelled"):
        cadical.solve(Effort(), turn=turn)
    assert SLICE <= cadical.conflicts < 2 * SLICE
    assert cadical.solve(Effort(), turn=TimeLimit()) is False
