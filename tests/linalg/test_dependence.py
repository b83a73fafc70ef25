"""Every part of a dependence, against the definitions of the two senses."""

import random
from fractions import Fraction

import pytest

import tropsolve as ts
from tests import brute
from tests.draws import draws
from tests.support import as_array, from_array


def has_a_combination(ring, matrix, unit):
    """With moduli of 0 or 1 unit in three columns, some combination has coefficients from 0 down to −2 units."""
    options = [None, *((-k * unit, layer) for k in range(3) for layer in ring.layers[:-1])]
    vectors = ([u, v, w] for u in options for v in options for w in options)
    return any(any(x) and is_null(ring, ring.apply(matrix, x)) for x in vectors)


def is_null(ring, vector):
    return all(entry is None or entry[1] == ring.layers[-1] for entry in vector)


def greatest_terms(ring, row, x):
    terms = list(map(ring.mul, row, x))
    total = ring.sum(terms)
    return [j for j, term in enumerate(terms) if term and term[0] == total[0]]


@pytest.mark.parametrize(
    ("ring", "sense"),
    [(brute.SYMMETRIZED, "gondran-minoux"), (brute.SUPERTROPICAL, "tropical")],
    ids=["signed", "ghost"],
)
@pytest.mark.parametrize("has_layers", [True, False])
def test_a_dependence_proves_itself_and_none_is_missed(ring, sense, has_layers):
    rng, outcomes = random.Random(1), set()
    for _ in range(draws(140)):
        unit = rng.choice([1, Fraction(1, 3), 10**30])
        matrix = ring.draw(rng, (rng.choice([2, 3, 3, 3, 4]), 3), 1, rng.choice([0, -5 * unit]), unit, gaps=0.25)
        if not has_layers:
            matrix = [[entry and (entry[0], ring.layers[0]) for entry in row] for row in matrix]
        A = as_array(ring, matrix) if has_layers else ts.array(ring.write(matrix), "maxplus")
        found = ts.dependence(A.with_labels(None, ["u", "v", "w"]), rng.choice([sense, None]) if has_layers else sense)
        outcomes.add(found is None)
        if found is None:
            assert not has_a_combination(ring, matrix, unit)
            continue
        assert found.sense == sense
        assert (found.coefficients.semiring, found.coefficients.labels) == (A.semiring, (("u", "v", "w"),))
        x = from_array(ring, found.coefficients)
        if not has_layers:  # the columns on the right are those with negative coefficients
            x = [(entry[0], ring.layers[1]) if j in found.right else entry for j, entry in enumerate(x)]
        assert next(filter(None, x)) == ring.one and is_null(ring, ring.apply(matrix, x))
        assert all(entry is None or entry[1] != ring.layers[-1] for entry in x)
        assert found.left == [j for j, entry in enumerate(x) if entry and entry[1] == ring.layers[0]]
        assert found.right == [j for j, entry in enumerate(x) if entry and entry[1] != ring.layers[0]]
        assert found.winners == [greatest_terms(ring, row, x) for row in matrix]
    assert outcomes == {True, False}


def test_max_plus_takes_gondran_and_minouxs_sense_by_default():
    """Three columns that are tropically dependent, and whose two optimal assignments have the same sign."""
    A = "0 0 eps; eps 0 0; 0 eps 0"
    assert ts.dependence(A) is None
    assert ts.dependence(A, "tropical").coefficients.tokens() == ["0", "0", "0"]
