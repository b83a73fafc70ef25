"""Compiled products with a sparse left factor, for moduli that fit a word and any tables of layers."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.native.heap import heap_drop, heap_push, heap_replace
from tropsolve.native.kernel import Kernel, helper
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Indices
from tropsolve.runtime.pool import for_each
from tropsolve.semirings.numerators import OVERFLOW_LIMIT
from tropsolve.semirings.semiring import Semiring, tables_of

LOWEST = -OVERFLOW_LIMIT  # under every term, and beside the layer 0 only


@helper
def _plus(top: int, total: int, term: int, layer: int, add: Any) -> tuple[int, int]:
    """The modulus and the layer of a sum, with one more term. Nothing here branches."""
    term = term if layer else LOWEST
    return max(top, term), add[total * (top >= term), layer * (term >= top)]


@Kernel
def times_dense(left: Any, right: Any, tables: Any, out: Any, first: int, end: int) -> None:
    """Add to `out` the terms of the left entries from `first` to `end`. Each scales one row of the right factor."""
    rows, inner, moduli, layers = left
    right_moduli, right_layers = right
    add, multiply = tables
    tops, totals = out
    for entry in range(first, end):
        i, k = rows[entry], inner[entry]
        for j in range(tops.shape[1]):
            term = moduli[entry] + right_moduli[k, j]
            layer = multiply[layers[entry], right_layers[k, j]]
            tops[i, j], totals[i, j] = _plus(tops[i, j], totals[i, j], term, layer, add)


@Kernel
def times_sparse(left: Any, right: Any, tables: Any, out: Any, scratch: Any, first: int, end: int) -> int:
    """Write the rows of the product for the left entries from `first` to `end`. Returns how many entries they have.

    A row of the result is a merge, by a heap, of the rows on the right that its left entries meet.
    """
    rows, inner, moduli, layers = left
    starts, columns, right_moduli, right_layers = right
    add, multiply = tables
    out_rows, out_columns, tops, totals = out
    keys, items, cursors = scratch
    count = 0
    while first < end:
        # Step 1: put each left entry of the row on the heap, keyed by the first column that it meets.
        row, row_start, size = rows[first], first, 0
        while first < end and rows[first] == row:
            cursors[first - row_start] = starts[inner[first]]
            if starts[inner[first]] < starts[inner[first] + 1]:
                size = heap_push(keys, items, size, columns[starts[inner[first]]], first)
            first += 1

        # Step 2: take the terms in the order of their columns, and add those of one column up.
        latest = -1
        while size:
            column, entry = keys[0], items[0]
            place = cursors[entry - row_start]
            if column != latest:
                out_rows[count], out_columns[count], tops[count], totals[count] = row, column, LOWEST, 0
                latest = column
                count += 1
            term = moduli[entry] + right_moduli[place]
            layer = multiply[layers[entry], right_layers[place]]
            tops[count - 1], totals[count - 1] = _plus(tops[count - 1], totals[count - 1], term, layer, add)
            cursors[entry - row_start] = place + 1
            if place + 1 < starts[inner[entry] + 1]:
                heap_replace(keys, items, size, columns[place + 1], entry)
            else:
                size = heap_drop(keys, items, size)
    return count


def dense_result(left: Parts, right: Parts, blocks: list[slice], semiring: Semiring, effort: Effort) -> Parts:
    """The dense product of aligned factors. The blocks divide the left entries into whole rows."""
    shape = (left.shape[0], right.shape[1])
    tables = tables_of(semiring)
    out = np.full(shape, LOWEST), tables.zeros(shape)
    operands = left.entries(), (right.moduli, right.layers), (tables.sums, tables.products), out
    for_each(lambda block: times_dense.compiled_if_possible(*operands, block.start, block.stop), blocks, effort)
    return Parts.dense(*out, left.scale)


def sparse_result(
    left: Parts,
    right: Parts,
    starts: Indices,
    term_counts: Indices,
    blocks: list[slice],
    semiring: Semiring,
    effort: Effort,
) -> Parts:
    """The sparse product of aligned factors, with the left entries in these blocks of whole rows.

    Row k of the right factor begins at `starts[k]`, and `term_counts` has the number of terms of each left entry.
    """
    tables = tables_of(semiring)
    operands = left.entries(), (starts, *right.entries()[1:]), (tables.sums, tables.products)
    pieces: dict[int, list[Any]] = {}

    def fill(block: slice) -> None:
        room = int(term_counts[block].sum())
        out = tuple(np.empty(room, kind) for kind in (np.int32, np.int32, np.int64, tables.dtype))
        scratch = tuple(np.empty((3, block.stop - block.start), np.int64))
        count = times_sparse.compiled_if_possible(*operands, out, scratch, block.start, block.stop)
        piece = [part[:count] for part in out]
        if 2 * count <= room:  # a view would keep all that unused memory alive
            piece = [part.copy() for part in piece]
        pieces[block.start] = piece

    for_each(fill, blocks, effort)
    in_order = [pieces[block.start] for block in blocks]
    rows, columns, moduli, layers = map(np.concatenate, zip(*in_order, strict=True))
    flat = Parts.dense(moduli, layers, left.scale)  # no entry is ε, and they are in order
    return replace(flat, shape=(left.shape[0], right.shape[1]), positions=(rows, columns))
