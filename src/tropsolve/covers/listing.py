"""All minimal solutions, lazily and in a fixed order."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from tropsolve.covers.kernels.frames import Batch, Frame
from tropsolve.covers.positions import Position, frames_at, position_of
from tropsolve.covers.problem import Problem
from tropsolve.covers.reductions.parts import Part, choose_split, parts_of
from tropsolve.covers.reductions.renumbering import Renumbering
from tropsolve.covers.scheduling.scheduler import ScheduledSearch
from tropsolve.covers.tuning import DEFAULT_TUNING, Tuning
from tropsolve.native.bits import WORD
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Words

BLOCK_BITS = 2**20


class Listing:
    """The minimal solutions of a problem, in blocks: matrices of words with a row for each solution, or with none.

    `solution` is any one solution of the problem. Whenever `at_rest` is true, `position()` follows the last block,
    and a listing of the same problem that is given it as `start` goes on from there.
    """

    def __init__(
        self,
        problem: Problem,
        solution: Flags,
        effort: Effort,
        start: Position | None = None,
        *,
        tuning: Tuning = DEFAULT_TUNING,
    ) -> None:
        self.problem = problem
        self._solution = solution
        self._effort = effort
        self._start = start
        self._tuning = tuning
        self.at_rest = False

    def position(self) -> Position:
        return position_of(self._split, self._part, self._search.frames())

    def __iter__(self) -> Iterator[Words]:
        return self.blocks(BLOCK_BITS)

    def blocks(self, bits: int) -> Iterator[Words]:
        """Yield the solutions in blocks of at most about so many bits."""
        height = max(1, bits // max(1, self.problem.size))
        if self._start is None:
            self._split = choose_split(self.problem, self._solution, self._tuning)
        else:
            self._split = self._start.split
        first = self._start.part if self._start else 0
        listed = 0
        for part in parts_of(self.problem, self._split, first, self._effort):
            self._part = part
            problem, frames = part.residue.problem, self._frames_of(part)
            self._search = ScheduledSearch(problem, frames, listing=True, effort=self._effort, tuning=self._tuning)
            renumber = Renumbering(part.residue)
            for batch in self._search:
                blocks = self._blocks_of(batch, height)
                for block in blocks:
                    self._effort.check()
                    self.at_rest = block is blocks[-1]  # the search has already moved past the whole batch
                    yield renumber(block)
                listed += batch.total
                self._effort.report(listed)

    def _frames_of(self, part: Part) -> list[Frame]:
        """The subtrees of a part that are yet to be listed."""
        if self._start is None or part.number != self._start.part:
            return [part.root]
        return list(frames_at(self._start, part.residue))

    def _blocks_of(self, batch: Batch, height: int) -> list[Words]:
        """The batch cut into blocks. An empty batch gives one empty block, so that the caller regains control."""
        if batch.words is None or not batch.total:
            return [np.zeros((0, 1), WORD)]
        return [batch.words[top : top + height] for top in range(0, batch.total, height)]
