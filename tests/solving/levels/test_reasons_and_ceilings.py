"""The ceilings, thresholds and reasons of systems with inequalities and bounds, against their definitions on a grid."""

import math
import re

import pytest

import tropsolve as ts
from tests.draws import draws
from tests.solving.levels import grid

algebras = pytest.mark.parametrize("algebra", grid.ADDITIVE + grid.MAX_T, ids=lambda algebra: algebra.name)
SUBSCRIPTS = str.maketrans("123", "₁₂₃")


class Conditions:
    """A case as least ≤ A ⊗ x ≤ most and lower ≤ x ≤ upper, in the semiring's order. None is no limit."""

    def __init__(self, case):
        self.case, self.algebra = case, case.algebra
        self.rows, self.unknowns = range(len(case.b)), range(len(case.lower))
        asked = list(zip(case.relations, case.b, case.b_lower, strict=True))
        bottoms = [b if relation in ("=", ">=") else low_end for relation, b, low_end in asked]
        tops = [b if relation in ("=", "<=", "between") else None for relation, b, _ in asked]
        self.least, self.most = [bottoms, tops][:: self.algebra.sign]
        self.lower, self.upper = [case.lower, case.upper][:: self.algebra.sign]

    @property
    def is_additive_equation(self):
        """Such a system has the ceilings and the reasons of the paper."""
        has_bounds = any(bound is not None for bound in self.lower + self.upper)
        return self.algebra in grid.ADDITIVE and set(self.case.relations) == {"="} and not has_bounds

    def solved(self, **options):
        case, algebra = self.case, self.algebra
        A = ts.array(algebra.write(case.matrix), algebra.name)
        conditions = {"relation": case.relations, "b_lower": case.b_lower, "lower": case.lower, "upper": case.upper}
        return ts.solve(A, algebra.write(case.b), **conditions, over="reals", **options)

    def exceeds(self, value, limit):
        return None not in (value, limit) and value * self.algebra.sign > limit * self.algebra.sign

    def term(self, i, j, value):
        return self.algebra.times(self.case.matrix[i][j], value)

    def overshot(self, j, value):
        return [i for i in self.rows if self.exceeds(self.term(i, j, value), self.most[i])]

    def floor(self, j):
        return self.algebra.zero if self.lower[j] is None else self.lower[j]

    def highest(self, j):
        """The greatest value on the unknown's axis that overshoots no row or bound."""
        axis = self.case.axis(j)
        return [x for x in axis if not self.overshot(j, x) and not self.exceeds(x, self.upper[j])][-1]

    def has_ceiling(self, j):
        return self.highest(j) != self.case.axis(j)[-1] or not math.isinf(self.algebra.top)

    def meets(self, i, j, value):
        return not self.exceeds(self.least[i], self.term(i, j, value))

    def is_open(self, i):
        """Whether the lower bounds alone leave the row unmet."""
        return not any(self.meets(i, j, self.floor(j)) for j in self.unknowns)

    def shown(self, value):
        return str(ts.array([self.algebra.write(value)], self.algebra.name)[0])


def name(j):
    return f"x{j + 1}".translate(SUBSCRIPTS)


def check_crossed(system, reason, j):
    bound = system.shown(system.lower[j])
    assert (reason.kind, reason.unknowns) == ("bounds", (j,))
    assert f"bound {bound} of {name(j)}" in str(reason)
    if system.exceeds(system.lower[j], system.upper[j]):
        assert reason.rows == ()
        assert f"bound {system.shown(system.upper[j])}." in str(reason)
        return "two bounds"
    row = system.overshot(j, system.lower[j])[0]
    assert reason.rows == (row,)
    assert f"gives {system.shown(system.term(row, j, system.lower[j]))} in row {row + 1}" in str(reason)
    assert f"limit {system.shown(system.most[row])}." in str(reason)
    return "a bound and a row"


def check_unmet(system, reason, row):
    case, zero = system.case, system.algebra.zero
    if system.exceeds(system.least[row], system.most[row]) and not math.isinf(system.most[row]):
        low, high = system.shown(case.b_lower[row]), system.shown(case.b[row])
        assert (reason.kind, reason.rows, reason.unknowns) == ("bounds", (row,), ())
        assert f"low end {low} of row {row + 1} is above its high end {high}" in str(reason)
        return "an empty interval"
    assert reason.kind == "unreached" and reason.rows[0] == row
    assert f"reaches {system.shown(system.least[row])} in row {row + 1}" in str(reason)
    present = [j for j in system.unknowns if case.matrix[row][j] != zero]
    terms = {j: system.term(row, j, system.highest(j)) for j in present if not math.isinf(system.highest(j))}
    if not terms:
        assert (reason.rows, reason.unknowns) == ((row,), tuple(present))
        return "no term"
    (j,) = reason.unknowns
    assert not any(system.exceeds(term, terms[j]) for term in terms.values())
    assert f"term is {system.shown(terms[j])}," in str(reason)
    check_holder(system, reason, j)
    return "a term that falls short"


def check_holder(system, reason, j):
    """The reason names what stops the unknown: a row that its next value overshoots, its bound, or nothing."""
    ceiling, axis = system.highest(j), system.case.axis(j)
    stopped = f"stops {name(j)} at {system.shown(ceiling)}."
    if holder := re.search(r"as row (\d)", str(reason)):
        row = int(holder[1]) - 1
        assert reason.rows == tuple(dict.fromkeys([reason.rows[0], row])) and stopped in str(reason)
        assert row in system.overshot(j, axis[axis.index(ceiling) + 1])
    elif system.upper[j] is not None:
        assert len(reason.rows) == 1 and ceiling == system.upper[j] and f"its bound {stopped}" in str(reason)
    else:
        assert len(reason.rows) == 1 and ceiling == axis[-1] and "however large" in str(reason)


@algebras
def test_a_reason_names_the_first_fault_and_its_numbers(algebra):
    seen = set()
    for system in map(Conditions, grid.cases(algebra, draws(300), 5)):
        s = system.solved()
        if s.solvable or system.is_additive_equation:
            continue
        floors = [system.floor(j) for j in system.unknowns]
        crossed = [j for j, x in enumerate(floors) if system.overshot(j, x) or system.exceeds(x, system.upper[j])]
        if crossed:
            seen.add(check_crossed(system, s.reason(), crossed[0]))
            continue
        unmet = [i for i in system.rows if not any(system.meets(i, j, system.highest(j)) for j in system.unknowns)]
        seen.add(check_unmet(system, s.reason(), unmet[0]))
        assert s.needed() == [] and s.unusable() == [j for j in system.unknowns if j not in s.free]
    assert len(seen) >= 3


@algebras
def test_ceilings_tight_sets_and_unusable_unknowns(algebra):
    for system in map(Conditions, grid.cases(algebra, draws(80), 6)):
        s = system.solved()
        if not s.solvable or system.is_additive_equation:
            continue
        ceilings = [system.highest(j) if system.has_ceiling(j) else algebra.zero for j in system.unknowns]
        assert list(algebra.read(s.ceilings)) == ceilings
        open_rows = list(filter(system.is_open, system.rows))
        sets = [[i for i in open_rows if system.meets(i, j, system.highest(j))] for j in system.unknowns]
        assert s.tight_sets() == sets
        assert s.statistics() == {"tight_entries": sum(map(len, sets)), "search_steps": 0, "conflicts": 0}
        assert s.unusable() == [j for j in system.unknowns if not sets[j] and j not in s.free]
        assert s.blocked == []
