"""Several questions answered at once, as the records that the command, the notebook and any other front end show."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any, Generic, Literal, NamedTuple, TypeVar

from tropsolve.arrays.array import Array
from tropsolve.errors import OutOfTimeError, TooLargeError
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, indices_of
from tropsolve.runtime.sizes import within_reach
from tropsolve.runtime.time_limit import InnerLimit
from tropsolve.semirings.numerals import Exact
from tropsolve.solving.causes import Cause
from tropsolve.solving.comparisons import balancing_entries, surpassing_entries
from tropsolve.solving.costs import Optimum
from tropsolve.solving.distances import Extended, bound_slacks, misses, slacks
from tropsolve.solving.solver import NoGreatest, Solver
from tropsolve.solving.system import System
from tropsolve.solving.vectors import as_unknowns

T = TypeVar("T")
LISTING_SECONDS = 10.0  # after which an overview does without further minimal solutions
GLIMPSE_SECONDS = 2.0  # for each part of a glimpse
GLIMPSE_SOLUTIONS = 5


class Subject(NamedTuple):
    """What an answer is about."""

    system: System
    over: str
    tolerance: Exact = 0


class Excerpt(NamedTuple, Generic[T]):
    """The start of a list, and whether that is all of it."""

    items: list[T]
    complete: bool


class Verdict(NamedTuple):
    """The cause if the system is unsolvable. Otherwise the greatest solution, or why there is none."""

    cause: Cause | None
    greatest: Array | None = None
    no_greatest: NoGreatest | None = None
    unbounded: Sequence[int] = ()


class Overview(NamedTuple):
    """The verdict and the first minimal solutions. With `cut_short`, further ones would take a long search."""

    subject: Subject
    verdict: Verdict
    witness: Array | None
    candidate: Array
    free: list[int]
    minimal: Excerpt[Array]
    cut_short: bool
    slacks: list[Extended] | None = None  # of the witness, if some row is no equation
    largest_miss: Extended | None = None  # of the witness, if there is a tolerance
    optimum: Optimum | None = None  # if a cost was given


class Glimpse(NamedTuple):
    """What a short search shows: perhaps not even the verdict."""

    subject: Subject
    verdict: Verdict | None
    minimal: Excerpt[Array]
    cut_short: bool


class Description(NamedTuple):
    """The whole solution set. `weighted` tells whether the cheapest solution is by weights, or by its support."""

    subject: Subject
    cause: Cause | None
    unique: bool
    cheapest: Array | None
    weighted: bool
    needed: list[int]
    unusable: list[int]
    free: list[int]
    maximal: Excerpt[Array]
    cells: Excerpt[Sequence[Any]]


class Check(NamedTuple):
    """A ⊗ x beside b: the rows that are `met`, and those in which the semiring's `weaker` relation holds."""

    subject: Subject
    x: Array
    image: Array
    met: Flags
    out_of_bounds: list[int]
    weaker: Literal["balances", "ghost_surpasses"] | None
    related: Flags
    unfit: Sequence[int] = ()  # the entries of x that are balanced or ghost, where they may not be

    @property
    def is_solution(self) -> bool:
        return bool(self.met.all()) and not self.out_of_bounds and not self.unfit


def subject_of(solver: Solver) -> Subject:
    return Subject(solver.system, solver.over, solver.tolerance)


def first_of(items: Iterable[T], limit: int) -> Excerpt[T]:
    taken = list(islice(items, within_reach(limit) + 1))
    return Excerpt(taken[:limit], len(taken) <= limit)


def verdict(solver: Solver, effort: Effort) -> Verdict:
    cause = solver.cause(effort)
    if cause is not None:
        return Verdict(cause)
    if not solver.has_order:
        return Verdict(None, None, "unordered")
    greatest = solver.greatest(effort)
    if greatest is not None:
        return Verdict(None, greatest)
    return Verdict(None, None, solver.why_no_greatest(effort), indices_of(solver.unbounded))


def overview(solver: Solver, limit: int, effort: Effort) -> Overview:
    decided = verdict(solver, effort)
    briefly = Effort(InnerLimit(LISTING_SECONDS, effort.limit), effort.workers)
    minimal, cut_short = _minimal_in_time(solver, limit, briefly)
    if cut_short:
        effort.check()  # it may be the caller's limit that has passed
        if not minimal.items and (one := solver.one_minimal(effort)) is not None:
            minimal = Excerpt([one][:limit], False)
    witness = solver.witness(effort)
    free = indices_of(solver.free)
    record = Overview(subject_of(solver), decided, witness, solver.candidate(effort), free, minimal, cut_short)
    if witness is not None and solver.system.first_inequality is not None:
        record = record._replace(slacks=slacks(solver.system, solver.system.A @ witness))
    if witness is not None and solver.tolerance:
        record = record._replace(largest_miss=largest_miss(solver.system, witness))
    return record


def largest_miss(system: System, x: Array) -> Extended:
    """Of any row or bound."""
    outside_bounds = [-slack for slack in bound_slacks(system, x)]
    return max([0, *misses(system, system.A @ x), *outside_bounds])


def glimpse(solver: Solver, workers: int | None) -> Glimpse:
    """For a notebook, which must not hang on a hard system."""
    try:
        decided = verdict(solver, Effort(GLIMPSE_SECONDS, workers))
    except OutOfTimeError:
        return Glimpse(subject_of(solver), None, Excerpt([], False), cut_short=True)
    minimal, cut_short = _minimal_in_time(solver, GLIMPSE_SOLUTIONS, Effort(GLIMPSE_SECONDS, workers))
    return Glimpse(subject_of(solver), decided, minimal, cut_short)


def description(solver: Solver, weights: Any, limit: int, effort: Effort) -> Description:
    return Description(
        subject=subject_of(solver),
        cause=solver.cause(effort),
        cheapest=solver.cheapest(weights, effort),
        weighted=weights is not None,
        unique=solver.is_unique(effort),
        needed=indices_of(solver.needed(effort)),
        unusable=indices_of(solver.unusable(effort)),
        free=indices_of(solver.free),
        maximal=first_of(solver.maximal(effort), limit),
        cells=first_of((box.ranges() for box in solver.cells(effort)), limit),
    )


def check(solver: Solver, x: Array, effort: Effort) -> Check:
    system = solver.system
    x = as_unknowns(x, system.A.shape[1], system.labels.unknowns)
    image = system.A @ x
    met = solver.rows_met(x, image, effort)
    out_of_bounds = [j for j, slack in enumerate(bound_slacks(system, x)) if slack < 0]
    record = Check(subject_of(solver), x, image, met, out_of_bounds, None, met, indices_of(solver.unfit(x)))
    if system.semiring.traits.signed:
        return record._replace(weaker="balances", related=balancing_entries(image, system.b))
    if system.semiring.traits.ghostly:
        return record._replace(weaker="ghost_surpasses", related=surpassing_entries(image, system.b))
    return record


def _minimal_in_time(solver: Solver, limit: int, effort: Effort) -> tuple[Excerpt[Array], bool]:
    """The first minimal solutions, and whether the search was too long or too large to find them all."""
    found: list[Array] = []
    try:
        for x in islice(solver.minimal(effort), within_reach(limit) + 1):
            found.append(x)
    except (OutOfTimeError, TooLargeError):
        return Excerpt(found, False), True
    return first_of(found, limit), False
