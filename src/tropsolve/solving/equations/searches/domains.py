"""The pattern as constraints on sets of layers, which works for every T that has tables.

A *domain* is the set of values that t_j may still take, as a bitmask. A list of domains is a *box* of vectors t.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cache
from itertools import accumulate
from typing import NamedTuple, TypeAlias

import numpy as np

from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Layers
from tropsolve.runtime.time_limit import timely_slices
from tropsolve.semirings.semiring import tables_of
from tropsolve.solving.equations.candidate import BELOW, allowed_layers
from tropsolve.solving.equations.pattern import Pattern

Box: TypeAlias = list[int]
LocalBox: TypeAlias = dict[int, int]  # the domains of one component, by unknown


class Term(NamedTuple):
    """A tight entry of a row."""

    unknown: int
    entry: int


class Split(NamedTuple):
    """The parts into which to cut one domain, in the order in which to try them."""

    unknown: int
    domains: list[int]


Chooser: TypeAlias = Callable[[LocalBox, list[int]], Split | None]  # from a box and its unsettled rows


@cache
def members(domain: int) -> tuple[int, ...]:
    """The layers of a set, in ascending order."""
    return tuple(layer for layer in range(domain.bit_length()) if domain >> layer & 1)


def _as_set(layers: Iterable[int]) -> int:
    return sum({1 << layer for layer in layers})


def _is_open(domain: int) -> bool:
    return domain.bit_count() > 1


def _split_any_domain(box: LocalBox, unsettled: list[int]) -> Split | None:
    """The split of the first domain that has several layers into single ones, or None if no domain has."""
    unknown = next((unknown for unknown, domain in box.items() if _is_open(domain)), None)
    if unknown is None:
        return None
    return Split(unknown, [1 << t for t in reversed(members(box[unknown]))])


def _advance(search: Iterator[LocalBox], box: Box) -> bool:
    """Put the domains of a component's next local box into the whole box. Returns False if there is no next one."""
    domains = next(search, None)
    for unknown, domain in (domains or {}).items():
        box[unknown] = domain
    return domains is not None


def _components_of(pattern: Pattern) -> list[tuple[list[int], list[int]]]:
    """The unknowns and the rows of each component of a solvable pattern. An unknown that is in no row is left out."""
    labels = pattern.component_labels()
    label_of_row = np.full(pattern.row_count, -1)
    label_of_row[pattern.rows] = labels[pattern.columns]
    components: dict[int, tuple[list[int], list[int]]] = {}
    for row, label in enumerate(label_of_row.tolist()):
        components.setdefault(label, ([], []))[1].append(row)
    for unknown, label in enumerate(labels.tolist()):
        if label in components:
            components[label][0].append(unknown)
    return list(components.values())


class Constraints:
    """Depth-first searches over boxes, which narrow every domain as far as single rows allow after each split.

    Attributes:
        everything: The box that holds all solutions.
    """

    def __init__(self, pattern: Pattern, effort: Effort) -> None:
        self.everything: Box = allowed_layers(pattern).tolist()
        self._effort = effort
        self._targets: list[int] = pattern.targets.tolist()
        self._terms: list[list[Term]] = [[] for _ in range(pattern.row_count)]
        self._rows_of: list[list[int]] = [[] for _ in range(pattern.size)]
        shared_term = cache(Term)  # millions of equal ones would slow the garbage collector down
        for part in timely_slices(len(pattern.rows)):
            entries = (array[part].tolist() for array in (pattern.rows, pattern.columns, pattern.layers))
            for row, unknown, entry in zip(*entries, strict=True):
                self._terms[row].append(shared_term(unknown, entry))
                self._rows_of[unknown].append(row)
        self._components = _components_of(pattern)
        self._tables = tables_of(pattern.semiring)
        self._add: list[list[int]] = self._tables.sums.tolist()
        self._multiply: list[list[int]] = self._tables.products.tolist()
        self._plus = cache(self._sum_of_sets)
        self._times = cache(self._multiple_of_set)

    def cells(self) -> Iterator[Box]:
        """Disjoint boxes whose union is the set of solutions."""
        return self._product(self.everything, self._split_by_effect)

    def with_support(self, support: Flags) -> Iterator[Layers]:
        """The layers of all solutions that have just this support."""
        box = [domain & ~BELOW if inside else BELOW for domain, inside in zip(self.everything, support, strict=True)]
        if not all(box):
            return
        for leaf in self._product(box, _split_any_domain):
            yield self._tables.array([members(domain)[0] for domain in leaf])

    def _product(self, box: Box, choose: Chooser) -> Iterator[Box]:
        """Every combination of one local box from the search of each component. The last component changes fastest."""
        current = list(box)
        searches: list[Iterator[LocalBox]] = []
        while True:
            # Start the searches that are not running, each at its first box.
            for unknowns, rows in self._components[len(searches) :]:
                searches.append(self._search({j: box[j] for j in unknowns}, rows, choose))
                if not _advance(searches[-1], current):
                    return
            yield list(current)
            # Advance the last search that has a further box, and drop those after it.
            while searches and not _advance(searches[-1], current):
                searches.pop()
            if not searches:
                return

    # Arithmetic on sets of layers. BELOW, the set of 0 alone, is the empty sum.

    def _sum_of_sets(self, left: int, right: int) -> int:
        return _as_set(self._add[a][b] for a in members(left) for b in members(right))

    def _multiple_of_set(self, entry: int, domain: int) -> int:
        return _as_set(self._multiply[entry][t] for t in members(domain))

    def _sums(self, row: int, box: LocalBox) -> int:
        """The sums that the row can have in the box."""
        self._effort.check()
        total = BELOW
        for unknown, entry in self._terms[row]:
            total = self._plus(total, self._times(entry, box[unknown]))
        return total

    def _sums_of_others(self, row: int, box: LocalBox) -> list[int]:
        """The set of sums that the row's other terms can make, for each of its terms."""
        self._effort.check()
        sets = [self._times(entry, box[unknown]) for unknown, entry in self._terms[row]]
        before = accumulate(sets, self._plus, initial=BELOW)
        from_the_end = list(accumulate(reversed(sets), self._plus, initial=BELOW))
        after = reversed(from_the_end[:-1])
        return list(map(self._plus, before, after))

    def _unsettled(self, rows: list[int], box: LocalBox) -> list[int]:
        """The rows, among these, that some vector of the box fails."""
        return [row for row in rows if self._sums(row, box) != 1 << self._targets[row]]

    def _open_unknowns(self, row: int, box: LocalBox) -> list[int]:
        return [unknown for unknown, _ in self._terms[row] if _is_open(box[unknown])]

    # The search.

    def _search(self, box: LocalBox, rows: list[int], choose: Chooser) -> Iterator[LocalBox]:
        """The boxes at which `choose` stops splitting, depth first.

        Each box on the stack comes with the rows that its last split touched, and with the rows that are still
        unsettled.
        """
        stack = [(box, rows, rows)]
        while stack:
            self._effort.check()
            box, changed_rows, unsettled = stack.pop()
            if not self._narrow(box, changed_rows):
                continue
            unsettled = self._unsettled(unsettled, box)
            split = choose(box, unsettled)
            if split is None:
                yield box
                continue
            for domain in reversed(split.domains):
                part = box | {split.unknown: domain}
                stack.append((part, self._rows_of[split.unknown], unsettled))

    def _narrow(self, box: LocalBox, rows: Iterable[int]) -> bool:
        """Remove from the box each layer that some row cannot bear. Returns False if the box has no solution.

        The work starts from these rows, and goes on to the rows of each unknown that loses a layer.
        """
        waiting = dict.fromkeys(rows)  # an ordered set
        while waiting:
            row, _ = waiting.popitem()
            target = 1 << self._targets[row]
            if not self._sums(row, box) & target:
                return False
            sums_of_others = self._sums_of_others(row, box)
            for (unknown, entry), others in zip(self._terms[row], sums_of_others, strict=True):
                # A layer stays if its term, with some sum of the other terms, makes the target.
                products = self._multiply[entry]
                kept = _as_set(t for t in members(box[unknown]) if self._plus(others, 1 << products[t]) & target)
                if kept != box[unknown]:
                    box[unknown] = kept
                    waiting.update(dict.fromkeys(other for other in self._rows_of[unknown] if other != row))
        return True

    def _split_by_effect(self, box: LocalBox, unsettled: list[int]) -> Split | None:
        """The next split of the box, or None if every vector in it is a solution.

        A domain is cut only between values that some row can tell apart, which keeps the boxes large.
        """
        if not unsettled:
            return None
        is_unsettled = set(unsettled)

        @cache
        def surroundings(row: int) -> dict[int, tuple[int, int]]:
            """The entry of each unknown of the row, and the sums that the other terms can make."""
            pairs = zip(self._terms[row], self._sums_of_others(row, box), strict=True)
            return {unknown: (entry, others) for (unknown, entry), others in pairs}

        def effect(unknown: int, t: int) -> tuple[bool, ...]:
            """Whether each unsettled row of the unknown would hold with t_j = t, for each sum of its other terms."""
            outcomes = []
            for row in self._rows_of[unknown]:
                if row in is_unsettled:
                    entry, others = surroundings(row)[unknown]
                    term = self._multiply[entry][t]
                    outcomes += [self._add[rest][term] == self._targets[row] for rest in members(others)]
            return tuple(outcomes)

        fewest_choices = min((self._open_unknowns(row, box) for row in unsettled), key=len)
        for unknown in fewest_choices:
            alike: dict[tuple[bool, ...], int] = {}
            for t in reversed(members(box[unknown])):
                its_effect = effect(unknown, t)
                alike[its_effect] = alike.get(its_effect, 0) | 1 << t
            if len(alike) > 1:
                return Split(unknown, list(alike.values()))
        raise AssertionError("a row that can both hold and fail depends on one of its unknowns")
