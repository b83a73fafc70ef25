"""Systems too large for a grid, in which a solution is planted. Every vector is judged by the definition."""

import random
from fractions import Fraction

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
