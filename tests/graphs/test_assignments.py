"""The dense and the sparse assignment, against trying every one."""

import random
from itertools import permutations

import numpy as np
import pytest

from tests.draws import draws
from tropsolve.arrays.parts import Parts
from tropsolve.graphs import assignment, sparse_assignment
from tropsolve.graphs.assignment import UNASSIGNED, assign
from tropsolve.graphs.sparse_assignment import assign_sparse
from tropsolve.runtime.effort import Effort

# The entries of the second unit fit a machine word, but their prices need not.
all_units = pytest.mark.parametrize("unit", [1, 2**58, 10**30], ids=["words", "long prices", "long entries"])


def matrices(seed, unit):
    """Moduli with many ties, and which of them are finite. No matrix has more rows than columns."""
    rng = random.Random(seed)
    for _ in range(draws(240)):
        height = rng.randint(1, 5)
        width = height + rng.choice([0, 0, 1])
        density, spread = rng.choice([0.4, 0.7, 1]), rng.choice([1, 3])
        moduli = np.array([[unit * rng.randint(-spread, spread) for _ in range(width)] for _ in range(height)], object)
        finite = np.array([[rng.random() < density for _ in range(width)] for _ in range(height)])
        yield moduli, finite


def weights_of_assignments(moduli, finite):
    """The weight of each assignment without ε, by its tuple of columns."""
    rows = range(len(moduli))
    choices = permutations(range(moduli.shape[1]), len(moduli))
    return {columns: sum(moduli[rows, columns]) for columns in choices if finite[rows, columns].all()}


def dense_method(matrix):
    best = assign(matrix, Effort())
    return best and (best.row_of, best.tight, best.column_price)


def sparse_method(matrix):
    best = assign_sparse(matrix, Effort())
    if best is None:
        return None
    assert best.moduli.tolist() == matrix.moduli[best.rows, best.columns].tolist()
    assert best.rows[best.is_assigned].tolist() == list(range(matrix.shape[0]))
    tight = np.zeros(matrix.shape, bool)
    tight[best.rows, best.columns] = True
    return best.row_of, tight, best.column_price


@all_units
@pytest.mark.parametrize("method", [dense_method, sparse_method], ids=["dense", "sparse"])
def test_the_assignment_is_optimal_and_its_prices_prove_it(method, unit, both_paths):
    for moduli, finite in matrices(1, unit):
        weights = weights_of_assignments(moduli, finite)
        found = method(Parts.dense(moduli, finite))
        if not weights:
            assert found is None
            continue
        row_of, tight, column_price = found
        rows = range(len(moduli))
        own = tuple(row_of.tolist().index(row) for row in rows)
        optimal = {columns for columns, weight in weights.items() if weight == max(weights.values())}
        assert own in optimal

        net = moduli - column_price.astype(object)
        gaps = net[rows, own][:, None] - net
        assert (gaps[finite] >= 0).all() and np.array_equal(tight, finite & (gaps == 0))
        if len(moduli) == len(row_of):
            assert optimal == {columns for columns in weights if tight[rows, columns].all()}


@all_units
def test_a_row_is_left_out_just_if_it_cannot_join_those_before_it(unit, both_paths):
    for moduli, finite in matrices(2, unit):
        kept = []
        for row in range(len(moduli)):
            if weights_of_assignments(moduli[[*kept, row]], finite[[*kept, row]]):
                kept.append(row)
        row_of = assign(Parts.dense(moduli, finite), Effort(), every_row=False).row_of
        columns = np.flatnonzero(row_of != UNASSIGNED)
        assert sorted(row_of[columns]) == kept
        if kept:
            assert sum(moduli[row_of[columns], columns]) == max(
                weights_of_assignments(moduli[kept], finite[kept]).values()
            )


@pytest.mark.parametrize("method", [dense_method, sparse_method], ids=["dense", "sparse"])
def test_a_pause_after_each_row_changes_nothing(method, monkeypatch):
    monkeypatch.setenv("TROPSOLVE_JIT", "never")
    matrix = Parts.dense(np.random.default_rng(3).integers(0, 9, (12, 12)), np.ones((12, 12), bool))
    whole = method(matrix)
    monkeypatch.setattr(assignment, "INTERPRETED_SLICE", 1)
    monkeypatch.setattr(sparse_assignment, "STEPS_IN_A_SLICE", 1)
    assert all(map(np.array_equal, method(matrix), whole))
