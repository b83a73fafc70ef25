"""The any-solution method on given generators, with every way that we have to find a solution.

If U = ⊕ z_ij L_i W R_j, and Bob's secrets commute with every L_i and R_j, then the key is ⊕ z_ij L_i V R_j. The same
holds with U and V exchanged. Where the layers need a search, all ways take turns on all messages, with slices of time
that double, until one succeeds.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple, TypeAlias

import numpy as np

from tropsolve import api as ts
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Flags, Layers
from tropsolve.runtime.time_limit import InnerLimit, TimeLimit
from tropsolve.stickel import results
from tropsolve.stickel.coefficient_search import CoefficientSearch, size_of
from tropsolve.stickel.fields import Field, as_field, eliminate
from tropsolve.stickel.layer_systems import LayerSystem, tight_layers
from tropsolve.stickel.linear_system import Link, system_matrix
from tropsolve.stickel.results import PartialKey, Recovery

FIRST_SLICE = 0.1  # seconds, beyond those that it took to make the system
MOST_CLAUSES = 2_000_000
CLAUSES_PER_SECOND = 400_000
MOST_SEARCHED_MESSAGES = 4  # of a ring

Report: TypeAlias = Callable[[PartialKey], None]


class MisfitError(ts.NoAnswerError):
    """A message is no combination of the generators. Its text begins a sentence that the caller completes."""


class _Found(NamedTuple):
    z: ts.Array
    method: str
    statistics: dict[str, int]


# It finds a solution, or raises OutOfTimeError or MisfitError, or returns None if it has none to find now.
_Way: TypeAlias = Callable[[TimeLimit], _Found | None]


class _Problem:
    """One message, as a system in z."""

    def __init__(
        self, system: ts.Array, shape: tuple[int, int], link: Link, key_system: Callable[[], ts.Array]
    ) -> None:
        self.system = system
        self.shape = shape
        self.link = link
        self.message = link.sent.reshape(-1)
        self.solutions = ts.solve(system, self.message)
        self.ceilings = self.solutions.ceilings
        self._key_system = key_system
        self._searches: dict[tuple[int, ...], CoefficientSearch] = {}

    @cached_property
    def key_system(self) -> ts.Array:
        return self._key_system()

    @cached_property
    def key_at_ceilings(self) -> ts.Array:
        """It has the key's moduli, since the ceilings solve the system's moduli."""
        return self.key_system @ self.ceilings

    @cached_property
    def layers(self) -> LayerSystem:
        table = tight_layers(self.system, self.ceilings, self.message)
        return LayerSystem.of(self.system.semiring, table, self.message.layers)

    def misfit(self) -> MisfitError:
        return MisfitError(f"the message {self.link.name} does not fit")

    def check_moduli(self) -> None:
        if _moduli_of(self.system @ self.ceilings) != _moduli_of(self.message):
            raise self.misfit()

    def possible_key_layers(self) -> Flags:
        return self.layers.possible_layers(tight_layers(self.key_system, self.ceilings, self.key_at_ceilings))

    def by_solver(self, limit: TimeLimit) -> _Found:
        """On the system as it is."""
        traits = self.system.semiring.traits
        z = self.solutions.greatest(timeout=limit) if traits.max_t else None
        if z is None:
            z = self.solutions.witness(timeout=limit)
        if z is None:
            raise self.misfit()
        method = results.GREATEST_SOLUTION if traits.max_t or traits.candidate_decides else results.LINEAR_SYSTEM
        return _Found(z, method, self.solutions.statistics())

    def by_reduced_system(self, limit: TimeLimit) -> _Found:
        small, kept, layers = self.layers.reduced()
        solutions = ts.solve(_flat(small.table, small.semiring), _flat(small.targets, small.semiring))
        t = solutions.witness(timeout=limit)
        if t is None:
            raise self.misfit()
        layers[kept] = t.layers * (t.moduli == 0)
        return self._found(layers, results.LINEAR_SYSTEM, solutions.statistics())

    def by_elimination(self, field: Field, limit: TimeLimit) -> _Found:
        layers = eliminate(field, self.layers.table, self.layers.targets)
        if layers is None:
            raise self.misfit()
        return self._found(layers, results.ELIMINATION, {})

    def by_coefficients(self, layers: tuple[int, ...], seconds: float, limit: TimeLimit) -> _Found | None:
        if layers not in self._searches:
            # Its set-up has no slices, so it waits for a round that is long enough.
            if size_of(self.layers, self.shape, layers) > min(MOST_CLAUSES, seconds * CLAUSES_PER_SECOND):
                return None
            free = ~np.asarray(self.system.layers.any(axis=0))
            self._searches[layers] = CoefficientSearch(self.layers, free.reshape(self.shape), layers)
        search = self._searches[layers]
        found = search.solve(limit)
        return (
            None if found is None else self._found(found, results.COEFFICIENT_SEARCH, {"conflicts": search.conflicts})
        )

    def _found(self, layers: Layers, method: str, work: dict[str, int]) -> _Found:
        z = ts.from_parts(self.ceilings.moduli, layers * (self.ceilings.layers != 0), self.system.semiring)
        no_work = {"tight_entries": int(np.count_nonzero(self.layers.table)), "search_steps": 0, "conflicts": 0}
        return _Found(z, method, no_work | work)


def fit(
    left: Sequence[ts.Array], W: ts.Array, right: Sequence[ts.Array], links: Sequence[Link], report: Report
) -> Recovery:
    """Under the time limit in force. `report` hears what is known of the key before any search."""
    found = _fit(left, W, right, links, report)
    if found.solved == links[0].name:
        return found
    return replace(found, coefficients=partial(_z_alone, left, W, right, links[0]))


def _z_alone(left: Sequence[ts.Array], W: ts.Array, right: Sequence[ts.Array], link: Link) -> ts.Array:
    z: ts.Array = _fit(left, W, right, [link], None).coefficients
    return z


def _fit(
    left: Sequence[ts.Array], W: ts.Array, right: Sequence[ts.Array], links: Sequence[Link], report: Report | None
) -> Recovery:
    """Without a `report`, it is z that is wanted, and a key alone will not do."""
    effort = Effort()
    started = time.perf_counter()
    system = system_matrix(left, W, right, effort)
    first_slice = FIRST_SLICE + time.perf_counter() - started
    shape = len(left), len(right)
    problems = [
        _Problem(system, shape, link, partial(system_matrix, left, link.received, right, effort)) for link in links
    ]

    traits = system.semiring.traits
    if traits.max_t or traits.candidate_decides:
        first, *_ = (problem.by_solver(effort.limit) for problem in problems)
        return _recovery(problems[0], first, problems, problems)

    for problem in problems:
        problem.check_moduli()
    if report:
        image = problems[0].key_at_ceilings
        any_layer = np.ones((len(image), len(system.semiring.add)), bool)
        report(_partial_key(image.reshape(*W.shape), any_layer))
    if field := as_field(system.semiring):
        return _recovery(problems[0], problems[0].by_elimination(field, effort.limit), problems, problems[:1])
    return _by_turns(problems, first_slice, effort.limit, report)


def _by_turns(problems: list[_Problem], seconds: float, limit: TimeLimit, report: Report | None) -> Recovery:
    searched = problems[:MOST_SEARCHED_MESSAGES]
    has_covers = problems[0].system.semiring.traits.has_cover_theory
    linear: list[tuple[_Problem, _Way]] = [
        (each, each.by_solver if has_covers else each.by_reduced_system) for each in searched
    ]

    # Step 1: most systems yield at once.
    solved = _one_round(linear, seconds, limit)

    # Step 2: see how much of the key follows without a solution.
    if solved is None and report:
        known = _known_of_key(searched)
        report(known)
        if known.certain.all():
            names = tuple(each.link.name for each in problems)
            return Recovery(known.key, None, {}, results.CERTAIN_LAYERS, None, moduli_checked=names)

    # Step 3: everything, for ever longer. Coefficients mostly have the unit layer, which is the smaller search.
    every_layer = problems[0].system.semiring.layers
    while solved is None:
        seconds *= 2
        solved = _one_round(
            [*_coefficient_ways(searched, (1,), seconds), *linear, *_coefficient_ways(searched, every_layer, seconds)],
            seconds,
            limit,
        )
    problem, found = solved
    return _recovery(problem, found, problems, [problem])


def _one_round(ways: list[tuple[_Problem, _Way]], seconds: float, limit: TimeLimit) -> tuple[_Problem, _Found] | None:
    for problem, way in ways:
        try:
            if found := way(InnerLimit(seconds, limit)):
                return problem, found
        except ts.OutOfTimeError:
            limit.check()
    return None


def _coefficient_ways(problems: list[_Problem], layers: tuple[int, ...], seconds: float) -> list[tuple[_Problem, _Way]]:
    return [(problem, partial(problem.by_coefficients, layers, seconds)) for problem in problems]


def _known_of_key(problems: list[_Problem]) -> PartialKey:
    possible = np.logical_and.reduce([problem.possible_key_layers() for problem in problems])
    return _partial_key(problems[0].key_at_ceilings.reshape(*problems[0].link.sent.shape), possible)


def _partial_key(image: ts.Array, possible: Flags) -> PartialKey:
    present = image.layers != 0
    certain = (possible.sum(axis=1) == 1).reshape(image.shape) | ~present
    layers = np.where(certain, possible.argmax(axis=1).reshape(image.shape), 1) * present
    return PartialKey(_moduli_of(image), certain, ts.from_parts(image.moduli, layers, image.semiring))


def _recovery(problem: _Problem, found: _Found, problems: list[_Problem], checked: list[_Problem]) -> Recovery:
    name = problem.link.name
    if problem.system @ found.z != problem.message:
        raise ts.TropsolveError(f"the solver's solution does not reproduce {name}; this is a fault in tropsolve")
    key = (problem.key_system @ found.z).reshape(*problem.link.sent.shape)
    in_full = tuple(each.link.name for each in checked)
    in_part = tuple(each.link.name for each in problems if each not in checked)
    return Recovery(key, found.z.reshape(*problem.shape), found.statistics, found.method, name, in_full, in_part)


def _moduli_of(array: ts.Array) -> ts.Array:
    return ts.from_parts(array.moduli, array.layers != 0, "maxplus")


def _flat(layers: Layers, semiring: ts.Semiring) -> ts.Array:
    return ts.from_parts(np.zeros(layers.shape, int), layers, semiring)
