"""The pattern as constraints on sets of layers, which works for every layered semiring.

A *domain* is the set of values that t_j may still take, as a bitmask. A list of domains is a box of vectors t.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import accumulate

import numpy as np

from tropsolve.runtime.effort import Effort
from tropsolve.solving.pattern import BELOW, Pattern

Box = list[int]
Split = tuple[int, list[int]]


@cache
def members(domain: int) -> tuple[int, ...]:
    return tuple(layer for layer in range(domain.bit_length()) if domain >> layer & 1)


def _as_set(layers: Iterable[int]) -> int:
    return sum({1 << layer for layer in layers})


class Constraints:
    def __init__(self, pattern: Pattern, effort: Effort) -> None:
        self.effort = effort
        self.targets: list[int] = pattern.targets.tolist()
        self.everything: Box = pattern.allowed.tolist()
        self.terms: list[list[tuple[int, int]]] = [[] for _ in self.targets]  # (unknown, layer of the entry)
        self.rows_of: list[list[int]] = [[] for _ in range(pattern.size)]
        for row, unknown, layer in np.column_stack(pattern.tight(effort)).tolist():
            self.terms[row].append((unknown, layer))
            self.rows_of[unknown].append(row)
        self.add: list[list[int]] = pattern.semiring.add.tolist()
        self.multiply: list[list[int]] = pattern.semiring.multiply.tolist()
        self._plus = cache(lambda left, right: _as_set(self.add[a][b] for a in members(left) for b in members(right)))
        self._times = cache(lambda layer, domain: _as_set(self.multiply[layer][t] for t in members(domain)))

    def _others(self, row: int, box: Box) -> list[int]:
        """For each term of the row, the sums that the other terms can make."""
        sets = [self._times(layer, box[unknown]) for unknown, layer in self.terms[row]]
        before = accumulate(sets, self._plus, initial=BELOW)
        after = list(accumulate(reversed(sets), self._plus, initial=BELOW))[-2::-1]
        return list(map(self._plus, before, after))

    def sums(self, row: int, box: Box) -> int:
        total = BELOW
        for unknown, layer in self.terms[row]:
            total = self._plus(total, self._times(layer, box[unknown]))
        return total

    def narrow(self, box: Box, rows: Iterable[int]) -> bool:
        """Remove the values that some row cannot bear, starting from these rows. False if the box has no solution."""
        queue = dict.fromkeys(rows)
        while queue:
            self.effort.check()
            row, _ = queue.popitem()
            target = 1 << self.targets[row]
            if not self.sums(row, box) & target:
                return False
            for (unknown, layer), others in zip(self.terms[row], self._others(row, box), strict=True):
                kept = _as_set(
                    t for t in members(box[unknown]) if self._plus(others, 1 << self.multiply[layer][t]) & target
                )
                if kept != box[unknown]:
                    box[unknown] = kept
                    queue.update(dict.fromkeys(other for other in self.rows_of[unknown] if other != row))
        return True

    def search(self, box: Box, choose: Callable[[Box], Split | None]) -> Iterator[Box]:
        """The boxes at which `choose` stops splitting, depth first."""
        stack: list[tuple[Box, Iterable[int]]] = [(list(box), range(len(self.targets)))]
        while stack:
            self.effort.check()
            box, changed = stack.pop()
            if not self.narrow(box, changed):
                continue
            split = choose(box)
            if split is None:
                yield box
                continue
            unknown, domains = split
            stack += [
                ([*box[:unknown], domain, *box[unknown + 1 :]], self.rows_of[unknown]) for domain in reversed(domains)
            ]

    def cells(self, box: Box) -> Iterator[Box]:
        """Disjoint boxes whose union is the set of solutions in the given one."""
        return self.search(box, self._split_by_effect)

    def sparse_solutions(self, box: Box) -> Iterator[list[int]]:
        """Distinct solutions t in the box, among them every one whose support is minimal there."""
        return ([members(domain)[0] for domain in leaf] for leaf in self.search(box, self._split_on_unmet_row))

    def _open_unknowns(self, row: int, box: Box) -> list[int]:
        return [unknown for unknown, _ in self.terms[row] if box[unknown] & (box[unknown] - 1)]

    def _split_by_effect(self, box: Box) -> Split | None:
        """Split a domain only between values that some row can tell apart, which keeps the boxes large."""
        unsettled = {row for row, target in enumerate(self.targets) if self.sums(row, box) != 1 << target}
        if not unsettled:
            return None
        effects = cache(lambda row: dict(zip(self.terms[row], self._others(row, box), strict=True)))
        row = min(sorted(unsettled), key=lambda row: len(self._open_unknowns(row, box)))
        for unknown in self._open_unknowns(row, box):
            contexts = [
                (layer, others, self.targets[other])
                for other in self.rows_of[unknown]
                if other in unsettled
                for (its_unknown, layer), others in effects(other).items()
                if its_unknown == unknown
            ]
            groups: dict[tuple[bool, ...], int] = {}
            for t in reversed(members(box[unknown])):
                effect = tuple(
                    self.add[rest][self.multiply[layer][t]] == target
                    for layer, others, target in contexts
                    for rest in members(others)
                )
                groups[effect] = groups.get(effect, 0) | 1 << t
            if len(groups) > 1:
                return unknown, list(groups.values())
        raise AssertionError("a row that can both hold and fail depends on one of its unknowns")

    def _split_on_unmet_row(self, box: Box) -> Split | None:
        for unknown, domain in enumerate(box):
            if not domain & BELOW and domain & (domain - 1):
                return unknown, [1 << t for t in reversed(members(domain))]
        least = [domain & -domain for domain in box]
        unmet = [row for row, target in enumerate(self.targets) if self.sums(row, least) != 1 << target]
        if not unmet:
            return None
        unknown = min((self._open_unknowns(row, box) for row in unmet), key=len)[0]
        return unknown, [1 << t for t in reversed(members(box[unknown]))]
