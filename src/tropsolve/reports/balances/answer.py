"""The main questions about a system of balances or of ghost-surpassing, answered at once."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple, TypeVar

from tropsolve.arrays.array import Array
from tropsolve.errors import OutOfTimeError
from tropsolve.reports.records import Excerpt, Subject, Verdict, subject_of
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import indices_of
from tropsolve.runtime.punctual import in_force
from tropsolve.runtime.sizes import within_reach
from tropsolve.runtime.time_limit import InnerLimit
from tropsolve.solving.balances.solver import ZoneSolver
from tropsolve.solving.balances.zone_cells import ZoneCell
from tropsolve.solving.protocols import Ordered

T = TypeVar("T")


class ZoneAnswer(NamedTuple):
    """The verdict, one solution and the first zones. A balance has no `minimal` solutions.

    With `cut_short`, the lists or uniqueness would take a longer search.
    """

    subject: Subject
    relation: str
    verdict: Verdict
    witness: Array | None
    is_homogeneous: bool
    free: list[int]
    unique: bool | None
    zones: Excerpt[ZoneCell]
    minimal: Excerpt[Array] | None
    cut_short: bool


def zone_answer(solver: ZoneSolver, verdict: Verdict, limit: int, seconds: float | None, effort: Effort) -> ZoneAnswer:
    """Find one solution, and then spend at most so many seconds on uniqueness, the zones and the minimal solutions."""
    witness = solver.witness(effort)
    briefly = Effort(InnerLimit(seconds, effort.limit), effort.workers)
    unique = None
    zones: list[ZoneCell] = []
    minimal: list[Array] = []
    has_all_zones = has_all_minimal = False
    cut_short = False
    try:
        with in_force(briefly.limit):
            unique = solver.is_unique(briefly)
            has_all_zones = _take(solver.cells(briefly), limit, zones)
            if isinstance(solver, Ordered):
                has_all_minimal = _take(solver.minimal(briefly), limit, minimal)
    except OutOfTimeError:
        cut_short = True
    effort.check()  # it may be the caller's limit that has passed
    return ZoneAnswer(
        subject=subject_of(solver),
        relation=solver.relation,
        verdict=verdict,
        witness=witness,
        is_homogeneous=solver.is_homogeneous,
        free=indices_of(solver.free),
        unique=unique,
        zones=Excerpt(zones[:limit], has_all_zones),
        minimal=Excerpt(minimal[:limit], has_all_minimal) if isinstance(solver, Ordered) else None,
        cut_short=cut_short,
    )


def _take(items: Iterator[T], limit: int, taken: list[T]) -> bool:
    """Add items to `taken`, which keeps them after a time-out. Returns whether there are no more than the limit."""
    taken.extend(islice(items, within_reach(limit) + 1))
    return len(taken) <= limit
