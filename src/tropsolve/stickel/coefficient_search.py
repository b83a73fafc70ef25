"""A SAT search for the secrets' own coefficients: layers t_ij = x_i ⊗ y_j that solve a message's layer system.

It has 2D unknowns where the linear system has D². It takes every product of two coefficients to be at its ceiling, so
it is complete only when all moduli tie, which is when the linear system is hard. Whatever it finds is a solution.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations, count, product
from typing import NamedTuple, TypeAlias

import numpy as np

from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Layers
from tropsolve.runtime.time_limit import TimeLimit, timely
from tropsolve.stickel.layer_systems import LayerSystem

CONFLICTS_IN_A_SLICE = 300
# The pairs of an operand and the result, both ways round, as places in a triple (first, second, result).
OPERAND_AND_RESULT = ((0, 2), (1, 2), (2, 0), (2, 1))

Choice: TypeAlias = dict[int, int]  # a layer that is yet to be chosen: the literal for each of its values, 0 included
Table: TypeAlias = list[list[int]]


class _Template(NamedTuple):
    """The layers that an operation can give, and the clauses that tie them to its operands.

    The literals of the two operands and then of the result are numbered from 0. A clause is two lists of such places:
    those of the literals that it negates, and those that it has as they are.
    """

    outcomes: list[int]
    clauses: list[tuple[Sequence[int], Sequence[int]]]


def size_of(system: LayerSystem, shape: tuple[int, int], layers: Sequence[int]) -> int:
    """About how many clauses the search would have."""
    states = system.arithmetic.is_summand.sum(axis=0)[system.targets]
    entries = np.count_nonzero(system.table[:, system.usable], axis=1)
    choices = len(layers) + 1
    return int(states @ entries) * choices + shape[0] * shape[1] * choices**2


class CoefficientSearch:
    """The clauses for one message in an incremental solver, which keeps what it learns from one `solve` to the next."""

    def __init__(self, system: LayerSystem, free: Flags, layers: Sequence[int]) -> None:
        """`free` has the shape of z, and marks the unknowns that are in no row. The coefficients take `layers`."""
        from tropsolve.runtime.cadical import Cadical  # PySAT is slow to load, and most recoveries need no search

        arithmetic = system.arithmetic
        self._arithmetic = arithmetic
        self._multiply = arithmetic.multiply.tolist()
        # At [a][s][t], this has s + a·t.
        self._plus_multiple = [arithmetic.add[:, multiples].tolist() for multiples in arithmetic.multiply]
        self._cadical = Cadical(CONFLICTS_IN_A_SLICE)
        self._solver = self._cadical.solver
        self._variables = count(1)
        self._templates: dict[object, _Template] = {}

        # Step 1: a choice for each coefficient.
        left_count, right_count = free.shape
        self._left = [self._one_of([0, *layers]) for _ in range(left_count)]
        self._right = [self._one_of([0, *layers]) for _ in range(right_count)]

        # Step 2: a choice for each product of two. One that is in some row, but tight in none, must be ε.
        is_tight = np.asarray(system.table.any(axis=0))
        only_epsilon = np.arange(arithmetic.size) == 0
        terms: list[Choice] = []
        for unknown, (x, y) in enumerate(timely(product(self._left, self._right))):
            if free.flat[unknown]:
                terms.append({})
                continue
            allowed = system.domains[unknown] if is_tight[unknown] else only_epsilon
            terms.append(self._product_of(x, y, allowed))

        # Step 3: the sum of each row.
        for entries, target in zip(timely(system.table), system.targets.tolist(), strict=True):
            contributing = [j for j in np.flatnonzero(entries) if any(terms[j])]
            row = [(int(entries[j]), terms[j]) for j in contributing]
            can_reach = arithmetic.is_summand[:, target]
            self._require_sum(row, target, tuple(can_reach.tolist()))

    @property
    def conflicts(self) -> int:
        """The work done so far."""
        return self._cadical.conflicts

    def solve(self, turn: TimeLimit) -> Layers | None:
        """The layers of z, or None if no such coefficients exist. If the turn ends first, a later call goes on."""
        if not self._cadical.solve(Effort(), turn=turn):
            return None
        true = set(self._solver.get_model())
        x = [_chosen(choice, true) for choice in self._left]
        y = [_chosen(choice, true) for choice in self._right]
        products: Layers = self._arithmetic.multiply[np.ix_(x, y)]
        return products.reshape(-1)

    def _one_of(self, layers: Sequence[int]) -> Choice:
        """A new choice of exactly one of these layers."""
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
        """Require the row's terms to add up to the target. Each partial sum must be one that `can_reach` it."""
        sums = self._one_of([0])
        for entry, term in row:
            sums = self._result_of(sums, term, self._plus_multiple[entry], can_reach)
        for total, holds in sums.items():
            if total != target:
                self._solver.add_clause([-holds])

    def _result_of(self, first: Choice, second: Choice, table: Table, allowed: tuple[bool, ...]) -> Choice:
        """A new choice that is the table's value for two others, and that must be one of the `allowed` layers."""
        key = tuple(first), tuple(second), id(table), allowed
        if key not in self._templates:
            self._templates[key] = _template(*key[:2], table, allowed)
        outcomes, clauses = self._templates[key]
        result = self._one_of(outcomes)
        literals = [*first.values(), *second.values(), *result.values()]
        for negated, plain in clauses:
            clause = [-literals[place] for place in negated]
            clause += [literals[place] for place in plain]
            self._solver.add_clause(clause)
        return result


def _template(first: Sequence[int], second: Sequence[int], table: Table, allowed: Sequence[bool]) -> _Template:
    """The template of the operation with this table, on operands that can have these layers."""
    values = {table[a][b] for a, b in product(first, second)}
    outcomes = sorted(value for value in values if allowed[value])
    first_places = range(len(first))
    second_places = range(first_places.stop, first_places.stop + len(second))
    outcome_places = range(second_places.stop, second_places.stop + len(outcomes))
    place_of = dict(zip(outcomes, outcome_places, strict=True))
    clauses: list[tuple[Sequence[int], Sequence[int]]] = []
    triples = []
    first_options = zip(first, first_places, strict=True)
    second_options = zip(second, second_places, strict=True)
    for (a, i), (b, j) in product(first_options, second_options):
        value = table[a][b]
        outcome = [place_of[value]] if value in place_of else []
        clauses.append(((i, j), outcome))
        triples += [(i, j, k) for k in outcome]

    # These follow from the above, but let the solver reason backwards, and from values that are merely excluded.
    places = first_places, second_places, outcome_places
    for own, other in OPERAND_AND_RESULT:
        for place in places[own]:
            partners = sorted({triple[other] for triple in triples if triple[own] == place})
            if len(partners) < len(places[other]):
                clauses.append(((place,), partners))
    return _Template(outcomes, clauses)


def _chosen(choice: Choice, true: set[int]) -> int:
    """The layer whose literal is true. A variable that is in no clause is absent from the model, and 0 will do."""
    return next((layer for layer, literal in choice.items() if literal in true), 0)
