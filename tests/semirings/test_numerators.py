"""Exact numerators in each of their forms, against Python's own numbers at the edges of every type."""

import operator
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from tropsolve.semirings.numerators import (
    MACHINE_LIMIT,
    OVERFLOW_LIMIT,
    Numerators,
    as_limit_for,
    fits_one_word,
    has_fractions,
    narrowest_type,
    objects,
)
from tropsolve.semirings.two_words import TwoWords

EDGES = [1, 2**31, 2**53, 10**18, 2**60, 2**61, 2**62, 2**63, 10**36 // 2, 10**36, 10**50]


def around(edge):
    """The edge with its neighbours below, on both sides of 0."""
    return [edge, edge - 1, 0, 1 - edge, -edge]


def every_form():
    """Vectors with their values. Each edge comes once just under it and once on it, in each form that can hold it."""
    for edge in EDGES:
        for top in (edge - 1, edge):
            values = around(top)
            bound = max(map(abs, values))
            yield Numerators.of(values), values
            if top < OVERFLOW_LIMIT:
                yield Numerators(objects(values), bound), values
            if top < 10**36:
                yield Numerators(TwoWords.of(objects(values)), bound), values
        thirds = [Fraction(3 * value - 1, 3) for value in around(edge - 1)]
        yield Numerators(objects(thirds), edge + 1), thirds


FORMS = list(every_form())


def table(operation, xs, ys):
    return [[operation(x, y) for y in ys] for x in xs]


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul])
def test_arithmetic_is_exact(operation):
    for (x, xs), (y, ys) in product(FORMS, repeat=2):
        result = operation(x[:, None], y)
        assert result.array.tolist() == table(operation, xs, ys)
        assert np.abs(result.array).max() <= result.bound
        assert result.bound < OVERFLOW_LIMIT or not fits_one_word(result.stored)
        # A single number has no dimensions, and NumPy treats it in another way.
        assert operation(x[0], y[4]).array.item() == operation(xs[0], ys[4])


@pytest.mark.parametrize("relation", [operator.lt, operator.le, operator.gt, operator.ge])
def test_comparisons_are_exact(relation):
    for (x, xs), (y, ys) in product(FORMS, repeat=2):
        assert relation(x[:, None], y).tolist() == table(relation, xs, ys)
        assert relation(x[0], y[0]).tolist() == relation(xs[0], ys[0])


def test_choices_and_equality_are_exact():
    for (x, xs), (y, ys) in product(FORMS, repeat=2):
        assert x.where(x >= y, y).array.tolist() == list(map(max, xs, ys))
        assert x.equals(y) == (xs == ys)


def test_repeated_sums_leave_each_form_in_time():
    for x, xs in FORMS:
        total = x
        for doublings in range(1, 9):
            total = total - -total
            assert total.array.tolist() == [value * 2**doublings for value in xs]
            assert (total > x).tolist() == [value > 0 for value in xs]


def test_short_operands_stay_in_their_form():
    """A wider form than is needed would be right, but slow."""
    short = Numerators.of(around(MACHINE_LIMIT - 1))
    assert fits_one_word((short + short - short + short).stored)
    long = Numerators(TwoWords.of(objects(around(10**36 - 1))), 10**36 - 1)
    assert isinstance((long + long).stored, TwoWords)
    assert isinstance((short - long).stored, TwoWords)


@pytest.mark.parametrize("copies", [1, 60])
@pytest.mark.parametrize("factor", [2, 3, 10, 10**18, 10**19])
def test_rescaled_moduli_leave_room_for_a_kernel(factor, copies):
    for x, xs in FORMS:
        multiples = x[list(range(5)) * copies].rescaled(factor)
        assert multiples.array.tolist() == [value * factor for value in xs] * copies
        assert multiples.bound < MACHINE_LIMIT or not fits_one_word(multiples.stored)


def test_two_words_take_just_the_whole_numbers_that_fit():
    for x, xs in FORMS:
        is_whole = all(value.denominator == 1 for value in xs)
        assert has_fractions(x.stored) != is_whole
        words = x.in_two_words()
        assert (words and words.objects.tolist()) == (xs if is_whole and xs[0] < 10**36 else None)


@pytest.mark.parametrize("limit", [0, Fraction(1, 2), 2**53 + Fraction(1, 2), 2**60, 2**63, 10**400])
def test_a_limit_compares_as_the_number_does(limit):
    for x, xs in FORMS:
        assert (x.array <= as_limit_for(x.array, limit)).tolist() == [value <= limit for value in xs]


@pytest.mark.parametrize("bound", [0, 127, 128, 2**15, 2**31 - 1, 2**31, 2**61])
def test_the_narrowest_type_holds_both_ends(bound):
    ends = np.array([-bound, bound], np.int64)
    assert ends.astype(narrowest_type(ends, bound)).tolist() == [-bound, bound]
    assert narrowest_type(objects([Fraction(1, 3)]), bound) == np.dtype(object)
