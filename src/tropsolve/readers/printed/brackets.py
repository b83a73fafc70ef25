"""What NumPy and Sage print: rows in brackets. Whatever else has brackets is left to be read as a program."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tropsolve.readers.printed.grids import Grid, is_element, next_filled

_OPENING = re.compile(
    r"\s*+(?:Out\[[0-9]++\]:\s*+|(?P<name>[A-Za-z_]\w*+) *+(?P<sign>[=:])\s*+)?(?P<call>(?:array|matrix)\()?(?=\[)"
)
_PIECE = re.compile(r"[\[\],]|[^\s\[\],]++")
_KEYWORD = r"\s*+(?:dtype=[\w'<>|]++|shape=\([0-9, ]*+\))"
_END_OF_CALL = re.compile(rf"(?:,{_KEYWORD})*+\)\s*+")
_QUOTED = re.compile(r"'([^']++)'")
_SAGE_ROW = re.compile(r"\s*+\[([^\[\],;]++)\]\s*+")
_SAGE_VECTOR = re.compile(r"\s*+\(([^(),]++(?:,[^(),]++)++)\)\s*+")
_MASKED = "--"
_WRAPPED_AFTER = 50  # characters; NumPy fills a line up to 75


def read_sage(lines: Sequence[str], start: int) -> Grid | None:
    vector = _SAGE_VECTOR.fullmatch(lines[start])
    if vector:
        tokens = [token.strip() for token in vector[1].split(",")]
        return Grid(start, start + 1, [tokens], [start], is_vector=True) if all(map(is_element, tokens)) else None

    grid = Grid(start, start)
    line = start
    while line < len(lines) and (row := _SAGE_ROW.fullmatch(lines[line])):
        tokens = row[1].split()
        if not tokens or not all(map(is_element, tokens)):
            if not grid.rows:
                return None
            grid.refuse(line, "this row holds something other than elements")
        grid.add_row(line, tokens)
        line = next_filled(lines, grid.end)
        # A blank line ends the matrix, unless it has been copied with one after every row.
        if line > grid.end and len(grid.rows) > 1 and grid.lines[1] == start + 1:
            break
    grid.is_vector = len(grid.rows) == 1
    return grid if grid.rows else None


def read_numpy(lines: Sequence[str], start: int) -> Grid | None:
    opening = _OPENING.match(lines[start])
    if not opening:
        return None
    grid = Grid(start, start, name=opening["name"])
    is_repr = bool(opening["call"])
    rest = _read_brackets(lines, grid, opening.end(), is_repr)
    if rest is None:
        return None
    if is_repr and rest.rstrip().endswith(",") and grid.end < len(lines):  # the dtype has a line of its own
        rest += lines[grid.end]
        grid.end += 1
    is_complete = _END_OF_CALL.fullmatch(rest) if is_repr else not rest.strip()
    if not is_complete:
        return None

    later_lines = lines[start + 1 : grid.end]
    is_wrapped = any(line.lstrip()[:1] not in ("[", "]", "") for line in later_lines)
    if not is_repr and is_wrapped and grid.is_vector and not _is_wrapped_vector(lines[start : grid.end]):
        return None
    # An assignment means the same in a program, which may go on to change it. Only MATLAB would break a wrapped row.
    if opening["sign"] == "=" and (is_repr or not is_wrapped):
        return None
    return grid


def _read_brackets(lines: Sequence[str], grid: Grid, column: int, has_commas: bool) -> str | None:
    """Add the rows in brackets to the grid, and return the rest of the last line; or None if it is no print."""
    depth = 0
    for line in range(grid.start, len(lines)):
        has_closed_a_row = False
        for found in _PIECE.finditer(lines[line], column):
            piece = found[0]
            if piece == "[":
                depth += 1
                if depth > 2 or grid.is_vector or (has_closed_a_row and not has_commas):
                    return None
                if depth == 2:
                    grid.add_row(line, [])
            elif piece == "]":
                depth -= 1
                has_closed_a_row = True
                if depth == 0:
                    grid.end = line + 1
                    return lines[line][found.end() :] if grid.rows else None
            elif piece == ",":
                if not has_commas:
                    return None
            elif not _add_token(grid, line, piece, depth):
                return None
        column = 0
    return None


def _add_token(grid: Grid, line: int, text: str, depth: int) -> bool:
    quoted = _QUOTED.fullmatch(text)
    token = quoted[1] if quoted else text
    if token == _MASKED:
        token = "eps"
    if not is_element(token):
        return False
    if depth == 1 and not grid.rows:
        grid.is_vector = True
        grid.add_row(line, [])
    elif depth == 1 and not grid.is_vector:
        if token != "...":
            return False
        grid.add_row(line, [])
    grid.rows[-1].append(token)
    return True


def _is_wrapped_vector(lines: Sequence[str]) -> bool:
    """Whether the lines are one long vector as NumPy wraps it: full lines of equal length, and a shorter last one.

    If all have one length they are the rows of a matrix, as MATLAB and Julia write it.
    """
    entries = [line.partition("[")[2] if "[" in line else line.strip(" ]") for line in lines]
    counts = [len(text.split()) for text in entries]
    is_filled = len(lines[0]) > _WRAPPED_AFTER and len(set(counts[:-1])) == 1
    return is_filled and 0 < counts[-1] < counts[0]
