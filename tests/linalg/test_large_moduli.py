"""Moduli near the end of a word and past it, where the last digit decides."""

import random
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import tropsolve as ts
from tests.draws import draws

SIZE = 20


def greatest_mean(arcs):
    """Karp's formula, for a strongly connected graph."""
    walks = [[0] * SIZE]
    for _ in range(SIZE):
        walks.append([max(walks[-1][i] + arcs[i, j] for i in range(SIZE) if (i, j) in arcs) for j in range(SIZE)])
    return max(min(Fraction(walks[SIZE][j] - walks[k][j], SIZE - k) for k in range(SIZE)) for j in range(SIZE))


def best_assignment(arcs):
    graph = nx.Graph([(i, SIZE + j, {"weight": weight}) for (i, j), weight in arcs.items()])
    return sum(graph.edges[edge]["weight"] for edge in nx.max_weight_matching(graph, maxcardinality=True))


def test_rounding_loses_no_optimal_assignment_and_no_critical_cycle():
    """The matrices have enough entries to be rounded first, and their noise is about as large as the rounding."""
    rng = random.Random(1)
    for index in range(draws(32)):
        noise, shifts = 2 ** (11 + index % 8), [rng.randrange(2**60) * (index % 2) for _ in range(SIZE)]
        places = [(i, j) for i in range(SIZE) for j in range(SIZE) if j == (i + 1) % SIZE or rng.random() < 0.8]
        arcs = {(i, j): 2**62 - rng.randrange(noise) + shifts[i] - shifts[j] for i, j in places}
        stored = ts.array(sparse.coo_array((list(arcs.values()), tuple(np.transpose(places))), shape=(SIZE, SIZE)))
        expected = best_assignment(arcs), greatest_mean(arcs)
        for A in (stored, ts.array(stored.tokens())):
            assert (ts.det(A).item(), ts.eigenvalue(A).item()) == expected


@pytest.mark.parametrize("far", [2**55 + 1, 10**30, 10**36 - 2])
def test_a_cycle_diverges_by_its_last_digit(far, both_paths):
    assert ts.star([[None, far], [-far, None]]).moduli.tolist() == [[0, far], [-far, 0]]
    assert ts.least_solution([[None, far], [-far, None]], [None, 0]).moduli.tolist() == [far, 0]
    with pytest.raises(ts.DivergenceError):
        ts.star([[None, far + 1], [-far, None]])


def test_a_long_path_of_long_arcs_has_its_whole_weight(both_paths):
    size, far = 12, 10**36 - 1
    A = [[-far if j == i + 1 else None for j in range(size)] for i in range(size)]
    assert ts.star(A)[0].moduli.tolist() == [-far * j for j in range(size)]


@pytest.mark.parametrize("far", [5, 2**54, 2**56, 2**58])
def test_a_two_sided_system_keeps_an_unknown_far_below_the_others(far):
    """Each of the four rows says x₁ + far = x₂ − 1, and x₃ is in none."""
    assert ts.two_sided([[far]], [[far]], shared=True, start=[-far])[0].moduli.tolist() == [-far]
    A = sparse.coo_array(([far] * 4, (range(4), [0] * 4)), shape=(4, 3))
    B = sparse.coo_array(([-1] * 4, (range(4), [1] * 4)), shape=(4, 3))
    for left, right in ((A, B), (ts.array(A).tokens(), ts.array(B).tokens())):
        assert ts.two_sided(left, right, shared=True)[0].moduli.tolist() == [-far - 1, 0, 0]


def test_a_path_stays_exact_over_a_common_denominator():
    far, third = 2**54 + 1, Fraction(1, 3)
    for arc, end in ((far, third), (third, far)):
        assert ts.least_solution([[None, arc], [None, None]], [None, end]).moduli.tolist() == [far + third, end]


def test_a_timetable_whose_numerators_outgrow_a_word(both_paths):
    """On a single ring each arc is tight, and the first half of these arcs add up to far more than any one."""
    times = [2**50] * 150 + [-(2**50)] * 149 + [1 - 2**50]
    found = ts.cycle_time(ts.network([(k, (k + 1) % 300, time) for k, time in enumerate(times)]))
    assert found.value.item() == Fraction(1, 300)
    assert np.diff(found.timetable.moduli).tolist() == [time - Fraction(1, 300) for time in times[:-1]]
