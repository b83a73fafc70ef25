"""Exact moduli: numerators over one common denominator, the `scale`.

Numerators are int64 only while all are below MACHINE_LIMIT, so that three can be added without overflow. Otherwise they
are Python integers, or Fractions with scale 1 when a common denominator would be wasteful.

In a browser NumPy's default integer has 32 bits, so an array of anything but indices must name its type.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

from tropsolve.runtime.ndarrays import Moduli
from tropsolve.runtime.time_limit import timely
from tropsolve.semirings.numerals import Exact, simplest

MACHINE_LIMIT = 2**60
LARGEST_SCALE = 10**400  # past the denominators of all floats


def magnitude(numerators: Moduli) -> int:
    """A whole number that no numerator exceeds in size."""
    if not numerators.size:
        return 0
    least = np.asarray(numerators.min()).item()
    greatest = np.asarray(numerators.max()).item()
    bound: int = math.ceil(max(-least, greatest))
    return bound


def holding(numerators: Moduli, bound: int) -> Moduli:
    """The same numbers in a type that is exact for results up to `bound`."""
    return numerators if bound < MACHINE_LIMIT else numerators.astype(object, copy=False)


def times(numerators: Moduli, factor: int) -> Moduli:
    """The exact multiples, in a wider type if they need one."""
    if factor == 1:
        return numerators
    wide = holding(numerators, (magnitude(numerators) + 1) * abs(factor))
    return np.asarray(wide * factor, wide.dtype)


def negated(numerators: Moduli) -> Moduli:
    """The negatives. Min-plus stores its moduli so. Unlike a bare minus, this keeps a scalar an array of its type."""
    return np.asarray(-numerators, numerators.dtype)


def canonical(numerators: Moduli, scale: int) -> tuple[Moduli, int, int]:
    """The narrowest type and the least scale for these values, and their magnitude.

    The form depends on the values alone: their least common denominator is the scale, unless it is over LARGEST_SCALE.
    """
    flat = numerators.reshape(-1)
    has_fractions = _has_fractions(flat)
    if has_fractions:
        flat, scale = _over_common_denominator(flat, scale)
        has_fractions = _has_fractions(flat)
    if scale > 1:
        flat, scale = _in_lowest_terms(flat, scale)
        if scale > LARGEST_SCALE:
            flat, scale, has_fractions = _as_fractions(flat, scale), 1, True
    bound = magnitude(flat)
    dtype = object if has_fractions or bound >= MACHINE_LIMIT else np.int64
    return flat.astype(dtype, copy=False).reshape(numerators.shape), scale, bound


def _has_fractions(flat: Moduli) -> bool:
    return flat.dtype == object and Fraction in set(map(type, flat))


def _in_lowest_terms(flat: Moduli, scale: int) -> tuple[Moduli, int]:
    # The first few numerators nearly always show that nothing cancels.
    divisor = math.gcd(scale, *flat[:64].tolist())
    if divisor == 1:
        return flat, scale
    divisor = math.gcd(divisor, int(np.gcd.reduce(flat, initial=0)))
    return holding(flat, divisor) // divisor, scale // divisor


def _over_common_denominator(flat: Moduli, scale: int) -> tuple[Moduli, int]:
    """Whole numerators and their scale; or, if that scale would be too large, the values themselves and 1."""
    common = 1
    for denominator in {value.denominator for value in timely(flat)}:
        common = math.lcm(common, denominator)
        if common > LARGEST_SCALE:
            return _as_fractions(flat, scale), 1
    numerators = [value.numerator * (common // value.denominator) for value in timely(flat)]
    return objects(numerators), scale * common


def _as_fractions(flat: Moduli, scale: int) -> Moduli:
    return objects([simplest(Fraction(value, scale)) for value in flat.tolist()])


def as_whole(moduli: Moduli, scale: int) -> tuple[Moduli, int]:
    """Whole numerators and their scale, even where `canonical` keeps fractions."""
    if moduli.dtype != object:
        return moduli, scale
    common = math.lcm(*{value.denominator for value in moduli.flat})
    return objects([int(value * common) for value in moduli.flat]).reshape(moduli.shape), scale * common


def objects(values: list[Any]) -> Moduli:
    """A vector of these very Python objects, which NumPy neither converts nor unpacks."""
    return np.fromiter(values, object, len(values))


def value_of(numerator: Any, scale: int) -> Exact:
    """The number that a numerator stands for, as an int if it is whole."""
    exact: Exact = numerator.item() if isinstance(numerator, np.generic | np.ndarray) else numerator
    return simplest(exact if scale == 1 else Fraction(exact, scale))
