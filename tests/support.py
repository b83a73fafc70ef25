"""Bridges between the brute force and the product, and systems that several tests use."""

from fractions import Fraction

import pytest

import tropsolve as ts
from tests import brute

PAPER = ("1 3 ~4; 0 3 4; 2 0 ~0", "0* ~0 0*")
# (offset, unit): around the edges of float64 and int64, far past both, and not integers.
SCALES = [
    (0, 1),
    (2**53 - 1, 1),
    (2**59 - 1, 1),
    (-(2**63) - 1, 1),
    (10**30, 1),
    (0, Fraction(1, 10)),
    (1, Fraction(1, 3)),
]


def rings(choice):
    return pytest.mark.parametrize("ring", choice, ids=lambda ring: ring.name)


def _last_letter():
    elements = [frozenset(), *brute.WORDS]
    tables = (
        [[brute.word_name(op(a, b)) for b in elements] for a in elements]
        for op in (frozenset.union, brute.LAST_LETTER.times)
    )
    return ts.Semiring("last_letter", list(map(brute.word_name, elements)), *tables)


LAST_LETTER = _last_letter()


def semiring_of(ring):
    return LAST_LETTER if ring is brute.LAST_LETTER else ts.get_semiring(ring.name)


def as_array(ring, values):
    return ts.array(ring.write(values), semiring_of(ring))


def from_array(ring, array):
    return ring.read(array.tokens())


def cover_system(size, rows, semiring="maxplus", b=None):
    """The system with a 0 where an unknown is in a row."""
    matrix = [[0 if j in members else None for j in range(size)] for members in map(set, rows)]
    return ts.solve(matrix, b or [0] * len(rows), semiring)


def matching(pairs):
    return cover_system(2 * pairs, [[2 * k, 2 * k + 1] for k in range(pairs)])


def system_text(solutions):
    rows = zip(solutions.A.tokens(), solutions.b.tokens(), strict=True)
    return f"semiring: {solutions.semiring}\n" + "".join(f"{' '.join(row)} | {target}\n" for row, target in rows)
