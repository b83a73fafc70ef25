"""Variants whose secrets are single high powers: the algebras of pairs and triads, and the semidirect product.

Up to a scalar, the powers of a matrix without ε are eventually periodic. So a few of them generate all secrets.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from tropsolve import api as ts
from tropsolve.runtime.sizes import check_size
from tropsolve.runtime.time_limit import timely
from tropsolve.stickel.draws import Draw
from tropsolve.stickel.limits import MOST_EXPONENT_BITS
from tropsolve.stickel.linear_system import Term
from tropsolve.stickel.transcript import Public, middle_of
from tropsolve.stickel.variants.definition import Variant, base_of
from tropsolve.stickel.variants.sieve import Family, covering_terms, in_doubles

LONGEST_LIKELY_PERIOD = 256
MOST_KEPT_ENTRIES = 20_000_000  # in the powers of one matrix


def _normalised(matrix: ts.Array) -> ts.Array:
    """The multiple of the matrix whose first entry is the unit."""
    return matrix / matrix[0, 0]


def high_power(matrix: ts.Array, exponent: int) -> ts.Array:
    """The power, by squaring and multiplying. A common factor is kept apart, so that the entries stay short."""
    factor = ts.scalar(0, matrix.semiring)
    rest = ts.identity(len(matrix), matrix.semiring)
    for bit in timely(f"{exponent:b}"):
        rest = rest @ rest @ matrix if bit == "1" else rest @ rest
        factor = factor * factor * rest[0, 0]
        rest = _normalised(rest)
    return factor * rest


def _until_they_repeat(first: ts.Array, step: ts.Array, most: int) -> Family:
    """The family of first, first ⊗ step and so on, up to scalars, until one repeats or there are `most`."""
    found: dict[ts.Array, None] = {}
    power = _normalised(first)
    for _ in timely(range(min(most, MOST_KEPT_ENTRIES // step.layers.size))):
        if power in found:
            break
        found[power] = None
        power = _normalised(power @ step)
    return Family.of(list(reversed(found)))  # the latest first, since high powers are the likeliest


def _families(matrix: ts.Array, highest: int) -> Iterator[Family]:
    """Yield the powers from the highest exponent on, which nearly always are periodic; then those from the first."""
    in_doubles(matrix)  # refuses an ε
    yield _until_they_repeat(high_power(matrix, highest), matrix, LONGEST_LIKELY_PERIOD)
    yield _until_they_repeat(matrix, matrix, highest)


def _in_circulant_blocks(draw: Draw, order: int) -> ts.Array:
    """A random matrix of pairs or triads, each written as a circulant block, which multiplies in the same way."""
    drawn = draw.entries(draw.size**2, order)
    parts = drawn.moduli.reshape(draw.size, draw.size, order)
    i, j = np.indices((order * draw.size,) * 2)
    blocks = parts[i // order, j // order, (i - j) % order]
    return ts.array(blocks, draw.semiring)


def _block_data(draw: Draw, order: int) -> dict[str, Any]:
    return {"A": _in_circulant_blocks(draw, order), "B": _in_circulant_blocks(draw, order)}


def _monomial(draw: Draw, seen: Public, side: str) -> ts.Array:
    """A random secret: a multiple of one power of the side's public matrix."""
    exponent = draw.integer(1, draw.options["exponent"])
    return draw.coefficients(1)[0] * high_power(base_of(seen, side), exponent)


def _two_sided_method(seen: Public, message: ts.Array) -> list[Term] | None:
    """Terms c ⊗ Aⁱ ⊗ W ⊗ Bʲ that add up to the message, or None."""
    highest = seen.options["exponent"]
    W = None if ts.identity(len(message), message.semiring) == seen.W else seen.W
    lefts, rights = _families(seen.A, highest), _families(seen.B, highest)
    for left, right in zip(lefts, rights, strict=True):
        if terms := covering_terms(left, W, right, message):
            return terms
    return None


def _with_identity(H: ts.Array) -> ts.Array:
    return H + ts.identity(len(H), H.semiring)


def _semidirect_data(draw: Draw) -> dict[str, Any]:
    """The public M and H as A and B, with W = M ⊗ G ⊕ H for G = I ⊕ H.

    The first part of (M, H)^m is then W ⊗ G^(m − 2).
    """
    M, H = (draw.entries(draw.size, draw.size) for _ in range(2))
    return {"A": M, "B": H, "W": M @ _with_identity(H) + H}


def _exponent_range(options: Any) -> tuple[int, int]:
    """The least and the largest secret exponent of the semidirect product."""
    check_size(options["bits"], MOST_EXPONENT_BITS, "the number of bits", "choose fewer")
    return 2 ** options["bits"] + 1, 2 ** (options["bits"] + 1) - 1


def _semidirect_secret(draw: Draw, seen: Public, side: str) -> ts.Array:
    """A random secret: I on the left, and G^(m − 2) on the right."""
    if side == "left":
        return ts.identity(draw.size, draw.semiring)
    return high_power(_with_identity(seen.B), draw.integer(*_exponent_range(draw.options)) - 2)


def _semidirect_key(seen: Public, matrix: ts.Array) -> ts.Array:
    """The key: the common matrix times G² for each further party, whose secret lacks two factors G."""
    return matrix @ _with_identity(seen.B) ** (2 * max(1, len(seen.rounds)))


def _one_sided_method(seen: Public, message: ts.Array) -> list[Term] | None:
    """Terms c ⊗ W ⊗ Gᵏ that add up to the message, or None."""
    W = middle_of(seen)
    unit = ts.identity(len(W), W.semiring)
    if seen.A @ _with_identity(seen.B) + seen.B != W:
        raise ts.InputError("in the semidirect product A is M and B is H, and W must be M ⊗ (I ⊕ H) ⊕ H")
    if seen.A != W and seen.A in (seen.U, seen.V):
        raise ts.InputError("a message is M itself, which has the exponent 1; this variant takes exponents from 2")
    if message == W:
        return [(unit, unit)]
    for right in _families(_with_identity(seen.B), _exponent_range(seen.options)[1]):
        # `covering_terms` takes no ε, so W stands on the left in place of I. A term has a multiple of it there.
        if terms := covering_terms(Family.of([W]), None, right, message):
            factors = [(multiple[0, 0] / W[0, 0], power) for multiple, power in terms]
            return [(factor * unit, power) for factor, power in factors]
    return None


def _in_blocks(name: str, order: int) -> Variant:
    """The variant on pairs, for the order 2, or on triads, for the order 3."""
    return Variant(
        name,
        partial(_block_data, order=order),
        _monomial,
        method=_two_sided_method,
        defaults={"semiring": "maxplus", "entries": (-100, 100), "coefficients": (-100, 100)},
        options={"exponent": 10**5},
        plain_only=True,
    )


PAIRS = _in_blocks("pairs", 2)
TRIADS = _in_blocks("triads", 3)
SEMIDIRECT = Variant(
    "semidirect",
    _semidirect_data,
    _semidirect_secret,
    method=_one_sided_method,
    finish=_semidirect_key,
    defaults={"size": 30, "entries": (-1000, 1000)},
    options={"bits": 200},
    plain_only=True,
)
