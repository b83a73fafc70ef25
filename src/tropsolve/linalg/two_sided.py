"""A ⊗ x = B ⊗ y and A ⊗ x = B ⊗ x, by Cuninghame-Green and Butkovič's alternating method.

From a start z, each side in turn is lowered as little as possible to be at most the other. No solution below z is ever
passed, so a fixed point is the greatest one. Two rules, proved in `docs/linear-algebra.md`, say when an unknown can
only be ε: it has been lowered below a floor, or it belongs to a set that keeps decreasing even when all others are far
above it.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from tropsolve.arrays.array import Array, as_array, parts_of
from tropsolve.arrays.creation import concatenate, zeros
from tropsolve.arrays.labels import matched
from tropsolve.arrays.parts import Parts, align
from tropsolve.arrays.sides import as_sides, in_order_of_matrix, without_labels
from tropsolve.errors import InputError
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Moduli
from tropsolve.runtime.punctual import punctual
from tropsolve.runtime.time_limit import Timeout
from tropsolve.semirings.numerators import holding
from tropsolve.semirings.semiring import require_plain
from tropsolve.solving.approximation import greatest_subsolution


@punctual
def two_sided(
    A: Any, B: Any, *, shared: bool = False, start: Any = None, timeout: Timeout = None
) -> tuple[Array, Array] | None:
    """The greatest solution of A ⊗ x = B ⊗ y with x below a start.

    Args:
        A: A max-plus or min-plus matrix.
        B: A matrix with as many rows.
        shared: Whether x and y are the same, so that the system is A ⊗ x = B ⊗ x.
        start: An upper bound on x in the semiring's order. By default it is 0 everywhere.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        The pair (x, y), with the labels of the columns of A and of B; or None if only ε everywhere solves the system.

    Raises:
        InputError: If the shapes do not fit, or the semiring has layers.
        OutOfTimeError: If the time limit passes.

    Cost:
        O(mn) for each round, with m equations in n unknowns. The number of rounds can grow with the size of the moduli.

    Source:
        Cuninghame-Green and Butkovič's alternating method, with the stopping rules of `docs/linear-algebra.md`.

    Examples:
        >>> [v.tokens() for v in two_sided("3 eps 0; 1 1 0; eps 1 2", "1 1; 3 2; 3 1", start="5 3 1")]
        [['0', '3', '1'], ['1', '2']]
    """
    left, right = as_sides(A, B)
    effort = Effort(timeout)
    require_plain(left.semiring, "a two-sided system")
    _check_shapes(left, right, shared)
    size = left.shape[1]
    if start is None:
        start = [0] * size
    top = as_array(start, left.semiring)
    if top.shape != (size,):
        raise InputError(f"start needs one entry for each of the {size} columns of A; got the shape {top.shape}")

    x_names, y_names = left.labels[1], right.labels[1]
    if shared:
        right = in_order_of_matrix(right, left, axis=1)
        x_names = y_names = x_names or y_names
    top = matched(top, 0, x_names, ("start", "the columns of A"))
    if not shared:
        left, right, top = _in_shared_unknowns(without_labels(left), without_labels(right), top, effort)
    z = Array(_Alternation(left, right, top, effort).greatest_solution(), left.semiring)
    if not z.layers.any():
        return None
    x = z[:size]
    y = z if shared else z[size:]
    return x.with_labels(x_names), y.with_labels(y_names)


def _check_shapes(left: Array, right: Array, shared: bool) -> None:
    matrices = left.ndim == 2 and right.ndim == 2
    if shared:
        need = "the same shape"
        fit = matrices and left.shape == right.shape
    else:
        need = "equally many rows"
        fit = matrices and len(left) == len(right)
    if not fit:
        raise InputError(f"A and B must be matrices with {need}; got the shapes {left.shape} and {right.shape}")


def _in_shared_unknowns(A: Array, B: Array, top_x: Array, effort: Effort) -> tuple[Array, Array, Array]:
    """A ⊗ x = B ⊗ y as (A ε) ⊗ z = (ε B) ⊗ z for z = (x, y), with a start for z."""
    top_y = greatest_subsolution(B, A @ top_x, effort)
    left = concatenate([A, zeros(B.shape, B.semiring)], axis=1)
    right = concatenate([zeros(A.shape, A.semiring), B], axis=1)
    return left, right, concatenate([top_x, top_y])


class _Side:
    """A matrix of bare moduli, dense or sparse, in which `absent` stands for ε."""

    def __init__(self, parts: Parts, moduli: Moduli, absent: int) -> None:
        self._shape = parts.shape
        self._positions = parts.positions
        self._moduli = moduli
        self._absent = absent

    def times(self, z: Moduli) -> Moduli:
        """The moduli of the product of the matrix with z."""
        if self._positions is None:
            return np.asarray((self._moduli + z).max(axis=1, initial=self._absent))
        rows, columns = self._positions
        greatest = np.full(self._shape[0], self._absent, z.dtype)
        np.maximum.at(greatest, rows, self._moduli + z[columns])
        return greatest

    def ceilings(self, target: Moduli) -> Moduli:
        """The greatest z whose product is at most the target. An ε sets no bound."""
        if self._positions is None:
            room = np.where(
                self._moduli != self._absent, target[:, None] - self._moduli, np.array(-self._absent, target.dtype)
            )
            return np.asarray(room.min(axis=0, initial=-self._absent))
        rows, columns = self._positions
        least = np.full(self._shape[1], -self._absent, target.dtype)
        np.minimum.at(least, columns, target[rows] - self._moduli)
        return least


class _Alternation:
    """The alternating method for left ⊗ z = right ⊗ z, on bare moduli.

    Attributes:
        depth: The R of the proof. The greatest solution has no finite entry below the floor −R.
        absent: The number for ε, which lies so far down that no sum with it can pass for a modulus.
    """

    def __init__(self, left: Array, right: Array, start: Array, effort: Effort) -> None:
        left_parts, right_parts, start_parts = align(*map(parts_of, (left, right, start)))
        unknowns = len(start)
        entry_bound = max(left_parts.bound, right_parts.bound)
        self.depth = 2 * (unknowns + 1) * (entry_bound + start_parts.bound + 1)
        self.absent = -16 * self.depth
        self.left = _Side(left_parts, self._bare(left_parts), self.absent)
        self.right = _Side(right_parts, self._bare(right_parts), self.absent)
        self.start = self._bare(start_parts)
        self.scale = start_parts.scale
        self.effort = effort

    def greatest_solution(self) -> Parts:
        """The greatest solution below the start. Invariant: z only decreases, and passes no such solution."""
        z = self.start
        rounds = 1
        while True:
            # Step 1: alternate. What does not move is a solution.
            lowered = self._alternate(z, rounds)
            if np.array_equal(lowered, z):
                return Parts.dense(z, z != self.absent, self.scale)
            # Step 2: do not wait for the unknowns that would decrease for ever.
            lowered[self._ever_decreasing(z, lowered < z, rounds)] = self.absent
            # Step 3: double the rounds, so that a set that takes many to show its decrease is found too.
            z = lowered
            rounds *= 2

    def _ever_decreasing(self, z: Moduli, just_lowered: Flags, rounds: int) -> Flags:
        """The just lowered unknowns that all decrease again when every other is raised by 2R. They can only be ε."""
        suspects = just_lowered
        while suspects.any():
            kept = suspects | (z == self.absent)
            raised = np.where(kept, z, z + 2 * self.depth)
            decreased_again = self._alternate(raised, rounds) < z
            if decreased_again[suspects].all():
                break
            suspects = suspects & decreased_again
        return suspects

    def _alternate(self, z: Moduli, rounds: int) -> Moduli:
        """The vector z after so many rounds. Each lowers the left side to the right one, and then the reverse."""
        for _ in range(rounds):
            self.effort.check()
            before = z
            z = self._lowered_to(z, self.left, self.right)
            z = self._lowered_to(z, self.right, self.left)
            if np.array_equal(before, z):
                break
        return z

    def _lowered_to(self, z: Moduli, side: _Side, other: _Side) -> Moduli:
        """The greatest w ≤ z with side ⊗ w ≤ other ⊗ z, and with ε for what is below the floor."""
        lowered: Moduli = np.minimum(z, side.ceilings(other.times(z)))
        lowered[lowered < -self.depth] = self.absent
        return lowered

    def _bare(self, parts: Parts) -> Moduli:
        """The moduli with `absent` for ε, in a type that holds a sum of four such."""
        moduli = holding(parts.moduli, 4 * abs(self.absent)).copy()
        moduli[parts.layers == 0] = self.absent
        return moduli
