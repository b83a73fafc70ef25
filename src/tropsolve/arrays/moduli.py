"""Exact moduli: numerators over one common denominator, the `scale`.

Numerators are int64 only while all are below MACHINE_LIMIT, so that three can be added without overflow. Otherwise they
are Python integers, or Fractions with scale 1 when a common denominator would be wasteful.
"""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tropsolve.semirings.numerals import Exact, simplest

Numbers: TypeAlias = NDArray[Any]

MACHINE_LIMIT = 2**60
LARGEST_SCALE = 10**400  # past the denominators of all floats


def magnitude(numerators: Numbers) -> int:
    """A whole number that no numerator exceeds in size."""
    if not numerators.size:
        return 0
    ends = np.asarray(numerators.min()).item(), np.asarray(numerators.max()).item()
    return int(max(math.ceil(abs(end)) for end in ends))


def holding(numerators: Numbers, bound: int) -> Numbers:
    """The same numbers in a type that is exact for results up to `bound`."""
    return numerators if bound < MACHINE_LIMIT else numerators.astype(object, copy=False)


def times(numerators: Numbers, factor: int) -> Numbers:
    if factor == 1:
        return numerators
    wide = holding(numerators, (magnitude(numerators) + 1) * abs(factor))
    return np.asarray(wide * factor, wide.dtype)


def canonical(numerators: Numbers, scale: int) -> tuple[Numbers, int, int]:
    """The narrowest type and the least scale for these values, and their magnitude."""
    shape, flat = numerators.shape, numerators.reshape(-1)
    if flat.dtype == object and Fraction in set(map(type, flat)):
        flat, scale = _over_common_denominator(flat, scale)
    if scale > 1:
        divisor = math.gcd(scale, *flat[:64].tolist())
        if divisor > 1:
            divisor = math.gcd(divisor, int(np.gcd.reduce(flat, initial=0)))
            flat, scale = holding(flat, divisor) // divisor, scale // divisor
    bound = magnitude(flat)
    return (
        flat.astype(np.int64 if bound < MACHINE_LIMIT and _whole(flat) else object, copy=False).reshape(shape),
        scale,
        bound,
    )


def _whole(flat: Numbers) -> bool:
    return flat.dtype != object or Fraction not in set(map(type, flat))


def _over_common_denominator(flat: Numbers, scale: int) -> tuple[Numbers, int]:
    common = 1
    for denominator in {value.denominator for value in flat}:
        common = math.lcm(common, denominator)
        if common > LARGEST_SCALE:
            return objects([simplest(Fraction(value, scale)) for value in flat]), 1
    return objects([value.numerator * (common // value.denominator) for value in flat]), scale * common


def objects(values: list[Any]) -> Numbers:
    return np.fromiter(values, object, len(values))


def value_of(numerator: Any, scale: int) -> Exact:
    exact: Exact = numerator.item() if isinstance(numerator, np.generic | np.ndarray) else numerator
    return simplest(exact if scale == 1 else Fraction(exact, scale))


def from_floats(values: Numbers) -> tuple[Numbers, int]:
    """Numerators and scale of the shortest decimals that print these finite floats."""
    info = np.finfo(values.dtype)
    largest = float(np.abs(values).max(initial=0))
    if largest <= 2.0 ** min(info.nmant, 52) and (np.rint(values) == values).all():
        return values.astype(np.int64), 1
    if values.dtype == np.float64:
        # Two decimals of at most 15 digits never share a double, so one that converts back is the shortest.
        for places in range(1, 16):
            if largest * 10**places >= 1e15:
                break
            numerators = np.rint(values * 10.0**places)
            if (numerators / 10.0**places == values).all():
                return numerators.astype(np.int64), 10**places
    distinct, inverse = np.unique(values.reshape(-1), return_inverse=True)
    numerators, scale, _ = canonical(objects([Fraction(Decimal(str(value))) for value in distinct]), 1)
    return numerators[inverse].reshape(values.shape), scale
