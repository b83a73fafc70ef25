"""Arrays as text and LaTeX, abridged when they are large."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from tropsolve.semirings.notation import latex, pretty

if TYPE_CHECKING:
    from tropsolve.arrays.array import Array

MOST_SHOWN = 20
GAP = "…"


def abridged(array: Array, most: int = MOST_SHOWN) -> list[list[str]]:
    """The tokens as rows, with GAP for those left out. A vector is one row."""
    if array.ndim < 2:
        array = array.reshape(1, -1)
    rows, columns = (_ends(size, most) for size in array.shape)
    grid: list[list[str]] = array[rows, :][:, columns].tokens()
    if len(columns) < array.shape[1]:
        grid = [[*row[: most // 2], GAP, *row[most // 2 :]] for row in grid]
    if len(rows) < array.shape[0]:
        grid.insert(most // 2, [GAP] * len(grid[0]))
    return grid


def _ends(size: int, most: int) -> list[int]:
    return list(range(size)) if size <= most else [*range(most // 2), *range(size - most // 2, size)]


def aligned(grid: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    return ["  ".join(cell.rjust(width) for cell, width in zip(row, widths, strict=True)) for row in grid]


def as_text(array: Array) -> str:
    grid = [[pretty(token) for token in row] for row in abridged(array, MOST_SHOWN * (1 if array.ndim == 2 else 4))]
    if array.ndim < 2:
        return f"({', '.join(grid[0])})" if array.ndim else grid[0][0]
    return "\n".join(f"[{line}]" for line in aligned(grid)) or "[]"


def latex_matrix(grid: Sequence[Sequence[str]]) -> str:
    """Cells that are LaTeX already. Unlike pmatrix, array takes any number of columns."""
    columns = "c" * max(1, len(grid[0]) if grid else 0)
    body = " \\\\\n".join(" & ".join(row) for row in grid)
    return f"\\left(\\begin{{array}}{{{columns}}}\n{body}\n\\end{{array}}\\right)"


def as_latex(array: Array, *, column: bool = False, whole: bool = False) -> str:
    most = max(array.shape, default=1) if whole else MOST_SHOWN
    grid = [[r"\cdots" if token == GAP else latex(token) for token in row] for row in abridged(array, most)]
    if array.ndim == 2:
        return latex_matrix(grid)
    if array.ndim == 0:
        return grid[0][0]
    if column:
        return latex_matrix([[cell.replace("cdots", "vdots")] for cell in grid[0]])
    return r"\left(" + r",\; ".join(grid[0]) + r"\right)^{\mathsf{T}}"
