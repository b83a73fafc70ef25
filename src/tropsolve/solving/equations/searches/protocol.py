"""The questions that every search over a pattern answers."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Protocol

from tropsolve.covers.listing import Listing
from tropsolve.covers.positions import Position
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Layers


class Search(Protocol):
    """A search over one pattern, whose answers are vectors of layers t.

    The *support* of t is the set of unknowns at their ceiling. The argument `solution` is the candidate if that solves
    the system, and otherwise the result of `find`.
    """

    def find(self, effort: Effort) -> Layers | None:
        """Some solution, or None if there is none. The candidate is known not to be one."""

    def greatest(self, solution: Layers, effort: Effort) -> Layers | None:
        """A solution whose support contains every other, or None. The candidate is known not to be a solution."""

    def maximal(self, solution: Layers, effort: Effort) -> Iterator[Layers]:
        """One solution for each maximal support."""

    def one_minimal(self, solution: Layers, effort: Effort) -> Layers:
        """A solution whose support is minimal, and lies within that of the given one."""

    def minimal(self, solution: Layers, effort: Effort) -> Iterator[Layers]:
        """One solution for each minimal support, in a fixed order, as the rows of small blocks."""

    def minimal_supports(self, solution: Layers, effort: Effort) -> Iterator[Flags]:
        """The minimal supports, in the order of `minimal`, as the rows of blocks of any size."""

    def resumable_listing(self, solution: Layers, effort: Effort, start: Position | None) -> Listing:
        """The minimal solutions as bitsets: of unknowns in the candidate's layers, or of a search's `vertices`."""

    def count_minimal(self, solution: Layers, effort: Effort) -> int:
        """The number of minimal supports."""

    def in_every_support(self, solution: Layers, effort: Effort) -> Flags:
        """The unknowns that are at their ceiling in every solution."""

    def in_no_support(self, solution: Layers, effort: Effort) -> Flags:
        """The unknowns that are at their ceiling in no solution."""

    def cheapest(self, costs: list[int], effort: Effort) -> Layers:
        """A solution whose support has the least total cost, given that there is a solution and costs are positive."""
