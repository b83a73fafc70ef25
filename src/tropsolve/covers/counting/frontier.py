"""Counting without listing, by one pass over the vertices that remembers only its *frontier* of open rows.

A hitting set is minimal when no member is *spare*, that is, has only rows that are hit twice. By inclusion and
exclusion, the count is a sum over ways to mark each vertex as out, in, or in and spare, with the sign -1 for each spare
one. All that a row need remember is whether it is untouched, touched by one spare vertex, or met. So the cost grows as
3 to the number of rows open at once, however many solutions there are.

A *state* is one word. Its low half has a bit for each open row that is touched, and its high half for each that is met.
"""

from __future__ import annotations

from collections.abc import Generator
from functools import partial
from typing import NamedTuple

import numpy as np

from tropsolve.covers.counting.frontier_plan import SLOTS, Plan, Step
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Counts, Words

MOST_STATES_INLINE = 200_000  # a step on more goes to another thread, so that the time limit still holds
INT64_BOUND = 2**62


class Tally(NamedTuple):
    """For each state, the signed number of ways to mark the vertices so far that lead to it."""

    states: Words
    counts: Counts


def count_by_frontier(plan: Plan, twins: Counts, most_states: int, effort: Effort) -> Generator[int, None, int | None]:
    """Yields the number of states before each vertex, and returns the count, or None if they become too many.

    Vertex v stands for `twins[v]` vertices that lie in the same rows.
    """
    tally = Tally(np.zeros(1, np.uint64), np.ones(1, np.int64))
    for step in plan.steps:
        state_count = len(tally.states)
        if state_count > most_states:
            return None
        yield state_count
        effort.check()
        advance = partial(_advance, tally, step, int(twins[step.vertex]))
        tally = effort.wait_for(advance) if state_count > MOST_STATES_INLINE else advance()
    return int(tally.counts.sum())


def _advance(tally: Tally, step: Step, twins: int) -> Tally:
    """The tally after one more vertex."""
    tally = _mark_vertex(tally, step, twins)
    if step.closing:
        tally = _close_rows(tally, step.closing)
    return _merge_equal_states(tally)


def _mark_vertex(tally: Tally, step: Step, twins: int) -> Tally:
    """The tally in which each state has led to one new state for each way to mark the vertex."""
    states, counts = tally
    if counts.dtype != object:
        bound = np.abs(counts).sum(dtype=float) * (2 * twins + 1)
        if bound >= INT64_BOUND:
            counts = counts.astype(object)
    rows = np.uint64(step.rows)
    to_met = np.uint64(SLOTS)

    # Marked as in, the vertex meets its rows.
    after_in = states | rows | (rows << to_met)
    if step.exact:  # such a vertex is never spare, and needs its exact rows untouched
        fits = (states & np.uint64(step.exact)) == 0
        new_states = np.concatenate([states, after_in[fits]])
        return Tally(new_states, np.concatenate([counts, counts[fits] * twins]))

    # Marked as spare, it meets only the rows that another vertex has touched.
    after_spare = states | rows | ((states & rows) << to_met)
    new_states = np.concatenate([states, after_in, after_spare])
    return Tally(new_states, np.concatenate([counts, counts * twins, counts * -twins]))


def _close_rows(tally: Tally, closing: int) -> Tally:
    """Keep the states in which these rows are met, and clear their slots for other rows."""
    both_bits = np.uint64(closing | (closing << SLOTS))
    met = (tally.states & both_bits) == both_bits
    return Tally(tally.states[met] ^ both_bits, tally.counts[met])


def _merge_equal_states(tally: Tally) -> Tally:
    """The tally with the counts of equal states added up, and without the states whose sum is 0."""
    if not len(tally.states):
        return tally
    order = np.argsort(tally.states, kind="stable")
    states = tally.states[order]
    is_first = np.concatenate([[True], states[1:] != states[:-1]])
    firsts = np.flatnonzero(is_first)
    counts = np.add.reduceat(tally.counts[order], firsts)
    remains = counts != 0
    return Tally(states[firsts][remains], counts[remains])
