"""What a version 1 checkpoint leaves unsaid. The numbers here are part of that format, and must never be retuned."""

from __future__ import annotations

import hashlib
from typing import Any, BinaryIO

import numpy as np

from tropsolve.covers.positions import Position
from tropsolve.covers.problem import Problem
from tropsolve.covers.reductions.parts import split_around
from tropsolve.errors import InputError
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags
from tropsolve.solving.protocols import Ordered, Resumable

TAIL_BYTES = 4096
WIDE_SIZE = 1024
WIDE_SPARSITY = 256
WIDE_BITS = 2**34


def tail_of(listing: BinaryIO, size: int) -> str:
    """A hash of the last bytes among the listing's first `size`."""
    listing.seek(max(0, size - TAIL_BYTES))
    return hashlib.sha256(listing.read(min(size, TAIL_BYTES))).hexdigest()


def position_in(record: dict[str, Any], listing: BinaryIO, solver: Ordered, effort: Effort) -> Position:
    """Where the search stands. Version 1 split a wide problem around the solution on the listing's first line."""
    if not (isinstance(solver, Resumable) and solver.solvable(effort)):
        raise InputError("this checkpoint has a position, and its system can have none")
    problem = solver.resumable_listing(effort, None).problem
    split = None
    if _was_wide(problem):
        split = split_around(problem, _first_support(listing, record["supports"], problem.size))

    part, frames = record["position"]
    subtrees = [
        [list(map(int, vertices)) for vertices in (chosen, others, branch)] for chosen, others, branch in frames
    ]
    for chosen, candidates, branch in subtrees:
        if not set(branch) <= set(candidates) or not set(chosen).isdisjoint(candidates):
            raise InputError("this checkpoint has been changed since it was written")
    return Position(split, int(part), None, subtrees)


def _was_wide(problem: Problem) -> bool:
    if min(problem.size, problem.row_count) <= WIDE_SIZE:
        return False
    return len(problem.vertices) * WIDE_SPARSITY < problem.bits or problem.bits > WIDE_BITS


def _first_support(listing: BinaryIO, as_supports: bool, size: int) -> Flags:
    listing.seek(0)
    words = listing.readline().split()
    support = np.zeros(size, bool)
    if as_supports:
        support[[int(word) - 1 for word in words]] = True
    else:
        support[:] = [word != b"eps" for word in words]
    return support
