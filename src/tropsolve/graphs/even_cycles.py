"""Whether a directed graph, whose arcs are even or odd, has a simple cycle that is even."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TypeAlias

from tropsolve.graphs.components import cyclic_components
from tropsolve.runtime.effort import Effort

# The parities that an arc or a path can have, as a set of two bits.
EVEN = 1
ODD = 2
EITHER = EVEN | ODD

# For each node, the head of each arc that leaves it, with that arc's parities.
ParityGraph: TypeAlias = dict[int, dict[int, int]]


def has_even_cycle(graph: ParityGraph, effort: Effort) -> bool:
    """Whether the parities of the arcs of some simple cycle can add up to even. The worst case is exponential.

    Invariant: the graph has an even cycle exactly if one of the graphs that the stack is yet to yield has one.
    """
    stack: list[Iterator[ParityGraph]] = [iter([graph])]
    while stack:
        effort.check()
        current = next(stack[-1], None)
        if current is None:
            stack.pop()
            continue
        # Step 1: a cycle lies within one strong component.
        for component in cyclic_components(current):
            part = _induced(current, component)
            # Step 2: shrink the component, which may show an even cycle.
            if _shrink(part):
                return True
            if not part:
                continue
            # Step 3: look again at what has shrunk, and branch on what has not.
            if len(part) < len(component):
                stack.append(iter([part]))
            else:
                stack.append(_branches(part))
    return False


def _induced(graph: ParityGraph, nodes: list[int]) -> ParityGraph:
    """A copy of the subgraph on these nodes."""
    inside = set(nodes)
    part = {}
    for node in nodes:
        part[node] = {head: parity for head, parity in graph[node].items() if head in inside}
    return part


def _branches(graph: ParityGraph) -> Iterator[ParityGraph]:
    """One graph for each arc out of the node that has fewest, with only that arc there. A simple cycle uses one."""
    sparsest = min(graph, key=lambda node: len(graph[node]))
    for head, parity in graph[sparsest].items():
        yield graph | {sparsest: {head: parity}}


def _in_series(first: int, second: int) -> int:
    """The parities of one arc followed by another."""
    if first == EITHER or second == EITHER:
        return EITHER
    if first == second:
        return EVEN
    return ODD


def _shrink(graph: ParityGraph) -> bool:
    """Remove the loops and the needless nodes of a strongly connected graph. Return True on finding an even cycle."""
    # Step 1: look at the shortest cycles, and note the tails of the arcs into each node.
    entering: dict[int, set[int]] = {node: set() for node in graph}
    for node, arcs in graph.items():
        loop = arcs.pop(node, 0)
        if loop & EVEN:
            return True
        for head, parity in arcs.items():
            if parity == EITHER:  # every arc lies on a cycle, and this one can make its cycle even
                return True
            back = graph[head].get(node)
            if back is not None and _in_series(parity, back) & EVEN:
                return True
            entering[head].add(node)

    # Step 2: bypass each node with one way in or one way out. That may leave its neighbours with only one.
    pending = list(graph)
    while pending:
        node = pending.pop()
        if node not in graph:
            continue
        if len(graph[node]) > 1 and len(entering[node]) > 1:
            continue
        pending += [*entering[node], *graph[node]]
        if _bypass(graph, entering, node):
            return True
    return False


def _bypass(graph: ParityGraph, entering: dict[int, set[int]], node: int) -> bool:
    """Replace the node by an arc for each path through it. Return True if one of those paths is an even cycle.

    The new arcs all share their tail or all share their head, so a simple cycle uses at most one of them. Hence the
    cycles and their parities stay as they were.
    """
    leaving = graph.pop(node)
    tails = entering.pop(node)
    for head in leaving:
        entering[head].discard(node)
    for tail in tails:
        first = graph[tail].pop(node)
        for head, second in leaving.items():
            parity = _in_series(first, second)
            if head != tail:
                graph[tail][head] = graph[tail].get(head, 0) | parity
                entering[head].add(tail)
            elif parity & EVEN:
                return True
    return False
