"""The picture of a system of balances or of ghost-surpassing: its terms, and for two unknowns its zones."""

from __future__ import annotations

from typing import Any

import numpy as np

from tropsolve.reports.balances.plane_panel import draw_zones
from tropsolve.reports.balances.scene import BalanceScene
from tropsolve.reports.pictures import grid
from tropsolve.reports.pictures.lettering import AS_TEXT, FAINT, INK, row_names, shortened, title_of, unknown_names
from tropsolve.runtime.extras import require
from tropsolve.runtime.figures import COLOURS, new_figure
from tropsolve.semirings.notation import pretty

PLANE_SIDE = 5.6  # inches


def draw_balance(scene: BalanceScene) -> Any:
    rows, columns = scene.terms.shape
    widths = [min(11, max(4.2, 0.75 * columns + 1.8))] + ([PLANE_SIDE] if scene.zones else [])
    figure = new_figure(sum(widths), min(9, max(PLANE_SIDE + 1 if scene.zones else 3.6, 0.55 * rows + 2.2)))
    (panels,) = figure.subplots(1, len(widths), squeeze=False, width_ratios=widths)
    legend = _draw_terms(panels[0], scene)
    if scene.zones:
        legend += draw_zones(panels[1], scene.zones, scene.x, scene.subject.system)
    box = figure.legend(handles=legend, loc="outside lower center", ncols=2, frameon=False, fontsize=9)
    for text in box.get_texts():
        text.set(**AS_TEXT)
    sign = "∇" if scene.terms.semiring.traits.signed else "⊨"
    figure.suptitle(f"A ⊗ x {sign} b, {title_of(scene.subject, scene.solvable)}", fontsize=12)
    return figure


def _draw_terms(axes: Any, scene: BalanceScene) -> list[Any]:
    system = scene.subject.system
    height, width = scene.terms.shape
    legend = []
    if scene.winners.any():
        rows, columns = np.nonzero(scene.winners)
        grid.squares(axes, rows, columns, color=COLOURS[0], **grid.FILLED)
        patch = require("matplotlib.patches", "plot").Patch
        legend.append(patch(color=COLOURS[0], alpha=0.7, label="greatest in its row"))
    if scene.failing_rows:
        legend.append(grid.frame_failing_rows(axes, scene.failing_rows, width))
    axes.set(xlim=(-0.6, width - 0.4), ylim=(height - 0.4, -0.6))
    axes.set_title("the entries" if scene.x is None else "the terms, at the vector shown", fontsize=10)
    axes.axvline(width - 1.5, color=FAINT, linewidth=0.8)
    if not grid.is_lettered(height, width):
        grid.number_axes(axes, height, width - 1)
        return legend

    size = grid.font_size(height, width)
    for i, tokens in enumerate(scene.terms.tokens()):
        for j, token in enumerate(tokens):
            grid.write(axes, j, i, shortened(pretty(token)), size, FAINT if token == "eps" else INK)
    names = unknown_names(system)
    if scene.x is not None:
        names = [f"{name}\n{shortened(pretty(token))}" for name, token in zip(names, scene.x.tokens(), strict=True)]
    axes.set_xticks(range(width), [*names, "⊖b" if system.semiring.traits.signed else "b"], fontsize=size, **AS_TEXT)
    axes.set_yticks(range(height), row_names(system), fontsize=size, **AS_TEXT)
    axes.tick_params(length=0)
    return legend
