"""A SAT solver for the formula of a covering problem, under the time limit of an `Effort`."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from tropsolve.covers.sat.clauses import Formula
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags

# A conflict costs more in a longer formula, so a slice of that has fewer of them.
LITERALS_TIMES_CONFLICTS = 20_000_000
FEWEST_CONFLICTS_IN_A_SLICE = 50
MOST_CONFLICTS_IN_A_SLICE = 1000


class SatSolver:
    """An incremental CaDiCaL on one formula. It adds the conflicts that it uses to the effort's tally."""

    def __init__(self, formula: Formula, effort: Effort) -> None:
        from tropsolve.runtime.cadical import Cadical  # it loads PySAT, which a small solve does not need

        self._size = formula.size
        self._effort = effort
        self._cadical = Cadical(conflicts_in_a_slice(formula))
        self._solver = self._cadical.solver
        for clause in formula.clauses:
            effort.check()
            self._solver.add_clause(clause)

    def add(self, clause: list[int]) -> None:
        self._solver.add_clause(clause)

    def prefer(self, literals: list[int]) -> None:
        """Make the solver try these literals first, wherever it has a choice."""
        self._solver.set_phases(literals)

    def solve(self, assumptions: Sequence[int] = (), conflicts: float = math.inf) -> bool | None:
        """Whether there is a solution, or None if so many conflicts did not settle it."""
        self._effort.check()
        before = self._cadical.conflicts
        verdict = self._cadical.solve(self._effort, assumptions, conflicts)
        self._effort.conflicts += self._cadical.conflicts - before
        return verdict

    def chosen(self) -> Flags:
        """The vertices of the solution that the last call of `solve` found."""
        return chosen_in(self._solver.get_model(), self._size)

    def failed_assumptions(self) -> list[int]:
        """Assumptions that were enough to make the last call of `solve` fail."""
        return list(self._solver.get_core() or [])


def conflicts_in_a_slice(formula: Formula) -> int:
    """How many conflicts a solver may use between two looks at the time limit."""
    literals = sum(map(len, formula.clauses))
    affordable = LITERALS_TIMES_CONFLICTS // max(1, literals)
    return max(FEWEST_CONFLICTS_IN_A_SLICE, min(MOST_CONFLICTS_IN_A_SLICE, affordable))


def chosen_in(model: Iterable[int], size: int) -> Flags:
    """The vertices whose variables are true among these literals."""
    chosen = np.zeros(size, bool)
    chosen[[literal - 1 for literal in model if 0 < literal <= size]] = True
    return chosen
