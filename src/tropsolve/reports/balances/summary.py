"""The main questions about a system of balances or of ghost-surpassing, answered at once."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import NamedTuple, TypeVar

from tropsolve.arrays.array import Array
from tropsolve.errors import OutOfTimeError
from tropsolve.reports.records import Excerpt, Subject, Verdict, subject_of, verdict
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import indices_of
from tropsolve.runtime.punctual import in_force
from tropsolve.runtime.sizes import within_reach
from tropsolve.runtime.time_limit import InnerLimit
from tropsolve.solving.balances.solver import BalanceSolver
from tropsolve.solving.balances.zone_cells import ZoneCell
from tropsolve.solving.solver import Solver

T = TypeVar("T")
SURVEY_SECONDS = 3.0


class Survey(NamedTuple):
    """With `cut_short`, the lists or uniqueness would take a longer search. A balance has no `minimal` solutions."""

    subject: Subject
    verdict: Verdict
    witness: Array | None
    is_homogeneous: bool
    free: list[int]
    unique: bool | None
    zones: Excerpt[ZoneCell]
    minimal: Excerpt[Array] | None
    cut_short: bool


def survey(solver: Solver, limit: int, seconds: float | None, effort: Effort) -> Survey:
    """All that goes beyond the verdict and the witness gets so many seconds."""
    assert isinstance(solver, BalanceSolver)
    decided, witness = verdict(solver, effort), solver.witness(effort)
    briefly = Effort(InnerLimit(seconds, effort.limit), effort.workers)
    unique = None
    zones: list[ZoneCell] = []
    minimal: list[Array] = []
    finished = []
    with in_force(briefly.limit), suppress(OutOfTimeError):
        unique = solver.is_unique(briefly)
        finished.append(_take(solver.cells(briefly), limit, zones))
        finished.append(_take(solver.minimal(briefly) if solver.has_order else iter(()), limit, minimal))
    effort.check()  # it may be the caller's limit that has passed
    return Survey(
        subject=subject_of(solver),
        verdict=decided,
        witness=witness,
        is_homogeneous=solver.is_homogeneous,
        free=indices_of(solver.free),
        unique=unique,
        zones=Excerpt(zones[:limit], finished[:1] == [True]),
        minimal=Excerpt(minimal[:limit], finished[1:] == [True]) if solver.has_order else None,
        cut_short=len(finished) < 2,
    )


def _take(items: Iterator[T], limit: int, taken: list[T]) -> bool:
    """Returns whether there are no more than the limit. What was taken before a time-out stays in the list."""
    taken.extend(islice(items, within_reach(limit) + 1))
    return len(taken) <= limit
