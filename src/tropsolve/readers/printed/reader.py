"""Finding the printed arrays in pasted text, or among the commands of a session."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence

from tropsolve.readers.choosing import NAMES_OF_SIDES, Found
from tropsolve.readers.printed import brackets, julia, matlab, r
from tropsolve.readers.printed.grids import Grid, as_found

_PROMPT = re.compile(r"\s*+(?:>{1,3}|-->|sage:|julia>|gap>|octave(?::[0-9]++)?>|In \[[0-9]++\]:)\s*+(?P<command>.*+)")
# A command that shows a variable: A, print(A), or in Julia A = ….
_SHOWS = re.compile(r"(?:(?:print|println|display|disp|show)[( ])?([A-Za-z_]\w*+)(?:\)?\s*+|\s*+=(?!=).*+)")
# The line above a print: A =, A: or Matrix A:.
_HEADING = re.compile(r"\s*+(?:(?:[Mm]atrix|[Vv]ector) )?([A-Za-z_]\w*+) *+[=:]\s*+|\s*+Out\[[0-9]++\]:\s*+")
_COMMENT = re.compile(r"#.*|%(?!inf|0).*")


def printed_arrays(text: str) -> tuple[str, list[Found]]:
    """The text with its printed arrays blanked out, every line keeping its number; and those arrays, in order.

    An array is named by its own heading, or else by the command before it. It is `derived` if it is a single number, or
    the nameless answer to a command.
    """
    lines = text.split("\n")
    arrays = []
    open_brackets = 0
    above = None  # the last line that is neither blank nor part of a print
    line = 0
    while line < len(lines):
        if not lines[line].strip():
            line += 1
            continue
        grid = _grid_at(lines, line, open_brackets > 0)
        if grid is None:
            open_brackets = _still_open(lines[line], open_brackets)
            above = line
            line += 1
            continue

        is_answer = above is not None and _take_name(lines, above, grid)
        is_scalar = math.prod(grid.shape) == 1 and grid.name not in NAMES_OF_SIDES
        arrays.append(as_found(grid, is_scalar or (is_answer and grid.name in (None, "ans"))))
        lines[line : grid.end] = [""] * (grid.end - line)
        open_brackets = 0
        above = None
        line = grid.end
    return "\n".join(lines), arrays


def _grid_at(lines: Sequence[str], line: int, in_brackets: bool) -> Grid | None:
    grid = matlab.read_named(lines, line) or julia.read_typed(lines, line) or r.read_matrix(lines, line)
    if grid or in_brackets:
        return grid
    return r.read_vector(lines, line) or brackets.read_sage(lines, line) or brackets.read_numpy(lines, line)


def _still_open(line: str, open_before: int) -> int:
    """The number of brackets that are open after a line. Within them, a row continues a statement and is no print."""
    if _PROMPT.match(line) and not line.lstrip().startswith("> "):  # GAP continues a line with >
        open_before = 0
    code = _COMMENT.sub("", line)
    opened = sum(map(code.count, "[({"))
    closed = sum(map(code.count, "])}"))
    return max(0, open_before + opened - closed)


def _take_name(lines: list[str], above: int, grid: Grid) -> bool:
    """Name the grid from the line above it, and return whether that line is a command."""
    prompt = _PROMPT.match(lines[above])
    if prompt:
        shown = _SHOWS.fullmatch(prompt["command"])
        if shown and grid.name is None:
            grid.name = shown[1]
        return True
    heading = _HEADING.fullmatch(lines[above])
    if heading and grid.name is None:
        grid.name = heading[1]
        lines[above] = ""
    return False
