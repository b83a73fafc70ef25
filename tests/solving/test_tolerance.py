"""Measured data: a row counts as met if it is missed by no more than the tolerance."""

import math
import re
import warnings
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import pytest

import tropsolve as ts
from tests.draws import draws

PRODUCTS = {
    "maxplus": lambda A, x: (A + x).max(axis=1),
    "minplus": lambda A, x: (A + x).min(axis=1),
    "maxprod": lambda A, x: (A * x).max(axis=1),
    "lukasiewicz": lambda A, x: np.maximum(A + x - 1, 0).max(axis=1),
}


@pytest.mark.parametrize("semiring", PRODUCTS)
def test_the_advised_tolerance_mends_systems_of_doubles(semiring):
    rng = np.random.default_rng(0)
    mended = 0
    for _ in range(draws(50)):
        A = rng.random((20, 20))
        b = PRODUCTS[semiring](A, rng.random(20))
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            exact = ts.solve(A, b, semiring)
        if exact.solvable:
            continue
        (warning,) = caught
        tolerance = re.search(r"tolerance=(\S+)\)", str(warning.message))[1]
        s = ts.solve(A, b, semiring, tolerance=tolerance)
        assert s.solvable and 0 < s.largest_miss() <= Fraction(tolerance)
        x = s.witness(minimal=True).to_numpy().astype(float)
        assert np.allclose(PRODUCTS[semiring](A, x), b, rtol=0, atol=1e-12)
        mended += 1
    assert mended > draws(25)


@pytest.mark.parametrize(
    ("semiring", "marks"), [("symmetrized", ["{}", "~{}", "{}*"]), ("supertropical", ["{}", "{}o"])]
)
def test_a_layered_system_keeps_its_supports_under_noise(semiring, marks):
    rng = Random(1)
    verdicts = set()
    for _ in range(150):
        table = [[(rng.choice(marks), rng.randint(0, 2)) for _ in range(4)] for _ in range(3)]

        def supports(noise, tolerance, table=table):
            tokens = [[mark.format(f"{n + rng.randint(-noise, noise) / 1000:.3f}") for mark, n in row] for row in table]
            array = ts.array(tokens, semiring)
            s = ts.solve(array[:, :3], array[:, 3], tolerance=tolerance)
            return sorted(x.layers.tolist() for x in s.minimal())

        exact = supports(0, None)
        assert supports(9, "0.05") == exact
        verdicts.add(bool(exact))
    assert verdicts == {True, False}


@pytest.mark.parametrize("semiring", ["maxplus", "maxmin", "maxprod", "lukasiewicz"])
def test_no_returned_vector_misses_by_more(semiring):
    rng = np.random.default_rng(2)
    tolerance = Fraction(1, 10)
    misses = set()
    for relation, lower, _ in product(["=", ">=", "<="], [None, "0.25"], range(draws(30))):
        A, b = ts.array(rng.integers(0, 21, (3, 3)) / 20, semiring), ts.array(rng.integers(0, 21, 3) / 20, semiring)
        s = ts.solve(A, b, relation=relation, lower=lower, tolerance=tolerance)
        assert s.solvable or not ts.solve(A, b, relation=relation, lower=lower).solvable
        for x in [s.witness(), *s.minimal()] if s else []:
            values = [-math.inf if token == "eps" else Fraction(token) for token in (A @ x).tokens()]
            gaps = [value - Fraction(target) for value, target in zip(values, b.tokens(), strict=True)]
            miss = {"=": max(map(abs, gaps)), "<=": max(gaps), ">=": -min(gaps)}[relation]
            assert x in s and miss <= tolerance
            misses.add(miss > 0)
    assert misses == {True, False}


def test_the_largest_miss_is_reported():
    s = ts.solve("0 1; 1.01 2", "3 4.02", tolerance="0.02")
    assert (s.greatest(), s.largest_miss()) == (ts.array("3 2"), Fraction(1, 100))
    assert s.largest_miss("eps 2") == Fraction(1, 50)
    assert not ts.solve("0 1; 1.01 2", "3 4.02", tolerance="0.009").solvable


@pytest.mark.parametrize("semiring", ["maxplus", "minplus", "maxmin", "maxprod", "maxtimes", "lukasiewicz"])
def test_membership_goes_by_the_rows_and_exact_solutions_stay(semiring):
    rng = np.random.default_rng(3)
    tolerance = Fraction(1, 8)
    scale = 8 if semiring == "maxtimes" else 1
    seen = set()
    for relation, _ in product(["=", ">=", "<="], range(15)):
        A = ts.array(scale * rng.integers(1, 9, (4, 2)) / 8, semiring)
        b = A @ ts.array(rng.integers(1, 9, 2) / 8, semiring)
        exact = ts.solve(A, b, relation=relation, lower="1/8", upper=1, over="reals")
        s = ts.solve(exact.system, tolerance=tolerance, over="reals")
        assert s.least_cost([3, 1]).cost <= exact.least_cost([3, 1]).cost
        cells = list(s.cells())
        for point in rng.integers(0, 17, (12, 2)):
            x = ts.array(point / 16, semiring)
            gaps = [Fraction(u) - Fraction(v) for u, v in zip((A @ x).tokens(), b.tokens(), strict=True)]
            miss = {"=": max(map(abs, gaps)), "<=": max(gaps), ">=": -min(gaps)}[relation]
            assert (x in s) == (miss <= tolerance and min(point) >= 2)
            assert (x in exact) <= sum(x in cell for cell in cells) <= (x in s)
            seen.add((x in exact, x in s))
    assert seen == {(True, True), (False, True), (False, False)}


def test_a_chain_of_near_thresholds_is_not_one_level():
    s = ts.solve("0 eps; 0 0; 0 0; 0 0; 0 0", "2 3 4 5 6", relation=">=", lower=0, tolerance=1)
    assert [x.tokens() for x in sorted(s.minimal(), key=str)] == [["2", "5"], ["6", "0"]]


def test_no_member_of_an_equation_misses_by_twice_the_tolerance():
    for semiring in ("maxplus", "symmetrized"):
        s = ts.solve("0; 0", "10 10.1", semiring, tolerance="0.1")
        assert ("9.9" in s, "10" in s, "10.1" in s) == (False, True, True)
