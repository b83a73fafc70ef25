"""Rows that can each have an unknown of their own always hold: for a square system, at the moduli of Cramer's rule."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.covers.problem import Problem
from tropsolve.covers.reductions.structure import component_labels
from tropsolve.graphs.assignment import UNASSIGNED, Assignment, assign
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Indices
from tropsolve.solving.balances.lowering import Lowering
from tropsolve.solving.balances.table import ABSENT, MINUS, MUTE, Point, Table


class Share(NamedTuple):
    """The `crowded` rows have too few unknowns among them. Each other row gets one that is in no crowded row."""

    crowded: Flags
    assignment: Assignment


def share_out(table: Table, effort: Effort) -> Share | None:
    """None if that gains nothing."""
    kinds = table.kinds[:, :-1]
    rows, unknowns = kinds.shape
    if (rows > unknowns and kinds.all()) or (table.kinds == MUTE).any():
        return None
    assignment = assign(Parts.dense(table.moduli[:, :-1], kinds), effort, every_row=False)
    assert assignment is not None

    # From the rows that were left out, go to their unknowns, to the rows that have those, and so on.
    crowded = np.ones(rows, bool)
    crowded[assignment.row_of[assignment.row_of != UNASSIGNED]] = False
    newest = np.flatnonzero(crowded)
    while len(newest):
        effort.check()
        owners = assignment.row_of[kinds[newest].any(axis=0)]
        newest = owners[~crowded[owners]]
        crowded[newest] = True
    return None if crowded.all() else Share(crowded, assignment)


def extend(table: Table, share: Share, known: Point, effort: Effort) -> Point:
    """A solution of all rows from one of the crowded rows, which is ε outside them."""
    row_of = share.assignment.row_of
    is_known = table.kinds[share.crowded, :-1].any(axis=0)
    owned = np.flatnonzero((row_of != UNASSIGNED) & ~is_known).tolist()

    # Start so high that each row's own term is a greatest one. The prices see to that among the own unknowns.
    prices = share.assignment.column_price.tolist()
    height = table.reach + max(map(abs, known.moduli)) + max(prices, default=0)
    start = list(known.moduli)
    for j in owned:
        start[j] = height - prices[j]
    return fall_into_place(table, known._replace(moduli=start), owned, row_of, effort)


def fall_into_place(table: Table, start: Point, falling: list[int], row_of: Indices, effort: Effort) -> Point:
    """Satisfy the row of each falling unknown, whose term there must be a greatest one at the start."""
    # Step 1: let each fall until its term equals another.
    finite = np.not_equal(start.kinds, ABSENT)
    finite[falling] = True
    lowering = Lowering(table, list(start.moduli), finite, effort)
    for j in falling:
        lowering.state.row_of[j] = int(row_of[j])
    lowering.fall()

    # Step 2: in the order in which they came to rest, give each the sign that opposes that term.
    state = lowering.state
    signs = [int(kind == MINUS) for kind in start.kinds]
    for j in sorted(falling, key=state.rank.__getitem__) if table.signed else ():
        if state.rank[j]:
            kind, parent = table.kinds[row_of[j]], state.parent[j]
            signs[j] = signs[parent] ^ int(kind[j] == kind[parent])
    return lowering.point(signs)


def is_pinned(table: Table, solution: Point) -> bool:
    """Whether rows with just two greatest terms link every unknown to the constant.

    For a tree of those rows, each of Cramer's determinants has one greatest term. So this is the only solution.
    """
    if not all(solution.kinds):
        return False
    winners = table.finer(solution.scale // table.scale).winners(solution.moduli, np.ones(len(solution.kinds), bool))
    pairs = winners[(winners.sum(axis=1) == 2) & ~(winners & (table.kinds > MINUS)).any(axis=1)]
    edges = np.nonzero(pairs)[1].reshape(-1, 2).tolist()
    return not component_labels(Problem.from_edges(len(solution.kinds), edges)).any()
