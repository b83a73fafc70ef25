"""From which unknown meets which row, to the system with A_ij = 0 at those places and b = 0."""

from __future__ import annotations

import numpy as np

from tropsolve.arrays.entries import Entries, from_numpy, from_triples
from tropsolve.io.documents import Block, Options, check_entries, check_unused
from tropsolve.runtime.ndarrays import Indices

COUNTS_FROM_ZERO = (
    "the file counts its vertices from 0 and the answer counts from 1, so x₁ is vertex 0; "
    "--own-numbers (in Python, own_numbers=True) gives the file's numbers"
)


def incidence_blocks(shape: tuple[int, int], rows: Indices, columns: Indices) -> tuple[Block, Block]:
    """A with 0 at the given places and ε elsewhere, and b = 0. Places count from 0, and may be listed twice."""
    check_entries(max(len(rows), *shape))
    check_unused(shape[0], len(rows), "rows")
    width = max(shape[1], 1)
    places = rows * width + columns
    if (places[1:] <= places[:-1]).any():
        places.sort()
        rows, columns = np.divmod(places[np.diff(places, prepend=-1) > 0], width)
    matrix = from_triples(shape, rows, columns, _zeros(len(rows)))
    return Block(matrix), Block(_zeros(shape[0]))


def numbered_blocks(
    edge_count: int, edges: Indices, vertices: Indices, options: Options, vertex_count: int = 0
) -> tuple[Block, Block, list[str]]:
    """A, b and the notes of a hypergraph, from the edge and the vertex of each incidence.

    Vertices count from 1, or from 0 if there is a vertex 0.
    """
    first = int(vertices.min(initial=1))
    width = max(vertex_count, int(vertices.max(initial=0)) - first + 1)
    check_entries(width)
    check_unused(width, len(vertices), "vertices")
    matrix, b = incidence_blocks((edge_count, width), edges, vertices - first)
    if options.own_numbers:
        matrix.column_labels = [str(vertex) for vertex in range(first, first + width)]
    elif first == 0:
        return matrix, b, [COUNTS_FROM_ZERO]
    return matrix, b, []


def _zeros(count: int) -> Entries:
    return from_numpy(np.zeros(count, np.int64))
