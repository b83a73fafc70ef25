"""An answer as the rows of a sheet: the verdict, a table of the unknowns, and a table of the system's rows."""

from __future__ import annotations

import math
from collections.abc import Sequence

from tropsolve.arrays.array import Array
from tropsolve.io.sheets.contents import Cell, Duration, Entry, Instant, Name, as_instant
from tropsolve.reports.phrases import distance, heading
from tropsolve.reports.reasons import unsolvable
from tropsolve.reports.records import Subject, Verdict
from tropsolve.reports.sentences import to_text
from tropsolve.reports.verdicts import why_no_greatest
from tropsolve.solving.costs import Optimum
from tropsolve.solving.distances import Extended, slacks
from tropsolve.solving.system import UNLIMITED, System

Column = tuple[str, Sequence[Cell]]


def answer(subject: Subject, verdict: Verdict, witness: Array | None, optimum: Optimum | None) -> list[list[Cell]]:
    system = subject.system
    rows: list[list[Cell]] = [[heading(subject)]]
    if verdict.cause is not None:
        return [*rows, [to_text(unsolvable(verdict.cause, system))]]

    if verdict.greatest is not None:
        rows.append(["Solvable."])
        title, x = "greatest solution", verdict.greatest
    else:
        assert witness is not None
        rows.append([f"Solvable, with no greatest solution: {to_text(why_no_greatest(verdict, system))}."])
        title, x = "one solution", witness
    of_unknowns = [_names("unknown", system.labels.unknowns, len(x), "x"), (title, _instants(x)), *_bounds(system)]
    value, *slack = _outcome(system, x, "")
    of_rows = [_names("row", system.labels.rows, len(system.b), "row "), value, *_limits(system), *slack]
    if optimum is not None:
        rows.append(["Least cost", Entry(distance(optimum.cost))])
        of_unknowns.append(("at least cost", _instants(optimum.x)))
        of_rows += _outcome(system, optimum.x, " at least cost")
    return [*rows, [], *_side_by_side(of_unknowns), [], *_side_by_side(of_rows)]


def _side_by_side(columns: Sequence[Column]) -> list[list[Cell]]:
    with_titles = [[title, *cells] for title, cells in columns]
    return [list(row) for row in zip(*with_titles, strict=True)]


def _names(title: str, labels: Sequence[str] | None, count: int, stem: str) -> Column:
    return title, [Name(label) for label in labels or (f"{stem}{number}" for number in range(1, count + 1))]


def _instants(vector: Array) -> list[Cell]:
    return list(map(Instant, vector.tokens()))


def _bounds(system: System) -> list[Column]:
    sides = system.bounds._asdict().items()
    return [(f"{side} bound", list(map(as_instant, values))) for side, values in sides if values]


def _limits(system: System) -> list[Column]:
    pairs = zip(system.relations, _instants(system.b), strict=True)
    limits = ["" if relation == UNLIMITED else limit for relation, limit in pairs]
    columns: list[Column] = [("relation", system.relations), ("limit", limits)]
    if system.b_lower:
        columns.insert(1, ("not before", list(map(as_instant, system.b_lower))))
    return columns


def _outcome(system: System, x: Array, ending: str) -> list[Column]:
    image = system.A @ x
    if system.weak_relation:
        return [("value", _instants(image))]
    return [(f"value{ending}", _instants(image)), (f"slack{ending}", list(map(_slack, slacks(system, image))))]


def _slack(slack: Extended) -> Cell:
    return "" if slack == math.inf else Duration(distance(slack))
