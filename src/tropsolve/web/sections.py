"""Each result of the page: its words, and its rows for a sheet."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from tropsolve.arrays.array import Array
from tropsolve.arrays.display import as_latex
from tropsolve.io.sheets.contents import Cell, Instant, Name
from tropsolve.reports import as_text
from tropsolve.reports import records as answers
from tropsolve.reports.balances.summary import SURVEY_SECONDS, survey
from tropsolve.reports.balances.summary_words import verdict_of
from tropsolve.reports.balances.zone_words import zone_in_words
from tropsolve.reports.cell_words import cell_in_words
from tropsolve.reports.explaining import worked_solution
from tropsolve.reports.explanation import paragraphs_of
from tropsolve.reports.phrases import Names, introduction, zero_of
from tropsolve.reports.sentences import Formula, Phrase, compose, pieces_of, to_latex, to_text
from tropsolve.reports.times import instants_in_full
from tropsolve.reports.verdicts import verdict_in_words
from tropsolve.runtime.effort import Effort
from tropsolve.solving.solver import Solver
from tropsolve.solving.system import System


class Section(NamedTuple):
    """Paragraphs, and then a list. `vectors` has the solution that each item stands for, if they do."""

    paragraphs: Sequence[Phrase]
    items: Sequence[Phrase] = ()
    vectors: Sequence[Array] = ()
    complete: bool = True


def verdict(solver: Solver, limit: int, effort: Effort) -> Section:
    system = solver.system
    decided = answers.verdict(solver, effort)
    paragraphs = introduction(answers.subject_of(solver))
    if system.weak_relation:
        paragraphs.append(verdict_of(survey(solver, 0, SURVEY_SECONDS, effort), lambda x: _whole(x, system)))
    else:
        paragraphs.append(verdict_in_words(decided, system))
    if decided.cause is None and (free := answers.indices_of(solver.free)):
        shown = zero_of(system.semiring)
        names = Names(system.labels).unknowns(free)
        paragraphs.append(compose("Free, and shown as {zero} or at a bound: {free}", zero=shown, free=names))
    return Section(paragraphs)


def one_solution(solver: Solver, limit: int, effort: Effort) -> Section:
    greatest = answers.verdict(solver, effort).greatest
    x = solver.witness(effort) if greatest is None else greatest
    if x is None:
        return Section([])
    title = "One solution:" if greatest is None else "Greatest solution:"
    return Section([title], [_whole(x, solver.system)], [x])


def minimal(solver: Solver, limit: int, effort: Effort) -> Section:
    if not solver.has_order:
        return Section(["Signed numbers have no order, so no solution is minimal."])
    found = answers.first_of(solver.minimal(effort), limit)
    items = [_whole(x, solver.system) for x in found.items]
    return Section([f"Minimal solutions ({as_text.how_many(found)}):"], items, found.items, found.complete)


def cells(solver: Solver, limit: int, effort: Effort) -> Section:
    system = solver.system
    found: answers.Excerpt[Any] = answers.first_of(solver.cells(effort), limit)
    if system.weak_relation:
        kind, items = "Zones", [zone_in_words(zone, system) for zone in found.items]
    else:
        kind, items = "Cells", [cell_in_words(box.ranges(), system) for box in found.items]
    title = f"{kind}, disjoint and together all solutions ({as_text.how_many(found)}):"
    return Section([title], items, complete=found.complete)


def working(solver: Solver, limit: int, effort: Effort) -> Section:
    return Section(paragraphs_of(worked_solution(solver, limit, effort)))


def check(solver: Solver, x: Array, effort: Effort) -> Section:
    _, *lines = as_text.check(answers.check(solver, x, effort))
    return Section(lines)


BY_NAME = {section.__name__: section for section in (verdict, one_solution, minimal, cells, working)}


def shown(section: Section) -> dict[str, Any]:
    """Words are strings and formulas are objects, so that a label can never act as markup."""
    everything = [*section.paragraphs, *section.items]
    return {
        "paragraphs": list(map(_pieces, section.paragraphs)),
        "items": list(map(_pieces, section.items)),
        "vectors": [" ".join(x.tokens()) for x in section.vectors],
        "complete": section.complete,
        "text": "\n".join(map(to_text, everything)),
        "latex": to_latex(everything),
    }


def as_rows(section: Section, system: System) -> Iterable[Sequence[Cell]]:
    """A column for each unknown if the section lists solutions, and otherwise a line of words in each row."""
    if not section.vectors:
        return [
            [Name(line.strip())]
            for phrase in (*section.paragraphs, *section.items)
            for line in to_text(phrase).splitlines()
        ]
    names = system.labels.unknowns or [f"x{j + 1}" for j in range(system.A.shape[1])]
    rows: list[Sequence[Cell]] = [[Name(to_text(title))] for title in section.paragraphs]
    rows.append([Name(name) for name in names])
    for x in section.vectors:
        rows.append([Instant(token) for token in x.tokens()])
    return rows


def _whole(x: Array, system: System) -> Phrase:
    """Never abridged, and under the user's names."""
    text = instants_in_full(x, system)
    if system.labels.unknowns or system.clock:
        return text
    return Formula(text, as_latex(x, whole=True))


def _pieces(phrase: Phrase) -> list[Any]:
    return [piece._asdict() if isinstance(piece, Formula) else piece for piece in pieces_of(phrase)]
