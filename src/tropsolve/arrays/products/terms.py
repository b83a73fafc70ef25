"""⊗ of single entries, side by side."""

from __future__ import annotations

from typing import Any

from tropsolve.arrays.parts import Parts, align
from tropsolve.arrays.ranges import Stored, as_stored, numbers_in
from tropsolve.semirings.numerators import Numerators, times
from tropsolve.semirings.semiring import Semiring


def terms_of(left: Parts, on_left: Any, right: Parts, on_right: Any, semiring: Semiring) -> Stored:
    """The products of the stored entries that two NumPy indices pick, which broadcast against each other."""
    layers = semiring.layer_arithmetic.multiply(left.layers[on_left], right.layers[on_right])
    if semiring.traits.max_t:
        algebra = semiring.algebra
        values = algebra.product(numbers_in(left, algebra)[on_left], numbers_in(right, algebra)[on_right])
        return as_stored(values, layers != 0, algebra)
    left, right = align(left, right)
    # The callers want one NumPy array, and each entry has many terms. So two words are converted first.
    first = Numerators(left.moduli[on_left], left.bound)
    second = Numerators(right.moduli[on_right], right.bound)
    return Stored((first + second).stored, layers, left.scale)


def scalar_multiple(scalar: Parts, array: Parts, semiring: Semiring, *, scalar_first: bool) -> Parts:
    """The scalar times each entry. The order of the factors matters where T is not commutative."""
    left, right = (scalar, array) if scalar_first else (array, scalar)
    if semiring.traits.max_t:
        return array.with_entries(*terms_of(left, ..., right, ..., semiring))
    left, right = align(left, right)
    layers = semiring.layer_arithmetic.multiply(left.layers, right.layers)
    return array.with_entries((left.numerators + right.numerators).stored, layers, left.scale)


def scalar_power(scalar: Parts, exponent: int, semiring: Semiring) -> Parts:
    """A scalar to a power of at least 0, in a semiring whose ⊗ adds the moduli."""
    layer = semiring.layer_arithmetic.power(scalar.layers, exponent)
    return Parts.dense(times(scalar.moduli, exponent), layer, scalar.scale)
