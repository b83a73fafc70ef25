"""The solution of least linear cost, for the solvers that have one."""

from __future__ import annotations

from typing import Any

from tropsolve.errors import InputError
from tropsolve.runtime.effort import Effort
from tropsolve.semirings.numerals import simplest
from tropsolve.solving.costs import Optimum, exact_costs
from tropsolve.solving.distances import numbers_of
from tropsolve.solving.protocols import WithCeilings, WithCosts, require
from tropsolve.solving.solver import Solver


def least_cost(solver: Solver, costs: Any, effort: Effort) -> Optimum | None:
    """A solution that minimises the sum of costs[j] · x_j, with that sum; or None if there is no solution."""
    system = solver.system
    if not system.semiring.traits.ordered:
        remedy = "; use cheapest" if isinstance(solver, WithCeilings) else ""
        raise InputError(f"a linear cost needs plain numbers, and {system.semiring} has layers{remedy}")
    exact = exact_costs(costs, system.A.shape[1], system.labels.unknowns)
    x = require(solver, WithCosts).least_cost(exact, effort)
    if x is None:
        return None
    # An unknown that costs nothing may be ε, and the others are finite.
    pairs = zip(exact, numbers_of(x), strict=True)
    terms = (cost * value for cost, value in pairs if not isinstance(value, float))
    return Optimum(x, simplest(sum(terms)))
