import numpy as np

from tests.covers.problems import build, edge, exact, small_problems
from tests.draws import draws
from tropsolve.covers.one_solution import find_solution
from tropsolve.covers.problem import Problem
from tropsolve.covers.reductions.parts import is_wide
from tropsolve.covers.reductions.propagation import propagate, shrink
from tropsolve.covers.reductions.structure import component_labels, essential_rows, without_repeats
from tropsolve.covers.tuning import DEFAULT_TUNING
from tropsolve.native.bits import as_integer
from tropsolve.runtime.effort import Effort


def test_shrinking_gives_a_minimal_solution(both_paths):
    for problem, expected in small_problems(draws(200), 9):
        if expected:
            assert as_integer(shrink(problem, find_solution(problem, Effort()))) in expected


def test_propagation_follows_a_chain_to_its_end(both_paths):
    chain = [exact([0]), *(exact([k, k + 1]) for k in range(8))]
    residue = propagate(build(9, chain))
    assert residue.problem.size == 0 and np.flatnonzero(residue.fixed).tolist() == [0, 2, 4, 6, 8]
    assert propagate(build(9, [*chain, edge([1, 7])])) is None


def test_components_are_numbered_by_their_least_vertices(both_paths):
    problem = Problem.from_edges(7, [[5, 6], [3, 5], [2, 4], [0, 3]])
    assert component_labels(problem).tolist() == [0, 1, 2, 0, 2, 0, 0]


def test_repeated_edges_and_supersets_are_needless():
    problem = Problem.from_edges(4, [[0, 1], [0, 1, 2], [2, 3], [0, 1]])
    assert essential_rows(problem).tolist() == [True, False, True, False]


def test_an_exact_row_is_no_repeat_of_a_plain_one():
    distinct, kept = without_repeats(build(2, [edge([0, 1]), exact([0, 1]), exact([0, 1])]))
    assert distinct.exact.tolist() == [False, True] and kept.tolist() == [0]


def test_wide_means_what_stored_checkpoints_rely_on():
    def band(size, length):
        return Problem.from_edges(size, [[(k + step) % size for step in range(length)] for k in range(size)])

    assert not is_wide(band(1024, 2), DEFAULT_TUNING) and is_wide(band(1025, 2), DEFAULT_TUNING)
    assert not is_wide(band(1280, 5), DEFAULT_TUNING) and is_wide(band(1281, 5), DEFAULT_TUNING)
