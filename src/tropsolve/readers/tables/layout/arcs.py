"""A list of arcs, such as from,to,time, as the sparse matrix of its network."""

from __future__ import annotations

import re
import unicodedata

import numpy as np

from tropsolve.arrays.entries import from_triples
from tropsolve.errors import InputError
from tropsolve.io.documents import ArcList, Block, Options, Wanted, shown
from tropsolve.io.pairing import is_right_side
from tropsolve.io.sheets import headings
from tropsolve.io.sheets.labels import are_labels, is_quoted, label_text
from tropsolve.readers.tables.layout.entries import find_decimal_mark, read_cells
from tropsolve.readers.tables.layout.grid import Grid, filled
from tropsolve.readers.tables.layout.styling import check_styling
from tropsolve.runtime.ndarrays import Indices

LONGEST_NODE_NUMBER = 18  # digits; longer numerals are mere names
MOST_NOTED_PAIRS = 5


def find_ends(grid: Grid) -> tuple[int, int] | None:
    """The columns of the arcs' tails and heads, or None if the table is no list of arcs."""
    if any(is_right_side(grid.heading(j)) for j in range(grid.width)):
        return None
    tails, heads = _headed(grid, headings.TAIL), _headed(grid, headings.HEAD)
    if _headed(grid, headings.WEIGHT):
        tails = tails or _headed(grid, headings.VAGUE_TAIL)
        heads = heads or _headed(grid, headings.VAGUE_HEAD)
    if tails and heads:
        # Beside a corner "from", a square matrix may have a node named Sink or Target.
        is_square = grid.heading(heads[0]) in grid.column(0)
        return None if is_square else (tails[0], heads[0])

    return (0, 1) if _starts_with_nodes(grid) else None


def refuse_bare_header(grid: Grid) -> None:
    cells = grid.cells[0] if len(grid.cells) == 1 else []
    if headings.names_both_ends(cells):
        raise grid.error(f"{grid.row_name(0)} heads a list of arcs, and no arc follows it")


def _starts_with_nodes(grid: Grid) -> bool:
    """Whether the first two columns share names and just one other has numbers, so that the rows are arcs."""
    if grid.width < 3 or not are_labels(grid.column(1)) or not are_labels(grid.column(0)):
        return False
    first, second = grid.column(0), grid.column(1)
    if first == second or set(first).isdisjoint(second):
        return False
    others = set(range(2, grid.width)) - set(_headed(grid, headings.TOKENS))
    numeric = sum(_may_hold_weights(grid, j) for j in others)
    if numeric == 2 and grid.headings is None and grid.width == 4:
        problem = f"from {grid.row_name(0)} on, this looks like a list of arcs with two numbers each"
        raise grid.error(f"{problem}; head its columns, as in from,to,time,tokens")
    return numeric == 1


def read_arcs(grid: Grid, ends: tuple[int, int], options: Options, notes: list[str]) -> Block:
    if options.wanted not in (Wanted.MATRIX, Wanted.FIXED_POINT):
        raise grid.error(
            f"from {grid.row_name(0)} on, this is a list of arcs, which is no system; "
            "`tropsolve matrix cycle-time` gives its cycle time, and `tropsolve matrix star` its best paths"
        )
    tails, heads = _nodes(grid, ends[0]), _nodes(grid, ends[1])
    counted = _headed(grid, headings.TOKENS)[:1]
    if not options.keeps_arcs:
        _require_single_arcs(grid, tails, heads)
    weights = _weights(grid, (*ends, *counted), notes)
    check_styling(weights, notes)
    decimal = options.decimal or find_decimal_mark(weights)
    values = read_cells(weights, decimal)

    # Names keep the order in which they appear, and numbers their own.
    names = list(dict.fromkeys(name for arc in zip(tails, heads, strict=True) for name in arc))
    if all(name.isdecimal() and len(name) <= LONGEST_NODE_NUMBER for name in names):
        names.sort(key=int)
    notes += alike_names(names)
    index = {name: k for k, name in enumerate(names)}
    rows = np.array([index[name] for name in tails], np.int64)
    columns = np.array([index[name] for name in heads], np.int64)
    if options.keeps_arcs:
        tokens = _tokens(grid, counted[0]) if counted else None
        return Block(values, arcs=ArcList(names, rows, columns, tokens))
    notes.append("the table was read as a list of arcs: an arc from i to j is the entry in row i and column j")
    return Block(from_triples((len(names), len(names)), rows, columns, values), names, names)


def _headed(grid: Grid, pattern: re.Pattern[str]) -> list[int]:
    return [j for j in range(grid.width) if headings.says(pattern, grid.heading(j))]


def _nodes(grid: Grid, j: int) -> list[str]:
    cells = grid.column(j)
    for i, cell in enumerate(cells):
        if cell == "" or (not is_quoted(cell) and label_text(cell).startswith(("=", "#"))):
            raise grid.error(f"{grid.place(i, j)} names no node; an arc needs both its ends")
    return list(map(label_text, cells))


def alike_names(names: list[str]) -> list[str]:
    """Notes on names that differ only in case, spaces or the like.

    Such a slip makes a node of its own, which can break a circuit without any error.
    """
    first_of: dict[str, str] = {}
    notes = []
    for name in names:
        plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
        first = first_of.setdefault(plain.rstrip(".").lstrip("0"), name)
        if first != name:
            notes.append(f"{shown(first)} and {shown(name)} were read as two nodes; if they are one, spell them alike")
    return notes[:MOST_NOTED_PAIRS]


def _require_single_arcs(grid: Grid, tails: list[str], heads: list[str]) -> None:
    if tokens := _headed(grid, headings.TOKENS):
        problem = "gives the arcs tokens, which a matrix cannot hold; `tropsolve matrix cycle-time` takes them"
        raise grid.column_error(tokens[0], problem)
    first_row: dict[tuple[str, str], int] = {}
    for row, (tail, head) in zip(grid.rows, zip(tails, heads, strict=True), strict=True):
        if first_row.setdefault((tail, head), row) != row:
            both = f"{grid.table.row_name(first_row[tail, head])} and {grid.table.row_name(row)}"
            raise grid.error(f"{both} are parallel arcs from {shown(tail)} to {shown(head)}; keep one")


def _tokens(grid: Grid, j: int) -> Indices:
    from tropsolve.linalg.networks.network import token_count  # a system need not load it

    try:
        counts = [token_count(cell, grid.place(i, j)) for i, cell in enumerate(grid.column(j))]
    except InputError as error:
        raise grid.error(str(error)) from None
    return np.array(counts, np.int64)


def _weights(grid: Grid, taken: tuple[int, ...], notes: list[str]) -> Grid:
    """The grid of the one column of weights. Columns of text and of ids are passed over."""
    others = [j for j in range(grid.width) if j not in taken]
    weights = [j for j in others if _may_hold_weights(grid, j)]
    if not weights:
        raise InputError("the arcs have no weights; add a column headed time or weight")
    if len(weights) > 1:
        first, second = weights[:2]
        both = f"{grid.column_name(first)} and {grid.column_name(second)}"
        error = InputError if grid.heading(first) and grid.heading(second) else grid.error
        raise error(f"{both} could each hold the weights of the arcs; keep one, or head the other tokens")
    (j,) = weights
    notes += [f"{grid.column_name(other)} was passed over" for other in others if other != j]
    if "" in grid.column(j):
        raise grid.error(f"{grid.place(grid.column(j).index(''), j)} is empty; give the arc a weight, or delete it")
    return grid.without_columns(set(range(grid.width)) - {j})


def _may_hold_weights(grid: Grid, j: int) -> bool:
    heading = grid.heading(j)
    if headings.says(headings.WEIGHT, heading):
        return True
    is_index = grid.headings is not None and j == 0 and heading == ""
    return not (is_index or headings.says(headings.IDENTIFIERS, heading) or are_labels(filled(grid.column(j))))
