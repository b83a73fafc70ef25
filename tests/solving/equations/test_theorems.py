"""The statements of Alhussaini and Sergeev, each on random systems that meet its assumptions."""

import random

import numpy as np

import tropsolve as ts
from tests import brute
from tests.support import as_array, from_array, rings

LAYERED = [brute.SYMMETRIZED, brute.SUPERTROPICAL]


def systems(ring, count=150):
    """With a finite b and no all-ε column, as the paper assumes; and their solutions on the grid, by brute force."""
    rng = random.Random(8)
    while count:
        matrix = ring.draw(rng, (rng.randint(1, 3), 3), 1, gaps=0.3)
        b = ring.apply(matrix, ring.draw(rng, (3,), 1, gaps=0))
        if all(b) and all(map(any, zip(*matrix, strict=True))):
            b = [(t[0], rng.choice(ring.layers)) if rng.random() < 0.3 else t for t in b]
            solutions = [x for x in brute.grid(ring, matrix, b, 3) if ring.apply(matrix, x) == b]
            yield ts.solve(as_array(ring, matrix), as_array(ring, b)), solutions
            count -= 1


def height(ring, x):
    return brute.height(ring, from_array(ring, x) if isinstance(x, ts.Array) else x)


def tight(s, x):
    return (s.A.layers != 0) & (s.A.moduli + x.moduli == s.b.moduli[:, None])


def test_max_plus_solutions_lie_between_a_minimal_one_and_the_ceilings():
    ring = brute.MAXPLUS
    for s, solutions in systems(ring):
        floors, top = [height(ring, d) for d in s.minimal()], height(ring, s.ceilings)
        for x in brute.grid(ring, from_array(ring, s.A), from_array(ring, s.b), 3):
            between = any(brute.at_most(d, height(ring, x)) for d in floors) and brute.at_most(height(ring, x), top)
            assert between == (x in solutions)


@rings(LAYERED)
def test_only_tight_entries_matter(ring):
    for s, solutions in systems(ring):
        reduced = ts.from_parts(s.A.moduli, s.A.layers * tight(s, s.ceilings), s.semiring)
        assert ts.solve(reduced, s.b).solvable == bool(solutions)


@rings(LAYERED)
def test_a_candidate_that_solves_is_greatest(ring):
    outcomes = set()
    for s, solutions in systems(ring):
        solves = s.A @ s.candidate == s.b
        one_term_each = (tight(s, s.candidate).sum(axis=1)[s.b.layers == 1] == 1).all()
        assert solves == (bool(solutions) and (ring is brute.SYMMETRIZED or one_term_each))
        assert all(brute.at_most(height(ring, x), height(ring, s.candidate)) for x in solutions)
        outcomes.add(solves)
    assert outcomes == {True, False}


def test_disjoint_tangible_rows_give_a_unique_solution():
    met = 0
    for s, solutions in systems(brute.SUPERTROPICAL, 600):
        terms = tight(s, s.candidate)
        if (s.b.layers == 1).all() and (terms.sum(axis=1) == 1).all() and terms.any(axis=0).all():
            assert s.is_unique() and solutions == [from_array(brute.SUPERTROPICAL, s.ceilings)]
            met += 1
    assert met


def test_a_signed_right_side_is_met_by_a_minimal_max_plus_solution():
    ring = brute.SYMMETRIZED
    cases = [case for case in systems(ring) if (case[0].b.layers < 3).all()]
    for s, solutions in cases:
        floors = {height(ring, z) for z in ts.solve(ts.array(abs(s.A), "maxplus"), abs(s.b).tokens()).minimal()}
        assert s.solvable == any(height(ring, x) in floors for x in solutions)
    assert cases


@rings(LAYERED)
def test_a_solution_in_candidate_layers_is_minimal_unless_one_entry_can_go(ring):
    for s, solutions in systems(ring, 60):
        least, top = brute.extremes({height(ring, x) for x in solutions}, least=True), s.candidate
        usable = top.layers * (top.moduli == s.ceilings.moduli)
        for support in np.ndindex(2, 2, 2):
            x = from_array(ring, ts.from_parts(top.moduli, usable * support, s.semiring))
            if x in solutions:
                spare = any(x[j] and [*x[:j], None, *x[j + 1 :]] in solutions for j in range(3))
                assert spare == (height(ring, x) not in least)


@rings(LAYERED)
def test_the_two_stages_give_an_antichain_below_every_solution(ring):
    for s, solutions in systems(ring):
        found = [height(ring, d) for d in s.minimal(method="two-stage")]
        assert sorted(found) == sorted(brute.extremes({height(ring, x) for x in solutions}, least=True))
        assert all(any(brute.at_most(d, height(ring, x)) for d in found) for x in solutions)


def test_no_symmetrized_cover_needs_checking_and_a_supertropical_one_does():
    assert not any(": no solution." in str(s.explain()) for s, _ in systems(brute.SYMMETRIZED))
    assert ": no solution." in str(ts.solve("0 0 eps; eps 0 0; 0 eps 0", "0 0 0", "supertropical").explain())
