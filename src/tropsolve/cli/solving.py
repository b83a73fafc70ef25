"""`solve` and `verify`."""

from __future__ import annotations

from typing import Any

import click

from tropsolve.api.optimum import optimum_of
from tropsolve.cli import options
from tropsolve.cli.inputs import solver_in, vector_in
from tropsolve.cli.output import progress, remark, say_all, say_verbatim, show_notes
from tropsolve.cli.status import exit_unless
from tropsolve.errors import InputError
from tropsolve.reports import as_json, as_text
from tropsolve.reports import records as answers
from tropsolve.reports.verdicts import next_steps
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.inputs import require_no_input
from tropsolve.runtime.storage import replace_file
from tropsolve.runtime.time_limit import Timeout
from tropsolve.solving.costs import Optimum
from tropsolve.solving.solver import Solver


@click.command(cls=options.Command)
@options.reading_options
@options.right_side_option
@options.condition_options
@options.tolerance_option
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    default=10,
    show_default=True,
    metavar="N",
    help="Show at most so many minimal solutions.",
)
@click.option("--cost", metavar="NUMBERS", help='Also minimise the sum of these times the unknowns, as in "1 1 -2".')
@click.option("--output", metavar="FILE", help="Also write the answer, with its slacks, to this .csv or .xlsx file.")
@options.over_option
@options.json_option
@options.timeout_option
@options.workers_option
def solve(
    file: str,
    b: str | None,
    limit: int,
    cost: str | None,
    output: str | None,
    over: str | None,
    json: bool,
    timeout: Timeout,
    workers: int | None,
    **reading: Any,
) -> None:
    """The verdict with its reason, the greatest solution and the first minimal ones."""
    if output is not None:
        from tropsolve.api.answer_files import answer_content, answer_format  # a small solve need not load the tables

        answer_format(output)  # refuses another ending before any work is done
    effort = Effort(timeout, workers)
    solver = solver_in(file, b, reading, over)
    if output is not None:
        require_no_input(output)
    if solver.system.weak_relation:
        if cost is not None:
            raise InputError("--cost needs plain numbers, and does not go with ∇ or ⊨")
        solvable = show_survey(solver, limit, json, effort, briefly=True)
        optimum = None
    else:
        solvable, optimum = _show_overview(solver, limit, cost, json, effort)
    if output is not None:
        replace_file(output, answer_content(solver, answer_format(output), optimum, Effort()))
        remark(f"the answer is in {output}")
    exit_unless(solvable)


def show_survey(solver: Solver, limit: int, json: bool, effort: Effort, *, briefly: bool) -> bool:
    """Of a system under ∇ or ⊨. Returns the verdict."""
    from tropsolve.reports.balances.summary import SURVEY_SECONDS, survey
    from tropsolve.reports.balances.summary_words import (  # an equation need not load these
        survey_as_json,
        survey_in_words,
    )

    record = survey(solver, limit, SURVEY_SECONDS if briefly else None, effort)
    if json:
        say_verbatim(survey_as_json(record))
    else:
        say_all(survey_in_words(record))
    return record.verdict.cause is None


def _show_overview(
    solver: Solver, limit: int, cost: str | None, json: bool, effort: Effort
) -> tuple[bool, Optimum | None]:
    with progress("found, searching"):
        overview = answers.overview(solver, limit, effort)
        if cost is not None:
            overview = overview._replace(optimum=optimum_of(solver, cost, effort))
    solvable = overview.verdict.cause is None

    if overview.cut_short:
        remark("note: further minimal solutions take a long search; `tropsolve minimal` runs it")
    if json:
        say_verbatim(as_json.overview(overview))
    else:
        say_all(as_text.overview(overview))
        if not solvable:
            show_notes(next_steps(solver.system, solver.tolerance))
    return solvable, overview.optimum


# A vector such as "-2* ~-3" starts like an option.
@click.command(cls=options.Command, context_settings={"ignore_unknown_options": True})
@options.reading_options
@click.argument("vector")
@options.right_side_option
@options.condition_options
@options.tolerance_option
@options.json_option
def verify(file: str, vector: str, b: str | None, json: bool, **reading: Any) -> None:
    """Check a vector row by row.

    VECTOR is its entries in quotes, such as "-2* ~-3 eps". The rows are checked for equality, and for balance or
    ghost-surpassing where those exist. For a sheet with times, the entries may be times, such as "08:00, 1:30 pm".
    """
    solver = solver_in(file, b, reading)
    check = answers.check(solver, vector_in(vector, solver.system), Effort())
    if json:
        say_verbatim(as_json.check(check))
    else:
        say_all(as_text.check(check))
    exit_unless(check.is_solution)
