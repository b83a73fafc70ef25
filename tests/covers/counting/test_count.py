import math

import pytest

from benchmarks import families
from tests.covers.problems import forbid_threads, listed, small_problems
from tests.draws import draws
from tropsolve.covers.counting.count import count_minimal
from tropsolve.covers.problem import Problem
from tropsolve.covers.tuning import Tuning
from tropsolve.runtime.effort import Effort

TUNINGS = {
    "frontier first": Tuning(),
    "search first": Tuning(sure_frontier_cost=0, frontier_share=0),
    "frontier gives up": Tuning(most_frontier_states=1),
}


def hitting(edges):
    return Problem.from_edges(1 + max(map(max, edges)), edges)


@pytest.mark.parametrize("name", TUNINGS)
def test_against_brute_force(name, both_paths):
    for problem, expected in small_problems(draws(300), 2):
        assert count_minimal(problem, Effort(), tuning=TUNINGS[name]) == len(expected)


@pytest.mark.parametrize("name", TUNINGS)
def test_twins_multiply_past_64_bits(name):
    problem = hitting(families.clones(families.cycle(13), 300))
    sizes = [solution.bit_count() for solution in listed(hitting(families.cycle(13)))]
    effort = Effort()
    assert count_minimal(problem, effort, tuning=TUNINGS[name]) == sum(300**size for size in sizes) > 2**64
    assert (effort.search_steps == 0) == (name == "frontier first")


def test_the_frontier_method_and_the_search_agree_when_they_race():
    problem, effort = hitting(families.grid(5, 5)), Effort()
    tuning = Tuning(interpreted_slice=1, compiled_slice=1, sure_frontier_cost=0, frontier_share=math.inf)
    count = count_minimal(problem, effort, tuning=tuning)
    assert count == len(listed(problem)) and 0 < effort.search_steps < count


def test_where_no_thread_can_be_started(monkeypatch):
    forbid_threads(monkeypatch)
    assert count_minimal(hitting(families.grid(6, 7)), Effort(workers=2)) == 3_118_754
