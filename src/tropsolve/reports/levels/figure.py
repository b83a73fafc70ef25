"""The figure of a system with levels: its thresholds, and for two unknowns its solutions in the plane."""

from __future__ import annotations

from typing import Any

from tropsolve.reports.levels.pattern_panel import draw_level_pattern
from tropsolve.reports.levels.picture import LevelPicture
from tropsolve.reports.levels.plane_panel import draw_level_plane
from tropsolve.reports.pictures.figure import add_captions, with_panels
from tropsolve.reports.pictures.grid import is_lettered
from tropsolve.reports.pictures.lettering import title_of


def draw(picture: LevelPicture) -> Any:
    system = picture.subject.system
    rows, columns = system.A.shape
    # An entry has two lines here, and the grid has a footer, so it needs more room than that of an equation.
    column_width = 1.8 if system.clock is not None and system.clock.has_dates else 1.0
    most_width, most_height = (15, 12) if is_lettered(rows, columns) else (11, 9)
    least_height = 4.0 if picture.plane is None else 5.4
    width = min(most_width, max(6.0, column_width * (columns + 2) + 1.4))
    height = min(most_height, max(least_height, 0.58 * rows + 3.0))

    figure, panels = with_panels(width, height, with_plane=picture.plane is not None)
    legend_entries = draw_level_pattern(panels[0], picture)
    if picture.plane is not None:
        legend_entries += draw_level_plane(panels[1], picture.subject, picture.plane)
    add_captions(figure, title_of(picture.subject, picture.solvable), legend_entries)
    return figure
