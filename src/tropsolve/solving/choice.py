"""Which solver a system gets."""

from __future__ import annotations

from typing import Any

from tropsolve.covers.tuning import DEFAULT_TUNING, Tuning
from tropsolve.errors import InputError
from tropsolve.runtime.effort import Effort
from tropsolve.semirings.numerals import Exact, simplest
from tropsolve.semirings.tokens import parse_value
from tropsolve.solving.costs import Optimum, exact_costs
from tropsolve.solving.distances import numbers_of
from tropsolve.solving.equations.solver import EquationSolver
from tropsolve.solving.protocols import WithCeilings
from tropsolve.solving.solver import Solver
from tropsolve.solving.system import BALANCES, System


def solver_for(
    system: System, over: str | None, effort: Effort, tolerance: Any = None, tuning: Tuning = DEFAULT_TUNING
) -> Solver:
    """The solver of the system's kind. This is the one place that tells the kinds apart."""
    if system.b.ndim != 1:
        raise InputError(f"b must be a vector, and has the shape {system.b.shape}; for A ⊗ X = B use solve_matrix")
    exact_tolerance = _checked_tolerance(tolerance)
    if system.is_plain_equation and not system.semiring.traits.max_t:
        return EquationSolver(system, over, exact_tolerance, effort, tuning)
    if (relation := system.weak_relation) is not None:
        from tropsolve.solving.balances.solver import BalanceSolver, SurpassingSolver  # an equation need not load these

        solver_type = BalanceSolver if relation == BALANCES else SurpassingSolver
        return solver_type(system, over, exact_tolerance, tuning)
    _require_an_order(system)
    from tropsolve.solving.levels.solver import LevelSolver  # an equation need not load it

    return LevelSolver(system, over, exact_tolerance, effort, tuning)


def least_cost(solver: Solver, costs: Any, effort: Effort) -> Optimum | None:
    """A solution that minimises the sum of costs[j] · x_j. A cost needs the levels even of an equation."""
    from tropsolve.solving.levels.solver import LevelSolver  # an equation need not load it

    system = solver.system
    if not system.semiring.traits.ordered:
        remedy = "; use cheapest" if isinstance(solver, WithCeilings) else ""
        raise InputError(f"a linear cost needs plain numbers, and {system.semiring} has layers{remedy}")
    exact = exact_costs(costs, system.A.shape[1], system.labels.unknowns)
    if not isinstance(solver, LevelSolver):
        solver = LevelSolver(system, solver.over, solver.tolerance, effort, DEFAULT_TUNING)
    x = solver.least_cost(exact, effort)
    if x is None:
        return None
    # An unknown that costs nothing may be ε, and the others are finite.
    pairs = zip(exact, numbers_of(x), strict=True)
    terms = (cost * value for cost, value in pairs if not isinstance(value, float))
    return Optimum(x, simplest(sum(terms)))


def _require_an_order(system: System) -> None:
    if system.semiring.traits.ordered:
        return
    cause = f"the elements of {system.semiring} have layers, and so no order"
    row = system.first_inequality
    if row is None:
        raise InputError(f"the system has bounds on its unknowns, but {cause}")
    raise InputError(f"row {row + 1} has the relation {system.relations[row]!r}, but {cause}; use =")


def _checked_tolerance(tolerance: Any) -> Exact:
    if tolerance is None:
        return 0
    try:
        value, mark = parse_value(tolerance)
    except InputError as error:
        raise InputError(f"tolerance must be a finite number, at least 0: {error}") from None
    if mark or value < 0:
        raise InputError(f"tolerance must be a finite number, at least 0; got {tolerance!r}")
    return value
