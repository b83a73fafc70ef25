"""The paths of greatest weight, against relaxing every arc until nothing changes."""

import random

import numpy as np
import pytest

from tests.draws import draws
from tests.graphs.random_graphs import as_arcs, random_arcs
from tropsolve.graphs.paths import Stages, best_paths, one_stage
from tropsolve.runtime.effort import Effort

# The second unit makes sums that no machine word holds.
both_units = pytest.mark.parametrize(("unit", "dtype"), [(1, np.int64), (2**61, object)], ids=["words", "long"])


def relaxed(pairs, weights, ends):
    """The least x ≥ ends with x[tail] ≥ weight + x[head], with None for ε; or None if it grows without end."""
    values = list(ends)
    for _ in range(len(ends) + 1):
        before = list(values)
        for (tail, head), weight in zip(pairs, weights, strict=True):
            if values[head] is not None and (values[tail] is None or values[tail] < weight + values[head]):
                values[tail] = weight + values[head]
        if values == before:
            return values
    return None


def stages_of(arcs, pairs, weights, dtype):
    """The strong components, each relaxed alone for its potentials."""
    labels, order = arcs.components
    potentials, gaining = np.zeros(arcs.size, dtype), np.zeros(arcs.size, bool)
    for label in range(arcs.components.total):
        inside = [arc for arc, (tail, head) in enumerate(pairs) if labels[tail] == labels[head] == label]
        values = relaxed([pairs[arc] for arc in inside], [weights[arc] for arc in inside], [0] * arcs.size)
        if values is None:
            gaining[labels == label] = True
        else:
            potentials += np.array(values, dtype)
    return Stages(labels, order, potentials, gaining)


def found_and_expected(rng, heaviest, unit, dtype):
    size, pairs = random_arcs(rng)
    arcs = as_arcs(size, pairs)
    weights = [unit * rng.randint(-6, heaviest) for _ in pairs]
    stages = stages_of(arcs, pairs, weights, dtype) if heaviest > 0 else one_stage(size)
    ends = np.array([[unit * rng.randint(-9, 9) for _ in range(size)] for _ in range(2)], dtype)
    finite = np.array([[rng.random() < 0.3 for _ in range(size)] for _ in range(2)])
    expected = [relaxed(pairs, weights, row) for row in np.where(finite, ends, None).tolist()]

    values = best_paths(arcs, np.array(weights, dtype), stages, ends, finite, Effort())
    found = None if values is None else np.where(finite, values, None).tolist()
    return found, None if None in expected else expected


@both_units
def test_without_positive_weights_one_stage_will_do(unit, dtype, both_paths):
    rng = random.Random(1)
    for _ in range(draws(300)):
        found, expected = found_and_expected(rng, 0, unit, dtype)
        assert found is not None and found == expected


@both_units
def test_a_gaining_cycle_matters_just_if_it_leads_to_an_end(unit, dtype, both_paths):
    rng = random.Random(2)
    diverged = set()
    for _ in range(draws(400)):
        found, expected = found_and_expected(rng, 4, unit, dtype)
        assert found == expected
        diverged.add(found is None)
    assert diverged == {False, True}
