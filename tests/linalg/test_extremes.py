"""Matrices and networks at the limits of rounding, of a machine word and of size."""

from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import tropsolve as ts
from tropsolve.graphs.arcs import Arcs
from tropsolve.linalg import long_closure
from tropsolve.linalg.networks.policies import optimal_policy
from tropsolve.runtime.effort import Effort


@pytest.mark.parametrize("digits", range(12, 20))
def test_the_critical_cycle_may_be_the_lighter_one_after_rounding(digits):
    """Two cycles of ten arcs are joined by light arcs. The second is heavier by less than a unit on each arc.

    In whole units it is lighter by six. The last node has only a loop, so the means have different denominators.
    """
    unit, base = 10**digits, 10**30
    A = [[0] * 20 + [None] for _ in range(20)] + [[None] * 20 + [0]]
    for k in range(10):
        A[k][(k + 1) % 10] = base
        A[10 + k][10 + (k + 1) % 10] = base + unit - 1
    A[0][1] += unit
    A[10][11] -= 5 * unit
    assert ts.eigenvalue(A).item() == base + Fraction(5 * unit - 10, 10)


def test_a_divergent_least_solution_names_a_cycle_that_leads_to_b():
    """The loop at the first node gains more, but has no path to the second."""
    with pytest.raises(ts.DivergenceError) as caught:
        ts.least_solution("5 eps; eps 1", "eps 0")
    assert caught.value.cycle == (1,)


def test_a_dense_result_is_refused_by_its_number_of_entries():
    def one_arc(size):
        return ts.array(sparse.coo_array(([-1], ([0], [1])), shape=(size, size)))

    assert np.count_nonzero(ts.star(one_arc(800)).layers) == 801
    with pytest.raises(ts.InputError, match="entries"):
        ts.least_solution(one_arc(100_000), one_arc(100_000))


def test_a_star_of_fractions_with_a_very_long_common_denominator(both_paths):
    arcs = [Fraction(-1, 10**200 + k) for k in (1, 3, 7)]
    A = [[arcs[i] if j == i + 1 else None for j in range(4)] for i in range(4)]
    assert ts.star(A)[0].moduli.tolist() == [sum(arcs[:j]) for j in range(4)]


def test_a_long_circuit_with_the_most_tokens_on_every_arc():
    size, tokens = 2500, 10**15
    ring = ts.network([(k, (k + 1) % size, 1, tokens) for k in range(size)])
    assert ts.cycle_time(ring).value.item() == Fraction(1, tokens)


def test_cycle_times_whose_common_denominator_outgrows_a_word():
    counts = [10**7, 10**7 + 1, 10**7 + 3, 10**7 + 7]
    found = ts.cycle_time(ts.network([(k, k, 1, tokens) for k, tokens in enumerate(counts)]))
    assert found.node_cycle_times.moduli.tolist() == [Fraction(1, tokens) for tokens in counts]


def test_threads_share_no_row_of_a_closure(monkeypatch):
    monkeypatch.setattr(long_closure, "TERMS_PER_BLOCK", 3 * 20 * long_closure.PIVOTS_AT_ONCE)
    blocks = long_closure._other_rows(20, slice(8, 12))
    assert len(blocks) > 2
    assert [row for block in blocks for row in range(20)[block]] == [*range(8), *range(12, 20)]


def test_the_least_node_of_a_cycle_has_the_value_0():
    """Howard's rounds end because of it. Node 0 leads into the cycle 3 → 1 → 4 → 2 → 3."""
    arcs = Arcs(5, np.arange(5), np.array([3, 4, 3, 1, 2]))
    policy = optimal_policy(arcs, np.array([1, 2, 4, 8, 16]), np.ones(5, np.int64), Effort())
    assert np.flatnonzero(policy.values == 0).tolist() == [1]
