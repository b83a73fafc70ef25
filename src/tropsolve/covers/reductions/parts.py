"""Divides a problem into the parts that a listing takes in turn: one part if it is narrow, and many if it is wide."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tropsolve.covers.kernels.frames import Frame, whole_tree
from tropsolve.covers.problem import DEMAND, HEAVY, MOST_BITS, Problem
from tropsolve.covers.reductions.preparation import prepare
from tropsolve.covers.reductions.propagation import Residue, implied_in_turn, propagate, shrink
from tropsolve.covers.tuning import Tuning
from tropsolve.native.bits import as_integer
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, indices_of


class Part(NamedTuple):
    """Some of the minimal solutions of a problem: those in the subtree `root` of a smaller one."""

    number: int
    residue: Residue
    root: Frame


class Split(NamedTuple):
    """A division of a wide problem around a `known` minimal solution, which alone is part 0.

    Any other solution leaves out one of the `optional` members, which are all that are not forced. Part k has the
    solutions that leave out the kth of those from the end, and keep all before it. That settles most rows, so the first
    parts are small.
    """

    known: list[int]
    optional: list[int]


def choose_split(problem: Problem, solution: Flags, tuning: Tuning) -> Split | None:
    """The split around a minimal solution inside this one, or None for a problem that is best searched whole."""
    return split_around(problem, shrink(problem, solution)) if is_wide(problem, tuning) else None


def split_around(problem: Problem, known: Flags) -> Split:
    """The split around this minimal solution."""
    residue = propagate(problem)
    assert residue is not None
    return Split(indices_of(known), indices_of(known & ~residue.fixed))


def parts_of(problem: Problem, split: Split | None, first: int, effort: Effort) -> Iterator[Part]:
    """The parts from number `first` on. Each minimal solution lies in exactly one part."""
    if split is not None:
        yield from _parts_around(problem, split, first, effort)
        return
    residue = prepare(problem)
    assert residue is not None
    yield Part(0, residue, whole_tree(residue.problem))


def is_wide(problem: Problem, tuning: Tuning) -> bool:
    """Whether bitsets over the whole problem would be long, and nearly empty or too many."""
    if problem.chains is not None or not problem.is_covering:  # a member may change its level or layer, and stay
        return False
    if min(problem.size, problem.row_count) <= tuning.wide_size:
        return False
    sparse = len(problem.vertices) * tuning.wide_sparsity < problem.bits
    return sparse or problem.bits > MOST_BITS


def _parts_around(problem: Problem, split: Split, first: int, effort: Effort) -> Iterator[Part]:
    kept = np.zeros(problem.size, bool)
    kept[split.known] = True
    if first == 0:
        nothing_left = Problem.from_edges(0, [])
        all_fixed = Residue(nothing_left, np.zeros(0, int), kept.copy())
        yield Part(0, all_fixed, whole_tree(nothing_left))
    follows = implied_in_turn(problem, split.optional)  # no solution leaves such a member out and keeps the earlier
    for number, member in enumerate(reversed(split.optional), start=1):
        kept[member] = False
        if number >= first and not follows[member]:
            effort.check()
            yield Part(number, *_neighbourhood(problem, kept, member))


def _neighbourhood(problem: Problem, kept: Flags, left_out: int) -> tuple[Residue, Frame]:
    """The solutions with all of `kept` but not `left_out`, as a subtree of a problem on the vertices that matter."""
    # A vertex can join if it helps an unmet row, and lies in no exact row that is met.
    row_weights = problem.weighed(kept)
    unmet = row_weights < DEMAND
    candidates = problem.touching(unmet) & ~kept & ~problem.touching(problem.exact & ~unmet)
    candidates[left_out] = False

    # A row matters if it is unmet or a candidate can add to it, unless it can spare any vertex already.
    in_reach = unmet | (problem.weighed(candidates) > 0)
    rows = in_reach & (row_weights < DEMAND + HEAVY)
    nearby = problem.touching(rows) & kept
    ids = np.flatnonzero(candidates | nearby)
    local = problem.restricted(rows, ids)

    # A member that is needed in a row out of reach stays needed, which a row of its own expresses.
    needed_entries = row_weights[problem.rows] - problem.weights < DEMAND
    safe = np.zeros(problem.size, bool)
    safe[problem.vertices[needed_entries & ~rows[problem.rows]]] = True
    anchored = np.flatnonzero((safe & nearby)[ids])
    if len(anchored):
        local = local.with_edges(np.arange(len(anchored)), anchored)

    root = Frame(chosen=as_integer(nearby[ids]), candidates=as_integer(candidates[ids]))
    return Residue(local, ids, fixed=kept & ~nearby), root
