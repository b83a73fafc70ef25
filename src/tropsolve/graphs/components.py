"""The strong components of a directed graph, by Tarjan's method.

One kernel serves two forms of graph. A large one comes as arrays, which compiled code can search. A small one comes as
a mapping and is searched in lists, since making the arrays would take longer than the search.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from tropsolve.native.kernel import Kernel
from tropsolve.runtime.ndarrays import Indices
from tropsolve.runtime.time_limit import check_time, timely, timely_slices

# For each node, the heads of the arcs that leave it.
Graph: TypeAlias = Mapping[int, Iterable[int]]

STEPS_IN_A_SLICE = 2**17  # between two looks at the time limit
# The counters of a search: the node that it last started from, the length of its path, and the numbers of open nodes,
# of finished nodes and of complete components.
ROOT, DEPTH, OPEN, FINISHED, COMPONENTS = range(5)
COUNTERS = 5


class Components(NamedTuple):
    """The strong components of a graph, numbered so that no arc leads to a later one."""

    labels: Indices  # the number of each node's component
    order: Indices  # the nodes, sorted by their labels

    @property
    def total(self) -> int:
        """The number of components."""
        return int(self.labels.max(initial=-1)) + 1


class _Search(NamedTuple):
    """The memory of a depth-first search, which starts as all 0. Each vector but the last has a place for each node."""

    labels: Any
    order: Any
    low: Any  # by node: the earliest open node that it is known to reach, as in Tarjan's method
    open_nodes: Any  # a stack of the nodes that have been entered, and whose components are not complete
    path: Any  # by depth: the node
    cursors: Any  # by depth: the next arc of that node
    counters: Any


def strong_components(starts: Indices, heads: Indices) -> Components:
    """The components of the graph in which node k has arcs to `heads[starts[k]:starts[k + 1]]`."""
    size = len(starts) - 1
    search = _Search(
        labels=np.zeros(size, np.int32),
        order=np.zeros(size, np.int32),
        low=np.zeros(size, np.int32),
        open_nodes=np.zeros(size, np.int32),
        path=np.zeros(size, np.int32),
        cursors=np.zeros(size, np.int64),
        counters=np.zeros(COUNTERS, np.int64),
    )
    advance = _search_components.for_steps(4 * (size + len(heads)))
    _finish(advance, starts, heads, search)
    return Components(search.labels, search.order)


def cyclic_components(graph: Graph) -> list[list[int]]:
    """The strong components that contain a cycle, each as a sorted list of nodes, in the order of their least nodes."""
    # Step 1: number the nodes from 0, and list the arcs by their tails.
    nodes = sorted(graph)
    size = len(nodes)
    number_of = dict(zip(nodes, range(size), strict=True)).__getitem__
    starts = [0]
    heads: list[int] = []
    for node in timely(nodes):
        heads += map(number_of, graph[node])
        starts.append(len(heads))

    # Step 2: search.
    by_node = [[0] * size for _ in range(6)]
    search = _Search._make([*by_node, [0] * COUNTERS])
    _finish(_search_components.interpreted, starts, heads, search)

    # Step 3: group the nodes. A node that is alone in its component needs a loop.
    members: dict[int, list[int]] = {}
    for node, label in zip(nodes, search.labels, strict=True):
        members.setdefault(label, []).append(node)
    cyclic = []
    for group in members.values():
        first = group[0]
        if len(group) > 1 or first in graph[first]:
            cyclic.append(group)
    return cyclic


def successors(size: int, tails: Indices, heads: Indices) -> dict[int, list[int]]:
    """The `Graph` on the nodes from 0 to `size` − 1 that has these arcs."""
    graph: dict[int, list[int]] = {node: [] for node in range(size)}
    for part in timely_slices(len(tails)):
        arcs = zip(tails[part].tolist(), heads[part].tolist(), strict=True)
        for tail, head in arcs:
            graph[tail].append(head)
    return graph


def _finish(advance: Callable[..., bool], starts: Any, heads: Any, search: _Search) -> None:
    """Run the search to its end, and look at the time limit between its slices."""
    while not advance(starts, heads, search, STEPS_IN_A_SLICE):
        check_time()


@Kernel
def _search_components(starts: Any, heads: Any, search: _Search, steps: int) -> bool:
    """Go on with the search for about so many steps, and return whether every node has its component.

    Invariant: `low` is 0 for a node that has not been entered. For an open node, it is the least place in `open_nodes`,
    counted from 1, that the node is known to reach. For a finished node it exceeds all places, so that an arc to such
    a node changes nothing.
    """
    labels, order, low, open_nodes, path, cursors, counters = search
    size = len(labels)
    root, depth, open_count = counters[ROOT], counters[DEPTH], counters[OPEN]
    finished, components = counters[FINISHED], counters[COMPONENTS]
    while finished < size and steps > 0:
        if depth:
            # Step 1: follow the deepest node's arcs as far as a new node. That arc is looked at again on the way back.
            node = path[depth - 1]
            arc, end = cursors[depth - 1], starts[node + 1]
            least = low[node]
            while arc < end and low[heads[arc]]:
                if low[heads[arc]] < least:
                    least = low[heads[arc]]
                arc += 1
            low[node] = least
            steps -= 1 + arc - cursors[depth - 1]

            # Step 2: with no arc left, leave the node. Unless it reaches an earlier open node, it forms a component
            # with the open nodes after it.
            if arc == end:
                depth -= 1
                if open_nodes[least - 1] == node:
                    for place in range(least - 1, open_count):
                        member = open_nodes[place]
                        labels[member] = components
                        low[member] = size + 1
                        order[finished] = member
                        finished += 1
                    open_count = least - 1
                    components += 1
                continue
            cursors[depth - 1] = arc
            new_node = heads[arc]
        else:
            # With the path empty, start again from the first new node.
            while low[root]:
                root += 1
            new_node = root

        # Step 3: enter the new node.
        open_nodes[open_count] = new_node
        open_count += 1
        low[new_node] = open_count
        path[depth] = new_node
        cursors[depth] = starts[new_node]
        depth += 1
    counters[ROOT], counters[DEPTH], counters[OPEN] = root, depth, open_count
    counters[FINISHED], counters[COMPONENTS] = finished, components
    return bool(finished == size)
