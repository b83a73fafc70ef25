import math
import os
import random
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from tests import brute
from tests.covers.problems import (
    ALWAYS_REFERENCES,
    build,
    edge,
    exact,
    listed,
    perfect_matchings,
    random_hypergraph,
    small_problems,
)
from tests.draws import draws
from tropsolve.covers.kernels.dense_stack import DenseStack
from tropsolve.covers.kernels.exact_stack import ExactStack
from tropsolve.covers.kernels.frames import Frame, whole_tree
from tropsolve.covers.kernels.hitting_stack import HittingStack
from tropsolve.covers.kernels.list_stack import ListStack
from tropsolve.covers.problem import HEAVY, LIGHT, Problem
from tropsolve.covers.tuning import Tuning
from tropsolve.native.bits import WIDEST_COMPILED, as_integers, register_width

WIDTHS = sorted({register_width(64 * words) for words in range(1, WIDEST_COMPILED + 1)})


def search(problem, frame=None, *, compiled, listing=True, stack_type=None, **tuning):
    """The solutions in the frame (or their number), and the work that they took."""
    stack_type = stack_type or (HittingStack if problem.plain else ExactStack)
    stack = stack_type(problem, listing=listing, compiled=compiled, tuning=Tuning(**tuning))
    stack.start(frame or whole_tree(problem))
    found, work = [] if listing else 0, 0
    while not stack.done:
        batch, slice_work = stack.advance(10**6)
        found += as_integers(batch.words) if listing else batch.total
        work += slice_work
    return found, work


def spread(rows, size, rng):
    """The rows and their minimal solutions, with their 12 vertices moved to the first, the last and random places."""
    places = [0, *sorted(rng.sample(range(1, size - 1), 10)), size - 1]
    moved = [({places[v]: weight for v, weight in row.items()}, is_exact) for row, is_exact in rows]
    solutions = [sum(1 << places[v] for v in range(12) if s >> v & 1) for s in brute.minimal_covers(12, rows)]
    return moved, sorted(solutions)


def check_against_python_integers(problem, expected, **tuning):
    found, work = search(problem, compiled=True, **tuning)
    assert len(expected) > 5 and sorted(found) == expected
    assert (found, work) == search(problem, compiled=False)
    assert search(problem, compiled=True, listing=False, **tuning) == (len(expected), work)


def hitting_problem(width):
    rng = random.Random(width)
    rows = [edge({k, *rng.sample(range(12), rng.randint(2, 4))}) for k in range(12)]
    moved, expected = spread(rows, 64 * width, rng)
    return build(64 * width, moved), expected


@pytest.mark.parametrize("width", WIDTHS)
def test_hitting_sets_at_every_register_width(width):
    problem, expected = hitting_problem(width)
    assert HittingStack.cost_of_work(problem) == width
    check_against_python_integers(problem, expected)


@pytest.mark.parametrize("width", WIDTHS)
def test_exact_covers_at_every_register_width(width):
    rng = random.Random(width)
    rows = [exact([0, 1, 2]), exact([2, 3, 11]), edge([4, 7, 10])]
    rows += [({v: rng.choice([LIGHT, LIGHT, HEAVY]) for v in rng.sample(range(12), 6)}, False) for _ in range(5)]
    moved, expected = spread(rows, 64 * width, rng)
    # Repeated rows fill the sets of rows to the same width.
    problem = build(64 * width, [row for row in moved for _ in range(8 * width)])
    assert register_width(problem.row_count) == register_width(problem.size) == width
    check_against_python_integers(problem, expected)


def test_exact_covers_with_wider_sets_of_rows_than_of_vertices():
    size, rows = perfect_matchings(6)
    check_against_python_integers(build(size, rows * 40), sorted(listed(build(size, rows))))


def test_references_to_wide_edges():
    check_against_python_integers(*hitting_problem(4), **ALWAYS_REFERENCES)
    for problem, expected in small_problems(draws(300), 2):
        if problem.plain:
            found, _ = search(replace(problem, size=4 * 64), compiled=True, **ALWAYS_REFERENCES)
            assert sorted(found) == sorted(expected)


@pytest.mark.parametrize(
    ("compiled", "edges"),
    [(False, {}), (True, {}), (True, ALWAYS_REFERENCES)],
    ids=["interpreted", "copies", "references"],
)
def test_a_stack_that_outgrows_its_memory(compiled, edges):
    pairs = Problem.from_edges(4 * 64, [[2 * k, 2 * k + 1] for k in range(12)])
    expected = map(sum, product(*([1 << 2 * k, 2 << 2 * k] for k in range(12))))
    found, _ = search(pairs, compiled=compiled, **edges)
    assert sorted(found) == sorted(expected)


def test_every_vertex_can_be_a_last_one():
    everything = set(range(64 * WIDEST_COMPILED))
    problem = Problem.from_edges(len(everything), [everything - {10}, everything - {11}])
    expected = [1 << vertex for vertex in everything - {10, 11}] + [1 << 10 | 1 << 11]
    assert sorted(search(problem, compiled=True)[0]) == sorted(expected)


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("stack_type", [ListStack, DenseStack])
def test_the_other_kernels_keep_their_order_wherever_they_are_cut(stack_type, compiled):
    for problem, expected in small_problems(draws(240), 3):
        if stack_type is DenseStack and not problem.plain:
            continue
        found, _ = search(problem, compiled=compiled, stack_type=stack_type)
        assert sorted(found) == sorted(expected)
        stack, waiting, in_pieces = stack_type(problem, listing=True, compiled=compiled), [whole_tree(problem)], []
        while waiting:
            stack.start(waiting.pop(0))
            if not stack.done:
                in_pieces += as_integers(stack.advance(1)[0].words)
            waiting[:0] = [half for frame in stack.frames() for half in frame.halves()]
        assert in_pieces == found


@pytest.mark.parametrize("compiled", [False, True])
def test_dense_edges_in_several_words_and_a_deep_stack(compiled):
    for problem in (random_hypergraph(70, 150, 0.93, 1), Problem.from_edges(30, combinations(range(30), 2))):
        found, _ = search(problem, compiled=compiled, stack_type=DenseStack)
        assert sorted(found) == sorted(search(problem, compiled=True)[0])


@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("stack_type", [HittingStack, DenseStack])
def test_a_count_with_copies(stack_type, compiled):
    problem, copies = random_hypergraph(12, 14, 0.4, 1), np.arange(1, 13)
    expected = sum(math.prod(v + 1 for v in range(12) if found >> v & 1) for found in listed(problem))
    assert (
        search(replace(problem, copies=copies), compiled=compiled, listing=False, stack_type=stack_type)[0] == expected
    )


def test_a_subtree_with_a_spare_member_is_empty():
    problem = Problem.from_edges(3, [[0, 1], [1, 2]])
    assert search(problem, Frame(chosen=0b011, candidates=0b100), compiled=False) == ([], 0)


def test_the_halves_of_a_frame_keep_its_order():
    problem = Problem.from_edges(6, [[0, 1, 2, 3], [0, 4], [2, 5]])
    frame = Frame(chosen=0, candidates=0b111111, branch=0b1111)
    first, second = (search(problem, half, compiled=False)[0] for half in frame.halves())
    assert first and second and first + second == search(problem, frame, compiled=False)[0]


def queens(size):
    """A vertex for each square, and one for each diagonal that takes up its slack."""
    squares = list(product(range(size), repeat=2))
    rows = [
        exact(k for k, square in enumerate(squares) if square[axis] == line) for axis in (0, 1) for line in range(size)
    ]
    diagonals = {}
    for k, (rank, file) in enumerate(squares):
        diagonals.setdefault(("rising", rank - file), []).append(k)
        diagonals.setdefault(("falling", rank + file), []).append(k)
    for slack, members in enumerate(diagonals.values(), start=len(squares)):
        rows.append(exact([*members, slack]))
    return len(squares) + len(diagonals), rows


@pytest.mark.parametrize(
    ("problem", "count", "work"),
    [
        (random_hypergraph(20, 30, 0.25, 1), 314, 6284),
        (Problem.from_edges(12, combinations(range(12), 2)), 12, 1965),
        (build(*perfect_matchings(7)), 0, 1737),
        (build(*queens(6)), 4, 2232),
    ],
    ids=["bans and safe members", "forced vertices", "no solution", "fillers"],
)
def test_no_shortcut_is_lost(problem, count, work):
    """A shortcut changes no answer, so only the work shows whether it acts."""
    assert search(problem, compiled=False, listing=False) == (count, work)


@pytest.mark.skipif(os.environ.get("NUMBA_BOUNDSCHECK") != "1", reason="belongs to `make bounds`")
def test_bounds_checking_covers_our_own_bitsets():
    problem = Problem.from_edges(4, [[0, 1], [2, 3]])
    stack = HittingStack(problem, listing=True, compiled=True)
    stack.start(whole_tree(problem))
    stack.state.edges.length = 3
    with pytest.raises(IndexError):
        stack.advance(1000)
