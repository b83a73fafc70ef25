"""The pattern of a system, and for two unknowns its solution set in the plane."""

from __future__ import annotations

from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from tropsolve.arrays.array import Array
from tropsolve.arrays.moduli import Numbers
from tropsolve.errors import InputError
from tropsolve.runtime.extras import require
from tropsolve.runtime.figures import COLOURS, new_figure
from tropsolve.semirings.builtin import PLAIN, SUPERTROPICAL, SYMMETRIZED
from tropsolve.semirings.notation import pretty, printable, subscript
from tropsolve.semirings.numerals import format_number
from tropsolve.solving.cells import as_unknowns
from tropsolve.solving.pattern import Pattern
from tropsolve.solving.relations import equal_entries

if TYPE_CHECKING:
    from tropsolve.solving.solution_set import SolutionSet

MOST_LETTERED = 24
FAILING, INK = "#C1121F", "#222222"
LAYER_NAMES = {SYMMETRIZED: {1: "positive", 2: "negative", 3: "balanced"}, SUPERTROPICAL: {1: "tangible", 3: "ghost"}}
AS_TEXT = {"parse_math": False}


def draw(solutions: SolutionSet, x: Any, timeout: float | None) -> Any:
    pattern, (rows, columns) = solutions._pattern, solutions.A.shape
    if not rows or not columns:
        raise InputError(f"a system of shape {solutions.A.shape} has nothing to draw")
    reason = solutions.reason(timeout=timeout)
    chosen = solutions.witness(minimal=True, timeout=timeout) if x is None else as_unknowns(x, pattern)
    if chosen is None:
        assert reason is not None
        failing = list(reason.rows if reason.kind == "conflict" else reason.rows[:1])
    else:
        failing = np.flatnonzero(~equal_entries(solutions.A @ chosen, solutions.b)).tolist()
    plane = columns == 2 and reason is None
    width, height = min(11, max(5.6, 0.75 * columns + 2.6)), min(9, max(3.6, 0.55 * rows + 2.2))
    figure = new_figure(width + 4.4 * plane, height)
    axes = figure.subplots(1, 1 + plane, squeeze=False, width_ratios=[width, 4.4][: 1 + plane])[0]
    handles = _draw_pattern(axes[0], pattern, chosen, failing)
    figure.legend(handles=handles, loc="outside lower center", ncols=3, frameon=False, fontsize=9)
    figure.suptitle(f"{solutions.semiring}: {'unsolvable' if reason else 'solvable'}", fontsize=12)
    if plane:
        _draw_plane(axes[1], solutions, timeout)
    return figure


def _short(text: str, most: int = 9) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def _unknown_names(matrix: Array) -> list[str]:
    labels = matrix.labels[1]
    return (
        [_short(printable(name), 12) for name in labels]
        if labels
        else ["x" + subscript(j) for j in range(matrix.shape[1])]
    )


def _squares(axes: Any, rows: Numbers, columns: Numbers, half: float, **style: Any) -> None:
    corners = np.array([(-half, -half), (half, -half), (half, half), (-half, half)])
    centres = np.column_stack([columns, rows])
    axes.add_collection(require("matplotlib.collections", "plot").PolyCollection(centres[:, None] + corners, **style))


def _draw_pattern(axes: Any, pattern: Pattern, chosen: Array | None, failing: list[int]) -> list[Any]:
    patches, semiring = require("matplotlib.patches", "plot"), pattern.semiring
    (height, width), (rows, columns, layers) = pattern.matrix.shape, pattern.tight()
    lettered, handles = max(height, width) <= MOST_LETTERED, []
    for index, layer in enumerate(semiring.layers):
        if (layers == layer).any():
            name = "" if semiring in PLAIN else ", " + LAYER_NAMES.get(semiring, semiring.names)[layer]
            colour = COLOURS[index % len(COLOURS)]
            _squares(
                axes, rows[layers == layer], columns[layers == layer], 0.44, color=colour, linewidth=0.3, alpha=0.7
            )
            handles.append(patches.Patch(color=colour, alpha=0.7, label=f"tight{name}"))
    if (blocked := np.flatnonzero(pattern.blocked)).size:
        handles.append(
            axes.bar(
                blocked,
                height,
                1,
                -0.5,
                fill=False,
                hatch="//",
                edgecolor="#AAAAAA",
                linewidth=0,
                label="blocked unknown",
            )
        )
    if failing:
        handles.append(
            axes.barh(
                failing, width + 1.3, 0.96, -0.5, fill=False, edgecolor=FAILING, linewidth=1.8, label="failing row"
            )
        )
    if chosen is not None and (t := pattern.layers_of(chosen)) is not None and (used := t[columns] != 0).any():
        _squares(
            axes, rows[used], columns[used], 0.44, facecolor="none", edgecolor=INK, linewidth=2 if lettered else 0.5
        )
        handles.append(patches.Patch(fill=False, edgecolor=INK, linewidth=2, label="used by the vector shown"))
    axes.set(xlim=(-0.6, width + 0.9 if lettered else width - 0.4), ylim=(height - 0.4, -0.6))
    if lettered:
        _letter(axes, pattern, chosen)
    else:
        axes.set(xlabel="unknown", ylabel="row")
        for axis, count in ((axes.xaxis, width), (axes.yaxis, height)):
            numbers = sorted({1, *(int(tick) for tick in axis.get_ticklocs() if 1 <= tick <= count)})
            axis.set_ticks([number - 1 for number in numbers], numbers)
    return handles


def _letter(axes: Any, pattern: Pattern, chosen: Array | None) -> None:
    height, width = pattern.matrix.shape
    style = {"ha": "center", "va": "center", "fontsize": 11 if max(height, width) <= 12 else 7, **AS_TEXT}
    for i, (row, target) in enumerate(zip(pattern.matrix.tokens(), pattern.b.tokens(), strict=True)):
        for j, token in [*enumerate(row), (width + 0.3, target)]:
            axes.text(j, i, _short(pretty(token)), color="#888888" if token == "eps" else INK, **style)
    axes.axvline(width - 0.35, color=INK, linewidth=0.8)
    names = _unknown_names(pattern.matrix)
    if chosen is not None:
        names = [f"{name}\n= {_short(pretty(token))}" for name, token in zip(names, chosen.tokens(), strict=True)]
    axes.set_xticks([*range(width), width + 0.3], [*names, "b"], fontsize=style["fontsize"], **AS_TEXT)
    row_names = pattern.matrix.labels[0] or [f"row {i + 1}" for i in range(height)]
    axes.set_yticks(range(height), [_short(printable(name), 16) for name in row_names], **AS_TEXT)
    axes.tick_params(length=0, labeltop=True, labelbottom=False)
    for label in axes.get_xticklabels():
        label.set(fontsize=style["fontsize"], **AS_TEXT)
    axes.set_frame_on(False)


def _draw_plane(axes: Any, solutions: SolutionSet, timeout: float | None) -> None:
    """Drawn relative to the ceilings, with exact tick labels, so that moduli of any size fit."""
    pattern, whole = solutions._pattern, solutions.over == "integers"
    direction, reach = pattern.semiring.orientation, 4
    pieces: dict[tuple[bool, bool], list[str]] = {}
    for cell in solutions.cells(timeout=timeout):
        ways = [
            [(True, pretty(token)) for token in r["values"]] + [(False, "any")] * (r["below"] is not None or r["free"])
            for r in cell.ranges()
        ]
        for (first, left), (second, right) in ((a, b) for a in ways[0] for b in ways[1]):
            pieces.setdefault((first, second), []).append(f"({left}, {right})".replace("any", "·"))
    for pinned, labels in sorted(pieces.items()):
        spans = [
            np.arange(-reach, reach + 1) if free else np.array([0]) if at else np.arange(-reach, 1 - whole)
            for at, free in zip(pinned, pattern.free, strict=True)
        ]
        xs, ys = (grid.ravel() * direction for grid in np.meshgrid(*spans))
        if whole or all(pinned):
            axes.plot(xs, ys, "o", color=COLOURS[6 if all(pinned) else 4], markersize=9 if all(pinned) else 6, zorder=4)
        elif any(pinned):
            axes.plot(xs, ys, color=COLOURS[4], linewidth=3)
            axes.plot(
                [0] * (not pattern.free.any()),
                [0] * (not pattern.free.any()),
                "o",
                color=COLOURS[4],
                markerfacecolor="white",
                markersize=9,
            )
        else:
            axes.fill_between([xs.min(), xs.max()], ys.min(), ys.max(), color=COLOURS[0], alpha=0.4, linewidth=0)
        if len(pattern.semiring.layers) > 1:
            caption = "\n".join(labels[:4] + ["…"] * (len(labels) > 4))
            axes.annotate(caption, (xs.mean(), ys.mean()), (7, 7), textcoords="offset points", fontsize=8, **AS_TEXT)
    for j, (axis, name) in enumerate(zip((axes.xaxis, axes.yaxis), _unknown_names(pattern.matrix), strict=True)):
        steps = [direction * step for step in range(-reach, 2)]
        ticks = [_short(format_number(Fraction(pattern.ceiling(j) + step))) for step in steps]
        axis.set_ticks(*((steps, ticks) if pattern.active[j] else ([0], ["any" if pattern.free[j] else "ε"])))
        axis.set_label_text(name if pattern.semiring in PLAIN else f"|{name}|", **AS_TEXT)
    limits = sorted((-direction * (reach + 0.3), direction * 2.2))
    axes.set(xlim=limits, ylim=limits, aspect="equal")
    axes.set_title("solutions, continuing to ε", fontsize=10)
    axes.grid(color="#EEEEEE")
