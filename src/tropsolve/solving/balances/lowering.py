"""The greatest moduli below a start at which every term has an answer, found without a search.

A term that stands above all its answers can only come down. Its unknown hangs on that row, and then all that hang
fall at once, each until it meets an answer. A round takes one pass and one shortest-path tree, however far they fall.
"""

from __future__ import annotations

from copy import copy
from typing import Any, NamedTuple

import numpy as np

from tropsolve.native.kernel import Kernel
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags
from tropsolve.runtime.pool import row_blocks
from tropsolve.semirings.numerators import fits_one_word, holding, objects
from tropsolve.solving.balances.table import ABSENT, ABSORBING, MINUS, MUTE, PLUS, Point, Signs, Table, answers

LOOSE = -1
ALIVE = 0
EXPECTED_ROUNDS = 8
COMPILED_SLICE = 2**23  # steps between two looks at the time limit
INTERPRETED_SLICE = 2**16


class State(NamedTuple):
    """An entry for each column: in arrays for the compiled kernels, and in lists, which are quicker, for Python."""

    value: Any  # an unknown that has become ε keeps its last one
    death: Any  # ALIVE, or the round in which it became ε
    row_of: Any  # the row that it hangs on, in which no answer stands above it
    group: Any
    sign: Any  # 0 or 1, which has a meaning only beside the others of its group
    # Of the last round.
    excess: Any  # the most by which one of its terms stood above its answers
    drop: Any
    parent: Any  # the unknown whose term it met
    rank: Any  # 0 until its drop is settled, and then its place in that order


@Kernel
def _hang_on_rows(moduli: Any, kinds: Any, state: State, first: int, last: int, infinity: int) -> int:
    """Hang each unknown with an unanswered term on the row where it is furthest up. Returns how many rows fail."""
    value, death, row_of, group, sign, excess, _, _, _ = state
    size = len(value)
    failing = 0
    for i in range(first, last):
        entries = moduli[i]
        kind = kinds[i]

        # Step 1: find a greatest term. Among ties, a mute one comes last, since any other answers it.
        p = -1
        top = -infinity
        for j in range(size):
            if kind[j] != ABSENT and death[j] == ALIVE:
                term = entries[j] + value[j]
                if term > top or (term == top and kind[p] == MUTE):
                    p = j
                    top = term
        if p < 0 or kind[p] == ABSORBING:
            continue

        # Step 2: find its greatest answer.
        best = -infinity
        for j in range(size):
            is_higher = kind[j] != ABSENT and death[j] == ALIVE and entries[j] + value[j] > best
            if is_higher and answers(kind[j], sign[j], group[j], kind[p], sign[p], group[p]):
                best = entries[j] + value[j]
        if best == top:
            continue

        # Step 3: the terms above that have the same answers, unless the greatest one answers them.
        failing += 1
        for j in range(size):
            is_higher = kind[j] != ABSENT and death[j] == ALIVE and entries[j] + value[j] - best > excess[j]
            if is_higher and not answers(kind[p], sign[p], group[p], kind[j], sign[j], group[j]):
                excess[j] = entries[j] + value[j] - best
                row_of[j] = i
    return failing


@Kernel
def _settle(moduli: Any, kinds: Any, state: State, first: int, last: int, infinity: int) -> bool:
    """These steps of Dijkstra's method, from the loose unknowns, which stay. False once no further one is reached."""
    value, death, row_of, group, sign, _, drop, parent, rank = state
    size = len(value)
    for step in range(first, last):
        k = -1
        least = infinity
        for j in range(size):
            if rank[j] == 0 and drop[j] < least:
                k = j
                least = drop[j]
        if k < 0:
            return False
        rank[k] = step + 1

        for j in range(size):
            if rank[j] or death[j] != ALIVE or row_of[j] == LOOSE:
                continue
            entries = moduli[row_of[j]]
            kind = kinds[row_of[j]]
            if kind[k] != ABSENT and answers(kind[k], sign[k], group[k], kind[j], sign[j], group[j]):
                down_to_k = entries[j] + value[j] - (entries[k] + value[k] - least)
                if down_to_k < drop[j]:
                    drop[j] = down_to_k
                    parent[j] = k
    return True


class Lowering:
    """Invariant: every solution below the start, with the signs that are known, is also below the present values."""

    def __init__(self, table: Table, start: list[int], finite: Flags, effort: Effort) -> None:
        self.table = table
        self.rounds = 1
        self._effort = effort
        self._infinity = 4 * (table.reach + max(map(abs, start)))
        self._moduli = holding(table.moduli, 2 * self._infinity)
        size = len(start)
        self._steps = (len(table.kinds) + size) * size
        self._compiled = False
        self._operands: tuple[Any, Any] | None = None
        self.state = State(
            value=start,
            death=[ALIVE if is_finite else self.rounds for is_finite in finite.tolist()],
            row_of=[LOOSE] * size,
            group=list(range(size)),
            **{scratch: [0] * size for scratch in ("sign", "excess", "drop", "parent", "rank")},
        )
        self._choose_form()

    def _choose_form(self) -> None:
        """Compile once the work so far has made that worthwhile."""
        if self._compiled:
            return
        if fits_one_word(self._moduli) and _settle.worthwhile(EXPECTED_ROUNDS * self._steps):
            self._compiled = True
            self._operands = np.ascontiguousarray(self._moduli), np.ascontiguousarray(self.table.kinds)
            self.state = State(*(np.array(entries, np.int64) for entries in self.state))
        elif self._operands is None:
            self._operands = self._moduli.tolist(), self.table.kinds.tolist()

    @property
    def finite(self) -> Flags:
        return np.asarray(np.equal(self.state.death, ALIVE))

    @property
    def values(self) -> list[int]:
        return list(map(int, self.state.value))

    @property
    def signs(self) -> Signs:
        return Signs(list(map(int, self.state.group)), list(map(int, self.state.sign)))

    def with_signs(self, signs: Signs) -> Lowering:
        """A copy that knows these signs, which must include all that we know."""
        self._choose_form()
        other = copy(self)
        other.state = State(*map(copy, self.state))
        other.state.group[:] = signs.group
        other.state.sign[:] = signs.sign
        other.fall()
        return other

    def run(self) -> bool:
        """Lower until every row holds, or the constant is ε. Returns whether it is still finite."""
        constant = self.table.constant
        while self.state.death[constant] == ALIVE and self.hang():
            self.fall()
        return bool(self.state.death[constant] == ALIVE)

    def hang(self) -> bool:
        """Returns whether any row fails."""
        self.state.excess[:] = [0] * len(self.state.value)
        failing = sum(self._call(_hang_on_rows, rows) for rows in self._slices(len(self.table.kinds)))
        return bool(failing)

    def fall(self) -> None:
        """Each hanging unknown comes down to an answer in its row. One that no chain of answers holds up becomes ε."""
        value, death, row_of, _, _, _, drop, _, rank = self.state
        size = len(value)
        self.rounds += 1
        self._effort.search_steps += self._steps
        drop[:] = [0 if death[j] == ALIVE and row_of[j] == LOOSE else self._infinity for j in range(size)]
        rank[:] = [0] * size
        for steps in self._slices(size):
            if not self._call(_settle, steps):
                break
        for j in range(size):
            if rank[j]:
                value[j] -= drop[j]
            elif death[j] == ALIVE:
                death[j] = self.rounds

    def conflict(self) -> set[int]:
        """Once the constant is ε, the rows that brought it down: its own, those of its answers there, and so on."""
        _, _, row_of, group, sign = self.state[:5]
        fallen = [self.table.constant]
        seen = set(fallen)
        rows = set()
        for j in fallen:
            if row_of[j] == LOOSE:  # it was ε from the start
                continue
            rows.add(int(row_of[j]))
            kind = self.table.kinds[row_of[j]].tolist()
            for k in np.flatnonzero(kind).tolist():
                if k not in seen and answers(kind[k], sign[k], group[k], kind[j], sign[j], group[j]):
                    seen.add(k)
                    fallen.append(k)
        return rows

    def point(self, signs: list[int]) -> Point:
        """The present values, shifted and turned so that the constant is 0 and positive."""
        values = objects(self.values) - self.values[-1]
        kinds = np.where(np.equal(signs, signs[-1]), PLUS, MINUS) * self.finite
        return Point((values * self.finite).tolist(), kinds.tolist(), self.table.scale)

    def _slices(self, count: int) -> list[slice]:
        return row_blocks(count, len(self.state.value), COMPILED_SLICE if self._compiled else INTERPRETED_SLICE)

    def _call(self, kernel: Kernel[..., Any], part: slice) -> Any:
        assert self._operands is not None
        self._effort.check()
        function = kernel.compiled_if_possible if self._compiled else kernel.interpreted
        return function(*self._operands, self.state, part.start, part.stop, self._infinity)
