"""The picture of a system of balances or of ghost-surpassing: its terms, and for two unknowns its zones."""

from __future__ import annotations

from typing import Any

import numpy as np

from tropsolve.reports.balances.picture import BalancePicture
from tropsolve.reports.balances.plane_panel import draw_zones
from tropsolve.reports.pictures import grid
from tropsolve.reports.pictures.lettering import AS_TEXT, FAINT, INK, row_names, shortened, title_of, unknown_names
from tropsolve.runtime.extras import require
from tropsolve.runtime.figures import COLOURS, new_figure
from tropsolve.semirings.notation import pretty

PLANE_SIDE = 5.6  # inches


def draw(picture: BalancePicture) -> Any:
    rows, columns = picture.terms.shape
    widths = [min(11, max(4.2, 0.75 * columns + 1.8))]
    least_height = 3.6
    if picture.zones:
        widths.append(PLANE_SIDE)
        least_height = PLANE_SIDE + 1
    height = min(9, max(least_height, 0.55 * rows + 2.2))
    figure = new_figure(sum(widths), height)
    (panels,) = figure.subplots(1, len(widths), squeeze=False, width_ratios=widths)
    legend = _draw_terms(panels[0], picture)
    if picture.zones:
        legend += draw_zones(panels[1], picture.zones, picture.x, picture.subject.system)
    box = figure.legend(handles=legend, loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    for text in box.get_texts():
        text.set(**AS_TEXT)
    sign = "∇" if picture.terms.semiring.traits.signed else "⊨"
    figure.suptitle(f"A ⊗ x {sign} b, {title_of(picture.subject, picture.solvable)}", fontsize=12)
    return figure


def _draw_terms(axes: Any, picture: BalancePicture) -> list[Any]:
    system = picture.subject.system
    height, width = picture.terms.shape
    legend = []
    if picture.winners.any():
        rows, columns = np.nonzero(picture.winners)
        grid.squares(axes, rows, columns, color=COLOURS[0], **grid.FILLED)
        patch = require("matplotlib.patches", "plot").Patch
        legend.append(patch(color=COLOURS[0], alpha=0.7, label="greatest in its row"))
    if picture.failing_rows:
        legend.append(grid.frame_failing_rows(axes, picture.failing_rows, width))
    axes.set(xlim=(-0.6, width - 0.4), ylim=(height - 0.4, -0.6))
    axes.set_title("the entries" if picture.x is None else "the terms, at the vector shown", fontsize=10)
    axes.axvline(width - 1.5, color=FAINT, linewidth=0.8)
    if not grid.is_lettered(height, width):
        grid.number_axes(axes, height, width - 1)
        return legend

    size = grid.font_size(height, width)
    for i, tokens in enumerate(picture.terms.tokens()):
        for j, token in enumerate(tokens):
            grid.write(axes, j, i, shortened(pretty(token)), size, FAINT if token == "eps" else INK)
    names = unknown_names(system)
    if picture.x is not None:
        names = [f"{name}\n{shortened(pretty(token))}" for name, token in zip(names, picture.x.tokens(), strict=True)]
    axes.set_xticks(range(width), [*names, "⊖b" if system.semiring.traits.signed else "b"], fontsize=size, **AS_TEXT)
    axes.set_yticks(range(height), row_names(system), fontsize=size, **AS_TEXT)
    axes.tick_params(length=0)
    return legend
