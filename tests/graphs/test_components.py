"""Strong components and what rests on them, against the transitive closure."""

import random

import numpy as np
import pytest

from tests.draws import draws
from tests.graphs.random_graphs import as_arcs, random_arcs, reached_from
from tropsolve.errors import OutOfTimeError
from tropsolve.graphs import components
from tropsolve.graphs.arcs import sorting_order
from tropsolve.graphs.components import cyclic_components, successors
from tropsolve.runtime.punctual import in_force
from tropsolve.runtime.time_limit import TimeLimit


@pytest.fixture(params=[1, components.STEPS_IN_A_SLICE], ids=["paused at each step", "in one slice"])
def both_slices(request, monkeypatch):
    monkeypatch.setattr(components, "STEPS_IN_A_SLICE", request.param)


def graphs(seed):
    rng = random.Random(seed)
    for _ in range(draws(400)):
        size, pairs = random_arcs(rng)
        yield rng, size, pairs, reached_from(size, pairs)


def test_nodes_share_a_label_just_if_they_reach_each_other(both_paths, both_slices):
    for _, size, pairs, reached in graphs(1):
        arcs = as_arcs(size, pairs)
        labels, order = arcs.components
        for a, b in np.ndindex(size, size):
            assert (labels[a] == labels[b]) == (a == b or (b in reached[a] and a in reached[b]))
        assert all(labels[head] <= labels[tail] for tail, head in pairs)
        assert sorted(order) == list(range(size)) and labels[order].tolist() == sorted(labels)
        assert set(labels.tolist()) == set(range(arcs.components.total))
        assert arcs.inner.tolist() == [tail in reached[head] for tail, head in pairs]


def test_the_cyclic_components_are_sorted_whatever_the_names_and_the_order_of_the_nodes(both_slices):
    for rng, size, pairs, reached in graphs(2):
        names = rng.sample(range(100), size)
        graph = {names[node]: [names[head] for tail, head in pairs if tail == node] for node in range(size)}
        classes = {frozenset(names[b] for b in reached[a] if a in reached[b]) for a in range(size)}
        assert cyclic_components(graph) == sorted(sorted(nodes) for nodes in classes if nodes)


def test_a_graph_without_nodes(both_paths):
    assert as_arcs(0, []).components.total == 0
    assert cyclic_components({}) == []


def test_a_cycle_longer_than_a_slice_and_than_any_recursion(both_paths):
    size = components.STEPS_IN_A_SLICE
    arcs = as_arcs(size + 1, [(node, (node + 1) % size) for node in range(size)])
    assert np.bincount(arcs.components.labels).tolist() == [size, 1]
    assert cyclic_components(successors(arcs.size, arcs.tails, arcs.heads)) == [list(range(size))]


def test_the_search_looks_at_the_time_limit(both_paths, monkeypatch):
    arcs = as_arcs(3, [(0, 1), (1, 2), (2, 0)])
    assert arcs.turned()[0].components.total == 1  # so that the kernel is loaded before the limit ends
    monkeypatch.setattr(components, "STEPS_IN_A_SLICE", 1)
    limit = TimeLimit()
    limit.cancel()
    with in_force(limit), pytest.raises(OutOfTimeError):
        components.strong_components(arcs.starts, arcs.heads)
    with in_force(limit), pytest.raises(OutOfTimeError):
        cyclic_components({0: [0]})


def test_what_each_node_reaches(both_paths):
    for rng, size, pairs, reached in graphs(3):
        arcs = as_arcs(size, pairs)
        labels = arcs.components.labels
        values = np.array([rng.randint(-5, 5) for _ in range(arcs.components.total)])
        greatest = [max(values[labels[b]] for b in reached[a] | {a}) for a in range(size)]
        assert arcs.greatest_reached(values)[labels].tolist() == greatest

        is_end = np.array([rng.random() < 0.2 for _ in range(size)])
        leading = [any(is_end[b] for b in reached[a] | {a}) for a in range(size)]
        assert arcs.leading_to(is_end).tolist() == arcs.leading_to(np.flatnonzero(is_end)).tolist() == leading


def test_a_cycle_is_found_from_any_node_on_one():
    for _, size, pairs, _ in graphs(4):
        arcs = as_arcs(size, pairs)
        inner = arcs.only(arcs.inner)
        for node in set(inner.tails.tolist()):
            cycle = inner.cycle_from(node)
            assert inner.heads[cycle].tolist() == np.roll(inner.tails[cycle], -1).tolist()
            assert len(set(inner.tails[cycle])) == len(cycle) > 0


def test_reversing_keeps_the_order_of_arcs_with_one_head(both_paths):
    for _, size, pairs, _ in graphs(5):
        arcs = as_arcs(size, pairs)
        turned, places = arcs.turned()
        expected = sorted(range(len(pairs)), key=lambda arc: pairs[arc][1])
        assert places.tolist() == sorting_order(arcs.heads, size).tolist() == expected
        assert list(zip(turned.heads, turned.tails, strict=True)) == [pairs[arc] for arc in expected]
