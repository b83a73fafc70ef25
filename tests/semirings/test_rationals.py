import operator
import random
from fractions import Fraction

import numpy as np
import pytest

from tropsolve.semirings.rationals import Rationals, least_of_each_group

EDGES = [2**31 - 1, 2**31, 3_037_000_500, 2**53, 2**60, 2**61, 2**62 - 1, 2**62, 2**63 - 1, 2**63, 10**30, 10**36]
LENGTH = 4


def draw(rng, positive=False):
    """A vector in one of the forms that `Rationals` takes, with its values."""
    pool = rng.choice([[1, 2, 3, 7], [1, 2, rng.choice(EDGES)], EDGES])
    signs = [1] if positive else [1, 1, -1, 0]
    values = [
        Fraction(rng.choice(pool) * rng.choice(signs), rng.choice([1, 1, 1, 3, *pool[:2]])) for _ in range(LENGTH)
    ]
    form = rng.choice(["one denominator", "own denominators", "fractions", "constant"])
    if form == "own denominators":
        tops, bottoms = zip(*(value.as_integer_ratio() for value in values), strict=True)
        return Rationals.of(tops) / Rationals.of(bottoms), values
    if form == "fractions":
        return Rationals.scaled(np.array(values, object), 1, int(max(map(abs, values))) + 1), values
    if form == "constant":
        return Rationals.constant(values[0]).broadcast_to((LENGTH,)), values[:1] * LENGTH
    return Rationals.of(values), values


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
def test_arithmetic_agrees_with_fractions(operation):
    rng = random.Random(1)
    for _ in range(400):
        (x, xs), (y, ys), (z, zs) = draw(rng), draw(rng, positive=True), draw(rng)
        expected = list(map(operation, xs, ys))
        assert operation(x, y).tolist() == expected
        assert operation(x[1], y[2]).item() == operation(xs[1], ys[2])
        assert (operation(x, y) * z - z).tolist() == [e * c - c for e, c in zip(expected, zs, strict=True)]
        numerators, scale = operation(x, y).as_moduli()
        assert [Fraction(numerator, scale) for numerator in numerators.tolist()] == expected


def test_order_agrees_with_fractions():
    rng = random.Random(2)
    for _ in range(600):
        (x, xs), (y, ys) = draw(rng), draw(rng)
        for relation in (operator.lt, operator.le, operator.gt, operator.ge):
            assert relation(x, y).tolist() == list(map(relation, xs, ys))
            assert relation(x, ys[0]).tolist() == [relation(value, ys[0]) for value in xs]
        assert x.minimum(y).tolist() == list(map(min, xs, ys))
        assert (x.maximum(ys[0]) + x).tolist() == [max(value, ys[0]) + value for value in xs]
        assert (x[0].minimum(y[0]) * x[0]).item() == min(xs[0], ys[0]) * xs[0]
        assert x.with_entries(np.array([3, 0]), y[:2]).tolist() == [ys[1], xs[1], xs[2], ys[0]]

        both, values = Rationals.joined([x, y]), xs + ys
        assert both.tolist() == values
        assert both.ranks().tolist() == [sorted(set(values)).index(value) for value in values]
        groups = [rng.randrange(3) for _ in values]
        members = [[i for i, own in enumerate(groups) if own == group] for group in sorted(set(groups))]
        firsts = [min(places, key=values.__getitem__) for places in members]
        assert least_of_each_group(both, np.array(groups)).tolist() == firsts
