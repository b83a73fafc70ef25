"""The layer of a determinant, which is the sum of the layers of all the optimal assignments.

Permute the rows so that one optimal assignment is the diagonal, and take each other tight entry (i, j) as an arc from
i to j. Then every other optimal assignment comes from exchanging columns along disjoint cycles of this graph.
"""

from __future__ import annotations

import numpy as np

from tropsolve.graphs.assignment import Optimum
from tropsolve.graphs.components import cyclic_components, successors
from tropsolve.graphs.even_cycles import EITHER, EVEN, ODD, ParityGraph, has_even_cycle
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Indices
from tropsolve.semirings.semiring import Semiring, tables_of
from tropsolve.semirings.traits import UNIT


def determinant_layer(best: Optimum, semiring: Semiring, effort: Effort) -> int:
    """The layer of the determinant of a matrix with this optimal assignment, in a plain, signed or ghostly semiring."""
    traits = semiring.traits
    if traits.plain:
        return UNIT

    products = tables_of(semiring).products
    layer = UNIT
    for factor in best.layers[best.is_assigned].tolist():
        layer = int(products[layer, factor])
    if layer == traits.absorbing:
        return layer

    # Any tie makes a ghost.
    if traits.ghostly:
        return traits.absorbing if _has_rival(best) else layer

    # Only a tie with a term that is not of the same sign balances.
    if has_even_cycle(_sign_changes(best, traits.absorbing), effort):
        return traits.absorbing
    if is_odd(best.row_of):
        return int(products[traits.negative, layer])
    return layer


def _exchange_arcs(best: Optimum) -> tuple[Indices, Indices]:
    """The tails and the heads of the graph's arcs."""
    others = ~best.is_assigned
    return np.argsort(best.row_of)[best.rows[others]], best.columns[others]


def _has_rival(best: Optimum) -> bool:
    """Whether another assignment is optimal too."""
    tails, heads = _exchange_arcs(best)
    graph = successors(len(best.row_of), tails, heads)
    return bool(cyclic_components(graph))


def is_odd(permutation: Indices) -> bool:
    """Whether the permutation is a product of an odd number of transpositions."""
    graph = {node: [image] for node, image in enumerate(permutation.tolist())}
    transpositions = len(permutation) - len(cyclic_components(graph))
    return transpositions % 2 == 1


def _sign_changes(best: Optimum, balanced: int) -> ParityGraph:
    """The graph with parities such that the exchange along a cycle flips the term's sign exactly if the cycle is even.

    An arc is odd if its entry has the sign of the assigned one in its row. A cycle of k arcs, s of them odd, flips the
    sign k − 1 times as a permutation and k − s times by its entries: an odd number in all exactly if s is even.
    """
    tails, heads = _exchange_arcs(best)
    offered = best.layers[~best.is_assigned]
    assigned = best.layers[best.is_assigned][best.rows[~best.is_assigned]]  # the entries are in the order of rows
    parities = np.where(offered == assigned, ODD, EVEN)
    parities[offered == balanced] = EITHER

    graph: ParityGraph = {node: {} for node in range(len(best.row_of))}
    for tail, head, parity in zip(tails.tolist(), heads.tolist(), parities.tolist(), strict=True):
        graph[tail][head] = parity
    return graph
