"""Small random graphs, and what their nodes reach."""

import numpy as np

from tropsolve.graphs.arcs import Arcs


def random_arcs(rng, most_nodes=8):
    """A number of nodes and a sorted list of (tail, head), with loops and parallel arcs."""
    size = rng.randint(1, most_nodes)
    count = rng.randint(0, rng.choice([1, 2, 3]) * size)
    pairs = [(rng.randrange(size), rng.randrange(size)) for _ in range(count)]
    return size, sorted(pairs, key=lambda pair: pair[0])


def as_arcs(size, pairs):
    tails, heads = np.array(pairs, np.int64).reshape(-1, 2).T
    return Arcs(size, tails.copy(), heads.copy())


def reached_from(size, pairs):
    """For each node, the set of nodes at the end of a path of one arc or more."""
    reached = [{head for tail, head in pairs if tail == node} for node in range(size)]
    for _ in range(size):
        reached = [nodes.union(*(reached[node] for node in nodes)) for nodes in reached]
    return reached
