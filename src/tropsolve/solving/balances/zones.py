"""A zone: a set of vectors given by which unknowns are ε, by bounds on differences of moduli, and by relative signs.

A bound is one number, as in Bengtsson and Yi's account of timed automata: 2c + 1 stands for "≤ c", and 2c for "< c".
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from tropsolve.runtime.ndarrays import Flags, Moduli
from tropsolve.runtime.time_limit import check_time, timely
from tropsolve.semirings.numerators import type_for
from tropsolve.solving.balances.table import Signs, Table

AT_MOST_ZERO = 1


class Presence(NamedTuple):
    """The constraint that an unknown is finite, or that it is ε."""

    unknown: int
    is_finite: bool


class Bound(NamedTuple):
    """An upper bound on |x_lower| − |x_upper|, where x_upper is known to be finite. It holds if x_lower is ε."""

    lower: int
    upper: int
    code: int


class Parity(NamedTuple):
    """The constraint that two unknowns, both known to be finite, differ in sign or agree."""

    first: int
    second: int
    differ: bool


Constraint = Presence | Bound | Parity


@dataclass(frozen=True)
class Zone:
    """A zone that is not empty, with each bound as tight as the others make it. The last unknown is the constant.

    Attributes:
        finite: The unknowns that are not ε.
        absent: The unknowns that are ε. Any other may be either.
        bounds: At (k, p), the code of the bound on |x_k| − |x_p|; or `unbounded`.
        signs: What is known about the signs of the finite unknowns.
        unbounded: A code larger than any that can arise.
        whole: Whether the moduli are whole numerators, so that no bound need be strict.
    """

    finite: Flags
    absent: Flags
    bounds: Moduli
    signs: Signs
    unbounded: int
    whole: bool

    @staticmethod
    def everything(table: Table, whole: bool) -> Zone:
        """The zone of all vectors for this table."""
        size = table.constant + 1
        unbounded = 16 * (size + 1) * table.reach
        bounds = np.full((size, size), unbounded, type_for(unbounded))
        np.fill_diagonal(bounds, AT_MOST_ZERO)
        finite = np.arange(size) == table.constant
        unrelated = Signs(list(range(size)), [0] * size)
        return Zone(finite, np.zeros(size, bool), bounds, unrelated, unbounded, whole)

    def is_one_point(self, signed: bool) -> bool:
        """Whether each unknown is ε, or has one modulus and, if `signed`, one sign."""
        is_fixed = self.chained(self.bounds[-1], self.bounds[:, -1]) == AT_MOST_ZERO
        if signed:
            is_fixed &= np.equal(self.signs.group, self.signs.group[-1])
        return bool((is_fixed | self.absent).all())

    def implies(self, constraint: Constraint) -> bool:
        """Whether every vector of the zone meets the constraint."""
        if isinstance(constraint, Presence):
            return bool((self.finite if constraint.is_finite else self.absent)[constraint.unknown])
        if isinstance(constraint, Bound):
            lower, upper, code = constraint
            return bool(self.absent[lower] or self.bounds[lower, upper] <= code)
        first, second, differ = constraint
        group, sign = self.signs
        return group[first] == group[second] and sign[first] ^ sign[second] == differ

    def given(self, constraint: Constraint) -> Zone | None:
        """The part of the zone in which the constraint holds, or None if there is none."""
        if self.implies(constraint):
            return self
        if isinstance(constraint, Presence):
            return self._with_presence(*constraint)
        if isinstance(constraint, Bound):
            return self._with_bound(*constraint)
        if self.signs.group[constraint.first] == self.signs.group[constraint.second]:
            return None
        return replace(self, signs=self.signs.joined(*constraint))

    def denied(self, constraint: Constraint) -> Zone | None:
        """The part of the zone in which the constraint fails, or None if there is none."""
        if isinstance(constraint, Presence):
            return self.given(constraint._replace(is_finite=not constraint.is_finite))
        if isinstance(constraint, Parity):
            return self.given(constraint._replace(differ=not constraint.differ))
        lower, upper, code = constraint
        part = self.given(Presence(lower, True))
        return part and part.given(Bound(upper, lower, -code if self.whole else 1 - code))

    def outside(self, constraints: Iterable[Constraint]) -> Iterator[Zone]:
        """Disjoint zones of just the vectors of this one that fail some constraint. Some vector must fail none."""
        inside: Zone | None = self
        for constraint in constraints:
            assert inside is not None
            if inside.implies(constraint):
                continue
            check_time()
            if (part := inside.denied(constraint)) is not None:
                yield part
            inside = inside.given(constraint)

    def within(self, codes: Moduli) -> Zone:
        """The part of the zone within a whole matrix of further bounds, by Floyd and Warshall. It must not be empty."""
        bounds = np.minimum(self.bounds, codes)
        for via in timely(np.flatnonzero(self.finite)):
            bounds = np.minimum(bounds, self.chained(bounds[:, via, None], bounds[via]))
        return replace(self, bounds=bounds)

    def chained(self, first: Any, second: Any) -> Moduli:
        """The code of the bound on a sum of two differences, from the codes of theirs. It is strict if either is."""
        total: Moduli = first + second - ((first | second) & 1)
        total[(first >= self.unbounded) | (second >= self.unbounded)] = self.unbounded
        return total

    def constraints_beyond(self, other: Zone) -> Iterator[Constraint]:
        """Constraints that describe this zone within the other. There are none if the other lies within this one."""
        for is_finite, ours, theirs in ((True, self.finite, other.finite), (False, self.absent, other.absent)):
            yield from (Presence(j, is_finite) for j in np.flatnonzero(ours & ~theirs).tolist())
        group, sign = self.signs
        for j, leader in enumerate(group):
            parity = Parity(j, leader, sign[j] != sign[leader])
            if not other.implies(parity):
                yield parity
        is_tighter = (self.bounds < other.bounds) & ~other.absent[:, None]
        for lower, upper in np.argwhere(is_tighter).tolist():
            yield Bound(lower, upper, int(self.bounds[lower, upper]))

    def contains(self, other: Zone) -> bool:
        return next(self.constraints_beyond(other), None) is None

    def union(self, other: Zone) -> Zone | None:
        """The union of both zones, or None if it is no zone."""
        hull = self._hull(other)
        rest_of_hull = hull.outside(self.constraints_beyond(hull))
        return hull if all(map(other.contains, rest_of_hull)) else None

    def _hull(self, other: Zone) -> Zone:
        """The least zone that contains both."""
        finite = self.finite & other.finite
        bounds = np.maximum(self.bounds, other.bounds)
        bounds[self.absent] = other.bounds[self.absent]
        bounds[other.absent] = self.bounds[other.absent]
        bounds[:, ~finite] = self.unbounded
        np.fill_diagonal(bounds, AT_MOST_ZERO)

        # Two unknowns stay in one group if both zones relate their signs, and in the same way.
        (group, sign), (other_group, other_sign) = self.signs, other.signs
        first_with: dict[tuple[int, int, int], int] = {}
        groups = []
        for j in range(len(group)):
            signs_differ = sign[j] ^ other_sign[j]
            groups.append(first_with.setdefault((group[j], other_group[j], signs_differ), j))
        return replace(self, finite=finite, absent=self.absent & other.absent, bounds=bounds, signs=Signs(groups, sign))

    def _with_presence(self, unknown: int, is_finite: bool) -> Zone | None:
        if self.finite[unknown] or self.absent[unknown]:
            return None
        is_it = np.arange(len(self.finite)) == unknown
        if is_finite:
            return replace(self, finite=self.finite | is_it)
        bounds = self.bounds.copy()
        bounds[unknown, ~is_it] = self.unbounded
        return replace(self, absent=self.absent | is_it, bounds=bounds)

    def _with_bound(self, lower: int, upper: int, code: int) -> Zone | None:
        up_to_upper = self.chained(self.bounds[:, lower], code)
        if up_to_upper[upper] < AT_MOST_ZERO:  # it would be below itself
            return None
        through_both = self.chained(up_to_upper[:, None], self.bounds[upper])
        return replace(self, bounds=np.minimum(self.bounds, through_both))
