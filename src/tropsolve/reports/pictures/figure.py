"""The whole figure: its size, panels, title and legend."""

from __future__ import annotations

from typing import Any

from tropsolve.arrays.array import Array
from tropsolve.reports.equations.pattern_panel import draw_pattern
from tropsolve.reports.equations.plane_panel import draw_plane
from tropsolve.reports.equations.scene import Scene, set_scene
from tropsolve.reports.levels.pattern_panel import draw_level_pattern
from tropsolve.reports.levels.plane_panel import draw_level_plane
from tropsolve.reports.levels.scene import LevelScene
from tropsolve.reports.pictures.grid import is_lettered
from tropsolve.reports.pictures.lettering import title_of
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.figures import new_figure
from tropsolve.solving.solver import Solver

PLANE_WIDTH = 4.4  # inches


def picture_of(solver: Solver, shown: Array | None, effort: Effort) -> Any:
    if solver.system.weak_relation is None:
        return draw(set_scene(solver, shown, effort))
    from tropsolve.reports.balances.scene import set_balance_scene
    from tropsolve.reports.balances.terms_panel import draw_balance  # an equation need not load these

    return draw_balance(set_balance_scene(solver, shown, effort))


def draw(scene: Scene | LevelScene) -> Any:
    figure, legend_entries = _draw_levels(scene) if isinstance(scene, LevelScene) else _draw_equation(scene)
    figure.legend(handles=legend_entries, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    figure.suptitle(title_of(scene.subject, scene.solvable), fontsize=12)
    return figure


def _draw_equation(scene: Scene) -> tuple[Any, list[Any]]:
    rows, columns = scene.subject.system.A.shape
    width = min(11, max(5.6, 0.75 * columns + 2.6))
    height = min(9, max(3.6, 0.55 * rows + 2.2))
    figure, panels = _panels(width, height, with_plane=scene.cells is not None)
    legend_entries = draw_pattern(panels[0], scene)
    if scene.cells is not None:
        draw_plane(panels[1], scene, scene.cells)
    return figure, legend_entries


def _draw_levels(scene: LevelScene) -> tuple[Any, list[Any]]:
    """An entry has two lines here, and the grid has a footer, so it needs more room."""
    system = scene.subject.system
    rows, columns = system.A.shape
    column_width = 1.8 if system.clock is not None and system.clock.has_dates else 1.0
    most_width, most_height = (15, 12) if is_lettered(rows, columns) else (11, 9)
    width = min(most_width, max(6.0, column_width * (columns + 2) + 1.4))
    height = min(most_height, max(4.0 if scene.plane is None else 5.4, 0.58 * rows + 3.0))
    figure, panels = _panels(width, height, with_plane=scene.plane is not None)
    legend_entries = draw_level_pattern(panels[0], scene)
    if scene.plane is not None:
        legend_entries += draw_level_plane(panels[1], scene.subject, scene.plane)
    return figure, legend_entries


def _panels(pattern_width: float, height: float, with_plane: bool) -> tuple[Any, Any]:
    widths = [pattern_width, PLANE_WIDTH] if with_plane else [pattern_width]
    figure = new_figure(sum(widths), height)
    (panels,) = figure.subplots(1, len(widths), squeeze=False, width_ratios=widths)
    return figure, panels
