"""A max-plus system and a vector as a schedule: x_j is a start, A_ij a duration, and row i ends with its last bar."""

from __future__ import annotations

import heapq
from typing import NamedTuple

import numpy as np

from tropsolve.arrays.array import Array, as_array
from tropsolve.errors import InputError
from tropsolve.reports.checking import check
from tropsolve.reports.pictures.grid import require_entries
from tropsolve.reports.presenters import presenter_of
from tropsolve.reports.reasons import Reason
from tropsolve.reports.records import Subject, subject_of
from tropsolve.runtime.effort import Effort
from tropsolve.semirings.numerals import Exact
from tropsolve.solving.causes import Crossed
from tropsolve.solving.distances import Extended, numbers_of, row_intervals, slacks
from tropsolve.solving.protocols import WithCeilings, require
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
    reason: Reason | None
    given: bool  # whether the starts are the caller's
    orders: list[Order]  # those with the least slack, in their own order
    missed: int  # how many of all rows are not met
    bars_left_out: int  # of those orders
    never_started: list[int]  # the unknowns that are ε, and so have no bar
    out_of_bounds: list[int]


def schedule_of(solver: Solver, x: Array | None, effort: Effort) -> Schedule:
    """The most urgent rows with the starts x. Without an x, it takes a solution or starts that show the reason."""
    system = solver.system
    semiring = system.semiring
    if not semiring.traits.plain or semiring.orientation < 0:
        raise InputError(f"a Gantt chart needs a max-plus system, and this one is in {semiring}; draw its pattern")
    require_entries(system)
    solver = require(solver, WithCeilings)
    reason = presenter_of(solver).reason(effort)
    checked = check(solver, _telling_starts(solver, effort) if x is None else x, effort)

    # The rows that the reason names come first, and then those with the least slack.
    row_slacks = slacks(system, checked.image)
    named = set(reason.rows if reason else ())

    def urgency(row: int) -> tuple[bool, Extended]:
        return row not in named, row_slacks[row]

    rows = sorted(heapq.nsmallest(MOST_ORDERS, range(len(system.A)), urgency))

    starts = numbers_of(checked.x)
    bars = []
    for row in rows:
        effort.check()
        bars.append(_bars(system.A[row], starts))
    total = sum(map(len, bars))
    if total > MOST_BARS:
        blamed = set(reason.unknowns if reason else ())
        bars = [_ending_last(in_row, MOST_BARS // len(rows), blamed) for in_row in bars]

    finishes = numbers_of(checked.image)
    intervals = row_intervals(system)
    orders = [
        Order(row, in_row, finishes[row], *intervals[row], row_slacks[row], bool(checked.met[row]))
        for row, in_row in zip(rows, bars, strict=True)
    ]
    return Schedule(
        subject=subject_of(solver),
        reason=reason,
        given=x is not None,
        orders=orders,
        missed=int(np.count_nonzero(~checked.met)),
        bars_left_out=total - sum(map(len, bars)),
        never_started=np.flatnonzero(checked.x.layers == 0).tolist(),
        out_of_bounds=checked.out_of_bounds,
    )


def _telling_starts(solver: WithCeilings, effort: Effort) -> Array:
    """A solution if there is one. Otherwise the latest starts that make nothing late, but none before its release."""
    if (witness := solver.witness(effort)) is not None:
        return witness
    candidate = solver.candidate(effort)
    if not isinstance(solver.cause(effort), Crossed):
        return candidate
    releases = as_array(list(solver.system.bounds.lower or ()), candidate.semiring)
    return candidate + releases


def _bars(durations: Array, starts: list[Extended]) -> list[Bar]:
    unknowns = np.flatnonzero(durations.layers)
    bars = []
    for unknown, duration in zip(unknowns.tolist(), durations.moduli[unknowns].tolist(), strict=True):
        start = starts[unknown]
        if not isinstance(start, float):
            bars.append(Bar(unknown, start, start + duration))
    return bars


def _ending_last(bars: list[Bar], count: int, blamed: set[int]) -> list[Bar]:
    """The `count` bars that end last, in the order of their unknowns. Among ties, blamed unknowns are kept first."""
    return sorted(heapq.nlargest(count, bars, lambda bar: (bar.end, bar.unknown in blamed)))
