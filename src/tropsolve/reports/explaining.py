"""From a solver to its worked solution, whichever kind it is."""

from __future__ import annotations

from tropsolve.errors import OutOfTimeError
from tropsolve.reports.equations.working import work_out
from tropsolve.reports.explanation import Explanation, explain
from tropsolve.reports.phrases import vector
from tropsolve.reports.records import GLIMPSE_SECONDS, GLIMPSE_SOLUTIONS, Excerpt, Glimpse, glimpse, subject_of
from tropsolve.reports.sentences import Phrase
from tropsolve.reports.verdicts import glimpse_in_words
from tropsolve.runtime.effort import Effort
from tropsolve.solving.equations.solver import EquationSolver
from tropsolve.solving.solver import Solver


def worked_solution(solver: Solver, limit: int, effort: Effort) -> Explanation:
    if isinstance(solver, EquationSolver):
        return explain(work_out(solver, limit, effort))
    if solver.system.weak_relation:
        from tropsolve.reports.balances.explanation import explain_balance
        from tropsolve.reports.balances.working import work_out_balance  # an equation need not load these
        from tropsolve.solving.balances.solver import BalanceSolver

        assert isinstance(solver, BalanceSolver)
        return explain_balance(work_out_balance(solver, limit, effort))
    from tropsolve.reports.levels.explanation import explain_levels  # an equation need not load these
    from tropsolve.reports.levels.working import work_out_levels
    from tropsolve.solving.levels.solver import LevelSolver

    assert isinstance(solver, LevelSolver)
    return explain_levels(work_out_levels(solver, limit, effort))


def in_a_notebook(solver: Solver, workers: int | None) -> list[Phrase]:
    """What a short search shows."""
    if solver.system.weak_relation is None:
        return glimpse_in_words(glimpse(solver, workers))
    from tropsolve.reports.balances.summary import survey
    from tropsolve.reports.balances.summary_words import survey_in_words  # an equation need not load these

    try:
        record = survey(solver, GLIMPSE_SOLUTIONS, GLIMPSE_SECONDS, Effort(2 * GLIMPSE_SECONDS, workers))
    except OutOfTimeError:
        return glimpse_in_words(Glimpse(subject_of(solver), None, Excerpt([], False), cut_short=True))
    return list(survey_in_words(record, vector))
