"""Systems too large for a grid, in which a solution is planted. Every vector is judged by the definition."""

import random
from fractions import Fraction
from itertools import product

import pytest
from scipy import sparse

import tropsolve as ts
from tests.draws import draws
from tests.solving.balances.grid import MARKS, grid, holds, random_system, row_holds, tokens

relations = pytest.mark.parametrize("relation", ["balances", "surpasses"])


def solved(A, b, relation, **options):
    return ts.solve(list(map(tokens, A)), tokens(b), relation=relation, **options)


def elements(vector):
    def element(token):
        return None if token == "eps" else (Fraction(token.removeprefix("~")), "~" * token.startswith("~"))

    return list(map(element, vector.tokens()))


def planted(rng, relation, rows, unknowns, spread, homogeneous=False):
    """Random rows that hold for one random vector."""
    x = [(rng.randint(-spread, spread), rng.choice(MARKS[relation][:-1])) for _ in range(unknowns)]
    x[rng.randrange(unknowns)] = rng.choice([None, x[0]])
    A, b = [], []
    while len(A) < rows:
        (row,), (target,) = random_system(rng, relation, 1, unknowns, spread)
        target = None if homogeneous else target
        if row_holds(row, x, target, relation):
            A.append(row)
            b.append(target)
    return A, b, x


@relations
@pytest.mark.parametrize("homogeneous", [False, True])
def test_the_witness_satisfies_every_row(relation, homogeneous, both_paths):
    rng = random.Random(1)
    for _ in range(draws(320)):
        unknowns = rng.randint(2, 6)
        rows = rng.choice([unknowns - 1, unknowns, unknowns, 2 * unknowns + 2])
        A, b, x = planted(rng, relation, rows, unknowns, rng.choice([0, 1, 4]), homogeneous)
        s = solved(A, b, relation)
        witness = elements(s.witness())
        assert holds(A, b, witness, relation) and any(witness) >= (homogeneous and any(x))
        assert s.free == [j for j in range(unknowns) if not any(row[j] for row in A)]
        if witness != x or (homogeneous and any(x)):
            assert not s.is_unique()


@relations
@pytest.mark.parametrize("over", ["integers", "reals"])
def test_the_zones_of_four_unknowns_hold_each_nearby_solution_once(relation, over):
    """A zone with strict bounds has its point at a tenth from their ends, so steps of that size cross them."""
    rng = random.Random(2)
    steps = [1, Fraction(1, 2), Fraction(1, 10)] if over == "reals" else [1, 2]

    def near(x):
        j, step = rng.randrange(len(x)), rng.choice(steps) * rng.choice([-1, 0, 1])
        modulus = x[j][0] if x[j] else rng.randint(-3, 3)
        entry = None if rng.random() < 0.15 else (modulus + step, rng.choice(MARKS[relation][:-1]))
        return [*x[:j], entry, *x[j + 1 :]]

    for _ in range(draws(24)):
        A, b, x = planted(rng, relation, rng.randint(3, 5), 4, rng.randint(1, 2))
        s = solved(A, b, relation, over=over)
        cells = list(s.cells())
        points = [elements(cell.point()) for cell in cells]
        assert all(holds(A, b, point, relation) for point in points)
        for y in [x, *(near(rng.choice(points)) for _ in range(15))]:
            vector = ts.array(tokens(y), s.semiring)
            assert sum(vector in cell for cell in cells) == holds(A, b, y, relation) == (vector in s)


@relations
def test_a_reason_names_the_unknowns_of_its_rows_and_says_that_none_can_go(relation):
    rng, sizes = random.Random(3), set()
    for _ in range(draws(200)):
        A, b = random_system(rng, relation, 7, 3)
        if reason := solved(A, b, relation).reason():
            sizes.add(len(reason.rows) > 1)
            assert reason.unknowns == tuple(j for j in range(3) if any(A[i][j] for i in reason.rows))
            assert ("No row can be left out" in str(reason)) == (len(reason.rows) > 1)
            for left_out in reason.rows if len(reason.rows) > 1 else ():
                rows = [i for i in reason.rows if i != left_out]
                part = [A[i] for i in rows], [b[i] for i in rows]
                assert holds(*part, elements(solved(*part, relation).witness()), relation)
    assert sizes == {True, False}


def test_an_unknown_is_unbounded_if_a_solution_for_epsilon_has_it():
    rng, seen = random.Random(4), set()
    vectors = list(grid(3, "surpasses", 1))
    for _ in range(draws(120)):
        A, b = random_system(rng, "surpasses", rng.randint(2, 5), 3)
        null = [x for x in vectors if holds(A, [None] * len(A), x, "surpasses")]
        s = solved(A, b, "surpasses")
        assert s.unbounded == [j for j in range(3) if j not in s.free and any(x[j] for x in null)]
        seen.add(len(s.unbounded))
    assert {0, 1, 2, 3} <= seen


@relations
def test_a_vector_with_a_balanced_or_ghost_entry_is_no_solution(relation):
    s = ts.solve("0 0;", "1", relation=relation, over="integers")
    absorbing = "0" + MARKS[relation][-1]
    for x, verdict in [("1 0", True), (f"1 {absorbing}", False), ("1 1/2", False)]:
        assert (x in s) == any(x in cell for cell in s.cells()) == verdict


@relations
def test_every_vector_has_the_labels_of_the_columns(relation):
    s = ts.solve(ts.array("0 eps; eps 0").with_labels(None, ["saw", "drill"]), "1 2", relation=relation)
    (cell,) = s.cells()
    assert s.witness().labels == cell.point().labels == (("saw", "drill"),)
    turned = ts.array("2 1", s.semiring).with_labels(["drill", "saw"])
    assert turned in s and turned in cell


@pytest.mark.parametrize(
    ("relation", "question", "message"),
    [
        *(("balances", question, "no order") for question in ("unbounded", "maximal", "minimal_supports")),
        *(("surpasses", question, "ceilings") for question in ("ceilings", "candidate", "blocked", "tight_sets")),
    ],
)
def test_questions_without_a_meaning_are_refused(relation, question, message):
    s = ts.solve("0 0; 0 0", "0 1", relation=relation)
    with pytest.raises(ts.InputError, match=message):
        list(getattr(s, question)())


def test_the_two_stage_method_and_a_huge_table_are_refused():
    with pytest.raises(ts.InputError, match="does not cover ghost-surpassing"):
        list(ts.solve("0;", "1", relation="surpasses").minimal(method="two-stage"))
    A = sparse.coo_array(([1.0], ([0], [0])), shape=(8000, 8000))
    with pytest.raises(ts.InputError, match="entries under ∇ or ⊨"):
        ts.solve(A, [0] * 8000, relation="balances")


def test_signs_are_found_just_if_some_choice_of_them_holds():
    """Two rows hold each modulus at 0, and each other row asks that three terms have not all one sign."""
    rng, verdicts, size = random.Random(5), set(), 9

    def row(entries):
        return [(0, entries[j]) if j in entries else None for j in range(size)]

    for _ in range(draws(160)):
        triples = [{j: rng.choice(["", "~"]) for j in rng.sample(range(size), 3)} for _ in range(rng.randint(15, 21))]
        A = [row({j: mark}) for j in range(size) for mark in ("", "*")] + list(map(row, triples))
        b = [(0, "*"), (0, "")] * size + [None] * len(triples)
        has_signs = any(
            all(len({mark == signs[j] for j, mark in triple.items()}) == 2 for triple in triples)
            for signs in product(["", "~"], repeat=size)
        )
        s = solved(A, b, "balances")
        assert s.solvable == has_signs
        assert not has_signs or holds(A, b, elements(s.witness()), "balances")
        verdicts.add(has_signs)
    assert verdicts == {True, False}


@relations
@pytest.mark.parametrize("unit", [1, 2**53, 10**30])
def test_rows_with_unknowns_of_their_own_extend_a_solution_of_the_others(relation, unit, both_paths):
    """Four rows share three unknowns, and each of three more rows has one to itself."""
    rng = random.Random(6)
    for _ in range(draws(60)):
        A, b, _ = planted(rng, relation, 4, 3, 9)
        shift = rng.choice([-40, 0, 40])
        b = [entry and (entry[0] + shift, entry[1]) for entry in b]
        further, targets = random_system(rng, relation, 3, 6, 30)
        for k, row in enumerate(further):
            row[3 + k] = (rng.randint(-30, 30), "")
        A = [*([*row, None, None, None] for row in A), *further]
        b = [*b, *(entry and (entry[0], "") for entry in targets)]
        *A, b = ([entry and (entry[0] * unit, entry[1]) for entry in row] for row in [*A, b])
        assert holds(A, b, elements(solved(A, b, relation).witness()), relation)


@relations
def test_an_idle_row_asks_nothing_and_a_free_unknown_spoils_uniqueness(relation):
    s = ts.solve("0; 0", "1 7", relation=[relation, None])
    assert s.statistics()["conflicts"] == 0
    assert "1" in s and s.is_unique()
    assert ts.solve("0;", "eps", relation=relation).is_unique()
    assert not ts.solve("0 eps;", "eps", relation=relation).is_unique()
    with pytest.raises(ts.InputError, match="row 2 has the relation '='"):
        ts.solve("0; 0", "1 7", relation=[relation, "="])


@relations
def test_the_ends_of_a_zone_are_small_numbers_and_over_the_integers_closed(relation):
    """With moduli of 0 or 1, no chain of ties among three unknowns and b is longer than 3, nor its denial than 6."""
    rng = random.Random(7)
    for _ in range(draws(60)):
        A, b = random_system(rng, relation, 2, 3)
        for cell in solved(A, b, relation, over="integers").cells():
            assert all(link["other"] is not None for link in cell.links())
            for ends in cell.ranges() + cell.links():
                assert not ends["least_open"] and not ends["most_open"]
                assert all(ends[end] is None or abs(int(ends[end])) <= 6 for end in ("least", "most"))


def test_one_modulus_with_either_sign_is_two_solutions():
    """The first two rows hold |x₁| at 0, and the third holds x₂ at ε. A fourth fixes the sign of x₁."""
    A, b = "0 eps; 0* eps; eps 0", "0* 0 eps"
    assert not ts.solve(A, b, relation="balances").is_unique()
    s = ts.solve(f"{A}; 0 eps", f"{b} ~0", relation="balances")
    (cell,) = s.cells()
    assert s.is_unique() and s.witness().tokens() == ["~0", "eps"]
    assert [(allowed["epsilon"], allowed["layers"]) for allowed in cell.ranges()] == [(False, ["negative"]), (True, [])]


def test_an_unsolvable_balance_has_no_witness_and_still_no_order():
    s = ts.solve("0; 0", "0 1", relation="balances")
    assert s.witness() is None and s.statistics().keys() == {"search_steps", "conflicts"}
    with pytest.raises(ts.InputError, match="no order"):
        s.greatest()
