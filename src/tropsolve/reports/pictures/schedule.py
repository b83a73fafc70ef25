"""A max-plus system and a vector as a schedule: x_j is a start, A_ij a duration, and row i ends with its last bar."""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np

from tropsolve.arrays.array import Array
from tropsolve.errors import InputError
from tropsolve.reports.equations.scene import require_entries
from tropsolve.reports.records import Subject, check, subject_of
from tropsolve.runtime.effort import Effort
from tropsolve.semirings.numerals import Exact
from tropsolve.solving.causes import Cause, Crossed
from tropsolve.solving.distances import Extended, numbers_of, row_intervals, slacks
from tropsolve.solving.levels.limits import as_side, as_vector
from tropsolve.solving.levels.solver import LevelSolver
from tropsolve.solving.solver import Solver

MOST_ORDERS = 24
MOST_BARS = 96  # shared equally among the orders, if there are more in all


class Bar(NamedTuple):
    unknown: int
    start: Exact
    end: Exact


class Order(NamedTuple):
    """A row. It should finish between `earliest` and `due`, each None if it has no such limit."""

    row: int
    bars: list[Bar]
    finish: Extended
    earliest: Extended | None
    due: Extended | None
    slack: Extended
    met: bool


class Schedule(NamedTuple):
    subject: Subject
    cause: Cause | None
    given: bool  # whether the starts are the caller's
    orders: list[Order]  # those with the least slack, in their own order
    missed: int  # how many of all rows are not met
    bars_left_out: int  # of those orders
    never_started: list[int]  # the unknowns that are ε, and so have no bar
    out_of_bounds: list[int]


def set_schedule(solver: Solver, x: Array | None, effort: Effort) -> Schedule:
    system = solver.system
    semiring = system.semiring
    if not semiring.traits.plain or semiring.traits.max_t or semiring.orientation < 0:
        raise InputError(f"a Gantt chart needs a max-plus system, and this one is in {semiring}; draw its pattern")
    require_entries(solver)
    cause = solver.cause(effort)
    checked = check(solver, _telling_starts(solver, cause, effort) if x is None else x, effort)

    # The rows that the reason names come first, and then those with the least slack.
    row_slacks = slacks(system, checked.image)
    named = set(cause.rows if cause else ())
    most_urgent = heapq.nsmallest(MOST_ORDERS, range(len(system.A)), lambda row: (row not in named, row_slacks[row]))
    rows = sorted(most_urgent)

    starts = numbers_of(checked.x)
    bars = []
    for row in rows:
        effort.check()
        bars.append(_bars(system.A[row], starts))
    total = sum(map(len, bars))
    if total > MOST_BARS:
        blamed = set(cause.unknowns if cause else ())
        bars = [_ending_last(in_row, MOST_BARS // len(rows), blamed) for in_row in bars]

    finishes = numbers_of(checked.image)
    intervals = row_intervals(system)
    orders = [
        Order(row, in_row, finishes[row], *intervals[row], row_slacks[row], bool(checked.met[row]))
        for row, in_row in zip(rows, bars, strict=True)
    ]
    return Schedule(
        subject=subject_of(solver),
        cause=cause,
        given=x is not None,
        orders=orders,
        missed=int(np.count_nonzero(~checked.met)),
        bars_left_out=total - sum(map(len, bars)),
        never_started=np.flatnonzero(checked.x.layers == 0).tolist(),
        out_of_bounds=checked.out_of_bounds,
    )


def _telling_starts(solver: Solver, cause: Cause | None, effort: Effort) -> Array:
    """A solution if there is one. Otherwise the latest starts that make nothing late, but none before its release."""
    if (witness := solver.witness(effort)) is not None:
        return witness
    candidate = solver.candidate(effort)
    if not isinstance(cause, Crossed):
        return candidate
    assert isinstance(solver, LevelSolver)
    releases = as_vector(solver.reduction.limits.lower, candidate.semiring, solver.system.labels.unknowns)
    return candidate + releases


def _bars(durations: Array, starts: list[Extended]) -> list[Bar]:
    unknowns = np.flatnonzero(durations.layers)
    bars = []
    for unknown, duration in zip(unknowns.tolist(), as_side(durations).values[unknowns].tolist(), strict=True):
        start = starts[unknown]
        if not isinstance(start, float):
            bars.append(Bar(unknown, start, start + duration))
    return bars


def _ending_last(bars: list[Bar], count: int, blamed: set[int]) -> list[Bar]:
    """In the order of their unknowns. Among bars that end together, those that the reason blames are kept first."""
    return sorted(heapq.nlargest(count, bars, lambda bar: (bar.end, bar.unknown in blamed)))
