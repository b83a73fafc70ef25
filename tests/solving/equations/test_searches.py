"""The two searches behind the one protocol, and the choice between them."""

import random
from itertools import permutations

import numpy as np
import pytest

import tropsolve as ts
from tests import brute
from tests.draws import draws
from tests.support import as_array, rings
from tropsolve.runtime.effort import Effort
from tropsolve.solving.choice import solver_for
from tropsolve.solving.equations.candidate import allowed_layers, candidate_of_the_paper, preferred_layers
from tropsolve.solving.equations.searches.covering import CoverSearch
from tropsolve.solving.equations.searches.general import GeneralSearch

LAYERED = [brute.SYMMETRIZED, brute.SUPERTROPICAL]


def systems(ring, count):
    rng = random.Random(1)
    for _ in range(count):
        matrix = ring.draw(rng, (rng.randint(1, 5), 5), 1, gaps=0.4)
        b = ring.apply(matrix, ring.draw(rng, (5,), 0))
        b = [t and (t[0], rng.choice(ring.layers)) if rng.random() < 0.2 else t for t in b]
        yield ts.System(as_array(ring, matrix), as_array(ring, b))


def supports(vectors):
    return sorted(tuple(t != 0) for t in vectors)


@rings(LAYERED)
def test_the_rule_for_any_semiring_gives_the_papers_candidate(ring):
    seen = set()
    for system in systems(ring, 200):
        pattern = solver_for(system, None, Effort()).reduction.pattern(Effort())
        candidate = candidate_of_the_paper(pattern)
        assert np.array_equal(candidate, preferred_layers(allowed_layers(pattern), pattern.semiring))
        seen |= set(candidate[pattern.active].tolist())
    assert seen == set(system.semiring.names)


@rings([brute.MAXPLUS, *LAYERED])
def test_both_searches_give_the_same_answers(ring):
    def answers(search, solution, effort):
        return (
            supports(t for block in search.minimal(solution, effort) for t in block),
            supports(t for block in search.minimal_supports(solution, effort) for t in block),
            supports(search.maximal(solution, effort)),
            search.count_minimal(solution, effort),
            search.in_every_support(solution, effort).tolist(),
            search.in_no_support(solution, effort).tolist(),
            supports([search.cheapest([16, 1, 8, 2, 4], effort)]),
        )

    solved = 0
    for system in systems(ring, 80):
        effort = Effort()
        solver = solver_for(system, None, effort)
        covering, general = solver.search(effort), GeneralSearch(solver.reduction.pattern(effort))
        solution = solver.solution(effort)
        assert isinstance(covering, CoverSearch) and (general.find(effort) is None) == (solution is None)
        if solution is not None:
            assert answers(covering, solution, effort) == answers(general, solution, effort)
            solved += 1
    assert 20 < solved <= 80


def test_a_pattern_is_frozen_and_the_same_at_every_size_of_number():
    patterns = []
    for unit in (1, 10**30, 0.1):
        system = ts.System(ts.array([[0, unit], [unit, unit]]), ts.array([2 * unit, 2 * unit]))
        pattern = solver_for(system, None, Effort()).reduction.pattern(Effort())
        arrays = [value for value in vars(pattern).values() if isinstance(value, np.ndarray)]
        assert not any(part.flags.writeable for part in arrays)
        patterns.append([part.tolist() for part in arrays])
    assert patterns[0] == patterns[1] == patterns[2]


def disguises(semiring):
    """The same tables under other names, with the layers after the unit in every order."""
    tables = semiring.definition()
    for order in permutations(range(2, len(tables["elements"]))):
        order = [0, 1, *order]
        add, multiply = ([[f"t{tables[key][i][j]}" for j in order] for i in order] for key in ("add", "multiply"))
        yield ts.Semiring("own", [f"t{tables['elements'][i]}" for i in order], add, multiply)


@rings([brute.MAXPLUS, *LAYERED])
def test_the_search_is_chosen_by_the_tables_and_not_by_the_name(ring, both_paths):
    for own in disguises(ts.get_semiring(ring.name)):
        own_code = np.zeros(4, np.uint8)
        for code, name in own.names.items():
            own_code[int(name[1:])] = code

        def disguised(array, own=own, own_code=own_code):
            return array and ts.from_parts(array.moduli, own_code[array.layers], own)

        for system in systems(ring, draws(40)):
            builtin, s = ts.solve(system), ts.solve(disguised(system.A), disguised(system.b))
            assert isinstance(solver_for(s.system, None, Effort()).search(Effort()), CoverSearch)
            assert (s.candidate, s.greatest()) == (disguised(builtin.candidate), disguised(builtin.greatest()))
            for method in ("direct", "two-stage"):
                assert list(s.minimal(method=method)) == [disguised(x) for x in builtin.minimal(method=method)]
            assert s.solvable or (s.reason().kind, s.reason().rows) == (builtin.reason().kind, builtin.reason().rows)
            assert str(s.explain()).count("\n") == str(builtin.explain()).count("\n")


def test_the_weaker_relations_go_by_the_tables_too():
    assert ts.ghost_surpasses(ts.array("1@2", "N2"), "1") and not ts.ghost_surpasses("2", ts.array("1", "N2"))


@pytest.mark.parametrize("name", ["N3", "N5"])
def test_other_tables_get_the_general_search(name):
    system = ts.System(ts.array("0 0;", name), ts.array("1", name))
    assert isinstance(solver_for(system, None, Effort()).search(Effort()), GeneralSearch)
