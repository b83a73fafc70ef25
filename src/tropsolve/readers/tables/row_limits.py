"""What each row asks for: its relation, its entry of b, and perhaps an earliest value. A row may ask for nothing."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from tropsolve.errors import InputError
from tropsolve.io.pairing import is_due_date
from tropsolve.io.sheets.headings import EARLIEST, says
from tropsolve.io.source import Options
from tropsolve.readers.tables.grid import Grid
from tropsolve.semirings.builtin import get_semiring
from tropsolve.semirings.numerals import Exact
from tropsolve.semirings.tokens import parse_token
from tropsolve.solving.system import AT_LEAST, AT_MOST, BETWEEN, EQUALS, UNLIMITED

_BLANK = ("", "none")
_NO_LIMIT = (*_BLANK, "-", "–", "no deadline", "no limit")


class RowLimits(NamedTuple):
    """`grid` has b as the relations need it. The rest is as in a `Document`."""

    grid: Grid
    relations: Sequence[str]
    b_lower: Sequence[Exact | None] | None = None
    blank_rows: tuple[int, ...] = ()


def earliest_column(grid: Grid) -> int | None:
    """The column of the rows' low ends. One that is named like a row belongs to a square matrix."""
    labels = set(grid.labels or ())
    found = [j for j in range(grid.width) if says(EARLIEST, grid.heading(j)) and grid.heading(j) not in labels]
    if len(found) > 1:
        raise InputError(f"{grid.column_name(found[1])} is a second column of earliest values; keep one")
    return found[0] if found else None


def blank_cells(grid: Grid, positions: Sequence[tuple[int, int]], notes: list[str]) -> tuple[int, ...]:
    """Which of these cells of b say nothing. They are ε, until a relation from outside makes them no deadline."""
    blank = tuple(k for k, (i, j) in enumerate(positions) if str(grid.cells[i][j]).lower() in _BLANK)
    if not blank or not grid.table.delimited:
        return ()
    first = grid.place(*positions[blank[0]])
    notes.append(f"{first} leaves b blank; that is ε in an equation, and no deadline with the relation <= or >=")
    return blank


def read_row_limits(
    grid: Grid,
    right_side: int,
    stated: Sequence[str] | None,
    low_ends: Sequence[Exact | None] | None,
    options: Options,
    notes: list[str],
) -> RowLimits:
    """`stated` is the column of relations, with "" for an empty cell."""
    column = grid.column(right_side)
    infinities = {cell: _infinity(cell) for cell in set(column)}
    # In min-plus, +inf is ε, which a row can be asked to equal.
    plus_is_open = not _is_minplus(options)
    has_due_dates = is_due_date(grid.heading(right_side))
    cells = list(grid.cells)
    relations, b_lower, opened = [], [], []
    for i, cell in enumerate(column):
        given = stated[i] if stated else ""
        low_end = low_ends[i] if low_ends else None
        if given == EQUALS or (stated is None and low_ends is None):
            is_open = infinities[cell] == "+inf" and plus_is_open and has_due_dates
        elif given == AT_LEAST:
            is_open = _says_no_limit(cell) or infinities[cell] in (("-inf", "+inf") if plus_is_open else ("-inf",))
        else:
            is_open = _says_no_limit(cell) or infinities[cell] == "+inf"
        try:
            relation = _relation(given, low_end is not None, is_open, low_ends is not None)
        except InputError as error:
            raise InputError(f"the row of {grid.place(i, right_side)} {error}") from None
        relations.append(relation)
        b_lower.append(low_end if relation == BETWEEN else None)
        if is_open:
            cells[i] = list(cells[i])
            cells[i][right_side] = "eps" if low_end is None else low_end
            if given != UNLIMITED:
                opened.append(i)

    if low_ends is not None and stated is None:
        notes.append(f"each row was read as lying between its earliest value and {grid.column_name(right_side)}")
    if opened:
        others = f", and nor do {len(opened) - 1} more" if len(opened) > 1 else ""
        notes.append(f"{grid.place(opened[0], right_side)} sets no deadline{others}")
    unstated = [i for i in opened if stated and stated[i] == column[i] == "" and relations[i] == UNLIMITED]
    if unstated:
        name = grid.table.row_name(grid.rows[unstated[0]])
        notes.append(f"{name} has no relation either, so it asks nothing; if it gives release times, label it Release")
    grid = replace(grid, cells=cells)
    blank = blank_cells(grid, [(i, right_side) for i in range(len(cells))], notes)
    is_equation = set(relations) == {EQUALS}
    return RowLimits(grid, EQUALS if is_equation else relations, b_lower if low_ends else None, blank)


def _relation(given: str, has_low_end: bool, is_open: bool, has_intervals: bool) -> str:
    if has_low_end:
        if given not in ("", AT_MOST, BETWEEN) and not (given == AT_LEAST and is_open):
            raise InputError(f"has an earliest value and the relation {given}; delete one, or write between")
        return AT_LEAST if is_open else BETWEEN
    if is_open and given in ("", EQUALS, AT_MOST, AT_LEAST, BETWEEN):
        return UNLIMITED
    if given == BETWEEN:
        raise InputError("is between, and has no earliest value; give it in a column headed Not before, or write <=")
    return given or (AT_MOST if has_intervals else EQUALS)


def _says_no_limit(cell: Any) -> bool:
    return str(cell).lower() in _NO_LIMIT


def sets_no_limit(cell: Any) -> bool:
    return _says_no_limit(cell) or _infinity(cell) == "+inf"


def _infinity(cell: Any) -> str:
    """+inf or -inf if the cell is one of them, and otherwise empty."""
    if isinstance(cell, str) and not cell[-1:].isdigit():
        with suppress(InputError):
            _, mark = parse_token(cell.removeprefix("'"))
            return mark if mark.endswith("inf") else ""
    return ""


def _is_minplus(options: Options) -> bool:
    with suppress(InputError):  # a file of tables is not looked for here
        return get_semiring(options.semiring or options.setting or "maxplus").orientation < 0
    return False
