"""Where a listing stands, in terms that hold however the problem is later reduced, ordered or searched."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tropsolve.covers.kernels.frames import Frame
from tropsolve.covers.reductions.parts import Part, Split
from tropsolve.covers.reductions.propagation import Residue
from tropsolve.native.bits import as_flags, as_integer
from tropsolve.runtime.ndarrays import indices_of


class Position(NamedTuple):
    """What remains of a listing: some subtrees of one part, and all later parts, in the problem's own vertices.

    Attributes:
        split: How the problem is divided into parts, or None if it is one part.
        part: The number of the current part.
        fixed: The vertices that all solutions of that part have. None stands for those that its reduction fixes.
        subtrees: Each is three lists: chosen, candidates and branch. It has the minimal solutions that contain the
            fixed and the chosen vertices and otherwise only candidates, and that meet the branch unless it is empty.
    """

    split: Split | None
    part: int
    fixed: list[int] | None
    subtrees: list[list[list[int]]]


def position_of(split: Split | None, part: Part, frames: list[Frame]) -> Position:
    """The position of a listing that has these frames of this part left."""
    ids = part.residue.ids

    def as_vertices(bits: int) -> list[int]:
        vertices: list[int] = ids[as_flags(bits, len(ids))].tolist()
        return vertices

    subtrees = [list(map(as_vertices, frame)) for frame in frames]
    return Position(split, part.number, indices_of(part.residue.fixed), subtrees)


def frames_at(position: Position, residue: Residue) -> Iterator[Frame]:
    """The position's subtrees as frames of a residue, which may fix or drop other vertices than their own did."""
    fixed_now = set(indices_of(residue.fixed))
    fixed_then = fixed_now if position.fixed is None else set(position.fixed)
    newly_fixed, set_free = fixed_now - fixed_then, fixed_then - fixed_now
    undecided = set(residue.ids.tolist())

    def as_bits(vertices: set[int]) -> int:
        return as_integer(np.isin(residue.ids, list(vertices)))

    for lists in position.subtrees:
        chosen, candidates, branch = map(set, lists)
        if not newly_fixed <= chosen | candidates:
            continue
        chosen = (chosen | set_free) - fixed_now
        if branch & fixed_now:
            branch = set()
        # A vertex that is neither fixed nor undecided is in no minimal solution.
        if chosen <= undecided and (not branch or branch & undecided):
            yield Frame(as_bits(chosen), as_bits(candidates), as_bits(branch))
