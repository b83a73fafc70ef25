"""The steps by which a person would solve a system of balances or of ghost-surpassing."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tropsolve.arrays.array import Array
from tropsolve.arrays.creation import concatenate
from tropsolve.linalg.determinants import det
from tropsolve.reports.balances.answer import ZoneAnswer
from tropsolve.reports.records import Excerpt, first_of
from tropsolve.solving.balances.terms import terms_at
from tropsolve.solving.system import UNLIMITED, System


class Determinants(NamedTuple):
    """The determinant of A, and of A with b in each column. Cramer's rule gives moduli only if it `applies`."""

    of_matrix: Array
    of_unknowns: Excerpt[Array]
    applies: bool


class RowStep(NamedTuple):
    """The greatest terms of a row at the witness, each as its unknown and its token. None stands for b."""

    row: int
    winners: list[tuple[int | None, str]]
    value: str


class BalanceWorking(NamedTuple):
    answer: ZoneAnswer
    determinants: Determinants | None
    rows: Excerpt[RowStep] | None


def work_out(answer: ZoneAnswer, limit: int) -> BalanceWorking:
    """Add Cramer's rule to the answer, and the greatest terms at its witness. Each list stops at `limit` items."""
    system = answer.subject.system
    is_square = len(system.A) == system.A.shape[1] > 0 and UNLIMITED not in system.relations
    determinants = _determinants(system, limit) if is_square and not answer.is_homogeneous else None
    rows = None if answer.witness is None else _row_steps(system, answer.witness, limit)
    return BalanceWorking(answer, determinants, rows)


def _determinants(system: System, limit: int) -> Determinants:
    size = len(system.A)
    column_of_b = system.b.with_labels(None).reshape(size, 1)
    augmented = concatenate([system.A.with_labels(None, None), column_of_b], axis=1)
    of_matrix = det(augmented[:, :size])
    has_ghost = system.semiring.traits.ghostly and (system.b.layers == system.semiring.traits.absorbing).any()
    if not of_matrix.layers or has_ghost:
        return Determinants(of_matrix, Excerpt([], True), applies=False)

    def with_b_in(column: int) -> Array:
        return det(augmented[:, [size if j == column else j for j in range(size)]])

    return Determinants(of_matrix, first_of(map(with_b_in, range(size)), limit), applies=True)


def _row_steps(system: System, x: Array, limit: int) -> Excerpt[RowStep]:
    terms, winners = terms_at(system, x)
    values = (system.A @ x).tokens()

    def step(row: int) -> RowStep:
        tokens = terms[row].tokens()
        columns = np.flatnonzero(winners[row]).tolist()
        return RowStep(row, [(j if j < len(x) else None, tokens[j]) for j in columns], values[row])

    rows = (row for row, relation in enumerate(system.relations) if relation != UNLIMITED)
    return first_of(map(step, rows), limit)
