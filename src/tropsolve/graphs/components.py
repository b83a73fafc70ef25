"""Directed graphs and their strong components."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import TypeAlias

from tropsolve.runtime.ndarrays import Indices
from tropsolve.runtime.time_limit import check_time, timely_slices

# For each node, the heads of the arcs that leave it.
Graph: TypeAlias = Mapping[int, Iterable[int]]


def successors(size: int, tails: Indices, heads: Indices) -> dict[int, list[int]]:
    """The graph on so many nodes that has these arcs."""
    graph: dict[int, list[int]] = {node: [] for node in range(size)}
    for part in timely_slices(len(tails)):
        for tail, head in zip(tails[part].tolist(), heads[part].tolist(), strict=True):
            graph[tail].append(head)
    return graph


def cyclic_components(graph: Graph) -> list[list[int]]:
    """The strong components that contain a cycle, by Tarjan's method. They ascend, and so do the nodes of each.

    A node is open from when the depth-first search enters it until its component is complete. Invariant: every open
    node has a way to the path of the search, and `low[node]` is the least `order` of an open node to which it is known
    to have a way. So a node that is left with no way to an earlier one forms a component with the open nodes after it.
    """
    order: dict[int, int] = {}  # how many nodes were entered before it
    low: dict[int, int] = {}  # of the open nodes alone
    open_nodes: list[int] = []
    components = []
    for root in graph:
        if root in order:
            continue
        path = [(root, iter(graph[root]))]
        while path:
            node, untried = path[-1]

            # Enter a new node.
            if node not in order:
                check_time()
                order[node] = low[node] = len(order)
                open_nodes.append(node)

            # Follow its next arc.
            head = next(untried, None)
            if head is not None:
                if head not in order:
                    path.append((head, iter(graph[head])))
                elif head in low:
                    low[node] = min(low[node], low[head])
                continue

            # Leave it. Its way to an earlier node is its parent's too.
            path.pop()
            if low[node] < order[node]:
                parent, _ = path[-1]
                low[parent] = min(low[parent], low[node])
                continue

            # It has no such way, so close its component.
            component = [open_nodes.pop()]
            while component[-1] != node:
                component.append(open_nodes.pop())
            for member in component:
                del low[member]
            if len(component) > 1 or node in graph[node]:
                components.append(sorted(component))
    return sorted(components)


def cycle_within(graph: Graph, component: list[int]) -> list[int]:
    """A simple cycle in one of the `cyclic_components`: follow arcs inside it until a node comes round again."""
    inside = set(component)
    position: dict[int, int] = {}  # of each node on the path
    node = component[0]
    while node not in position:
        position[node] = len(position)
        node = next(head for head in graph[node] if head in inside)
    path = list(position)
    return path[position[node] :]
