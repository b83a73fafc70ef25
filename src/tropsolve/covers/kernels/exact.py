"""The kernel for minimal solutions of problems with exact rows or light entries, depth first on bitsets.

The search branches on the unmet row with the fewest candidates, as Knuth's Algorithm X does. Weights are counted for
all rows at once, in one bitset for each threshold, so a wide row costs no more than its entries.

A *filler* is a vertex whose only row is exact and is never branched on: it is taken at the very end, if no other
vertex has met that row. Such rows are Knuth's secondary items.
"""

from __future__ import annotations

from typing import NamedTuple

from tropsolve.covers.kernels.conventions import (
    DEPTH,
    FRESH,
    NODE_WORK,
    WORST_RANK,
    count_of,
    index_of,
    rank,
    save_registers,
)
from tropsolve.native.bits import BitsStore, lowest, trailing_zeros
from tropsolve.native.kernel import Kernel, helper
from tropsolve.runtime.ndarrays import Indices

# A row is met at weight 2. At 3 it can spare a light vertex, and at 4 any.
ONE, TWO, THREE, FOUR = range(4)
THRESHOLDS = 4
REQUIRED, EXACT = range(2)  # the kinds of row; a required one has no filler
NO_VERTEX = 0  # the place of an empty set of rows; vertex v has the place v + 1


class ExactState(NamedTuple):
    """The problem, then a stack of nodes."""

    members: BitsStore  # the vertices of each row
    fillers: BitsStore  # one set
    loose: BitsStore  # one set: the vertices in no exact row, which alone can become spare
    rows_of: BitsStore  # by place: the rows of a vertex
    heavy_in: BitsStore  # by place: the rows in which it is heavy
    kinds: BitsStore  # the rows of each kind
    at_least: BitsStore  # `at_least[THRESHOLDS * d + TWO]` has the rows in which node d weighs at least two
    chosen: BitsStore  # this and the next two have a set of vertices for each depth
    candidates: BitsStore
    branch: BitsStore


@Kernel
def search_exact_covers(state: ExactState, registers: Indices, output: BitsStore, room: int, budget: int) -> int:
    """Visit nodes until the budget or the room for solutions runs out. Returns how many were found.

    Invariant, at the top of the loop. The minimal solutions yet to be found are, each once, those that for some node
    on the stack contain its chosen vertices and a vertex of its branch, and otherwise only its candidates. (A fresh
    root has no branch to meet.) At each node, `at_least` is true of the chosen vertices, and no candidate shares an
    exact row with one of them, so no exact row is ever met twice.
    """
    depth = registers[DEPTH]
    fresh = registers[FRESH]
    found = work = 0
    while depth >= 0 and work < budget and (found < room or not room):
        # 1. Leave a node whose branch is exhausted.
        branch = state.branch[depth]
        if not branch and not fresh:
            depth -= 1
            continue
        fresh = 0

        # 2. Take the next vertex of the branch. The later children go without it, so no solution comes twice.
        vertex = lowest(branch)
        state.branch[depth] = branch ^ vertex
        candidates = state.candidates[depth] ^ vertex
        state.candidates[depth] = candidates
        chosen = state.chosen[depth] | vertex
        place = trailing_zeros(branch) + 1 if branch else NO_VERTEX
        _add_weight(state.at_least, depth, state.rows_of[place], state.heavy_in[place])
        work += NODE_WORK

        # 3. A member that is spare stays so as others join, and then nothing below is minimal.
        loose = chosen & state.loose[0]
        if loose:
            work += loose.bit_count()
            if not _all_needed(state, depth + 1, loose):
                continue

        # 4. The vertex has met its exact rows, which rules out their other vertices.
        exact_rows = state.rows_of[place] & state.kinds[EXACT]
        candidates = _outside(state.members, exact_rows, candidates)

        # 5. Emit the child if it meets every required row. The fillers that are still candidates meet the rest.
        unmet = state.kinds[REQUIRED] & ~state.at_least[THRESHOLDS * (depth + 1) + TWO]
        if not unmet:
            if room:
                output[found] = chosen | (candidates & state.fillers[0])
            found += 1
            continue

        # 6. Push the child, to branch on its unmet row with the fewest candidates, unless that has none.
        row, rows_seen = _scarcest_row(state.members, unmet, candidates)
        work += rows_seen
        branch = state.members[row] & candidates
        if branch:
            depth += 1
            state.chosen[depth] = chosen
            state.candidates[depth] = candidates
            state.branch[depth] = branch
    save_registers(registers, depth, fresh, work)
    return found


@helper
def _add_weight(at_least: BitsStore, depth: int, rows: int, heavy: int) -> None:
    """Weigh the child of the node at this depth: it has 1 more in these rows, and 2 more in the heavy ones."""
    node = THRESHOLDS * depth
    one = at_least[node + ONE]
    two = at_least[node + TWO]
    three = at_least[node + THREE]
    four = at_least[node + FOUR]
    child = node + THRESHOLDS
    at_least[child + ONE] = one | rows
    at_least[child + TWO] = two | heavy | (one & rows)
    at_least[child + THREE] = three | (one & heavy) | (two & rows)
    at_least[child + FOUR] = four | (two & heavy) | (three & rows)


@helper
def _all_needed(state: ExactState, depth: int, vertices: int) -> bool:
    """Whether each of these vertices has a row that would fall short without it."""
    three = state.at_least[THRESHOLDS * depth + THREE]
    four = state.at_least[THRESHOLDS * depth + FOUR]
    while vertices:
        place = trailing_zeros(vertices) + 1
        vertices ^= lowest(vertices)
        needing = (state.rows_of[place] & ~three) | (state.heavy_in[place] & ~four)
        if not needing:
            return False
    return True


@helper
def _outside(members: BitsStore, rows: int, candidates: int) -> int:
    """The candidates in none of these rows."""
    while rows:
        candidates &= ~members[trailing_zeros(rows)]
        rows ^= lowest(rows)
    return candidates


@helper
def _scarcest_row(members: BitsStore, rows: int, candidates: int) -> tuple[int, int]:
    """The first of the rows with the fewest candidates, and how many rows were looked at."""
    best = WORST_RANK
    seen = 0
    while rows and count_of(best):  # a row with no candidate cannot be beaten
        row = trailing_zeros(rows)
        rows ^= lowest(rows)
        count = (members[row] & candidates).bit_count()
        best = min(best, rank(count, row))
        seen += 1
    return index_of(best), seen
