import pytest

from tests.covers.problems import ALWAYS_WIDE, build, listed, perfect_matchings, random_hypergraph, small_problems
from tests.draws import draws
from tropsolve.covers.counting.count import count_minimal
from tropsolve.covers.listing import Listing
from tropsolve.covers.one_solution import find_solution
from tropsolve.covers.problem import Problem
from tropsolve.covers.tuning import Tuning
from tropsolve.native.bits import as_integers
from tropsolve.runtime.effort import Effort

narrow_and_wide = pytest.mark.parametrize("width", [{}, ALWAYS_WIDE], ids=["narrow", "wide"])


@narrow_and_wide
def test_listing_and_counting(width, both_paths):
    for problem, expected in small_problems(draws(450), 1):
        assert sorted(listed(problem, Tuning(**width))) == sorted(expected)
        assert count_minimal(problem, Effort()) == len(expected)


@narrow_and_wide
def test_a_listing_goes_on_from_each_of_its_positions(width):
    tuning = Tuning(interpreted_slice=1, compiled_slice=1, **width)
    for problem, expected in small_problems(draws(90), 7):
        if not expected:
            continue
        solution = find_solution(problem, Effort())
        listing = Listing(problem, solution, Effort(), tuning=tuning)
        whole, stops = [], []
        for block in listing:
            whole += as_integers(block)
            stops.append((len(whole), listing.position()))
        for done, position in stops:
            rest = Listing(problem, solution, Effort(), position, tuning=tuning)
            assert [found for block in rest for found in as_integers(block)] == whole[done:]


def test_a_listing_is_at_rest_only_after_the_last_block_of_a_batch():
    # So many vertices make blocks of 16 solutions, and the search finds all 40 in one step.
    problem = Problem.from_edges(2**16, [range(40)])
    listing = Listing(problem, find_solution(problem, Effort()), Effort())
    assert [(len(block), listing.at_rest) for block in listing] == [(16, False), (16, False), (8, True)]


@pytest.mark.parametrize(
    ("problem", "width", "order"),
    [
        (random_hypergraph(9, 8, 0.4, 1), {}, [297, 43, 232, 424, 170, 120, 312, 58, 97, 167, 480, 420, 368]),
        (random_hypergraph(9, 8, 0.4, 1), ALWAYS_WIDE, [43, 167, 97, 297, 58, 120, 312, 170, 232, 424, 368, 420, 480]),
        (
            build(*perfect_matchings(6)),
            {},
            [16897, 9217, 6145, 16450, 8322, 4354, 16420, 2180, 1284, 8232, 2120, 776, 4144, 1104, 656],
        ),
    ],
    ids=["hitting", "wide", "exact"],
)
def test_the_order_is_the_one_that_stored_checkpoints_rely_on(problem, width, order, both_paths):
    assert listed(problem, Tuning(**width)) == order
