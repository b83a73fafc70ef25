"""The solution that minimises a linear cost, by MaxSAT with a variable for "x_j attains this level"."""

from __future__ import annotations

import math

import numpy as np

from tropsolve.arrays.array import Array
from tropsolve.covers.sat import queries
from tropsolve.covers.sat.clauses import Formula
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Indices
from tropsolve.semirings.numerals import Exact
from tropsolve.solving.costs import EndlessCostError
from tropsolve.solving.levels.limits import Side, as_side, as_vector
from tropsolve.solving.levels.pattern import AT_LOWER_BOUND, LevelPattern
from tropsolve.solving.levels.reduction import LevelReduction
from tropsolve.solving.levels.values import Levels


def least_cost(reduction: LevelReduction, levels: Levels, written_costs: list[Exact], effort: Effort) -> Array:
    """A solution of least cost of a solvable system. An unknown that costs nothing is as low as the others allow."""
    system, pattern = reduction.system, levels.pattern
    costs = [cost * system.semiring.orientation for cost in written_costs]
    gains = np.array([cost < 0 for cost in costs], bool)
    pays = np.array([cost > 0 for cost in costs], bool)
    _require_a_minimum(reduction, pattern, gains, pays)

    # Raising an unknown never spoils a solution. So one of negative cost goes to its ceiling, and one of no cost
    # starts at its highest level, to meet what rows it can.
    choice = np.where(pays, AT_LOWER_BOUND, pattern.highest)
    choice = np.maximum(choice, _cheapest_cover(levels, choice, costs, effort))
    choice = pattern.lowered(choice, keep=gains)

    lowest = as_side(levels.vector(choice))
    values = reduction.ceilings.values.where(gains, lowest.values)
    return as_vector(Side(values, gains | lowest.exists), system.semiring, system.labels.unknowns)


def _require_a_minimum(reduction: LevelReduction, pattern: LevelPattern, gains: Flags, pays: Flags) -> None:
    """Raise if some unknown can lower the cost without end, by rising for ever or by being ε."""
    can_rise_for_ever = ~reduction.ceilings.exists
    can_be_epsilon = np.zeros(pattern.size, bool)
    if reduction.system.semiring.algebra.zero is None:
        can_be_epsilon = ~reduction.limits.lower.exists & ~pattern.needed
    # An unknown that must be ε has no finite cost either way.
    endless = (gains & can_rise_for_ever) | (pays & can_be_epsilon)
    if endless.any():
        raise EndlessCostError(int(np.argmax(endless)))


def _cheapest_cover(levels: Levels, given: Indices, costs: list[Exact], effort: Effort) -> Indices:
    """The choice of least cost that meets the rows which the given one leaves."""
    pattern = levels.pattern
    is_met = np.zeros(pattern.edge_count, bool)
    is_met[pattern.edges[pattern.meeting(given)]] = True
    open_entries = ~is_met[pattern.edges]
    choice = np.full(pattern.size, AT_LOWER_BOUND)
    if not open_entries.any():
        return choice

    # Only the levels of the open rows get a variable, in their order.
    useful, variables = np.unique(pattern.levels[open_entries], return_inverse=True)
    unknowns = pattern.unknown_of[useful].tolist()
    formula = Formula(len(useful))
    row_starts = np.flatnonzero(np.diff(pattern.edges[open_entries])) + 1
    formula.clauses += [literals.tolist() for literals in np.split(variables + 1, row_starts)]

    # Each level implies the one below, and costs the step up from it.
    table = as_side(levels.table)
    values = table.values[useful].tolist()
    bottoms = levels.places(choice)
    bottom_values = table.values[bottoms].tolist()
    steps: list[Exact] = []
    for index, unknown in enumerate(unknowns):
        effort.check()
        if index and unknowns[index - 1] == unknown:
            formula.clauses.append([-(index + 1), index])
            rise = values[index] - values[index - 1]
        elif table.exists[bottoms[unknown]]:
            rise = values[index] - bottom_values[unknown]
        else:
            # With a finite minimum this unknown cannot be ε. So every solution takes this step, and any size will do.
            rise = 1
        steps.append(costs[unknown] * rise)
    scale = math.lcm(*{step.denominator for step in steps})
    attained = useful[queries.cheapest(formula, [int(step * scale) for step in steps], effort)]
    np.maximum.at(choice, pattern.unknown_of[attained], attained)
    return choice
