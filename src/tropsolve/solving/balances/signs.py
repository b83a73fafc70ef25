"""The search for the signs of a solution of A ⊗ x ∇ b.

A node of the search knows some signs, and lowers the unknowns as if any two terms of unrelated signs were opposite. If
the ties that remain can be given signs, that is a solution. Otherwise the search branches: two terms of one tie are
made opposite, or else alike.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

import numpy as np

from tropsolve.runtime.effort import Effort
from tropsolve.solving.balances.lowering import Lowering
from tropsolve.solving.balances.table import ABSORBING, MINUS, PASSIVE, Point, Signs

NODES_BEFORE_CADICAL = 20
CONFLICTS = 100_000  # that CaDiCaL may spend


class Term(NamedTuple):
    unknown: int
    is_negative: bool  # whether its entry of the table is negative


Tie = list[Term]  # the greatest terms of a row, which must not all have one sign


def search_signs(root: Lowering, effort: Effort) -> Point | set[int]:
    """A solution, or rows that have none. `root` has run, and has kept the constant finite."""
    conflict: set[int] = set()
    waiting: list[tuple[Lowering, Signs]] = []
    node = root
    nodes = 0
    while True:
        ties = _ties_at(node)
        if (signs := _greedy_signs(ties, node.signs)) is not None:
            return node.point(signs)
        nodes += 1
        if nodes == NODES_BEFORE_CADICAL and (signs := _signs_by_cadical(root, effort)) is not None:
            return root.point(signs)
        first, second = _branching_terms(ties, node.signs)
        waiting += [(node, _with_terms(node.signs, first, second, opposite)) for opposite in (False, True)]

        # Go on, depth first, to the next node at which the constant stays finite.
        while True:
            if not waiting:
                return conflict
            parent, known = waiting.pop()
            node = parent.with_signs(known)
            if node.run():
                break
            conflict |= node.conflict()


def _ties_at(node: Lowering) -> list[Tie]:
    """The greatest terms of each row that needs two of opposite signs. The shortest ties come first."""
    kinds = node.table.kinds
    winners = node.table.winners(node.values, node.finite) & (kinds != PASSIVE)
    winners[(winners & (kinds == ABSORBING)).any(axis=1)] = False
    rows, unknowns = np.nonzero(winners)
    ties: dict[int, Tie] = {}
    for row, unknown, kind in zip(rows.tolist(), unknowns.tolist(), kinds[winners].tolist(), strict=True):
        ties.setdefault(row, []).append(Term(unknown, kind == MINUS))
    return sorted(ties.values(), key=len)


def _open_terms(tie: Tie, signs: Signs) -> list[Term] | None:
    """One term of each group in the tie, or None if some group has terms of both signs."""
    by_sign = {(signs.group[term.unknown], signs.sign[term.unknown] ^ term.is_negative): term for term in tie}
    groups = {group for group, _ in by_sign}
    return list(by_sign.values()) if len(groups) == len(by_sign) else None


def _with_terms(signs: Signs, first: Term, second: Term, opposite: bool) -> Signs:
    """The signs, with the further knowledge that these two terms are opposite, or that they are alike."""
    return signs.joined(first.unknown, second.unknown, opposite ^ first.is_negative ^ second.is_negative)


def _greedy_signs(ties: list[Tie], signs: Signs) -> list[int] | None:
    """Signs that put opposite terms into every tie, or None if settling each tie in turn by two of its terms fails.

    It never fails where such signs exist and every tie has just two terms.
    """
    for tie in ties:
        terms = _open_terms(tie, signs)
        if terms is None:
            continue
        if len(terms) == 1:
            return None
        signs = _with_terms(signs, terms[0], terms[1], opposite=True)
    return signs.sign


def _branching_terms(ties: list[Tie], signs: Signs) -> list[Term]:
    """The two terms to branch on: in a tie of the fewest groups, those of the two largest groups.

    What is decided about them bears on the most rows.
    """
    size = Counter(signs.group)

    def largest_first(term: Term) -> int:
        return -size[signs.group[term.unknown]]

    open_ties = [sorted(terms, key=largest_first) for tie in ties if (terms := _open_terms(tie, signs))]
    return min(open_ties, key=lambda terms: (len(terms), largest_first(terms[0])))[:2]


def _signs_by_cadical(node: Lowering, effort: Effort) -> list[int] | None:
    """Signs for all the ties, if a bounded search finds some. The variable g + 1 negates all unknowns of group g."""
    from tropsolve.covers.sat.clauses import Formula  # most searches end before they need these
    from tropsolve.covers.sat.solver import SatSolver

    group, sign = node.signs
    formula = Formula(len(group))
    for tie in _ties_at(node):
        # Each literal says that a term is negative. Some term must be, and some must not.
        is_negative = []
        for j, entry_is_negative in tie:
            is_turned = group[j] + 1
            is_negative.append(-is_turned if sign[j] ^ entry_is_negative else is_turned)
        formula.clauses += [is_negative, [-literal for literal in is_negative]]
    solver = SatSolver(formula, effort)
    if not solver.solve(conflicts=CONFLICTS):
        return None
    turned = solver.chosen().tolist()
    return [own ^ turned[each] for each, own in zip(group, sign, strict=True)]
