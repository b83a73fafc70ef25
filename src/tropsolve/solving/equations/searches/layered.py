"""The pattern of any layered semiring as a problem for the compiled searches.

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
        """A solution for each set of vertices."""
        chosen = unpack(words, self.problem.size)
        if self.problem.is_covering:  # its vertices are the unknowns
            return np.asarray(chosen * self.layer_of)
        solutions, vertices = np.nonzero(chosen)
        t = np.zeros((len(chosen), size), self.layer_of.dtype)
        t[solutions, self.unknown_of[vertices]] = self.layer_of[vertices]
        return t


def useful_layers(pattern: Pattern) -> Flags:
    """At [j, t], whether x_j need be tried in the layer t. It need not if another completes every sum that t does.

    Putting that other in its place keeps a solution one, with the same support.
    """
    tables = tables_of(pattern.semiring)
    count = tables.size
    bits = 1 << np.arange(count, dtype=np.int64)
    allowed = allowed_layers(pattern) & ~1
    useful = (allowed[:, None] & bits) != 0

    # For each layer, the set of those that are as good in all rows.
    kinds, kind_of = np.unique(pattern.layers.astype(int) * count + pattern.targets[pattern.rows], return_inverse=True)
    sets = [_as_good(tables, *divmod(kind, count)) @ bits for kind in kinds.tolist()]
    by_kind = np.array(sets, np.int64).reshape(-1, count)
    as_good = np.repeat(allowed[None], count, axis=0)
    for t in np.flatnonzero(useful.any(axis=0)).tolist():
        np.bitwise_and.at(as_good[t], pattern.columns, by_kind[kind_of, t])

    # Of equally good layers the last stays, since each goes only for one that is still there.
    for t in range(count):
        allowed = np.where(as_good[t] & allowed & ~bits[t], allowed & ~bits[t], allowed)
    return np.asarray((allowed[:, None] & bits) != 0)


def _as_good(tables: LayerTables, entry: int, target: int) -> Flags:
    """At [t, u], whether the term of u makes the target of every sum of which that of t does."""
    completes = tables.sums[tables.products[entry]] == target
    return np.asarray((completes[:, None] <= completes[None]).all(axis=2))


def as_vertices(pattern: Pattern, useful: Flags) -> Vertices:
    """Every row with a target must have an unknown with a useful layer."""
    kept = np.asarray(useful.any(axis=1))[pattern.columns]
    rows, columns, entries = pattern.rows[kept], pattern.columns[kept], pattern.layers[kept]
    is_row = pattern.targets != 0
    rows = (np.cumsum(is_row) - 1)[rows]
    targets = pattern.targets[is_row]
    links = Problem.from_entries(pattern.size, rows, columns, np.full(len(rows), HEAVY), np.zeros(len(targets), bool))
    parts = links, entries, targets, useful, tables_of(pattern.semiring)
    return _as_covering(*parts) or _as_layered(*parts)


def _as_covering(
    links: Problem, entries: Layers, targets: Layers, useful: Flags, tables: LayerTables
) -> Vertices | None:
    """With one layer for each unknown, a term that is the target often makes its row an edge, or an exact row."""
    layer_of = useful.argmax(axis=1).astype(tables.dtype)
    doubled = tables.sums[targets, targets]
    is_exact = ~(tables.sums[doubled] == targets[:, None]).any(axis=1)
    are_targets = tables.products[entries, layer_of[links.vertices]] == targets[links.rows]
    is_edge = doubled == targets
    has_choice = useful.sum(axis=1) > 1
    if has_choice.any() or not are_targets.all() or not (is_exact | is_edge).all():
        return None
    return Vertices(replace(links, exact=is_exact), np.arange(links.size), layer_of)


def _as_layered(links: Problem, entries: Layers, targets: Layers, useful: Flags, tables: LayerTables) -> Vertices:
    # Step 1: put the rows and the unknowns in the order of their components.
    labels = component_labels(links)
    _, row_components = np.unique(labels[links.vertices[links.starts[:-1]]], return_inverse=True)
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
