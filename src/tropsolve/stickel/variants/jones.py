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
    """A random Jones matrix: a Kleene star is one, and stays one when its rows and columns are scaled."""
    size, sign = draw.size, draw.semiring.orientation
    losses = draw.random.integers(0, size**2, (size, size), endpoint=True)
    star = ts.star(ts.array(-sign * losses, draw.semiring))
    row_factors = draw.entries(size).moduli.astype(object) // 2
    column_factors = draw.entries(size).moduli.astype(object) // 2
    scaled = row_factors[:, None] + star.moduli.astype(object) + column_factors
    return ts.array(scaled, draw.semiring)


def _public(draw: Draw) -> dict[str, Any]:
    A, B = _jones_matrix(draw), _jones_matrix(draw)
    return {"A": A, "B": B, "W": draw.entries(draw.size, draw.size)}


def _diagonal_sums(moduli: Any, sign: int) -> Any:
    """The matrix with a_ii ⊕ a_jj at (i, j). `sign` is the semiring's orientation."""
    diagonal = sign * np.diagonal(moduli)
    return sign * np.maximum(diagonal[:, None], diagonal)


def deformation(matrix: ts.Array, exponent: Fraction) -> ts.Array:
    """The deformation of a Jones matrix with the exponent α."""
    moduli = matrix.moduli.astype(object)
    sums = _diagonal_sums(moduli, matrix.semiring.orientation)
    return ts.array(moduli + (exponent - 1) * sums, matrix.semiring)


@cache
def _exponents(denominator: int) -> list[Fraction]:
    """The fractions from 0 to 1 whose denominators are at most this, in ascending order."""
    check_size(denominator, LARGEST_DENOMINATOR, "the denominator", "choose a smaller one")
    denominators = range(1, denominator + 1)
    return sorted({Fraction(p, q) for q in denominators for p in range(q + 1)})


def _quasi_polynomial(draw: Draw, seen: Public, side: str) -> ts.Array:
    """A random secret: a linear combination of deformations of the side's public matrix."""
    exponents = _exponents(draw.options["denominator"])
    count = draw.integer(1, draw.parameters.degree)
    chosen = [exponents[index] for index in draw.random.integers(0, len(exponents), count)]
    coefficients = draw.coefficients(count)
    base = base_of(seen, side)
    terms = (c * deformation(base, exponent) for c, exponent in zip(coefficients, chosen, strict=True))
    total: ts.Array = reduce(add, terms)
    return total


def _deformations(matrix: ts.Array, exponents: list[Fraction]) -> Family:
    """The family of the matrix's deformations with these exponents."""
    doubles = in_doubles(matrix)
    factors = np.array(exponents, float)[:, None, None] - 1
    estimates = doubles + factors * _diagonal_sums(doubles, matrix.semiring.orientation)
    return Family(estimates, cache(lambda index: deformation(matrix, exponents[index])))


def _method(seen: Public, message: ts.Array) -> list[Term] | None:
    """Terms that add up to the message, each with a deformation of A and one of B; or None."""
    exponents = _exponents(seen.options["denominator"])
    left = _deformations(seen.A, exponents)
    right = _deformations(seen.B, exponents)
    return covering_terms(left, seen.W, right, message)


JONES = Variant(
    "jones",
    _public,
    _quasi_polynomial,
    method=_method,
    defaults={"coefficients": (-(10**10), 10**10)},
    options={"denominator": 50},
    plain_only=True,
)
