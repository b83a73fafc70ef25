"""The best paths to given ends: one strong component at a time, and inside each by Dijkstra's method."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from tropsolve.arrays.moduli import holding, magnitude
from tropsolve.graphs.arcs import Arcs
from tropsolve.native.heap import heap_drop, heap_push
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Indices, Moduli
from tropsolve.runtime.pool import for_each, row_blocks

STEPS_IN_A_PIECE = 2**21
DIVERGED = -1


class Stages(NamedTuple):
    """The nodes in groups, each of which depends only on itself and on earlier ones.

    Inside a group that is not `gaining`, weight + potentials[head] ≤ potentials[tail].
    """

    labels: Indices
    order: Indices
    potentials: Moduli
    gaining: Flags  # by node


def one_stage(size: int) -> Stages:
    """For weights that are at most 0."""
    nodes = np.arange(size, dtype=np.int32)
    return Stages(0 * nodes, nodes, np.zeros(size, np.int64), np.zeros(size, bool))


def best_paths(arcs: Arcs, weights: Moduli, stages: Stages, ends: Moduli, finite: Flags, effort: Effort) -> Any:
    """For each row of `ends`, which counts where it is `finite`: the least x ≥ it with x[tail] ≥ weight + x[head].

    Returns those rows, and writes into `finite` where they are. None if a gaining cycle leads to an end.
    """
    bound = (arcs.size + 2) * magnitude(weights) + magnitude(ends) + magnitude(stages.potentials)
    values = holding(ends, bound + 1).copy()
    values[~finite] = absent = -bound - 1
    turned, places = arcs.turned()
    graph = turned.starts, turned.heads, weights[places].astype(values.dtype)
    stages = stages._replace(potentials=stages.potentials.astype(values.dtype))
    steps = 4 * (arcs.size + len(weights))
    settle = _settle.for_numbers(steps * len(ends), values)
    outcomes = []

    def fill(rows: slice) -> None:
        heap = np.empty(arcs.size + len(weights), values.dtype), np.empty(arcs.size + len(weights), np.int32)
        outcomes.append(settle(*graph, stages, values[rows], absent, *heap))

    for_each(fill, row_blocks(len(ends), steps, STEPS_IN_A_PIECE), effort)
    np.not_equal(values, absent, out=finite)
    return None if DIVERGED in outcomes else values


@Kernel
def _settle(
    starts: Any, tails: Any, weights: Any, stages: Stages, rows: Any, absent: int, keys: Any, items: Any
) -> int:
    """The arcs are listed by their heads. A node that is alone in its group passes through the heap alone."""
    labels, order, potentials, gaining = stages
    for row in range(len(rows)):
        values = rows[row]
        size = 0
        for place in range(len(order)):
            # Step 1: collect those of the group that have a value already.
            node = order[place]
            if values[node] != absent:
                if gaining[node]:
                    return DIVERGED
                size = heap_push(keys, items, size, potentials[node] - values[node], node)
            if place + 1 < len(order) and labels[order[place + 1]] == labels[node]:
                continue

            # Step 2: the one that is highest above its potential is final. Pass its value on.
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
