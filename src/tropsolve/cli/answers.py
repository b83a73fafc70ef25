"""How every answer about a system begins, as text and as JSON."""

from __future__ import annotations

from typing import Any

import tropsolve as ts
from tropsolve.cli.output import say
from tropsolve.solving import narration
from tropsolve.solving.prose import to_text


def introduce(solutions: ts.SolutionSet) -> None:
    for sentence in narration.introduction(solutions):
        say(sentence)


def identity(solutions: ts.SolutionSet) -> dict[str, Any]:
    rows, unknowns = solutions.A.labels
    return {"semiring": solutions.semiring.name, "over": solutions.over, "rows": rows, "unknowns": unknowns}


def reason_record(reason: ts.Reason | None) -> dict[str, Any] | None:
    if reason is None:
        return None
    return {
        "kind": reason.kind,
        "rows": reason.rows,
        "unknowns": reason.unknowns,
        "text": to_text(reason._sentence),
    }
