"""The arcs of a graph by their tails, and its strong components."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from tropsolve.native.kernel import Kernel
from tropsolve.runtime.ndarrays import Flags, Indices

OPEN = -1


class Components(NamedTuple):
    """Numbered so that no arc leads to a later one. `order` has the nodes by the numbers of their components."""

    labels: Indices
    order: Indices

    @property
    def total(self) -> int:
        return int(self.labels.max(initial=-1)) + 1


@dataclass(frozen=True)
class Arcs:
    """The tails ascend. Arrays of weights are kept beside it, in the same order."""

    size: int
    tails: Indices
    heads: Indices

    @cached_property
    def starts(self) -> Indices:
        starts = np.zeros(self.size + 1, np.int64)
        np.cumsum(np.bincount(self.tails, minlength=self.size), out=starts[1:])
        return starts

    def only(self, kept: Flags) -> Arcs:
        return self if kept.all() else Arcs(self.size, self.tails[kept], self.heads[kept])

    def turned(self) -> tuple[Arcs, Indices]:
        """With every arc the other way round; and where each of those stood."""
        order = sorting_order(self.heads, self.size)
        return Arcs(self.size, self.heads[order], self.tails[order]), order

    @cached_property
    def components(self) -> Components:
        labels = np.full(self.size, OPEN, np.int32)
        order, low, waiting, path = (np.zeros(self.size, np.int32) for _ in range(4))
        search = _find_components.for_steps(4 * (self.size + len(self.heads)))
        search(self.starts, self.heads, labels, order, low, waiting, path, np.zeros(self.size, np.int64))
        return Components(labels, order)

    @cached_property
    def inner(self) -> Flags:
        """The arcs that lie on cycles."""
        labels = self.components.labels
        return np.asarray(labels.take(self.tails) == labels.take(self.heads))

    def greatest_reached(self, values: Indices) -> Indices:
        """For each component, the greatest of the values of those that it reaches, itself included."""
        greatest = values.astype(np.int64)
        _gather.for_steps(len(self.heads))(self.starts, self.heads, *self.components, greatest)
        return greatest

    def cycle_from(self, node: int) -> list[int]:
        """The arcs of a simple cycle: follow each node's first until one comes round again. Each must have one."""
        position: dict[int, int] = {}
        while (arc := int(self.starts[node])) not in position:
            position[arc] = len(position)
            node = int(self.heads[arc])
        return list(position)[position[arc] :]


def sorting_order(keys: Indices, size: int) -> Indices:
    """A stable one, for keys below the size."""
    if not _count_into_place.worthwhile(len(keys) // 8):
        return np.argsort(keys, kind="stable")
    counts = np.bincount(keys, minlength=size)
    order = np.empty(len(keys), np.int64)
    _count_into_place.compiled_if_possible(keys, np.cumsum(counts) - counts, order)
    return order


@Kernel
def _count_into_place(keys: Indices, free: Indices, order: Indices) -> None:
    for index in range(len(keys)):
        order[free[keys[index]]] = index
        free[keys[index]] += 1


@Kernel
def _find_components(
    starts: Indices,
    heads: Indices,
    labels: Indices,
    order: Indices,
    low: Indices,
    waiting: Indices,
    path: Indices,
    cursors: Indices,
) -> None:
    """Tarjan's method. A node that has been entered stays `waiting` until its component is complete.

    `low` is 0 for a new node. For a waiting one, it is the least place among the waiting, from 1, that it is known
    to reach. For a finished one it is beyond all places, so one look at an arc's head tells all.
    """
    size = len(labels)
    finished = components = waiting_count = 0
    for root in range(size):
        entering = -1 if low[root] else root
        depth = 0
        while depth or entering >= 0:
            if entering >= 0:
                waiting[waiting_count] = path[depth] = entering
                waiting_count += 1
                low[entering] = waiting_count
                cursors[depth] = starts[entering]
                depth += 1

            # Follow the deepest node's arcs as far as a new node. That arc is looked at again on the way back.
            node, arc = path[depth - 1], cursors[depth - 1]
            while arc < starts[node + 1] and low[heads[arc]]:
                low[node] = min(low[node], low[heads[arc]])
                arc += 1
            cursors[depth - 1] = arc
            entering = heads[arc] if arc < starts[node + 1] else -1
            if entering >= 0:
                continue

            # Leave it. If it reaches no earlier node, it forms a component with those that wait after it.
            depth -= 1
            if waiting[low[node] - 1] == node:
                first = low[node] - 1
                for place in range(first, waiting_count):
                    labels[waiting[place]] = components
                    low[waiting[place]] = size + 1
                    order[finished] = waiting[place]
                    finished += 1
                waiting_count = first
                components += 1


@Kernel
def _gather(starts: Indices, heads: Indices, labels: Indices, order: Indices, greatest: Indices) -> None:
    for node in order:
        own = labels[node]
        for arc in range(starts[node], starts[node + 1]):
            reached = labels[heads[arc]]
            greatest[own] = max(greatest[own], greatest[reached])
