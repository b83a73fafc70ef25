"""What Julia prints, with MaxPlus.jl and TropicalNumbers.jl: a line with the size and the type, and then the rows."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tropsolve.readers.printed.grids import COUNT, Grid, next_filled

_HEADER = re.compile(rf"\s*+({COUNT})(?:[×x]({COUNT})|-element) (?P<type>.*(?::|0 stored entries))\s*+")
_STORED = re.compile(rf"with ({COUNT}) stored")
_SPARSE_ENTRY = re.compile(rf"\s*+\[ *+({COUNT}) *+(?:, *+({COUNT}) *+)?\] *+= *+(\S++)\s*+")
_MIN_PLUS = re.compile(r"min, ?\+|min\+|min-?plus|\bMI\b|\bMin\b|\(min\)", re.IGNORECASE)
_MAX_PLUS = re.compile(r"max, ?\+|max\+|max-?plus|\bMP\b|\bMax\b|\(max\)|\bTropical(?:[FI][0-9]+)?\b", re.IGNORECASE)
_OTHER_TYPES = re.compile(r"MaxMul|AndOr|MaxMin|Bool|Bit[MVA]|Complex")
_GAP = "⋅"


def read_typed(lines: Sequence[str], start: int) -> Grid | None:
    """The array under a line such as "2×2 Matrix{Float64}:", or None if line `start` is no such line."""
    header = _HEADER.fullmatch(lines[start])
    if not header:
        return None
    height = int(header[1])
    is_sparse = "sparse" in header["type"].lower()
    grid = Grid(start, start + 1, semiring=_semiring(header["type"]))
    grid.size = (height, int(header[2] or 1))
    if _OTHER_TYPES.search(header["type"]):
        grid.refuse(start, "the entries of this type are not elements of max-plus or min-plus")
    if is_sparse and grid.semiring is None:
        grid.note_gaps()
    if _read_stored_entries(lines, grid, header["type"], is_sparse):
        return grid
    _read_rows(lines, grid, height, is_sparse)
    if header[2] is None:
        grid.size = (height,)
        grid.is_vector = True
    return grid


def _read_stored_entries(lines: Sequence[str], grid: Grid, type_name: str, is_sparse: bool) -> bool:
    """Add the lines such as [1, 2] = 3 to the grid, and return whether the print has that form and no rows."""
    while grid.end < len(lines) and (entry := _SPARSE_ENTRY.fullmatch(lines[grid.end])):
        grid.add_entry(grid.end, entry[1], entry[2] or "1", _token(entry[3], grid, is_sparse))
    stored = _STORED.search(type_name)
    if not stored:
        return False
    if not grid.rows and (int(stored[1]) or type_name.endswith(":")):
        return False
    if int(stored[1]) != len(grid.rows):
        grid.refuse(grid.start, f"{stored[1]} entries are announced and {len(grid.rows)} follow; copy them all")
    grid.positions = grid.positions or []
    return True


def _read_rows(lines: Sequence[str], grid: Grid, height: int, is_sparse: bool) -> None:
    """Add rows to the grid until it has `height`, or a prompt or another print begins."""
    while len(grid.rows) < height:
        line = next_filled(lines, grid.end)
        if line == len(lines) or ">" in lines[line] or _HEADER.fullmatch(lines[line]):
            break
        grid.add_row(line, [_token(text, grid, is_sparse) for text in lines[line].split()])


def _semiring(type_name: str) -> str | None:
    # The package's own name comes before the types of both semirings.
    type_name = type_name.replace("MaxPlus.", "")
    if _MIN_PLUS.search(type_name):
        return "minplus"
    if _MAX_PLUS.search(type_name):
        return "maxplus"
    return None


def _token(text: str, grid: Grid, is_sparse: bool) -> str:
    if text == _GAP:  # a diagonal or triangular matrix shows its zeros in the same way
        return "eps" if is_sparse or grid.semiring else "0"
    if text == "e" and grid.semiring:
        return "0"
    return text.rstrip("ₜₛ")
