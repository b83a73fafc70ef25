"""Encodes a covering problem as a formula in conjunctive normal form."""

from __future__ import annotations

from itertools import combinations

from tropsolve.covers.problem import HEAVY, Problem
from tropsolve.runtime.effort import Effort

FEW = 5  # up to here, the direct encodings are no larger than those with extra variables


class Formula:
    """Clauses in which the variable k + 1 says that vertex k is chosen, for k below `size`."""

    def __init__(self, size: int) -> None:
        self.size = self._variables = size
        self.clauses: list[list[int]] = []

    def new_variable(self) -> int:
        self._variables += 1
        return self._variables

    def at_most_one(self, literals: list[int]) -> None:
        """Require that no two of the literals are true."""
        if len(literals) <= FEW:
            for first, second in combinations(literals, 2):
                self.clauses.append([-first, -second])
            return
        earlier = literals[0]  # true if a literal before this one is
        for literal in literals[1:]:
            so_far = self.new_variable()
            self.clauses.append([-earlier, -literal])
            self.clauses.append([-earlier, so_far])
            self.clauses.append([-literal, so_far])
            earlier = so_far

    def one_heavy_or_two_light(self, heavy: list[int], light: list[int]) -> None:
        """Require that one of the heavy literals is true, or two of the light ones."""
        if not light:
            self.clauses.append(list(heavy))
            return
        if len(light) <= FEW:
            # Whichever light literal is left out, another literal is true.
            for place in range(len(light)):
                self.clauses.append(heavy + light[:place] + light[place + 1 :])
            return
        earlier = light[0]  # true only if a light literal before this one is
        seconds = []
        for literal in light[1:]:
            second = self.new_variable()  # true only if this literal and an earlier one are
            so_far = self.new_variable()
            self.clauses.append([-second, literal])
            self.clauses.append([-second, earlier])
            self.clauses.append([-so_far, earlier, literal])
            seconds.append(second)
            earlier = so_far
        self.clauses.append(heavy + seconds)
        self.clauses.append(heavy + light)  # follows from the others, but propagates sooner


def encode(problem: Problem, effort: Effort) -> Formula:
    """A formula whose models, read on the vertices, are the problem's solutions, minimal or not."""
    formula = Formula(problem.size)
    for row in range(problem.row_count):
        effort.check()
        entries = slice(problem.starts[row], problem.starts[row + 1])
        literals = problem.vertices[entries] + 1
        is_heavy = problem.weights[entries] == HEAVY
        formula.one_heavy_or_two_light(literals[is_heavy].tolist(), literals[~is_heavy].tolist())
        if problem.exact[row]:
            formula.at_most_one(literals.tolist())
    return formula
