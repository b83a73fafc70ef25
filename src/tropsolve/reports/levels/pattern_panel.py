"""The matrix of a system with levels as a grid: thresholds on its entries, relations beside it, and bounds below."""

from __future__ import annotations

from typing import Any

from tropsolve.reports.levels.picture import LevelPicture
from tropsolve.reports.pictures import grid
from tropsolve.reports.pictures.lettering import FAINT, INK, duration, instant
from tropsolve.runtime.extras import require
from tropsolve.runtime.figures import COLOURS
from tropsolve.solving.distances import Extended, numbers_of
from tropsolve.solving.system import AT_LEAST, AT_MOST, BETWEEN, EQUALS, UNLIMITED, System

SIGNS = {EQUALS: "=", AT_MOST: "≤", AT_LEAST: "≥", BETWEEN: "∈", UNLIMITED: ""}
SIGN_OFFSET, B_OFFSET = -0.15, 0.6  # from the place after the last column
RIGHT_MARGIN = 1.8  # from the last column's edge
CORNER = ((0.55, -1), (1, -1), (1, -0.4))
MEETING, HOLDING, MET = COLOURS[0], COLOURS[1], COLOURS[2]
NONE = "none"
LONGEST_INTERVAL = 8  # characters on one line


def draw_level_pattern(axes: Any, picture: LevelPicture) -> list[Any]:
    """Draw the panel, and return its entries for the legend."""
    system = picture.subject.system
    height, width = system.A.shape
    lettered = grid.is_lettered(height, width)
    footer = _footer(picture) if lettered else {}
    length = width + RIGHT_MARGIN if lettered else width
    depth = height + len(footer)

    legend = _mark_entries(axes, picture, lettered)
    if picture.met_by_bounds:
        shaded = {"height": 0.96, "left": -0.5, "color": MET, "alpha": 0.15, "zorder": 0}
        legend.append(axes.barh(picture.met_by_bounds, length, label="reached whatever x is", **shaded))
    if picture.failing_rows:
        legend.append(grid.frame_failing_rows(axes, picture.failing_rows, length))
    columns = ((picture.crossed, "bound leaves no value", "--"), (picture.out_of_bounds, "outside its bounds", ":"))
    for unknowns, label, line in columns:
        if unknowns:
            legend.append(axes.bar(unknowns, depth, 0.96, -0.5, label=label, linestyle=line, **grid.FRAMED))

    axes.set(xlim=(-0.6, length - 0.4), ylim=(depth - 0.4, -0.6))
    if not lettered:
        grid.number_axes(axes, height, width)
        return legend
    _write_entries(axes, picture)
    _write_margins(axes, system, footer)
    values = None if picture.shown is None else [instant(system, value) for value in numbers_of(picture.shown)]
    grid.name_axes(axes, system, values, width + B_OFFSET, list(footer))
    return legend


def _mark_entries(axes: Any, picture: LevelPicture, lettered: bool) -> list[Any]:
    patches = require("matplotlib.patches", "plot")
    legend = []
    if len(picture.rows):
        label = "can meet its row"
        grid.squares(axes, picture.rows, picture.columns, color=MEETING, label=label, **grid.FILLED)
        legend.append(patches.Patch(color=MEETING, alpha=0.7, label=label))
    holding_rows, holding_columns = picture.holders
    if len(holding_rows):
        label = "sets the ceiling"
        grid.squares(axes, holding_rows, holding_columns, CORNER, color=HOLDING, label=label)
        legend.append(patches.Patch(color=HOLDING, label=label))
    if picture.used.any():
        legend.append(grid.frame_used(axes, picture.rows[picture.used], picture.columns[picture.used], lettered))
    return legend


def _footer(picture: LevelPicture) -> dict[str, list[str]]:
    """The lines under the matrix, each with a text for each unknown."""
    system = picture.subject.system
    footer = {}
    for name, bounds in zip(("lower bound", "upper bound"), system.bounds, strict=True):
        if bounds is not None:
            footer[name] = [NONE if bound is None else instant(system, bound) for bound in bounds]
    name = "ceiling" if system.semiring.orientation > 0 else "ceiling (least)"
    ceilings = zip(numbers_of(picture.ceilings), picture.endless, strict=True)
    footer[name] = [NONE if endless else instant(system, ceiling) for ceiling, endless in ceilings]
    return footer


def _write_entries(axes: Any, picture: LevelPicture) -> None:
    system = picture.subject.system
    size = grid.font_size(*system.A.shape)
    sign = "≥" if system.semiring.orientation > 0 else "≤"
    places = zip(picture.rows.tolist(), picture.columns.tolist(), strict=True)
    thresholds = dict(zip(places, numbers_of(picture.thresholds), strict=True))
    for i, row in enumerate(system.A):
        for j, entry in enumerate(numbers_of(row)):
            if (i, j) in thresholds:
                grid.write(axes, j, i - 0.17, duration(system, entry), size)
                grid.write(axes, j, i + 0.22, f"x {sign} {instant(system, thresholds[i, j])}", 0.75 * size)
            else:
                grid.write(axes, j, i, duration(system, entry), size, INK if row.layers[j] else FAINT)


def _write_margins(axes: Any, system: System, footer: dict[str, list[str]]) -> None:
    height, width = system.A.shape
    size = grid.font_size(height, width)
    low_ends = system.b_lower or [None] * height
    for i, (relation, low_end, b) in enumerate(zip(system.relations, low_ends, numbers_of(system.b), strict=True)):
        grid.write(axes, width + SIGN_OFFSET, i, SIGNS[relation], size)
        if relation == UNLIMITED:
            grid.write(axes, width + B_OFFSET, i, "any", size, FAINT)
        else:
            grid.write(axes, width + B_OFFSET, i, _target(system, low_end, b), size)

    axes.hlines(height - 0.5, -0.5, width - 0.5, color=INK, linewidth=0.8)
    for line, texts in enumerate(footer.values(), height):
        for j, text in enumerate(texts):
            grid.write(axes, j, line, text, size, FAINT if text == NONE else INK)


def _target(system: System, low_end: Extended | None, b: Extended) -> str:
    if low_end is None:
        return instant(system, b)
    low, high = instant(system, low_end), instant(system, b)
    separator = ",\n" if len(low + high) > LONGEST_INTERVAL else ", "
    return f"[{low}{separator}{high}]"
