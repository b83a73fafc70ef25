"""The marks and the lettering of a matrix that is drawn as a grid, with the entry (i, j) at the point (j, i)."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from tropsolve.errors import InputError
from tropsolve.reports.pictures.lettering import AS_TEXT, FAILING, INK, row_names, unknown_names
from tropsolve.runtime.extras import require
from tropsolve.runtime.ndarrays import Indices
from tropsolve.solving.system import System

MOST_LETTERED = 24  # rows or columns, up to which the entries are written into the grid
MOST_POLYGONS = 50_000
GRID_POINTS = 300  # about the side of a large grid
LEAST_DOT = 0.6  # points
HALF_SIDE = 0.44  # of the square on an entry
SQUARE = ((-1, -1), (1, -1), (1, 1), (-1, 1))
FILLED: dict[str, Any] = {"linewidth": 0.3, "alpha": 0.7}
FRAMED: dict[str, Any] = {"fill": False, "edgecolor": FAILING, "linewidth": 1.8}


def is_lettered(height: int, width: int) -> bool:
    return max(height, width) <= MOST_LETTERED


def font_size(height: int, width: int) -> int:
    return 11 if max(height, width) <= 12 else 7


def squares(
    axes: Any, rows: Indices, columns: Indices, shape: Sequence[Sequence[float]] = SQUARE, **style: Any
) -> None:
    """Draw a square on each entry, or the part of a square that has these corners."""
    if len(rows) > MOST_POLYGONS:
        _dots(axes, rows, columns, style.get("color") or style["edgecolor"])
        return
    corners = HALF_SIDE * np.array(shape)
    centres = np.column_stack([columns, rows])
    collections = require("matplotlib.collections", "plot")
    axes.add_collection(collections.PolyCollection(centres[:, None] + corners, **style))


def _dots(axes: Any, rows: Indices, columns: Indices, colour: str) -> None:
    """Draw the entries as markers, which for very many are far quicker than polygons and look the same."""
    side = max(LEAST_DOT, GRID_POINTS / (max(rows.max(), columns.max()) + 1))
    axes.plot(columns, rows, "s", color=colour, markersize=side, markeredgewidth=0, rasterized=True)


def frame_used(axes: Any, rows: Indices, columns: Indices, lettered: bool) -> Any:
    """Frame the entries that the vector uses, and return their entry for the legend."""
    label = "used by the vector shown"
    squares(axes, rows, columns, facecolor="none", edgecolor=INK, linewidth=2 if lettered else 0.5, label=label)
    return require("matplotlib.patches", "plot").Patch(fill=False, edgecolor=INK, linewidth=2, label=label)


def frame_failing_rows(axes: Any, rows: list[int], length: float) -> Any:
    """Frame the rows, and return their entry for the legend."""
    return axes.barh(rows, length, height=0.96, left=-0.5, label="failing row", **FRAMED)


def write(axes: Any, across: float, down: float, text: str, size: float, colour: str = INK) -> None:
    axes.text(across, down, text, color=colour, ha="center", va="center", fontsize=size, **AS_TEXT)


def number_axes(axes: Any, height: int, width: int) -> None:
    """Number the rows and the unknowns at round ticks, counted from 1."""
    axes.set(xlabel="unknown", ylabel="row")
    for axis, count in ((axes.xaxis, width), (axes.yaxis, height)):
        inside = {int(tick) for tick in axis.get_ticklocs() if 1 <= tick <= count}
        numbers = sorted({1} | inside)
        axis.set_ticks([number - 1 for number in numbers], numbers)


def name_axes(axes: Any, system: System, values: list[str] | None, b_place: float, footer: Sequence[str] = ()) -> None:
    """Write the unknowns with their values at the top, and the rows and the footer's names at the left."""
    height, width = system.A.shape
    size = font_size(height, width)
    headings = unknown_names(system)
    if values is not None:
        headings = [f"{name}\n= {value}" for name, value in zip(headings, values, strict=True)]
    axes.set_xticks([*range(width), b_place], [*headings, "b"], fontsize=size, **AS_TEXT)
    axes.set_yticks(range(height + len(footer)), [*row_names(system), *footer], **AS_TEXT)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    for label in axes.get_xticklabels():  # those at the top are new, and lack the style
        label.set(fontsize=size, **AS_TEXT)
    axes.set_frame_on(False)


def require_entries(system: System) -> None:
    """Refuse to draw a system without rows or without unknowns."""
    if 0 in system.A.shape:
        raise InputError(f"a system of shape {system.A.shape} has nothing to draw")
