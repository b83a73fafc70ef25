"""A SAT search for the secrets' own coefficients: layers t_ij = x_i ⊗ y_j that solve a message's layer system.

It has 2D unknowns where the linear system has D². It takes every product of two coefficients to be at its ceiling, so
it is complete only when all moduli tie, which is when the linear system is hard. Whatever it finds is a solution.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, count, product
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Layers
from tropsolve.runtime.time_limit import TimeLimit, timely
from tropsolve.stickel.layer_systems import LayerSystem, summands

CONFLICTS_IN_A_SLICE = 300

Choice: TypeAlias = dict[int, int]  # for each layer that something may have, 0 included, the literal that says so
Table: TypeAlias = list[list[int]]


class _Template(NamedTuple):
    """The layers that an operation can give, and its clauses.

    A clause denies some places and grants others, among the literals of the two operands and then of the result.
    """

    outcomes: list[int]
    clauses: list[tuple[Sequence[int], Sequence[int]]]


def size_of(system: LayerSystem, shape: tuple[int, int], layers: Sequence[int]) -> int:
    """About how many clauses the search would have."""
    states = summands(system.semiring).sum(axis=0)[system.targets]
    entries = np.count_nonzero(system.table[:, system.usable], axis=1)
    choices = len(layers) + 1
    return int(states @ entries) * choices + shape[0] * shape[1] * choices**2


class CoefficientSearch:
    """It keeps what it has learnt from one call of `solve` to the next.

    Attributes:
        conflicts: The work done so far.
    """

    def __init__(self, system: LayerSystem, free: Flags, layers: Sequence[int]) -> None:
        """`free` has the shape of z, and marks the unknowns that are in no row. The coefficients take `layers`."""
        from pysat.solvers import Cadical195  # slow to load, and most recoveries need no search

        self.conflicts = 0
        self._system = system
        add, multiply = system.semiring.add, system.semiring.multiply
        self._multiply = multiply.tolist()
        self._plus_multiple = [add[:, multiples].tolist() for multiples in multiply]  # [a][s][t] is s + a·t
        self._solver: Any = Cadical195()
        self._variables = count(1)
        self._templates: dict[object, _Template] = {}
        self._sides = [[self._one_of([0, *layers]) for _ in range(length)] for length in free.shape]

        can_serve = np.asarray(system.table.any(axis=0))
        terms: list[Choice] = []
        for unknown, (x, y) in enumerate(timely(product(*self._sides))):
            allowed = system.domains[unknown] if can_serve[unknown] else np.arange(len(add)) == 0
            terms.append({} if free.flat[unknown] else self._product_of(x, y, allowed))
        is_summand = summands(system.semiring)
        for entries, target in zip(timely(system.table), system.targets.tolist(), strict=True):
            contributing = [j for j in np.flatnonzero(entries) if any(terms[j])]
            row = [(int(entries[j]), terms[j]) for j in contributing]
            self._require_sum(row, target, tuple(is_summand[:, target].tolist()))

    def solve(self, limit: TimeLimit) -> Layers | None:
        """The layers of z, or None if no such coefficients exist."""
        verdict = None
        while verdict is None:
            self._solver.conf_budget(CONFLICTS_IN_A_SLICE)
            verdict = Effort().wait_for(
                self._solver.solve_limited
            )  # off the main thread, whose Ctrl-C PySAT would take
            self.conflicts = self._solver.accum_stats()["conflicts"]
            if verdict is None:
                limit.check()
        if not verdict:
            return None
        true = set(self._solver.get_model())
        x, y = ([_chosen(choice, true) for choice in side] for side in self._sides)
        return np.asarray(self._system.semiring.multiply[np.ix_(x, y)].reshape(-1))

    def _one_of(self, layers: Sequence[int]) -> Choice:
        if len(layers) == 2:  # one variable will do
            variable = next(self._variables)
            return {layers[0]: -variable, layers[1]: variable}
        choice = {layer: next(self._variables) for layer in layers}
        self._solver.add_clause(list(choice.values()))
        for first, second in combinations(choice.values(), 2):
            self._solver.add_clause([-first, -second])
        return choice

    def _product_of(self, x: Choice, y: Choice, allowed: Flags) -> Choice:
        return self._result_of(x, y, self._multiply, tuple(allowed.tolist()))

    def _require_sum(self, row: list[tuple[int, Choice]], target: int, can_reach: tuple[bool, ...]) -> None:
        """Follow the row's sum term by term."""
        sums = self._one_of([0])
        for entry, term in row:
            sums = self._result_of(sums, term, self._plus_multiple[entry], can_reach)
        for total, holds in sums.items():
            if total != target:
                self._solver.add_clause([-holds])

    def _result_of(self, first: Choice, second: Choice, table: Table, allowed: tuple[bool, ...]) -> Choice:
        """The choice that an operation makes of two others."""
        key = tuple(first), tuple(second), id(table), allowed
        if key not in self._templates:
            self._templates[key] = _template(*key[:2], table, allowed)
        outcomes, clauses = self._templates[key]
        result = self._one_of(outcomes)
        literals = [*first.values(), *second.values(), *result.values()]
        for denied, granted in clauses:
            self._solver.add_clause([-literals[place] for place in denied] + [literals[place] for place in granted])
        return result


def _template(first: Sequence[int], second: Sequence[int], table: Table, allowed: Sequence[bool]) -> _Template:
    values = {table[a][b] for a, b in product(first, second)}
    outcomes = sorted(value for value in values if allowed[value])
    first_places = range(len(first))
    second_places = range(first_places.stop, first_places.stop + len(second))
    outcome_places = range(second_places.stop, second_places.stop + len(outcomes))
    place_of = dict(zip(outcomes, outcome_places, strict=True))
    clauses: list[tuple[Sequence[int], Sequence[int]]] = []
    triples = []
    for (a, i), (b, j) in product(zip(first, first_places, strict=True), zip(second, second_places, strict=True)):
        value = table[a][b]
        outcome = [place_of[value]] if value in place_of else []
        clauses.append(((i, j), outcome))
        triples += [(i, j, k) for k in outcome]

    # These follow from the above, but let the solver reason backwards, and from values that are merely excluded.
    places = first_places, second_places, outcome_places
    for own, other in ((0, 2), (1, 2), (2, 0), (2, 1)):
        for place in places[own]:
            partners = sorted({triple[other] for triple in triples if triple[own] == place})
            if len(partners) < len(places[other]):
                clauses.append(((place,), partners))
    return _Template(outcomes, clauses)


def _chosen(choice: Choice, true: set[int]) -> int:
    """A variable that no clause has is absent from the model, and may be anything."""
    return next((layer for layer, literal in choice.items() if literal in true), 0)
