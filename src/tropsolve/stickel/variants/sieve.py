"""The any-solution method in max-plus and min-plus, for more pairs of generators than one system could hold.

For each pair (L, R), the greatest multiple of L ⊗ W ⊗ R that stays below the message is tight in some of its entries.
Pairs that between them are tight in every entry give a solution. Rounded products, a block at a time, suggest such
pairs, and exact products confirm them.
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
TOLERANCE = 16  # in rounded units: more than the error that rounding four matrices puts between two entries
BLOCK_ENTRIES = 2**20


class Family(NamedTuple):
    """Generators without ε, held approximately and made exact on demand.

    `estimates` has them all as doubles, with the axes generator, row and column. `exactly(k)` gives the kth exactly.
    """

    estimates: Any
    exactly: Callable[[int], ts.Array]

    @staticmethod
    def of(generators: Sequence[ts.Array]) -> Family:
        return Family(np.array([in_doubles(matrix) for matrix in timely(generators)]), generators.__getitem__)


def in_doubles(matrix: ts.Array) -> Any:
    """The moduli as doubles. Raises `InputError` if an entry is ε, or is too large."""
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
            L = left.exactly(int(lefts[best]))
            R = right.exactly(int(rights[best]))
            term = L @ R if W is None else L @ W @ R
            slacks = sign * (wanted - term.moduli).reshape(-1)
            ceiling = slacks.min()
            if (is_open & (slacks == ceiling)).any():
                terms.append((ts.scalar(sign * ceiling, message.semiring) * L, R))
                is_open &= slacks != ceiling
        if not is_open.any():
            return terms
    return None


def _nearly_tight(
    left: Family, W: ts.Array | None, right: Family, message: ts.Array
) -> Iterator[tuple[Indices, Indices, Flags]]:
    """Yield blocks of pairs: the indices of their two generators, and for each pair the entries that may be tight."""
    # Step 1: round all four to whole multiples of one unit, whose sign turns min-plus into max-plus.
    size = len(message)
    middle = np.zeros(1) if W is None else in_doubles(W)
    doubles = [left.estimates, middle, right.estimates, in_doubles(message / message[0, 0])]
    largest = max(1.0, *(np.abs(each).max() for each in doubles))
    unit = largest / 2**ROUNDED_BITS * message.semiring.orientation
    lefts, middle, rights, target = (np.rint(each / unit).astype(np.int64) for each in doubles)

    right_blocks = row_blocks(len(rights), size**2, BLOCK_ENTRIES)
    left_blocks = row_blocks(len(lefts), size**2 * right_blocks[0].stop, BLOCK_ENTRIES)
    for left_block, right_block in timely(product(left_blocks, right_blocks)):
        # Step 2: one large product has the products of all pairs of the two blocks.
        stacked = ts.array(lefts[left_block].reshape(-1, size))
        if W is not None:
            stacked = stacked @ ts.array(middle)
        side_by_side = rights[right_block].transpose(1, 2, 0).reshape(size, -1)
        products = (stacked @ ts.array(side_by_side)).moduli

        # Step 3: a pair may be tight where it exceeds the message by nearly the most.
        left_count = left_block.stop - left_block.start
        by_entry = products.reshape(left_count, size**2, -1)  # the axes are left generator, entry, right generator
        excess: Moduli = by_entry - target.reshape(-1, 1)
        near = excess >= excess.max(axis=1, keepdims=True) - TOLERANCE
        i, j = np.indices((left_count, near.shape[2])).reshape(2, -1)
        near_by_pair = near.transpose(0, 2, 1).reshape(-1, size**2)
        yield i + left_block.start, j + right_block.start, near_by_pair
