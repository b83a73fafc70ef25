"""Each record of `solving.answers` as a JSON object. Elements are tokens, and indices count from 0.

The keys are a promise to programs: add to them, and never change one.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable
from typing import Any

from tropsolve.arrays.array import Array
from tropsolve.arrays.labels import Labels
from tropsolve.reports.phrases import distance
from tropsolve.reports.reasons import cause_in_words
from tropsolve.reports.records import Check, Description, Overview, Subject
from tropsolve.reports.sentences import to_text
from tropsolve.runtime.ndarrays import indices_of
from tropsolve.semirings.numerals import Exact, format_integer
from tropsolve.semirings.semiring import Semiring
from tropsolve.semirings.tokens import parse_token
from tropsolve.solving.approximation import Approximation
from tropsolve.solving.causes import Cause
from tropsolve.solving.clock import Clock
from tropsolve.solving.system import Bounds

# The keys whose tokens are times, if the system has a clock.
INSTANTS = (
    "witness",
    "greatest",
    "candidate",
    "minimal",
    "maximal",
    "cheapest",
    "optimum",
    "cells",
    "image",
    "subsolution",
    "nearest",
)
DURATIONS = ("slack", "largest_miss", "error")


def dumps(fields: dict[str, Any]) -> str:
    """One line, with every array as its tokens."""
    return json.dumps(fields, default=Array.tokens)


def overview(record: Overview) -> str:
    fields = {
        **verdict_fields(record.subject, record.verdict.cause),
        "witness": record.witness,
        "greatest": record.verdict.greatest,
        "candidate": record.candidate,
        "free": record.free,
        "minimal": record.minimal.items,
        "minimal_complete": record.minimal.complete,
    }
    if not record.subject.system.is_plain_equation:
        fields["unbounded"] = list(record.verdict.unbounded)
    if record.slacks is not None:
        fields["slack"] = [distance(slack) for slack in record.slacks]
    if record.largest_miss is not None:
        fields["largest_miss"] = distance(record.largest_miss)
    if record.optimum is not None:
        fields["optimum"] = {"x": record.optimum.x, "cost": distance(record.optimum.cost)}
    return about(record.subject, fields)


def description(record: Description) -> str:
    fields = {
        **verdict_fields(record.subject, record.cause),
        "unique": record.unique,
        "cheapest": record.cheapest,
        "needed": record.needed,
        "unusable": record.unusable,
        "free": record.free,
        "maximal": record.maximal.items,
        "maximal_complete": record.maximal.complete,
        "cells": [[allowed._asdict() for allowed in ranges] for ranges in record.cells.items],
        "cells_complete": record.cells.complete,
    }
    return about(record.subject, fields)


def check(record: Check) -> str:
    fields = {
        "solution": record.is_solution,
        "balances": None,
        "ghost_surpasses": None,
        "image": record.image,
        "failing": indices_of(~record.met),
    }
    if record.subject.system.bounds != Bounds():
        fields["out_of_bounds"] = record.out_of_bounds
    if record.subject.system.weak_relation:
        fields["unfit"] = list(record.unfit)
    if record.weaker is not None:
        fields[record.weaker] = bool(record.related.all())
    return about(record.subject, fields)


def approximation(subject: Subject, solvable: bool, best: Approximation) -> str:
    fields = {
        "solvable": solvable,
        "subsolution": best.subsolution,
        "slack": [distance(slack) for slack in best.slack],
        "nearest": best.nearest,
        "error": distance(best.error),
    }
    return about(subject, fields)


def minimal(subject: Subject, solutions: Iterable[Array | list[Any]]) -> str:
    """Each as a vector, or as the members of its support."""
    listed = list(solutions)
    return about(subject, {"minimal": listed}, has_times=all(isinstance(x, Array) for x in listed))


def count(semiring: Semiring, total: int) -> str:
    # json.dumps refuses very long integers.
    return f'{{"semiring": {json.dumps(semiring.name)}, "count": {format_integer(total)}}}'


def named_results(semiring: Semiring, results: dict[str, Any]) -> str:
    return dumps({"semiring": semiring.name, **results})


def labelled_results(semiring: Semiring, results: dict[str, Any]) -> str:
    """Under `labels`, each array that has any has a list of names, or null, for each of its axes."""
    arrays = {key: result for key, result in results.items() if isinstance(result, Array)}
    labels = {key: array.labels for key, array in arrays.items() if any(array.labels)}
    return named_results(semiring, {**results, "labels": labels} if labels else results)


def spectrum(semiring: Semiring, cycle: list[int], bases: list[tuple[Array, list[Array]]], nodes: Labels = None) -> str:
    """The first eigenvalue, which is the cycle's mean, also stands at the top. Indices are those of `nodes`."""
    parts = [{"eigenvalue": value, "eigenvectors": basis} for value, basis in bases]
    leading = parts[0] if parts else {}
    fields = {**leading, "critical_cycle": cycle, "spectrum": parts}
    if nodes:
        fields["nodes"] = nodes
        fields["critical_cycle_labels"] = [nodes[node] for node in cycle]
    return named_results(semiring, fields)


def about(subject: Subject, fields: dict[str, Any], has_times: bool = True) -> str:
    labels = subject.system.labels
    identity: dict[str, Any] = {"over": subject.over, "rows": labels.rows, "unknowns": labels.unknowns}
    if has_times and (clock := subject.system.clock):
        identity["clock"] = {"unit": clock.unit, "origin": clock.origin}
        identity["times"] = _as_times(fields, clock)
    return named_results(subject.system.semiring, identity | fields)


def _as_times(fields: dict[str, Any], clock: Clock) -> dict[str, Any]:
    """Those of the fields that hold times, in the form of the sheet."""
    times = {key: _written(fields[key], clock.instant) for key in INSTANTS if key in fields}
    return times | {key: _written(fields[key], clock.duration) for key in DURATIONS if key in fields}


def _written(value: Any, write: Callable[[Exact], str]) -> Any:
    """The same structure, with a time for each finite token. A cost is no time."""
    if isinstance(value, Array):
        value = value.tokens()
    if isinstance(value, dict):
        return {key: _written(item, write) for key, item in value.items() if key != "cost"}
    if isinstance(value, list | tuple):
        return [_written(item, write) for item in value]
    if not isinstance(value, str):
        return value
    modulus, mark = parse_token(value)
    return value if mark else write(modulus)


def verdict_fields(subject: Subject, cause: Cause | None) -> dict[str, Any]:
    if cause is None:
        return {"solvable": True, "reason": None}
    text = to_text(cause_in_words(cause, subject.system))
    reason = {"kind": cause.kind, "rows": cause.rows, "unknowns": cause.unknowns, "text": text}
    return {"solvable": False, "reason": reason}
