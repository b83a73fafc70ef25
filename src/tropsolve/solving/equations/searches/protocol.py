"""What every search over a pattern can answer."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

from tropsolve.covers.listing import Listing
from tropsolve.covers.positions import Position
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Layers


class Search(Protocol):
    """Answers are vectors of layers t. Each `solution` is the candidate if that solves, else the one from `find`."""

    def find(self, effort: Effort) -> Layers | None:
        """Some solution, given that the candidate is none."""

    def greatest(self, solution: Layers, effort: Effort) -> Layers | None:
        """A solution whose support contains every other, given that the candidate is no solution."""

    def maximal(self, solution: Layers, effort: Effort) -> Iterator[Layers]:
        """One solution for each maximal support."""

    def one_minimal(self, solution: Layers, effort: Effort) -> Layers:
        """A solution whose support is minimal, and lies within that of the given one."""

    def minimal(self, solution: Layers, effort: Effort) -> Iterator[Layers]:
        """One solution for each minimal support, in a fixed order, as the rows of small blocks."""

    def minimal_supports(self, solution: Layers, effort: Effort) -> Iterator[Flags]:
        """Their supports alone, in the same order, as the rows of blocks of any size."""

    def resumable_listing(self, solution: Layers, effort: Effort, start: Position | None) -> Listing:
        """The same as bitsets: of unknowns in the candidate's layers, or of the `vertices` of a general search."""

    def count_minimal(self, solution: Layers, effort: Effort) -> int:
        """The number of minimal supports."""

    def in_every_support(self, solution: Layers, effort: Effort) -> Flags:
        """The unknowns that are at their ceiling in every solution."""

    def in_no_support(self, solution: Layers, effort: Effort) -> Flags:
        """The unknowns that are at their ceiling in no solution."""

    def cheapest(self, costs: list[int], effort: Effort) -> Layers:
        """A solution whose support has the least total cost, given that there is a solution and costs are positive."""
