"""The steps by which a person would solve a system of balances or of ghost-surpassing."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tropsolve.arrays.array import Array
from tropsolve.arrays.creation import concatenate
from tropsolve.linalg.determinants import det
from tropsolve.reports.balances.summary import SURVEY_SECONDS, Survey, survey
from tropsolve.reports.records import Excerpt, first_of
from tropsolve.runtime.effort import Effort
from tropsolve.solving.balances.solver import BalanceSolver
from tropsolve.solving.balances.terms import terms_at
from tropsolve.solving.system import UNLIMITED, System


class Determinants(NamedTuple):
    """That of A, and for each unknown that of A with b in its column. The rule gives moduli only if it `applies`."""

    of_matrix: Array
    of_unknowns: Excerpt[Array]
    applies: bool


class RowStep(NamedTuple):
    """The greatest terms of a row at the witness, each as its unknown and its token. None stands for b."""

    row: int
    winners: list[tuple[int | None, str]]
    value: str


class BalanceWorking(NamedTuple):
    survey: Survey
    determinants: Determinants | None
    rows: Excerpt[RowStep] | None


def work_out_balance(solver: BalanceSolver, limit: int, effort: Effort) -> BalanceWorking:
    found = survey(solver, limit, SURVEY_SECONDS, effort)
    system = solver.system
    is_square = len(system.A) == system.A.shape[1] > 0 and UNLIMITED not in system.relations
    determinants = _determinants(system, limit) if is_square and not solver.is_homogeneous else None
    rows = None if found.witness is None else _row_steps(system, found.witness, limit)
    return BalanceWorking(found, determinants, rows)


def _determinants(system: System, limit: int) -> Determinants:
    size = len(system.A)
    augmented = concatenate([system.A.with_labels(None, None), system.b.with_labels(None).reshape(size, 1)], axis=1)
    of_matrix = det(augmented[:, :size])
    has_ghost = system.semiring.traits.ghostly and (system.b.layers == system.semiring.traits.absorbing).any()
    if not of_matrix.layers or has_ghost:
        return Determinants(of_matrix, Excerpt([], True), applies=False)
    with_b = (det(augmented[:, [size if k == j else k for k in range(size)]]) for j in range(size))
    return Determinants(of_matrix, first_of(with_b, limit), applies=True)


def _row_steps(system: System, x: Array, limit: int) -> Excerpt[RowStep]:
    terms, winners = terms_at(system, x)
    values = (system.A @ x).tokens()

    def step(row: int) -> RowStep:
        tokens = terms[row].tokens()
        columns = np.flatnonzero(winners[row]).tolist()
        return RowStep(row, [(j if j < len(x) else None, tokens[j]) for j in columns], values[row])

    return first_of((step(row) for row, relation in enumerate(system.relations) if relation != UNLIMITED), limit)
