"""What a picture of a system of balances or of ghost-surpassing shows."""

from __future__ import annotations

from typing import NamedTuple

from tropsolve.arrays.array import Array, as_array
from tropsolve.arrays.creation import concatenate
from tropsolve.reports.records import Subject, subject_of
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, indices_of
from tropsolve.solving.balances.solver import ZoneSolver
from tropsolve.solving.balances.terms import terms_at
from tropsolve.solving.balances.zone_cells import ZoneCell
from tropsolve.solving.vectors import REALS, as_unknowns


class BalancePicture(NamedTuple):
    """The terms at x with b beside them, or without an x the entries. Two unknowns have `zones`, over the reals."""

    subject: Subject
    solvable: bool
    x: Array | None
    terms: Array
    winners: Flags
    failing_rows: list[int]
    zones: list[ZoneCell] | None


def picture_of(solver: ZoneSolver, shown: Array | None, effort: Effort) -> BalancePicture:
    """The picture at the given vector, or else at the witness."""
    system = solver.system
    unknowns = system.A.shape[1]
    x = solver.witness(effort) if shown is None else as_unknowns(shown, unknowns, system.labels.unknowns)
    cause = solver.cause(effort)
    if x is None:
        assert cause is not None
        terms, winners = terms_at(system, as_array([0] * unknowns, system.semiring))
        winners, failing = winners & False, list(cause.rows)
    else:
        terms, winners = terms_at(system, x)
        failing = indices_of(~solver.rows_met(x, system.A @ x, effort))
    if system.semiring.traits.signed:  # b changes sides, as in the rule
        terms = concatenate([terms[:, :-1], -terms[:, -1:]], axis=1)
    zones = list(solver.zones(REALS, effort)) if unknowns == 2 and cause is None else None
    return BalancePicture(subject_of(solver), cause is None, x, terms, winners, failing, zones)
