"""Minimal solutions of problems with exact rows or light entries, depth first.

Here a vertex is a bitset over the rows, and a node is a list of the vertices that can still join. Weights are counted
for all rows at once, one bitset for each threshold, so a wide row costs no more than its entries. The search branches on
the unmet row with the fewest options, as Knuth's Algorithm X does.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from tropsolve.covers.problem import HEAVY, Indices, Problem
from tropsolve.covers.walk import BATCH_WORDS, CRAMPED, DEPTH, FRESH, WORK, Frame, Walk
from tropsolve.runtime.bits import WORD, BitsStore, as_flags, as_integer, register_width, scatter, words_for
from tropsolve.runtime.jit import Kernel, helper

NODE_WORK = 20
THRESHOLDS = 4


class State(NamedTuple):
    """A stack of nodes. The node at depth d has chosen `members[:base + d]`.

    Its options are `options[first[d]:first[d + 1]]`, in which a vertex that has been tried is replaced by the blank one,
    which lies in no row. The options to be tried are those from `cursor[d]` on that meet the rows `focus[d]`.
    `weighs[4 * d + k]` holds the rows in which its members weigh more than k.
    """

    rows_of: BitsStore
    heavy_in: BitsStore
    kinds: BitsStore  # all rows, then the exact ones
    weighs: BitsStore
    focus: BitsStore
    options: Indices
    first: Indices
    cursor: Indices
    members: Indices
    facts: Indices  # the length of `options`, the blank vertex, base, and whether a member can become spare


@helper
def _add_weight(state: State, depth: int, vertex: int) -> None:
    rows, heavy, weighs, here = state.rows_of[vertex], state.heavy_in[vertex], state.weighs, THRESHOLDS * depth
    one, two, three, four = weighs[here], weighs[here + 1], weighs[here + 2], weighs[here + 3]
    weighs[here + 4] = one | rows
    weighs[here + 5] = two | heavy | (one & rows)
    weighs[here + 6] = three | (one & heavy) | (two & rows)
    weighs[here + 7] = four | (two & heavy) | (three & rows)


@helper
def _all_needed(state: State, depth: int, count: int) -> bool:
    """Whether each member has a row that would fall short without it."""
    three, four = state.weighs[THRESHOLDS * depth + 2], state.weighs[THRESHOLDS * depth + 3]
    for index in range(count):
        member = state.members[index]
        if member != state.facts[1] and not ((state.rows_of[member] & ~three) | (state.heavy_in[member] & ~four)):
            return False
    return True


@helper
def _copy_compatible(state: State, start: int, end: int, closed: int, unmet: int) -> int:
    """Copy the options that avoid the closed rows and help an unmet one to `end`, and return the new end."""
    top = end
    for index in range(start, end):
        option = state.options[index]
        rows = state.rows_of[option]
        state.options[top] = option
        top += (not (rows & closed)) & bool(rows & unmet)
    return top


@helper
def _scarcest_row(state: State, start: int, end: int, unmet: int) -> int:
    """The first unmet row with the fewest options, counted up to 32; no row if one has none."""
    once = twice = unmet ^ unmet
    for index in range(start, end):
        rows = state.rows_of[state.options[index]]
        twice |= once & rows
        once |= rows
    if unmet & ~once:
        return unmet ^ unmet
    scarce = unmet & ~twice
    if scarce:
        return scarce & -scarce
    ones = twos = fours = eights = sixteens = many = scarce
    for index in range(start, end):
        carry = state.rows_of[state.options[index]]
        ones, carry = ones ^ carry, ones & carry
        twos, carry = twos ^ carry, twos & carry
        fours, carry = fours ^ carry, fours & carry
        eights, carry = eights ^ carry, eights & carry
        sixteens, many = sixteens ^ carry, many | (sixteens & carry)
    if unmet & ~many:
        scarce = _without(_without(_without(_without(_without(unmet & ~many, sixteens), eights), fours), twos), ones)
        return scarce & -scarce
    return unmet & -unmet


@helper
def _without(rows: int, digit: int) -> int:
    """The rows whose count has this binary digit clear, unless there are none."""
    return rows & ~digit if rows & ~digit else rows


@Kernel
def _search(state: State, registers: Indices, output: Indices, room: int, budget: int) -> int:
    """Visit nodes until the budget, the room for solutions or the memory runs out. Returns how many were found."""
    options, capacity, blank, base, may_be_spare = (
        state.options,
        state.facts[0],
        state.facts[1],
        state.facts[2],
        state.facts[3],
    )
    depth, fresh = registers[DEPTH], registers[FRESH]
    found = work = 0
    while depth >= 0 and work < budget and (found < room or not room):
        start, end = state.first[depth], state.first[depth + 1]
        if 2 * end - start + 1 >= capacity:
            registers[CRAMPED] = 1
            break
        vertex = blank
        if not fresh:
            place, focus = state.cursor[depth], state.focus[depth]
            while place < end and not (state.rows_of[options[place]] & focus):
                place += 1
            if place == end:
                depth -= 1
                continue
            state.cursor[depth], vertex, options[place] = place + 1, options[place], blank
        work += NODE_WORK + end - start
        state.members[base + depth] = vertex
        _add_weight(state, depth, vertex)
        fresh = 0
        if may_be_spare and not _all_needed(state, depth + 1, base + depth + 1):
            continue
        met = state.weighs[THRESHOLDS * (depth + 1) + 1]
        unmet = state.kinds[0] & ~met
        if not unmet:
            for index in range(base + depth + 1 if room else 0):
                member = state.members[index]
                if member != blank:
                    output[found, member >> 3] |= 1 << (member & 7)
            found += 1
            continue
        top = _copy_compatible(state, start, end, state.kinds[1] & met, unmet)
        focus = _scarcest_row(state, end, top, unmet)
        if focus:
            depth += 1
            state.first[depth + 1], state.cursor[depth], state.focus[depth] = top, end, focus
    registers[DEPTH], registers[FRESH], registers[WORK] = depth, fresh, work
    return found


class ExactWalk(Walk):
    kernel = _search

    def __init__(self, problem: Problem, width: int, *, listing: bool, compiled: bool) -> None:
        super().__init__(problem, width, listing=listing, compiled=compiled)
        levels = min(problem.size, 2 * problem.row_count) + 4
        heavy = problem.weights == HEAVY
        self._rows_of = scatter(problem.vertices, problem.rows, problem.size + 1, width)
        heavy_in = scatter(problem.vertices[heavy], problem.rows[heavy], problem.size + 1, width)
        kinds, facts = self._bitsets(2), self._integers(4)
        kinds[0], kinds[1] = (1 << problem.row_count) - 1, as_integer(problem.exact)
        facts[0], facts[1] = 4 * problem.size + 8, problem.size
        facts[3] = int(not problem.touching(problem.exact).all())
        self.state = State(
            self._stored(self._rows_of), self._stored(heavy_in), kinds,
            self._bitsets(THRESHOLDS * levels), self._bitsets(levels), self._integers(facts[0]),
            self._integers(levels), self._integers(levels), self._integers(levels + problem.size), facts,
        )  # fmt: skip
        self.registers = self._integers(4)

    @staticmethod
    def width_for(problem: Problem) -> int:
        return register_width(problem.row_count)

    def start(self, frame: Frame) -> None:
        problem, state = self.problem, self.state
        chosen, candidates = as_flags(frame.chosen, problem.size), as_flags(frame.candidates, problem.size)
        weights, members, options = problem.weighed(chosen), np.flatnonzero(chosen), np.flatnonzero(candidates)
        for threshold in range(THRESHOLDS):
            state.weighs[threshold] = as_integer(weights > threshold)
        state.members[: len(members)], state.options[: len(options)] = members.tolist(), options.tolist()
        state.facts[2], state.first[1], state.cursor[0] = len(members), len(options), 0
        state.focus[0] = self._row_of_branch(frame.branch, candidates, weights)
        self.registers[DEPTH], self.registers[FRESH] = 0, int(not frame.branch)

    def _row_of_branch(self, branch: int, candidates: Indices, weights: Indices) -> int:
        """An unmet row whose candidates are just those of the branch; any such row tries them in the same order."""
        problem, size = self.problem, branch.bit_count()
        inside, overall = (
            problem.row_totals(flags[problem.vertices]) for flags in (as_flags(branch, problem.size), candidates)
        )
        return 1 << int(np.argmax((inside == size) & (overall == size) & (weights < HEAVY))) if branch else 0

    def frames(self) -> list[Frame]:
        state, frames = self.state, []
        for depth in range(self.registers[DEPTH], -1, -1):
            options = np.asarray(state.options[state.first[depth] : state.first[depth + 1]], np.int64)
            row = max(0, state.focus[depth].bit_length() - 1)
            in_focus = (self._rows_of[options, row >> 6] >> (row & 63) & 1).astype(bool) & bool(state.focus[depth])
            if in_focus.any() or self.registers[FRESH]:
                members = state.members[: state.facts[2] + depth]
                frames.append(Frame(self._as_set(members), self._as_set(options), self._as_set(options[in_focus])))
        return frames

    def _as_set(self, vertices: Any) -> int:
        flags = np.zeros(self.problem.size + 1, bool)
        flags[np.asarray(vertices, np.int64)] = True
        return as_integer(flags[:-1])

    def _grow(self) -> None:
        self.state.facts[0] *= 2
        self.state = self.state._replace(options=self._doubled(self.state.options))

    def _output(self) -> tuple[Any, int]:
        width = words_for(self.problem.size)
        room = max(1, BATCH_WORDS // (4 * width)) if self.listing else 0
        return np.zeros((room, 8 * width), np.uint8), room

    def _collect(self, output: Any, total: int) -> Indices:
        return np.array(output[:total]).view(WORD)
