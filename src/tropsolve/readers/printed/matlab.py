"""What MATLAB, Octave and Scilab print: a name and an equals sign, some headers, and rows without brackets."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tropsolve.readers.printed.grids import COUNT, Grid, is_element, next_filled
from tropsolve.semirings.numerals import parse_decimal

# A live script of MATLAB, and Scilab since 2024, put the size on the line of the name.
_NAME = re.compile(
    rf"\s*+(?P<name>[A-Za-z_][\w.]*+)(?P<page>\(:,:,[0-9,]++\))?\s*+=\s*+"
    rf"(?:\[?(?P<height>{COUNT})(?:×|(?<!= 0)x)(?P<width>{COUNT})(?: \w++)?\]?\s*+)?"
)
_SIZE = re.compile(rf"({COUNT})[×x]({COUNT}) [a-z][a-z0-9 ]*+(?:\({COUNT} nonzeros?\))?")
_SPARSE_SIZE = re.compile(
    rf"(?:Compressed Column Sparse \(rows =|\() *+({COUNT}),(?: cols =)? *+({COUNT})"
    rf"(?:, nnz = ({COUNT}).*+|\) *+(?:zero |m..-plus )?sparse matrix)"
)
_FACTOR = re.compile(r"(?:Common scale factor is +)?(1(?:\.0++)?[eD][-+][0-9]{1,3})(?: ++\*)?")
_POWER_OF_TEN = re.compile(r"10\^(-?[0-9]{1,3}) ++\*")
_KINDS = ("Diagonal Matrix", "Permutation Matrix")
_COLUMNS = re.compile(rf"[Cc]olumns? ++({COUNT})(?: ++(?:through|and|to) ++({COUNT}))?:?")
_SPARSE_ENTRY = re.compile(rf"\( *+({COUNT}),( *+)({COUNT})\) *+(?:->)?\s*+(\S.*+)")
_DETACHED_MINUS = re.compile(r"(?<!\S)- ++(?=[0-9.I])")  # as Scilab 5 prints it
_COMMENT = re.compile(r"(?:#|%(?!inf|0)|(?<![0-9])//).*")
_NO_ROW = re.compile(r"=|^(?:>|-->|\[|octave:)")


def read_named(lines: Sequence[str], start: int) -> Grid | None:
    named = _NAME.fullmatch(lines[start])
    if not named:
        return None
    grid = Grid(start, start + 1, name=named["name"])
    if named["height"]:
        grid.size = int(named["height"]), int(named["width"])
    if named["page"]:
        grid.refuse(start, "this is one page of an array with more than two dimensions")

    stored = _read_headers(lines, grid)
    _read_sparse(lines, grid, stored)
    if grid.positions is None and not _read_panels(lines, grid):
        _read_rows(lines, grid)
    if grid.end == start + 1:
        return None
    grid.is_vector = len(grid.rows) == 1 and grid.size is None
    return grid


def _upcoming(lines: Sequence[str], grid: Grid) -> tuple[int, str]:
    """The next line after the grid that is not blank, and its text."""
    line = next_filled(lines, grid.end)
    return line, lines[line].strip() if line < len(lines) else ""


def _read_headers(lines: Sequence[str], grid: Grid) -> int | None:
    """Take the lines with a size or a scale factor into the grid, and return the stated number of stored entries."""
    stored = None
    while True:
        line, text = _upcoming(lines, grid)
        if size := _SIZE.fullmatch(text):
            grid.size = int(size[1]), int(size[2])
            if "logical" in text:
                grid.refuse(line, "these are truth values, not elements; print numbers, with -Inf for ε")
        elif size := _SPARSE_SIZE.fullmatch(text):
            grid.size = int(size[1]), int(size[2])
            grid.positions = []
            stored = int(size[3]) if size[3] else None
        elif (factor := _FACTOR.fullmatch(text)) and text != factor[1]:
            grid.factor = parse_decimal(factor[1]) or 1
        elif power := _POWER_OF_TEN.fullmatch(text):
            grid.factor = parse_decimal(f"1e{power[1]}") or 1
        elif text not in _KINDS:
            return stored
        grid.end = line + 1


def _read_sparse(lines: Sequence[str], grid: Grid, stored: int | None) -> None:
    while True:
        line, text = _upcoming(lines, grid)
        entry = _SPARSE_ENTRY.fullmatch(text)
        if not entry:
            break
        row, space, column, value = entry.groups()
        if space and grid.size is None:
            grid.refuse(line, "it is unclear whether these positions count from 0 or from 1; print the full matrix")
        grid.add_entry(line, row, column, _DETACHED_MINUS.sub("-", value))
    if grid.positions is None:
        return
    if stored not in (None, len(grid.positions)):
        grid.refuse(grid.start, f"{stored} entries are announced and {len(grid.positions)} follow; copy them all")
    grid.note_gaps()
    if grid.size is None:
        height, width = map(max, zip(*grid.positions, strict=True))
        grid.size = height, width
        grid.notes.append(
            f"the sparse matrix on line {grid.start + 1} shows no size, and was taken as {height}×{width}"
        )


def _read_panels(lines: Sequence[str], grid: Grid) -> bool:
    """Add the panels under headings such as "Columns 1 through 7" to the grid, and return whether there were any."""
    end_of_headers = grid.end
    while True:
        line, text = _upcoming(lines, grid)
        columns = _COLUMNS.fullmatch(text)
        if not columns:
            return grid.end > end_of_headers
        panel = Grid(line, line + 1)
        _read_rows(lines, panel)
        grid.append_columns(panel, int(columns[1]), int(columns[2] or columns[1]))


def _read_rows(lines: Sequence[str], grid: Grid) -> None:
    gaps = set()
    while True:
        line, text = _upcoming(lines, grid)
        if not text or _NO_ROW.search(text) or _COLUMNS.fullmatch(text):
            break
        bare = _COMMENT.sub("", text).strip("! ")
        if not bare:  # a comment, or the border between two rows of Scilab
            grid.end = line + 1
            continue
        rows = [_DETACHED_MINUS.sub("-", row).replace(",", " ").split() for row in bare.split(";")]
        if not _is_row(rows[0], touches_a_row=bool(grid.rows) and line == grid.end):
            break
        if re.search(r",\s*+,|^,", bare):
            grid.refuse(line, "an entry is missing before a comma; write eps for ε")
        if grid.rows:
            gaps.add(line > grid.end)
        for row in filter(None, rows):
            grid.add_row(line, row)
    if len(gaps) > 1:
        grid.notes.append(f"the rows from line {grid.lines[0] + 1} to line {grid.end} were taken for one matrix")


def _is_row(tokens: list[str], touches_a_row: bool) -> bool:
    """Whether the tokens are a row, even with a mistyped entry: otherwise the matrix would silently end before it."""
    if touches_a_row:
        return any(map(is_element, tokens))
    if tokens and is_element(tokens[0]):
        return True
    return bool(tokens) and 2 * sum(map(is_element, tokens)) >= len(tokens)
