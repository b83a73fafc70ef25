"""Spectra, divergent cycles and timetables, against a list of all cycles."""

import math
import random
from fractions import Fraction
from itertools import permutations

import networkx as nx
import pytest

import tropsolve as ts
from tests import brute
from tests.draws import draws
from tests.support import as_array, from_array, rings


def steps(cycle):
    return list(zip(cycle, [*cycle[1:], cycle[0]], strict=True))


def graph_of(matrix):
    graph = nx.DiGraph([(i, j) for i, row in enumerate(matrix) for j, entry in enumerate(row) if entry])
    graph.add_nodes_from(range(len(matrix)))
    return graph


@rings([brute.MAXPLUS, brute.MINPLUS])
def test_every_eigenvalue_has_one_vector_for_each_critical_component(ring):
    """A cycle gives an eigenvector if no cycle of a better mean leads to it."""
    rng = random.Random(1)
    for _ in range(draws(240)):
        size, unit = rng.randint(1, 5), rng.choice([1, Fraction(1, 3), 10**30])
        matrix = ring.draw(rng, (size, size), 2, -unit, unit, gaps=0.65)
        A, graph = as_array(ring, matrix), graph_of(matrix)
        cycles = list(map(tuple, nx.simple_cycles(graph)))
        mean = {cycle: Fraction(sum(matrix[i][j][0] for i, j in steps(cycle)), len(cycle)) for cycle in cycles}
        critical = {}
        for cycle in cycles:
            leading = [other for other in cycles if nx.has_path(graph, other[0], cycle[0])]
            if all(mean[other] * ring.sign <= mean[cycle] * ring.sign for other in leading):
                critical.setdefault(mean[cycle], nx.Graph()).add_edges_from(steps(cycle))
        sizes = {value: nx.number_connected_components(arcs) for value, arcs in critical.items()}
        values = sorted(sizes, reverse=ring.sign > 0)
        sizes[None] = sum(graph.in_degree(j) == 0 for j in range(size))
        values += [None] * bool(sizes[None])
        assert [value.item() for value in ts.eigenvalues(A)] == values
        for value in values:
            eigenvalue = None if value is None else (value, 1)
            basis = [from_array(ring, v) for v in ts.eigenvectors(A, ring.write(eigenvalue))]
            assert len(basis) == len(set(map(tuple, basis))) == sizes[value]
            assert all(any(v) and ring.apply(matrix, v) == [ring.mul(eigenvalue, entry) for entry in v] for v in basis)


@pytest.mark.parametrize(
    ("semiring", "weights", "word"),
    [
        ("maxplus", [-2, -1, Fraction(1, 2), 1], "the positive weight"),
        ("minplus", [2, 1, Fraction(-1, 2), -1], "the negative weight"),
        ("maxtimes", [Fraction(1, 100), Fraction(1, 2), 1, 2, 10], "the weight"),
    ],
)
def test_a_divergence_names_a_cycle_that_gains_and_its_weight(semiring, weights, word):
    def weight(matrix, cycle):
        arcs = [matrix[i][j] for i, j in steps(cycle)]
        return math.prod(arcs) if semiring == "maxtimes" else sum(arcs)

    def gains(value):
        return {"maxplus": value > 0, "minplus": value < 0, "maxtimes": value > 1}[semiring]

    rng, lengths = random.Random(2), set()
    for _ in range(draws(240)):
        size = rng.randint(2, 6)
        matrix = [[None] * size for _ in range(size)]
        for i, j in permutations(range(size), 2):
            matrix[i][j] = rng.choice(weights) if rng.random() < 0.4 else None
        names = "abcdef"[:size]
        A = ts.array(matrix, semiring).with_labels(list(names), list(names))
        graph, end = graph_of(matrix), rng.randrange(size)
        gaining = [cycle for cycle in nx.simple_cycles(graph) if gains(weight(matrix, cycle))]
        if not any(nx.has_path(graph, cycle[0], end) for cycle in gaining):
            continue
        b = [1 if node == end else None for node in range(size)]
        for function, arguments in ((ts.star, [A]), (ts.least_solution, [A, b])):
            with pytest.raises(ts.DivergenceError) as caught:
                function(*arguments)
            cycle = caught.value.cycle
            stops = tuple(names[node] for node in cycle)
            lengths.add(len(cycle))
            assert gains(weight(matrix, cycle)) and len(set(cycle)) == len(cycle) and cycle[0] == min(cycle)
            assert caught.value.labels == stops
            total = ts.array([weight(matrix, cycle)]).tokens()[0]
            assert f"{' → '.join([*stops, stops[0]])} has {word} {total}" in str(caught.value)
        assert nx.has_path(graph, cycle[0], end)
    assert {2, 3} <= lengths


@pytest.mark.parametrize(("semiring", "sign"), [("maxplus", 1), ("minplus", -1)])
def test_each_pace_of_a_timetable_starts_as_early_as_the_faster_ones_allow(semiring, sign):
    """Rings of different paces, with arcs from earlier rings to later ones. Min-plus mirrors max-plus."""
    rng, delayed = random.Random(3), 0
    for _ in range(draws(200)):
        unit = rng.choice([1, 1, Fraction(1, 2), 2**30 + 1, 2**48 + 1, 10**30])
        many = rng.choice([1, 1, 10**4, 10**14])
        circuits = [[f"{name}{k}" for k in range(rng.randint(1, 3))] for name in "abc"]
        ends = [step for ring in circuits for step in steps(ring)]
        ends += [(rng.choice(circuits[p]), rng.choice(circuits[q])) for p, q in [(0, 1), (0, 2), (1, 2), (1, 2)]]
        arcs = [(u, v, rng.randint(0, 9 if u[0] == v[0] else 30) * unit, rng.randint(many, 3 * many)) for u, v in ends]
        rng.shuffle(arcs)
        network = ts.network([(u, v, sign * time, tokens) for u, v, time, tokens in arcs], semiring)
        found = ts.cycle_time(network)
        assert found.timetable.labels == found.node_cycle_times.labels == (tuple(network.nodes),)
        pace, first = (
            {node: sign * Fraction(entry.item()) for node, entry in zip(network.nodes, vector, strict=True)}
            for vector in (found.node_cycle_times, found.timetable)
        )
        own = {
            name: Fraction(*(sum(arc[k] for arc in arcs if arc[0][0] == arc[1][0] == name) for k in (2, 3)))
            for name in "abc"
        }
        assert pace == {node: max(own[name] for name in own if name <= node[0]) for node in pace}
        assert sign * found.value.item() == max(own.values())
        assert found.circuit[0] == min(found.circuit, key=network.nodes.index)
        assert set(steps(found.circuit)) <= set(ends)

        waits = {(u, v, t, n): first[v] + n * pace[v] - first[u] - t for u, v, t, n in arcs}
        assert min(waits.values()) >= 0
        for value in set(pace.values()):
            start = min(first[node] for node in pace if pace[node] == value)
            entering = [wait for (u, v, *_), wait in waits.items() if pace[u] != pace[v] == value]
            # The times of one pace are whole multiples of 1 over its denominator, so a wait under that may remain.
            assert start == 0 or (start > 0 and min(entering) < Fraction(1, value.denominator))
            delayed += start > 0
    assert delayed


def test_a_deadlock_names_its_circuit_from_the_first_node():
    with pytest.raises(ts.DivergenceError, match="a → b → c → a") as caught:
        ts.cycle_time(ts.network([("z", "a", 1, 1), ("a", "b", 1, 0), ("b", "c", 1, 0), ("c", "a", 1, 0)]))
    assert (caught.value.cycle, caught.value.labels) == ((1, 2, 3), ("a", "b", "c"))


def test_a_circuit_starts_at_its_first_node_wherever_the_search_enters_it():
    for arcs in permutations([("a", "b", 1), ("b", "c", 1), ("c", "d", 1), ("d", "a", 1)]):
        start = "abcd".index(arcs[0][0])
        assert ts.cycle_time(ts.network(arcs)).circuit == list("abcdabcd"[start : start + 4])


def test_the_cyclicity_is_a_multiple_of_every_critical_components_own():
    arcs = [(u, v, 1) for circuit in ("ab", "cde") for u, v in steps(circuit)]
    assert ts.cycle_time(ts.network(arcs)).cyclicity == 6


def test_nodes_without_names_give_no_labels():
    assert ts.cycle_time(ts.array("eps 1; 0 eps")).timetable.labels == (None,)
    with pytest.raises(ts.DivergenceError) as caught:
        ts.star("eps 1; 0 eps")
    assert caught.value.labels is None
