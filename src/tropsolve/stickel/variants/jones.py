"""Quasi-polynomials in Jones matrices, after Muanalifah and Sergeev.

In min-plus a Jones matrix has a_ij + a_jk ≥ a_ik + a_jj. Its deformations A_ij + (α − 1)·min(a_ii, a_jj), for α from 0
to 1, commute. In max-plus the inequality is reversed, and min is max.
"""

from __future__ import annotations

from fractions import Fraction
from functools import cache, reduce
from operator import add
from typing import Any

import numpy as np

from tropsolve import api as ts
from tropsolve.runtime.sizes import check_size
from tropsolve.stickel.draws import Draw
from tropsolve.stickel.limits import LARGEST_DENOMINATOR
from tropsolve.stickel.linear_system import Term
from tropsolve.stickel.transcript import Public
from tropsolve.stickel.variants.definition import Variant, base_of
from tropsolve.stickel.variants.sieve import Family, covering_terms, in_doubles


def _jones_matrix(draw: Draw) -> ts.Array:
    """A Kleene star is a Jones matrix, and stays one when its rows and columns are scaled."""
    size, sign = draw.size, draw.semiring.orientation
    losses = draw.random.integers(0, size**2, (size, size), endpoint=True)
    star = ts.star(ts.array(-sign * losses, draw.semiring)).moduli.astype(object)
    rows, columns = (draw.entries(size).moduli.astype(object) // 2 for _ in range(2))
    return ts.array(rows[:, None] + star + columns, draw.semiring)


def _public(draw: Draw) -> dict[str, Any]:
    return {"A": _jones_matrix(draw), "B": _jones_matrix(draw), "W": draw.entries(draw.size, draw.size)}


def _diagonal_sums(moduli: Any, sign: int) -> Any:
    """a_ii ⊕ a_jj."""
    diagonal = sign * np.diagonal(moduli)
    return sign * np.maximum(diagonal[:, None], diagonal)


def deformation(matrix: ts.Array, exponent: Fraction) -> ts.Array:
    moduli = matrix.moduli.astype(object)
    return ts.array(moduli + (exponent - 1) * _diagonal_sums(moduli, matrix.semiring.orientation), matrix.semiring)


@cache
def _exponents(denominator: int) -> list[Fraction]:
    check_size(denominator, LARGEST_DENOMINATOR, "the denominator", "choose a smaller one")
    return sorted({Fraction(p, q) for q in range(1, denominator + 1) for p in range(q + 1)})


def _quasi_polynomial(draw: Draw, seen: Public, side: str) -> ts.Array:
    exponents = _exponents(draw.options["denominator"])
    count = draw.integer(1, draw.parameters.degree)
    chosen = [exponents[index] for index in draw.random.integers(0, len(exponents), count)]
    pairs = zip(draw.coefficients(count), chosen, strict=True)
    total: ts.Array = reduce(add, (c * deformation(base_of(seen, side), exponent) for c, exponent in pairs))
    return total


def _deformations(matrix: ts.Array, exponents: list[Fraction]) -> Family:
    doubles = in_doubles(matrix)
    factors = np.array(exponents, float)[:, None, None] - 1
    estimates = doubles + factors * _diagonal_sums(doubles, matrix.semiring.orientation)
    return Family(estimates, cache(lambda index: deformation(matrix, exponents[index])))


def _method(seen: Public, message: ts.Array) -> list[Term] | None:
    exponents = _exponents(seen.options["denominator"])
    return covering_terms(_deformations(seen.A, exponents), seen.W, _deformations(seen.B, exponents), message)


JONES = Variant(
    "jones",
    _public,
    _quasi_polynomial,
    method=_method,
    defaults={"coefficients": (-(10**10), 10**10)},
    options={"denominator": 50},
    plain_only=True,
)
