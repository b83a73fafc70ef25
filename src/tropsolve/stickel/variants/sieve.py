"""The any-solution method in max-plus and min-plus, for more pairs of generators than one system could hold.

Each pair (L, R), times its ceiling, stays below the message and meets it somewhere. A few pairs that meet it everywhere
between them are a solution. Rounded products, a block at a time, suggest such pairs, and exact ones confirm them.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from tropsolve import api as ts
from tropsolve.runtime.ndarrays import Flags, Indices, Moduli
from tropsolve.runtime.pool import row_blocks
from tropsolve.runtime.time_limit import check_time, timely
from tropsolve.stickel.linear_system import Term

ROUNDED_BITS = 44
SLACK = 16  # units; more than rounding the four matrices can part two entries by
BLOCK_ENTRIES = 2**20


class Family(NamedTuple):
    """Generators without ε: all of them in doubles, with the axes generator, row and column; and any one exactly."""

    estimates: Any
    exactly: Callable[[int], ts.Array]

    @staticmethod
    def of(generators: Sequence[ts.Array]) -> Family:
        return Family(np.array([in_doubles(matrix) for matrix in timely(generators)]), generators.__getitem__)


def in_doubles(matrix: ts.Array) -> Any:
    if not matrix.layers.all():
        raise ts.InputError("this variant is for matrices without ε entries, and needs a W if its definition has one")
    try:
        return matrix.moduli.astype(float)
    except OverflowError:
        raise ts.InputError("this variant's method takes entries that differ by less than 10³⁰⁸") from None


def covering_terms(left: Family, W: ts.Array | None, right: Family, message: ts.Array) -> list[Term] | None:
    """Terms that add up to the message, or None if there are none. W has no ε, or is None for the identity."""
    sign = message.semiring.orientation
    wanted = message.moduli.astype(object)
    is_open = np.ones(wanted.size, bool)
    terms = []
    for lefts, rights, near in _nearly_tight(left, W, right, message):
        while (counts := near[:, is_open].sum(axis=1)).any():
            check_time()
            best = int(np.argmax(counts))
            near[best] = False
            L, R = left.exactly(int(lefts[best])), right.exactly(int(rights[best]))
            rooms = sign * (wanted - (L @ R if W is None else L @ W @ R).moduli).reshape(-1)
            ceiling = rooms.min()
            if (is_open & (rooms == ceiling)).any():
                terms.append((ts.scalar(sign * ceiling, message.semiring) * L, R))
                is_open &= rooms != ceiling
        if not is_open.any():
            return terms
    return None


def _nearly_tight(
    left: Family, W: ts.Array | None, right: Family, message: ts.Array
) -> Iterator[tuple[Indices, Indices, Flags]]:
    """For each block of pairs: their two generators, and for each pair the entries where it may meet the message."""
    size = len(message)
    middle = np.zeros(1) if W is None else in_doubles(W)
    doubles = [left.estimates, middle, right.estimates, in_doubles(message / message[0, 0])]
    unit = max(1.0, *(np.abs(each).max() for each in doubles)) / 2**ROUNDED_BITS * message.semiring.orientation
    lefts, middle, rights, target = (np.rint(each / unit).astype(np.int64) for each in doubles)

    right_blocks = row_blocks(len(rights), size**2, BLOCK_ENTRIES)
    left_blocks = row_blocks(len(lefts), size**2 * right_blocks[0].stop, BLOCK_ENTRIES)
    for these, those in timely(product(left_blocks, right_blocks)):
        stacked = ts.array(lefts[these].reshape(-1, size))
        side_by_side = ts.array(rights[those].transpose(1, 2, 0).reshape(size, -1))
        products = (stacked if W is None else stacked @ ts.array(middle)) @ side_by_side
        excess: Moduli = products.moduli.reshape(these.stop - these.start, size**2, -1) - target.reshape(-1, 1)
        near = excess >= excess.max(axis=1, keepdims=True) - SLACK
        i, j = np.indices((len(near), near.shape[2])).reshape(2, -1)
        yield i + these.start, j + those.start, near.transpose(0, 2, 1).reshape(-1, size**2)
