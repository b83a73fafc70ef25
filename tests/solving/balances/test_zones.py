"""The operations on zones against sets of vectors, and the zones of small systems against their own descriptions."""

import random
from fractions import Fraction
from itertools import islice, pairwise, permutations, product

import pytest

import tropsolve as ts
from tests.draws import draws
from tests.solving.balances.grid import holds, tokens
from tests.solving.balances.test_planted_systems import elements, planted, solved
from tropsolve.runtime.effort import Effort
from tropsolve.solving.balances.partition import _solution_in
from tropsolve.solving.balances.table import table_of
from tropsolve.solving.balances.zones import Bound, Parity, Presence, Zone

# Two unknowns and the constant. An entry is ε, or its modulus in thirds and whether it is negative.
ENTRIES = [None, *product(range(-8, 9), (False, True))]
VECTORS = [(first, second, (0, False)) for first, second in product(ENTRIES, repeat=2)]


def meets(x, constraint):
    if isinstance(constraint, Presence):
        return (x[constraint.unknown] is not None) == constraint.is_finite
    if isinstance(constraint, Parity):
        return (x[constraint.first][1] != x[constraint.second][1]) == constraint.differ
    lower, upper, code = constraint
    most, is_closed = divmod(code, 2)
    return x[lower] is None or x[lower][0] - x[upper][0] < 3 * most + is_closed


def members(zone):
    """The vectors of the grid in a zone, read from its fields."""
    group, sign = zone.signs
    constraints = [Presence(j, bool(zone.finite[j])) for j in range(3) if zone.finite[j] or zone.absent[j]]
    constraints += [Parity(j, group[j], sign[j] != sign[group[j]]) for j in range(3) if group[j] != j]
    bounded = [pair for pair in permutations(range(3), 2) if zone.bounds[pair] < zone.unbounded]
    constraints += [Bound(*pair, int(zone.bounds[pair])) for pair in bounded]
    vectors = VECTORS
    for constraint in constraints:
        vectors = [x for x in vectors if meets(x, constraint)]
    return set(vectors)


def random_constraint(rng, zone):
    finite = [j for j in range(3) if zone.finite[j]]
    kind = rng.choice([Presence, Bound, Bound, Parity])
    if kind is Parity and len(finite) > 1:
        return Parity(*rng.sample(finite, 2), rng.random() < 0.5)
    if kind is Bound:
        upper = rng.choice(finite)
        return Bound(rng.choice([j for j in range(3) if j != upper]), upper, rng.randint(-1, 2))
    return Presence(rng.randrange(2), rng.random() < 0.7)


def test_a_constraint_splits_a_zone_into_two_parts_whose_union_it_is():
    rng = random.Random(1)
    table = table_of(ts.System(ts.array("1 1;", "symmetrized"), ts.array("1", "symmetrized")))
    for _ in range(draws(160)):
        zone, vectors = Zone.everything(table, whole=False), set(VECTORS)
        for _ in range(8):
            constraint = random_constraint(rng, zone)
            meeting = {x for x in vectors if meets(x, constraint)}
            assert zone.implies(constraint) == (meeting == vectors)
            parts = [(zone.given(constraint), meeting), (zone.denied(constraint), vectors - meeting)]
            for part, expected in parts:
                assert (part and members(part)) == (expected or None)
            parts = [(part, expected) for part, expected in parts if part]
            if len(parts) == 2:
                (first, _), (second, _) = parts
                assert members(first.union(second)) == vectors
                assert zone.contains(first) and not first.contains(zone) and not second.contains(zone)
            zone, vectors = rng.choice(parts)


@pytest.mark.parametrize("relation", ["balances", "surpasses"])
def test_vectors_between_whole_numbers_are_in_just_one_zone(relation):
    """The entries are 0 or 1, so strict bounds leave room only for moduli that are not whole."""
    rng = random.Random(2)
    moduli = [Fraction(k, 4) for k in range(-4, 5)]
    marks = ["", "~"] if relation == "balances" else [""]
    for _ in range(draws(40)):
        A, b, _ = planted(rng, relation, rng.randint(2, 3), 3, 1)
        s = solved(A, b, relation, over="reals")
        cells = list(s.cells())
        assert all(holds(A, b, elements(cell.point()), relation) and cell.point() in cell for cell in cells)
        vectors = ([(rng.choice(moduli), rng.choice(marks)) for _ in range(3)] for _ in range(300))
        for x in islice((x for x in vectors if holds(A, b, x, relation)), 12):
            vector = ts.array(tokens(x), s.semiring)
            assert sum(vector in cell for cell in cells) == 1


def moduli_found(size, bounds):
    """The moduli of a vector of finite unknowns within these bounds, for a system whose one row always holds."""
    table = table_of(ts.System(ts.array([["0o"] * size]), ts.array([None], "supertropical")))
    region = Zone.everything(table, whole=False)
    for constraint in [*(Presence(j, True) for j in range(size)), *bounds]:
        region = region.given(constraint)
    point = _solution_in(region, table, Effort())
    return [Fraction(modulus, point.scale) for modulus in point.moduli[:-1]]


@pytest.mark.parametrize("size", [9, 10, 25])
def test_a_long_chain_of_strict_bounds_fits_between_two_whole_numbers(size):
    """The bounds say 0 < x₁ < x₂ < … < 1."""
    ascending = [Bound(lower, upper, 0) for lower, upper in pairwise([size, *range(size)])]
    moduli = moduli_found(size, [*ascending, Bound(size - 1, size, 2)])
    assert all(low < high for low, high in pairwise([0, *moduli, 1]))


@pytest.mark.parametrize("size", [1, 4])
def test_a_region_may_lie_much_further_down_than_the_entries_reach(size):
    """Each unknown is at least 30 below the next, and the last is as far below 0."""
    moduli = moduli_found(size, [Bound(j, j + 1, 2 * -30 + 1) for j in range(size)])
    assert all(low <= high - 30 for low, high in pairwise([*moduli, 0]))


def test_a_zone_without_an_end_holds_a_vector_however_far():
    s = ts.solve("0 0;", "1", relation="surpasses")
    for x in ([10**9, 10**9], [1, -(10**9)]):
        assert sum(ts.array(x, s.semiring) in cell for cell in s.cells()) == 1


@pytest.mark.parametrize("relation", ["balances", "surpasses"])
def test_a_zone_says_no_more_of_an_unknown_that_it_calls_epsilon(relation):
    rng = random.Random(3)
    for _ in range(draws(80)):
        A, b, _ = planted(rng, relation, rng.randint(2, 4), 3, 1)
        for cell in solved(A, b, relation).cells():
            statements = str(cell).split("; ")
            for name in ("x₁", "x₂", "x₃"):
                if f"{name} = ε" in statements:
                    assert str(cell).count(name) == 1


def test_an_unknown_that_is_a_bound_on_a_later_one_is_not_called_free():
    """The rows say that x₂ is at least 1, and at most x₁."""
    (cell,) = ts.solve("0o 0; eps 0o", "eps 1", relation="surpasses").cells()
    assert str(cell) == "x₂ ≥ 1; x₂ ≤ x₁"


def test_a_zone_with_no_least_vector_hides_no_minimal_solution():
    """The rows ask for a modulus of at least 1, and for x₁ = x₄. Those two will do, or x₂ with its ghost entries."""
    A = "1 1o 1 1; 0 0 0 0; 1 eps eps 1; 1 1o 1 1o"
    s = ts.solve(A, "0o 1 eps 0", relation="surpasses")
    assert sorted(" ".join(x.tokens()) for x in s.minimal()) == ["1 eps eps 1", "eps 1 eps eps"]
