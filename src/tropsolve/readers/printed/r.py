"""What R prints: a matrix under the heads [,1] [,2], and a vector after [1]."""

from __future__ import annotations

import re
from collections.abc import Sequence

from tropsolve.readers.printed.grids import COUNT, Grid, is_element, next_filled

_HEADS = re.compile(rf"(?:\s*+\[,{COUNT}\])++\s*+")
_ROW = re.compile(rf"\s*+\[({COUNT}),\](.*+)")
_VECTOR_LINE = re.compile(rf"\s*+\[({COUNT})\] ++(\S.*+)")


def read_matrix(lines: Sequence[str], start: int) -> Grid | None:
    if not _HEADS.fullmatch(lines[start]):
        return None
    grid = Grid(start, start)
    line = start
    while line < len(lines) and _HEADS.fullmatch(lines[line]):
        columns = [int(number) for number in re.findall("[0-9]+", lines[line])]
        if line > start and columns[0] == 1:  # the next matrix
            break
        grid.append_columns(_panel(lines, line, grid), columns[0], columns[-1])
        line = next_filled(lines, grid.end)
    if line < len(lines) and "getOption" in lines[line]:
        grid.refuse(line, "the print leaves rows out; print the whole matrix, or save it")
        grid.end = line + 1
    return grid


def _panel(lines: Sequence[str], start: int, grid: Grid) -> Grid:
    panel = Grid(start, start + 1)
    while (line := next_filled(lines, panel.end)) < len(lines) and (row := _ROW.fullmatch(lines[line])):
        panel.add_row(line, row[2].split())
        if int(row[1]) != len(panel.rows):
            grid.refuse(line, f"row {len(panel.rows)} should come next, not row {row[1]}; copy the whole print")
    return panel


def read_vector(lines: Sequence[str], start: int) -> Grid | None:
    first = _VECTOR_LINE.fullmatch(lines[start])
    if not first or first[1] != "1" or not is_element(first[2].split()[0]):
        return None
    grid = Grid(start, start, is_vector=True)
    tokens: list[str] = []
    grid.add_row(start, tokens)
    line = start
    while line < len(lines) and (part := _VECTOR_LINE.fullmatch(lines[line])):
        if tokens and part[1] == "1":  # the next vector
            break
        if int(part[1]) != len(tokens) + 1:
            grid.refuse(line, f"entry {len(tokens) + 1} should come next, not entry {part[1]}; copy the whole print")
        tokens += part[2].split()
        grid.end = line + 1
        line = next_filled(lines, grid.end)
    return grid
