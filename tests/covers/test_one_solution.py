import pytest

from tests.covers.problems import build, exact, perfect_matchings, small_problems
from tests.draws import draws
from tropsolve.covers.one_solution import find_solution, has_solution_outside
from tropsolve.covers.problem import DEMAND
from tropsolve.covers.tuning import Tuning, Turn
from tropsolve.runtime.effort import Effort

ONLY_CADICAL = Tuning(descent_work=0, first_turn=Turn(work=0, conflicts=10**6))


def solves(problem, chosen):
    weights = problem.weighed(chosen)
    return (weights >= DEMAND).all() and (weights[problem.exact] == DEMAND).all()


@pytest.mark.parametrize("tuning", [Tuning(), ONLY_CADICAL], ids=["search", "CaDiCaL"])
def test_against_brute_force(tuning):
    for problem, expected in small_problems(draws(300), 8):
        solution = find_solution(problem, Effort(), tuning=tuning)
        assert solves(problem, solution) if expected else solution is None


def test_cadical_takes_over_when_the_search_stalls():
    effort = Effort()
    tuning = Tuning(descent_work=0, first_turn=Turn(work=10, conflicts=10**6))
    assert find_solution(build(*perfect_matchings(9)), effort, tuning=tuning) is None
    assert effort.conflicts > 0 and 0 < effort.search_steps < 100


def test_the_turns_grow_until_one_side_has_the_answer():
    effort = Effort()
    tuning = Tuning(descent_work=0, first_turn=Turn(work=10, conflicts=0), later_turn=Turn(work=0, conflicts=0))
    problem = build(*perfect_matchings(12))
    assert solves(problem, find_solution(problem, effort, tuning=tuning)) and effort.conflicts == 0


@pytest.mark.parametrize(("rows", "other"), [([[0, 1], [1, 2]], True), ([[0, 1], [0, 2], [0, 1, 2]], False)])
def test_whether_there_is_a_solution_outside(rows, other):
    problem = build(3, [exact(row) for row in rows])
    assert has_solution_outside(problem, find_solution(problem, Effort()), Effort()) == other
