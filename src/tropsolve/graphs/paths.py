"""The paths of greatest weight to given ends: one strong component at a time, and inside each by Dijkstra's method."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from tropsolve.graphs.arcs import Arcs
from tropsolve.native.heap import heap_drop, heap_push
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Indices, Moduli
from tropsolve.runtime.pool import for_each, row_blocks
from tropsolve.semirings.numerators import holding, magnitude

STEPS_IN_A_PIECE = 2**21
DIVERGED = -1


class Stages(NamedTuple):
    """The nodes in groups, such that no arc leads to a later group.

    A group is `gaining` if it has a cycle of positive weight. Inside any other, each arc has
    weight + potentials[head] ≤ potentials[tail].
    """

    labels: Indices  # the group of each node
    order: Indices  # the nodes, sorted by their groups
    potentials: Moduli
    gaining: Flags  # by node


def one_stage(size: int) -> Stages:
    """All nodes as one group, with the potential 0. That suits a graph in which no weight is positive."""
    return Stages(
        labels=np.zeros(size, np.int32),
        order=np.arange(size, dtype=np.int32),
        potentials=np.zeros(size, np.int64),
        gaining=np.zeros(size, bool),
    )


def best_paths(arcs: Arcs, weights: Moduli, stages: Stages, ends: Moduli, finite: Flags, effort: Effort) -> Any:
    """For each row e of `ends`, the least x ≥ e with x[tail] ≥ weight + x[head] on every arc.

    An entry of `ends` is ε unless `finite` marks it, and `finite` is overwritten with the same marks for the result.
    The result is None if a cycle of positive weight leads to a finite end.
    """
    longest_path = (arcs.size + 2) * magnitude(weights)
    bound = longest_path + magnitude(ends) + magnitude(stages.potentials)
    values = holding(ends, bound + 1).copy()
    values[~finite] = absent = -bound - 1  # below every true value
    turned, places = arcs.turned()
    graph = turned.starts, turned.heads, weights[places].astype(values.dtype)
    stages = stages._replace(potentials=stages.potentials.astype(values.dtype))
    heap_size = arcs.size + len(weights)
    steps = 4 * heap_size
    settle = _settle.for_numbers(steps * len(ends), values)
    outcomes = []

    def fill(rows: slice) -> None:
        keys = np.empty(heap_size, values.dtype)
        items = np.empty(heap_size, np.int32)
        outcomes.append(settle(*graph, stages, values[rows], absent, keys, items))

    for_each(fill, row_blocks(len(ends), steps, STEPS_IN_A_PIECE), effort)
    np.not_equal(values, absent, out=finite)
    return None if DIVERGED in outcomes else values


@Kernel
def _settle(
    starts: Any, tails: Any, weights: Any, stages: Stages, rows: Any, absent: int, keys: Any, items: Any
) -> int:
    """Raise each row of values to the solution, in place. Return DIVERGED if a gaining group has a value, and else 0.

    The arcs into node k are those from `starts[k]` up to `starts[k + 1]`. The heap holds nodes of one group at a time.
    """
    labels, order, potentials, gaining = stages
    for row in range(len(rows)):
        values = rows[row]
        size = 0
        for place in range(len(order)):
            # Step 1: put the nodes of the group that have a value into the heap.
            node = order[place]
            if values[node] != absent:
                if gaining[node]:
                    return DIVERGED
                size = heap_push(keys, items, size, potentials[node] - values[node], node)
            if place + 1 < len(order) and labels[order[place + 1]] == labels[node]:
                continue

            # Step 2: the value that is highest above its potential is final. Offer it to the tails of the node's arcs.
            while size:
                key, head = keys[0], items[0]
                size = heap_drop(keys, items, size)
                if key != potentials[head] - values[head]:  # it has been raised since
                    continue
                for arc in range(starts[head], starts[head + 1]):
                    tail, offered = tails[arc], values[head] + weights[arc]
                    if offered > values[tail]:
                        values[tail] = offered
                        if labels[tail] == labels[head]:
                            size = heap_push(keys, items, size, potentials[tail] - offered, tail)
    return 0
