"""Why a matrix equation is unsolvable, in words."""

from __future__ import annotations

from tropsolve.reports.phrases import element
from tropsolve.reports.presenters import presenter_of
from tropsolve.reports.reasons import reason_as_text
from tropsolve.reports.sentences import compose, to_text
from tropsolve.runtime.effort import Effort
from tropsolve.solving.matrices.one_factor import MatrixSolver
from tropsolve.solving.matrices.two_factors import TwoFactorSolver
from tropsolve.solving.solver import Solver


def one_factor_reason(solver: MatrixSolver, side: str, effort: Effort) -> str | None:
    """The first line of B whose system is unsolvable, and why; or None if there is none. X stands on that side."""
    index = solver.first_unsolvable(effort)
    if index is None:
        return None
    line = "column" if side == "right" else "row"
    return f"{line} {index + 1} of B: {_reason_of(solver.solvers[index], effort)}"


def two_factor_reason(solver: TwoFactorSolver, effort: Effort) -> str:
    """Why A ⊗ X ⊗ B = C has no solution, given that it has none."""
    miss = solver.first_miss(effort)
    if miss is None:
        (kronecker,) = solver.solvers
        return f"With the entries of C and X counted row by row: {_reason_of(kronecker, effort)}"
    sentence = compose(
        "Even the greatest subsolution gives {reached} in {place}, where C has {wanted}.",
        reached=element(miss.reached),
        place=f"row {miss.row + 1}, column {miss.column + 1}",
        wanted=element(miss.wanted),
    )
    return to_text(sentence)


def _reason_of(solver: Solver, effort: Effort) -> str:
    reason = presenter_of(solver).reason(effort)
    assert reason is not None
    return reason_as_text(reason)
