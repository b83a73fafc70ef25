"""Unrounded doubles, big integers and fractions: every filtered method against plain exact arithmetic."""

import pickle
import random
import warnings
from fractions import Fraction

import numpy as np
import pytest

import tropsolve as ts
from tropsolve.arrays.array import parts_of
from tropsolve.arrays.products import choice
from tropsolve.linalg import long_closure
from tropsolve.linalg.networks import policies
from tropsolve.runtime.effort import Effort
from tropsolve.semirings import numerators
from tropsolve.semirings.two_words import TwoWords

DRAWS = {
    "doubles": lambda rng: rng.gauss(0, 100),
    "one ulp apart": lambda rng: 0.1 + rng.randrange(4) * float(np.spacing(0.1)) + 1000.0 * (rng.random() < 0.02),
    "noisy tenths": lambda rng: rng.randrange(-4, 5) * 0.1 + rng.choice([0.0, 0.0, 70.0]),
    "subnormal and huge": lambda rng: rng.choice([5e-324, 1e-310, 1.0, 1.7e308]) * rng.choice([-1, 1]),
    "all ties": lambda rng: 2**70,
    "last digits decide": lambda rng: rng.choice([-1, 1]) * 10**30 + rng.randrange(-3, 4) * 10 ** rng.randrange(20),
    "the edge of two words": lambda rng: rng.choice([-1, 1]) * (10**36 - rng.randrange(1, 4)),
    "fractions": lambda rng: Fraction(rng.randrange(-3, 4), 10**401 + rng.randrange(3)) + rng.randrange(2),
}
SEMIRINGS = [ts.MAXPLUS, ts.MINPLUS, ts.SYMMETRIZED, ts.SUPERTROPICAL]


def matrix(rng, shape, draw, semiring):
    size = shape[0] * shape[1]
    moduli = np.array([draw(rng) for _ in range(size)]).reshape(shape)
    layers = rng.choices(list(semiring.names), [rng.choice([0, 1, 4]), *[1] * len(semiring.layers)], k=size)
    return ts.from_parts(moduli, np.reshape(layers, shape), semiring)


@pytest.fixture
def both_ways(monkeypatch):
    """A function's result with every shortcut taken at any size, after checking it against that with none."""

    def run(function, fewest):
        monkeypatch.setattr(numerators, "FEWEST_ENTRIES", fewest)
        monkeypatch.setattr(choice, "FEWEST_LONG_TERMS", fewest)
        monkeypatch.setattr(policies, "FEWEST_ROUNDED_ARCS", fewest)
        monkeypatch.setattr(long_closure, "PIVOTS_AT_ONCE", 3)
        monkeypatch.setenv("TROPSOLVE_JIT", "always" if fewest == 2 else "never")
        with warnings.catch_warnings(record=True) as notes:
            warnings.simplefilter("always")
            try:
                return function(), [str(note.message) for note in notes]
            except ts.DivergenceError as error:
                return str(error), []

    def compare(function):
        assert run(function, 2) == run(function, 10**9)

    return compare


@pytest.mark.parametrize("kind", DRAWS)
def test_products_and_sums(kind, both_ways):
    def results(seed):
        rng = random.Random(seed)
        height, inner, width = (rng.randint(3, 9) for _ in range(3))
        semiring = SEMIRINGS[seed % 4]
        A, B, C = (matrix(rng, shape, DRAWS[kind], semiring) for shape in [(height, inner), *[(inner, width)] * 2])
        short = ts.random((inner, width), semiring, seed=seed, decimals=1)
        found = [A @ B, B + C, B + short, A @ short, A @ B[:, 0], A.T, pickle.loads(pickle.dumps(A))]
        return [(each, each.tokens(), hash(each)) for each in found], B == C

    for seed in range(12):
        both_ways(lambda seed=seed: results(seed))


def parts_of_pattern(s):
    return [axis.tolist() for axis in s._solver.tight_entries(Effort())]


@pytest.mark.parametrize("kind", DRAWS)
def test_systems(kind, both_ways):
    def results(seed):
        rng = random.Random(seed)
        A = matrix(rng, (6, 5), DRAWS[kind], SEMIRINGS[seed % 4])
        x, b = (matrix(rng, (size, 1), DRAWS[kind], A.semiring) for size in (5, 6))
        s = ts.solve(A, A @ x if seed % 3 else b, tolerance=[0, 0, 0, 1e-16, 10**15][seed % 5])
        return s.ceilings, s.candidate, parts_of_pattern(s)

    for seed in range(15):
        both_ways(lambda seed=seed: results(seed))


@pytest.mark.parametrize("kind", DRAWS)
def test_determinants_cycles_and_paths(kind, both_ways):
    def square(seed, semiring):
        rng = random.Random(seed)
        return matrix(rng, (rng.randint(2, 8),) * 2, DRAWS[kind], semiring)

    def cycles(A):
        timing = ts.cycle_time(A)
        wide = ts.assignment(A[1:])
        return (
            ts.eigenvalues(A),
            ts.critical_cycle(A),
            timing.node_cycle_times,
            timing.critical_nodes,
            wide and wide.value,
        )

    def paths(A):
        lowered = A / A.sum() if A.layers.any() else A
        return ts.star(lowered), ts.transitive_closure(lowered)

    for seed in range(12):
        both_ways(lambda seed=seed: ts.det(square(seed, SEMIRINGS[seed % 4])))
        for job in (cycles, paths, ts.star):
            both_ways(lambda seed=seed, job=job: job(square(seed, SEMIRINGS[seed % 2])))


def hard_doubles():
    rng = np.random.default_rng(1)
    yield rng.normal(size=2000)
    yield rng.random(2000).astype(np.float32).astype(float) * 128  # many lie halfway between two shortest decimals
    yield 2.0**50 + rng.integers(0, 4000, 2000) / 4
    yield np.ldexp(1 + rng.random(4000), rng.integers(-40, 60, 4000))
    for centres in (2.0 ** np.arange(-40, 60), 10.0 ** np.arange(-12, 20)):
        yield np.concatenate([np.nextafter(centres, 0), centres, np.nextafter(centres, np.inf), [0.0, -0.0]])


def test_a_double_means_what_python_prints(monkeypatch):
    monkeypatch.setenv("TROPSOLVE_JIT", "always")
    for values in hard_doubles():
        assert ts.array(values).moduli.tolist() == [Fraction(repr(value)) for value in values.tolist()]


def test_ordinary_doubles_stay_in_two_words(monkeypatch):
    monkeypatch.setenv("TROPSOLVE_JIT", "always")
    left, right = np.random.default_rng(1).normal(size=(2, 30, 30)).tolist()
    product = ts.array(left) @ ts.array(right)
    assert isinstance(parts_of(ts.array(left)).stored, TwoWords)
    for (i, j), entry in np.ndenumerate(product.moduli):
        assert entry == max(Fraction(str(left[i][k])) + Fraction(str(right[k][j])) for k in range(30))


def test_a_listed_solution_with_a_loose_bound_can_be_multiplied():
    unit = Fraction("0.30000000000000004")
    A = ts.array(
        [[unit * k if k else None for k in row] for row in ([3, 0, 1, 1], [1, 0, 2, 0], [1, 1, 0, 2], [2, 0, 2, 3])]
    )
    s = ts.solve(A, A[:, 0], relation=">=")
    assert all(A @ x >= A[:, 0] for x in s.minimal())
