"""The pattern as a problem for the compiled searches, for any T that has tables.

A stored checkpoint refers to these vertices, and to the layers that a search finds first for each support. So a change
to either needs a new version of that format.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from tropsolve.covers.layered import LayeredProblem
from tropsolve.covers.problem import HEAVY, Problem
from tropsolve.covers.reductions.structure import component_labels
from tropsolve.native.bits import unpack
from tropsolve.runtime.ndarrays import Flags, Indices, Layers, Words
from tropsolve.semirings.layers.tables import LayerTables
from tropsolve.semirings.semiring import tables_of
from tropsolve.solving.equations.candidate import allowed_layers
from tropsolve.solving.equations.pattern import Pattern


class Vertices(NamedTuple):
    """A problem whose vertex k is the unknown `unknown_of[k]` in the layer `layer_of[k]`."""

    problem: Problem
    unknown_of: Indices
    layer_of: Layers

    def as_layers(self, words: Words, size: int) -> Layers:
        """The layers t that each of these bitsets of vertices stands for, as the rows of a matrix."""
        chosen = unpack(words, self.problem.size)
        if self.problem.is_covering:  # its vertices are the unknowns
            return np.asarray(chosen * self.layer_of)
        solutions, vertices = np.nonzero(chosen)
        t = np.zeros((len(chosen), size), self.layer_of.dtype)
        t[solutions, self.unknown_of[vertices]] = self.layer_of[vertices]
        return t


def useful_layers(pattern: Pattern) -> Flags:
    """A table that says at [j, t] whether x_j need be tried in the layer t.

    It need not if another layer completes every sum that t does, since putting that one in its place turns a solution
    into a solution with the same support.
    """
    tables = tables_of(pattern.semiring)
    count = tables.size
    bits = 1 << np.arange(count, dtype=np.int64)
    allowed = allowed_layers(pattern) & ~1
    useful = (allowed[:, None] & bits) != 0

    # For each layer, the set of those that are as good in all rows.
    # The kind of an entry is its layer with that of its b_i, and entries of one kind agree on this.
    entry_kinds = pattern.layers.astype(int) * count + pattern.targets[pattern.rows]
    kinds, kind_of = np.unique(entry_kinds, return_inverse=True)
    sets = [_as_good(tables, *divmod(kind, count)) @ bits for kind in kinds.tolist()]
    by_kind = np.array(sets, np.int64).reshape(-1, count)
    as_good = np.repeat(allowed[None], count, axis=0)
    for t in np.flatnonzero(useful.any(axis=0)).tolist():
        np.bitwise_and.at(as_good[t], pattern.columns, by_kind[kind_of, t])

    # Of equally good layers the last stays, since each goes only for one that is still there.
    for t in range(count):
        others = allowed & ~bits[t]
        allowed = np.where(as_good[t] & others, others, allowed)
    return np.asarray((allowed[:, None] & bits) != 0)


def _as_good(tables: LayerTables, entry: int, target: int) -> Flags:
    """A table that says at [t, u] whether entry · u completes to the target every sum that entry · t does."""
    completes = tables.sums[tables.products[entry]] == target
    return np.asarray((completes[:, None] <= completes[None]).all(axis=2))


def as_vertices(pattern: Pattern, useful: Flags) -> Vertices:
    """The problem whose vertices are the unknowns in their useful layers. Each row with a target must have one."""
    kept = np.asarray(useful.any(axis=1))[pattern.columns]
    rows, columns, entries = pattern.rows[kept], pattern.columns[kept], pattern.layers[kept]
    is_row = pattern.targets != 0
    rows = (np.cumsum(is_row) - 1)[rows]
    targets = pattern.targets[is_row]
    weights = np.full(len(rows), HEAVY)
    links = Problem.from_entries(pattern.size, rows, columns, weights, np.zeros(len(targets), bool))
    parts = links, entries, targets, useful, tables_of(pattern.semiring)
    return _as_covering(*parts) or _as_layered(*parts)


def _as_covering(
    links: Problem, entries: Layers, targets: Layers, useful: Flags, tables: LayerTables
) -> Vertices | None:
    """The problem as one of plain and exact covering, or None if it is not that simple.

    It is if no unknown has a choice of layers, every term is its row's target, and each row takes either any number of
    such terms or exactly one.
    """
    layer_of = useful.argmax(axis=1).astype(tables.dtype)
    doubled = tables.sums[targets, targets]
    is_exact = ~(tables.sums[doubled] == targets[:, None]).any(axis=1)  # no sum with two such terms is the target
    are_targets = tables.products[entries, layer_of[links.vertices]] == targets[links.rows]
    is_edge = doubled == targets  # any number of such terms will do
    has_choice = useful.sum(axis=1) > 1
    if has_choice.any() or not are_targets.all() or not (is_exact | is_edge).all():
        return None
    return Vertices(replace(links, exact=is_exact), np.arange(links.size), layer_of)


def _as_layered(links: Problem, entries: Layers, targets: Layers, useful: Flags, tables: LayerTables) -> Vertices:
    """The problem with a vertex for each useful layer of each unknown, and a term for each entry and vertex."""
    # Step 1: put the rows and the unknowns in the order of their components.
    labels = component_labels(links)
    first_unknowns = links.vertices[links.starts[:-1]]
    _, row_components = np.unique(labels[first_unknowns], return_inverse=True)
    row_order = np.argsort(row_components, kind="stable")
    unknown_order = np.argsort(labels, kind="stable")
    places, layer_of = np.nonzero(useful[unknown_order])
    unknown_of = unknown_order[places]

    # Step 2: give each entry a term for each vertex of its unknown.
    first_vertex = np.zeros(links.size, int)
    first_vertex[unknown_order] = np.searchsorted(places, np.arange(links.size))
    new_rows = np.argsort(row_order)[links.rows]
    by_row = np.argsort(new_rows, kind="stable")
    counts = useful.sum(axis=1)[links.vertices[by_row]]
    source = np.repeat(by_row, counts)
    nth_layer = np.arange(len(source)) - np.repeat(np.cumsum(counts) - counts, counts)
    vertices = first_vertex[links.vertices[source]] + nth_layer
    terms = tables.products[entries[source], layer_of[vertices]]

    plain = Problem.from_entries(len(layer_of), new_rows[source], vertices, terms, links.exact)
    problem = LayeredProblem(
        *(plain.size, plain.starts, plain.vertices, plain.weights, plain.exact),
        add=tables.sums,
        targets=targets[row_order],
        unknown_of=places,
        components=row_components[row_order],
    )
    return Vertices(problem, unknown_of, layer_of.astype(tables.dtype))
