"""Conversions between stored parts and the numbers of an algebra, whose zero is stored as layer 0 even if finite."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.errors import InputError
from tropsolve.runtime.ndarrays import TABLE_CODE, Flags, Layer, Layers, Moduli
from tropsolve.semirings.algebras.algebra import Algebra
from tropsolve.semirings.numerals import Exact, format_number
from tropsolve.semirings.rationals import Rationals
from tropsolve.semirings.semiring import Semiring
from tropsolve.semirings.tokens import format_token


class Stored(NamedTuple):
    """The arguments of `Parts.dense` and of `Parts.with_entries`."""

    moduli: Moduli
    layers: Layers
    scale: int


def numbers_in(parts: Parts, algebra: Algebra) -> Rationals:
    """The stored entries as numbers. Where the zero is −∞, those of layer 0 mean nothing."""
    values = Rationals.scaled(parts.moduli, parts.scale, parts.bound)
    if not algebra.zero:  # the modulus of layer 0 is 0 already
        return values
    return values.where(parts.layers != 0, algebra.zero)


def as_stored(values: Rationals, present: Flags, algebra: Algebra) -> Stored:
    """The stored form of these values where they are present and above the zero, and of the zero elsewhere."""
    if algebra.zero is not None:
        present = present & (values > algebra.zero)
    shape = np.broadcast_shapes(values.shape, np.shape(present))
    moduli, scale = values.broadcast_to(shape).as_moduli()
    return Stored(moduli, np.broadcast_to(present, shape).astype(TABLE_CODE), scale)


def cut_to_range(parts: Parts, algebra: Algebra) -> Parts:
    """The parts with each number that lies past an end of the range replaced by that end."""
    values = numbers_in(parts, algebra)
    if algebra.top is not None:
        values = values.minimum(algebra.top)
    return parts.with_entries(*as_stored(values, parts.layers != 0, algebra))


def outside_range(values: Rationals, algebra: Algebra) -> Flags:
    outside = np.zeros(values.shape, bool)
    if algebra.zero is not None:
        outside |= values < algebra.zero
    if algebra.top is not None:
        outside |= values > algebra.top
    return outside


def range_complaint(written: str, semiring: Semiring) -> str:
    return f"{written[:40]} is outside {semiring.algebra.range}, the range of {semiring}"


def unit_of(semiring: Semiring, purpose: str) -> Exact:
    """The modulus of the unit, which max-min lacks on a range without a top."""
    if semiring.algebra.one is None:
        raise InputError(f"{purpose} needs a unit, and that of {semiring} would be +inf; give the range a finite top")
    return semiring.algebra.one


def token_of(modulus: Exact, layer: Layer, semiring: Semiring) -> str:
    """The ASCII token of an element, in which a zero that is a number is written as that number."""
    zero = semiring.algebra.zero
    if layer or zero is None:
        return format_token(modulus, layer, semiring)
    return format_number(zero)
