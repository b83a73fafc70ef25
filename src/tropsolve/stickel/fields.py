"""Layers that form a field with a new zero adjoined, and elimination in them."""

from __future__ import annotations

import re
from functools import cache
from typing import NamedTuple

import numpy as np

from tropsolve import api as ts
from tropsolve.runtime.effort import whole_number
from tropsolve.runtime.ndarrays import TABLE_CODE, Layers
from tropsolve.runtime.time_limit import timely
from tropsolve.stickel.layer_tables import Tables

LARGEST_PRIME = 61  # with the new zero, as many elements as tables may have


def prime_field(p: int) -> ts.Semiring:
    """T ⋉ Z, where T is the integers modulo p with a new zero adjoined. `Parameters` know it as "F7" for p = 7.

    Args:
        p: A prime, at most 61.

    Returns:
        The semiring. The modulus 3 in the layer of the residue 0 is written `3@0`, and is not ε.

    Raises:
        InputError: If p is no such prime.

    Cost:
        O(p³) to check the laws, once for each p.

    Examples:
        >>> (ts.scalar("3@6", prime_field(7)) + 3).tokens()
        '3@0'
    """
    prime = whole_number(p, "p", 2)
    if prime > LARGEST_PRIME or any(prime % divisor == 0 for divisor in range(2, prime)):
        raise ts.InputError(f"p must be a prime, at most {LARGEST_PRIME}; give any other field by its tables")
    return _residues(prime)


@cache
def _residues(p: int) -> ts.Semiring:
    residues = range(p)
    elements = ["none", *residues]
    sums = [[a, *((a + b) % p for b in residues)] for a in residues]
    products = [["none", *(a * b % p for b in residues)] for a in residues]
    products_with_zero = ["none"] * len(elements)
    return ts.Semiring(f"F{p}", elements, [elements, *sums], [products_with_zero, *products])


def field_called(name: object) -> ts.Semiring | None:
    """The prime field that a name such as "F7" stands for, or None for any other name or value."""
    found = re.fullmatch(r"[Ff]([0-9]{1,4})", name) if isinstance(name, str) else None
    return prime_field(int(found[1])) if found else None


class Field(NamedTuple):
    """The arithmetic of a field, as tables over layer codes. `nought` is the field's own zero, which is not ε."""

    add: Layers
    multiply: Layers
    nought: int
    opposite: Layers
    inverse: Layers


def as_field(semiring: ts.Semiring) -> Field | None:
    """The field that the layers other than ε form, or None if they form none."""
    tables = Tables(semiring)
    add, multiply = tables.add, tables.multiply
    layers = np.array(tables.nonzero)
    neutral = (layer for layer in layers if (add[layer, layers] == layers).all())
    nought = next(neutral, None)
    if nought is None or len(layers) < 2:
        return None
    has_opposite = (add[layers] == nought).any(axis=1)
    has_inverse = (multiply[layers] == 1).any(axis=1) | (layers == nought)
    if not (has_opposite & has_inverse).all():
        return None
    opposite = layers[np.argmax(add[:, layers] == nought, axis=1)]
    inverse = np.argmax(multiply == 1, axis=1)
    return Field(add, multiply, int(nought), opposite.astype(TABLE_CODE), inverse.astype(TABLE_CODE))


def eliminate(field: Field, table: Layers, targets: Layers) -> Layers | None:
    """A solution without ε by Gauss and Jordan's method, or None if there is none. Every row must have an entry.

    An unknown in the layer `nought` adds as little to a row as one that is ε, so no solution is lost.
    """
    coefficients = np.where(table, table, field.nought)
    rows = np.column_stack([coefficients, targets]).astype(TABLE_CODE)
    pivots: list[int] = []
    for column in timely(range(table.shape[1])):
        # Step 1: bring a row with an entry in this column to the top of those that have no pivot.
        top = len(pivots)
        below = np.flatnonzero(rows[top:, column] != field.nought)
        if not len(below):
            continue
        chosen = top + below[0]
        rows[[top, chosen]] = rows[[chosen, top]]

        # Step 2: scale it so that its pivot is 1, and clear the column in all other rows.
        inverse = field.inverse[rows[top, column]]
        pivot_row = field.multiply[inverse, rows[top, column:]]
        touched = np.flatnonzero(rows[:, column] != field.nought)
        factors = field.opposite[rows[touched, column]]
        multiples = field.multiply[:, pivot_row][factors]
        rows[touched, column:] = field.add[rows[touched, column:], multiples]
        rows[top, column:] = pivot_row
        pivots.append(column)
    if (rows[len(pivots) :, -1] != field.nought).any():
        return None
    solution = np.full(table.shape[1], field.nought, TABLE_CODE)
    solution[pivots] = rows[: len(pivots), -1]
    return solution
