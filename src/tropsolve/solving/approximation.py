"""What can be had from a max-plus or min-plus system that may have no solution."""

from __future__ import annotations

import math
from dataclasses import dataclass
from fractions import Fraction

from tropsolve.arrays.array import Array
from tropsolve.arrays.creation import scalar
from tropsolve.errors import InputError
from tropsolve.runtime.effort import Effort
from tropsolve.semirings.numerals import Exact, simplest
from tropsolve.semirings.semiring import require_plain
from tropsolve.solving.equations.reduction import Reduction
from tropsolve.solving.system import System
from tropsolve.solving.vectors import INTEGERS, choose_numbers


@dataclass(frozen=True)
class Approximation:
    """The best that a system can do; `SolutionSet.approximate` gives it.

    Attributes:
        subsolution: The greatest x with A ⊗ x ≤ b in the semiring's order: the latest starts that miss no due date.
        slack: By how much each row then falls short of b; `math.inf` where it stays ε.
        nearest: An x for which the largest distance from A ⊗ x to b is least, or None if that is infinite for every x.
        error: That distance.
    """

    subsolution: Array
    slack: tuple[Exact | float, ...]
    nearest: Array | None
    error: Exact | float


def greatest_subsolution(A: Array, b: Array, effort: Effort) -> Array:
    """The greatest x with A ⊗ x ≤ b in a plain semiring. A free unknown has no greatest value, and gets 0."""
    reduction = Reduction(System(A, b), effort)
    return reduction.ceilings.lowest_vector(reduction.candidate | reduction.ceilings.free)


def approximate(system: System, subsolution: Array, integral: bool) -> Approximation:
    """The slacks of the greatest subsolution, and the nearest vector.

    No x can beat half the largest slack, and shifting the greatest subsolution by that much attains it.
    """
    if integral:
        choose_numbers(INTEGERS, system)  # refuses other data
    require_plain(system.semiring, "an approximation")
    if not system.is_plain_equation:
        raise InputError("an approximation is for equations without bounds; for the slack of each row, use slacks")
    slack = _shortfalls(system.A @ subsolution, system.b)
    worst = max(slack, default=0)
    if isinstance(worst, float):
        return Approximation(subsolution, slack, None, math.inf)
    shift = worst // 2 if integral else simplest(Fraction(worst, 2))
    nearest = subsolution * scalar(shift * system.semiring.orientation, system.semiring)
    return Approximation(subsolution, slack, nearest, worst - shift)


def _shortfalls(reached: Array, b: Array) -> tuple[Exact | float, ...]:
    stays_epsilon = (reached.layers == 0) & (b.layers != 0)
    rows = zip(reached.moduli.tolist(), b.moduli.tolist(), stays_epsilon.tolist(), strict=True)
    orientation = b.semiring.orientation
    return tuple(math.inf if infinite else simplest((target - value) * orientation) for value, target, infinite in rows)
