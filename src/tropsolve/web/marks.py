"""The pattern of a system as a table, with the terms that one vector uses."""

from __future__ import annotations

from typing import Any

import numpy as np

from tropsolve.arrays.array import Array
from tropsolve.reports.balances.scene import set_balance_scene
from tropsolve.reports.equations.scene import set_scene
from tropsolve.reports.levels.scene import LevelScene
from tropsolve.reports.phrases import Names
from tropsolve.reports.sentences import to_text
from tropsolve.reports.times import duration, instant
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags
from tropsolve.semirings.notation import pretty
from tropsolve.semirings.numerals import format_number
from tropsolve.semirings.tokens import parse_token
from tropsolve.solving.comparisons import equal_entries
from tropsolve.solving.solver import Solver
from tropsolve.solving.system import UNLIMITED, System

MOST_DRAWN = 60  # rows or unknowns
SIGNS = {"<=": "≤", ">=": "≥", "balances": "∇", "surpasses": "⊨", "between": "≤", UNLIMITED: ""}
NO_MARK, TIGHT, USED = range(3)


def pattern_of(solver: Solver, x: Array | None, effort: Effort) -> dict[str, Any] | None:
    """None if there is nothing to draw, or too much. Without an x it shows one solution, or the rows to blame."""
    system = solver.system
    if not 0 < min(system.A.shape) <= max(system.A.shape) <= MOST_DRAWN:
        return None
    marks = np.full(system.A.shape, NO_MARK)
    blocked: list[int] = []
    if system.weak_relation:
        balance = set_balance_scene(solver, x, effort)
        marks[balance.winners[:, :-1]] = USED
        shown, failing = balance.x, balance.failing_rows
        legend = {"used": "a greatest term of its row"}
    else:
        scene = set_scene(solver, x, effort)
        if isinstance(scene, LevelScene):
            marks[scene.holders] = np.where(_at_ceilings(scene)[scene.holders[1]], USED, TIGHT)
            marks[scene.rows, scene.columns] = np.maximum(
                marks[scene.rows, scene.columns], np.where(scene.used, USED, TIGHT)
            )
            legend = {"tight": "sets a ceiling, or can meet its row", "used": "does so with this vector"}
        else:
            marks[scene.pattern.rows, scene.pattern.columns] = np.where(scene.used, USED, TIGHT)
            blocked = scene.blocked
            legend = {"tight": "tight: it can reach b", "used": "reaches b with this vector"}
        shown, failing = scene.shown, scene.failing_rows
    if shown is None:
        del legend["used"]
    values = None if shown is None else [instant(token, system).text for token in shown.tokens()]
    marked = {"marks": marks.tolist(), "x": values, "failing": list(map(int, failing)), "blocked": blocked}
    return table_of(system) | marked | {"legend": legend}


def _at_ceilings(scene: LevelScene) -> Flags:
    return np.zeros(len(scene.ceilings), bool) if scene.shown is None else equal_entries(scene.shown, scene.ceilings)


def table_of(system: System) -> dict[str, Any]:
    """The entries under their names, with times as times."""
    height, width = system.A.shape
    names = Names(system.labels)
    targets = zip(system.relations, system.b.tokens(), strict=True)
    return {
        "rows": list(system.labels.rows or map(str, range(1, height + 1))),
        "unknowns": [to_text(names.unknown(j)) for j in range(width)],
        "entries": [[_entry(token, system) for token in row] for row in system.A.tokens()],
        "signs": [SIGNS.get(relation, relation) for relation in system.relations],
        "b": ["" if relation == UNLIMITED else instant(token, system).text for relation, token in targets],
        "not_before": _limits(system.b_lower, system),
        "lower": _limits(system.bounds.lower, system),
        "upper": _limits(system.bounds.upper, system),
    }


def _entry(token: str, system: System) -> str:
    return duration(parse_token(token)[0], system) if system.clock and token != "eps" else pretty(token)


def _limits(values: Any, system: System) -> list[str] | None:
    if values is None:
        return None
    return ["" if value is None else instant(format_number(value), system).text for value in values]
