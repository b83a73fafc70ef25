"""The frame of a picture with a pattern and perhaps a plane: its panels, title and legend."""

from __future__ import annotations

from typing import Any

from tropsolve.runtime.figures import new_figure

PLANE_WIDTH = 4.4  # inches


def with_panels(pattern_width: float, height: float, with_plane: bool) -> tuple[Any, Any]:
    """A figure and its one or two panels. The sizes are in inches."""
    widths = [pattern_width, PLANE_WIDTH] if with_plane else [pattern_width]
    figure = new_figure(sum(widths), height)
    (panels,) = figure.subplots(1, len(widths), squeeze=False, width_ratios=widths)
    return figure, panels


def add_captions(figure: Any, title: str, legend_entries: list[Any]) -> None:
    figure.legend(handles=legend_entries, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    figure.suptitle(title, fontsize=12)
