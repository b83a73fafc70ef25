"""Directed graphs: strong components, and cycles of a given parity."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import TypeAlias

from tropsolve.arrays.moduli import Numbers
from tropsolve.runtime.effort import Effort

EVEN, ODD = 1, 2
# For each node, its successors with the set of parities that the arc can have.
SignedGraph: TypeAlias = dict[int, dict[int, int]]


def successors(size: int, tails: Numbers, heads: Numbers) -> dict[int, list[int]]:
    graph: dict[int, list[int]] = {node: [] for node in range(size)}
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        graph[tail].append(head)
    return graph


def cyclic_components(graph: Mapping[int, Iterable[int]]) -> list[list[int]]:
    """The strong components that contain a cycle, by Tarjan's method."""
    order: dict[int, int] = {}
    low: dict[int, int] = {}
    open_nodes: list[int] = []
    found = []
    for root in graph:
        path = [] if root in order else [(root, iter(graph[root]))]
        while path:
            node, onward = path[-1]
            if node not in order:
                order[node] = low[node] = len(order)
                open_nodes.append(node)
            following = next(onward, None)
            if following is not None and following not in order:
                path.append((following, iter(graph[following])))
            elif following is not None:
                low[node] = min(low[node], low.get(following, low[node]))
            elif path.pop() and low[node] < order[node]:
                low[path[-1][0]] = min(low[path[-1][0]], low[node])
            else:
                component = [open_nodes.pop()]
                while component[-1] != node:
                    component.append(open_nodes.pop())
                for member in component:
                    del low[member]
                if len(component) > 1 or node in graph[node]:
                    found.append(sorted(component))
    return sorted(found)


def cycle_within(graph: Mapping[int, Iterable[int]], component: list[int]) -> list[int]:
    inside, node, visited = set(component), component[0], dict[int, int]()
    while node not in visited:
        visited[node] = len(visited)
        node = next(following for following in graph[node] if following in inside)
    return list(visited)[visited[node] :]


def has_even_cycle(graph: SignedGraph, effort: Effort) -> bool:
    """Whether the parities of the arcs of some simple cycle can add up to even.

    A node with one way in or one way out is bypassed, which keeps every cycle and its parity. When no such node is
    left, a cycle uses at most one arc out of the sparsest node, so each is tried in turn. The worst case is
    exponential.
    """
    stack: list[Iterator[SignedGraph]] = [iter([graph])]
    while stack:
        effort.check()
        current = next(stack[-1], None)
        if current is None:
            stack.pop()
            continue
        for component in cyclic_components(current):
            inside = set(component)
            part = {node: {head: kind for head, kind in current[node].items() if head in inside} for node in component}
            if _simplify(part):
                return True
            if part:
                stack.append(_choices(part) if len(part) == len(component) else iter([part]))
    return False


def _choices(graph: SignedGraph) -> Iterator[SignedGraph]:
    node = min(graph, key=lambda node: len(graph[node]))
    return (graph | {node: {head: kind}} for head, kind in graph[node].items())


def _joined(first: int, second: int) -> int:
    return EVEN | ODD if EVEN | ODD in (first, second) else EVEN if first == second else ODD


def _simplify(graph: SignedGraph) -> bool:
    """Bypass nodes of a strongly connected graph in place. True as soon as an even cycle shows."""
    entering: dict[int, set[int]] = {node: set() for node in graph}
    for node, arcs in graph.items():
        if arcs.pop(node, 0) & EVEN:
            return True
        for head, kind in arcs.items():
            # Every arc lies on a cycle, so an arc that can have both parities makes that cycle even.
            if kind == EVEN | ODD or (node in graph[head] and _joined(kind, graph[head][node]) & EVEN):
                return True
            entering[head].add(node)
    queue = list(graph)
    while queue:
        node = queue.pop()
        if node not in graph or min(len(graph[node]), len(entering[node])) > 1:
            continue
        arcs, tails = graph.pop(node), entering.pop(node)
        for head in arcs:
            entering[head].discard(node)
        for tail in tails:
            first = graph[tail].pop(node)
            for head, second in arcs.items():
                kind = _joined(first, second)
                if head == tail and kind & EVEN:
                    return True
                if head != tail:
                    graph[tail][head] = graph[tail].get(head, 0) | kind
                    entering[head].add(tail)
        queue += [*tails, *arcs]
    return False
