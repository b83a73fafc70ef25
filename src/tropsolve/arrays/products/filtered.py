"""Dense products of long moduli: their leading digits tell which terms can win, and only those are formed exactly.

Every modulus is rounded down to whole units. A rounded term is then less than two units below the true one, so a term
that wins or ties is, when rounded, at most one unit below the greatest rounded term. Such terms are the *contenders*.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.arrays.products.blocked import two_greatest
from tropsolve.arrays.products.blocked_kernels import two_greatest_terms
from tropsolve.arrays.products.keys import keys_for
from tropsolve.arrays.sums import sum_by_group
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import TABLE_CODE, Indices, Layers, Moduli
from tropsolve.runtime.pool import for_each, row_blocks
from tropsolve.semirings.builtin import SUPERTROPICAL
from tropsolve.semirings.numerators import unit_for
from tropsolve.semirings.semiring import Semiring, has_tables, tables_of
from tropsolve.semirings.two_words import TwoWords, word_exceeds, word_sum

KEY_BITS = 47  # for the leading digits and the place of a term, so that the keys are exact as doubles
SEVERAL = -1  # in place of the only contender
NO_TERM = -2
TERMS_PER_STEP = 4  # in Python's own numbers
NARROWEST_FILTERED = 5  # a thinner product has too few terms to repay the rounding
TERMS_PER_BLOCK = 2**23
EXACT_TERMS_AT_ONCE = 2**18


class _Contest(NamedTuple):
    """The rounded factors; and for each result its greatest rounded term, and the place of its only contender."""

    left: Moduli
    right: Moduli
    tops: Moduli
    winners: Indices


def long_product(left: Parts, right: Parts, semiring: Semiring, effort: Effort) -> Parts | None:
    """The product of aligned dense matrices that are not empty; or None if compiled code would not pay."""
    steps = left.layers.size * right.shape[1] // TERMS_PER_STEP
    filters = min(*left.shape, right.shape[1]) >= NARROWEST_FILTERED and two_greatest_terms.worthwhile(steps)
    compiles = has_tables(semiring) and _sum_in_words.worthwhile(steps)
    if compiles and (first := left.numerators.in_two_words()) and (second := right.numerators.in_two_words()):
        shape = left.shape[0], right.shape[1]
        winners = _contest(left, right, effort).winners if filters else np.full(shape, SEVERAL)
        rows, columns = _Lines.of(first, left.layers), _Lines.of(second.T, right.layers.T)
        return Parts.dense(*_product_in_words(rows, columns, winners, semiring, effort), left.scale)
    if filters:
        return _product_in_objects(left, right, _contest(left, right, effort), semiring, effort)
    return None


def _contest(left: Parts, right: Parts, effort: Effort) -> _Contest:
    """The rounded factors, and the only contender of each result.

    Each term carries its place in its last bits, so that the greatest one tells where it came from.
    """
    inner = left.shape[1]
    place_bits = inner.bit_length()
    limit = 2 ** (KEY_BITS - place_bits)
    unit = unit_for(max(left.bound, right.bound), limit)
    rounded_left, rounded_right = left.numerators.in_units(unit), right.numerators.in_units(unit)
    keyed_left = _without_layers(rounded_left << place_bits, left.layers)
    keyed_right = _without_layers((rounded_right << place_bits) + np.arange(inner)[:, None], right.layers)
    # The kernel for ghosts is the one that keeps a runner-up, which matters within two units of the greatest term.
    keys = keys_for(2**KEY_BITS, SUPERTROPICAL.traits)
    assert keys is not None
    greatest, runner_up = two_greatest(keyed_left, keyed_right, keys, 2 << place_bits, effort)

    tops = greatest >> place_bits
    is_alone = runner_up >> place_bits < tops - 1
    winners = np.where(is_alone, greatest & (2**place_bits - 1), SEVERAL)
    winners[tops < -2 * limit] = NO_TERM  # below every sum of two rounded moduli, so each term had an ε
    return _Contest(rounded_left, rounded_right, tops, winners)


def _without_layers(moduli: Moduli, layers: Layers) -> Parts:
    is_present = layers != 0
    return Parts(moduli * is_present, is_present.view(TABLE_CODE), 1, 2**KEY_BITS, layers.shape)


class _Lines(NamedTuple):
    """The rows of the left factor or of the result, or the columns of the right factor."""

    high: Any
    low: Any
    layers: Any

    @staticmethod
    def of(words: TwoWords, layers: Layers) -> _Lines:
        words = words.contiguous()
        return _Lines(words.high, words.low, np.array(layers, order="C"))


def _product_in_words(
    rows: _Lines, columns: _Lines, winners: Indices, semiring: Semiring, effort: Effort
) -> tuple[TwoWords, Layers]:
    tables = tables_of(semiring)
    out = _Lines(*(np.empty(winners.shape, kind) for kind in (np.int64, np.int64, tables.dtype)))

    def fill(block: slice) -> None:
        _sum_in_words.compiled(rows, columns, winners, tables.sums, tables.products, block.start, block.stop, out)

    for_each(fill, row_blocks(len(winners), columns.layers.size, TERMS_PER_BLOCK), effort)
    return TwoWords(out.high, out.low), out.layers


@Kernel
def _sum_in_words(
    rows: _Lines, columns: _Lines, winners: Any, add: Any, multiply: Any, first: int, end: int, out: _Lines
) -> None:
    """Write these rows of the product. Each entry is its only contender, or else the sum of all its terms."""
    for i in range(first, end):
        for j in range(winners.shape[1]):
            winner = winners[i, j]
            stop = rows.layers.shape[1] if winner == SEVERAL else winner + 1
            top_high = top_low = layer = 0
            for k in range(max(winner, 0), stop):
                high, low = word_sum(rows.high[i, k], rows.low[i, k], columns.high[j, k], columns.low[j, k])
                if layer and word_exceeds(top_high, top_low, high, low):
                    continue
                term_layer = multiply[rows.layers[i, k], columns.layers[j, k]]
                if term_layer:
                    ties = high == top_high and low == top_low
                    top_high, top_low, layer = high, low, add[layer if ties else 0, term_layer]
            out.high[i, j], out.low[i, j], out.layers[i, j] = top_high, top_low, layer


def _product_in_objects(left: Parts, right: Parts, contest: _Contest, semiring: Semiring, effort: Effort) -> Parts:
    """The product in Python's numbers, from the exact terms of the contenders alone."""
    winners = contest.winners
    moduli = np.zeros(winners.shape, object)
    layers = semiring.layer_arithmetic.zeros(winners.shape)

    # Step 1: the results that have one contender.
    i, j = np.nonzero(winners >= 0)
    for block in row_blocks(len(i), 1, EXACT_TERMS_AT_ONCE):
        effort.check()
        places = i[block], j[block]
        moduli[places], layers[places] = _terms(left, right, *places, winners[places], semiring)

    # Step 2: the results that have several, whose terms are added.
    i, j = np.nonzero(winners == SEVERAL)
    for block in row_blocks(len(i), left.shape[1], EXACT_TERMS_AT_ONCE):
        effort.check()
        rows, columns = places = i[block], j[block]
        rounded_terms = contest.left[rows] + contest.right.T[columns]
        is_near = rounded_terms >= contest.tops[places][:, None] - 1
        is_present = (left.layers[rows] != 0) & (right.layers.T[columns] != 0)
        entries, k = np.nonzero(is_near & is_present)
        terms = _terms(left, right, rows[entries], columns[entries], k, semiring)
        moduli[places], layers[places] = sum_by_group(entries, *terms, len(rows), semiring)
    return Parts.dense(moduli, layers, left.scale)


def _terms(left: Parts, right: Parts, i: Indices, j: Indices, k: Indices, semiring: Semiring) -> tuple[Moduli, Layers]:
    """The moduli and the layers of the terms A_ik ⊗ B_kj."""
    layers = semiring.layer_arithmetic.multiply(left.layers[i, k], right.layers[k, j])
    return left.moduli[i, k] + right.moduli[k, j], layers
