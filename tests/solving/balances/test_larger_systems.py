import json
import math
import random
from fractions import Fraction
from itertools import islice, product
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import tropsolve as ts
from benchmarks.balances import Case, by_z3
from tests.solving.balances.grid import grid, holds, random_system, tokens
from tropsolve.cli.app import app
from tropsolve.solving.balances.zone_cells import Standing

relations = pytest.mark.parametrize("relation", ["balances", "surpasses"])
Z3_VERDICTS = json.loads((Path(__file__).parents[2] / "samples/z3-verdicts.json").read_text())


def test_the_recorded_verdicts_of_z3(both_paths):
    for *case, verdict in Z3_VERDICTS["cases"]:
        system = Case(*case).system()
        s = ts.solve(system)
        assert s.solvable == verdict
        if verdict:
            assert s.witness() in s
        else:
            rows = list(s.reason().rows)
            assert not ts.solve(system.A[rows], system.b[rows], relation=case[0])


@relations
def test_against_z3_itself(relation):
    pytest.importorskip("z3")
    rng = random.Random(1)
    for _ in range(30):
        A, b = random_system(rng, relation, rng.randint(5, 12), 5, spread=3)
        s = ts.solve(list(map(tokens, A)), tokens(b), relation=relation)
        assert s.solvable == by_z3(s.system, 60).result


@relations
@pytest.mark.parametrize("mix", ["generic", "tied"])
def test_a_square_system_has_cramers_moduli(relation, mix):
    for seed in range(10):
        system = Case(relation, 6, 6, mix, seed).system()
        A, b = system.A, system.b if relation == "balances" else abs(system.b).tokens()
        s = ts.solve(A, b, relation=relation)
        assert abs(s.witness()).tokens() == ts.cramer(abs(A).tokens(), abs(s.b).tokens()).tokens() and s.witness() in s


@relations
def test_200_unknowns(relation):
    system = Case(relation, 200, 200, "tied", 1).system()
    s = ts.solve(system.A, system.b if relation == "balances" else abs(system.b).tokens(), relation=relation)
    assert s.witness() in s and s.statistics()["search_steps"] <= 401 * 201
    assert next(s.cells()).point() in s


def test_a_long_fall_takes_few_rounds():
    far = 10**40
    s = ts.solve([[0, "-1o", f"{-far}o"], ["0o", 0, None], [None, None, 0]], [None, None, 0], relation="surpasses")
    assert s.greatest().tokens() == [str(-far), str(-far), "0"]


def test_cadical_finds_signs_that_were_planted():
    rng = np.random.default_rng(1)
    x = rng.integers(1, 3, 150)
    layers = np.zeros((420, 151), int)
    for row in layers:
        members = rng.choice(150, 3, replace=False)
        row[members] = np.where(x[members] == rng.permutation([1, 2, rng.integers(1, 3)]), 1, 2)
    layers[0, [0, 150]] = 3, 1
    entries = ts.from_parts(0 * layers, layers, "symmetrized")
    s = ts.solve(entries[:, :-1], entries[:, -1], relation="balances")
    assert s.witness() in s and s.statistics()["conflicts"] > 0


def keeps(link, x):
    """As a reader would take it, with ε as −∞."""
    own, other = x[link["unknown"]], (0, "") if link["other"] is None else x[link["other"]]
    modulus, base = (-math.inf if element is None else element[0] for element in (own, other))
    for end, side in (("least", 1), ("most", -1)):
        if link[end] is not None:
            room = (side * modulus, side * (base + Fraction(link[end])))
            if room[0] < room[1] or (room[0] == room[1] and link[f"{end}_open"]):
                return False
    return not (link["signs"] and own and other) or (own[1] == other[1]) == (link["signs"] == "same")


def is_within(extent, element):
    if element is None:
        return extent["epsilon"]
    has_layer = any(name in extent["layers"] for name in (["negative"] if element[1] else ["positive", "tangible"]))
    return has_layer and keeps(extent | {"unknown": 0, "other": None, "signs": None}, [element])


def is_true(statement, x):
    if isinstance(statement, Standing):
        return statement.must_be in ("anything", "epsilon" if x[statement.unknown] is None else "finite")
    return keeps(statement._asdict(), x)


@relations
def test_both_descriptions_of_a_zone_are_exact(relation):
    rng = random.Random(2)
    vectors = list(grid(3, relation, 2))
    for _ in range(25):
        A, b = random_system(rng, relation, rng.randint(1, 2), 3)
        cells = list(ts.solve(list(map(tokens, A)), tokens(b), relation=relation, over="reals").cells())
        described = [(cell.ranges(), cell.links(), list(cell._box.statements())) for cell in cells]
        for x in rng.sample(vectors, 200):
            as_data = [
                all(map(is_within, ranges, x)) and all(keeps(k, x) for k in links) for ranges, links, _ in described
            ]
            in_words = [all(is_true(each, x) for each in statements) for *_, statements in described]
            assert as_data == in_words and sum(in_words) == holds(A, b, x, relation)


@pytest.mark.parametrize(
    ("A", "b", "relation", "zones"),
    [
        ("0 0; 0 0", "0 1", "balances", ["|x₁| ≥ 1; x₂ = ⊖x₁"]),
        ("0* eps;", "3", "balances", ["|x₁| ≥ 3; x₂ is free"]),
        ("0;", "3*", "balances", ["|x₁| ≤ 3"]),
        ("0o 0o;", "eps", "surpasses", ["x₁ is free; x₂ is free"]),
        ("0 0o;", "eps", "surpasses", ["x₁ = ε; x₂ is free", "x₁ ≠ ε; x₂ ≥ x₁"]),
    ],
)
def test_zones_in_words(A, b, relation, zones):
    assert list(map(str, ts.solve(A, b, relation=relation).cells())) == zones


@pytest.mark.parametrize(("sense", "relation"), [("gondran-minoux", "balances"), ("tropical", "surpasses")])
@pytest.mark.parametrize("semiring", ["maxplus", "minplus"])
def test_dependence(sense, relation, semiring):
    rng, way, outcomes = random.Random(3), 1 if semiring == "maxplus" else -1, set()
    for rows, _ in product([1, 2, 3, 4], range(15)):
        numbers = [[rng.choice([None, 0, 0, 1, 1]) for _ in range(3)] for _ in range(rows)]
        A = ts.array([[None if a is None else way * a for a in row] for row in numbers], semiring)
        entries = [[None if a is None else (a, "") for a in row] for row in numbers]
        found = ts.dependence(A, sense)
        assert bool(found) == any(any(x) and holds(entries, [None] * rows, x, relation) for x in grid(3, relation, 2))
        outcomes.add(bool(found))
        if found and sense == "tropical":
            terms = np.array([[(A[i, j] * found.coefficients[j]).tokens() for j in range(3)] for i in range(rows)])
            values = (A @ found.coefficients).tokens()
            assert all(value == "eps" or (row == value).sum() > 1 for row, value in zip(terms, values, strict=True))
        elif found:
            assert (
                A[:, found.left] @ found.coefficients[found.left] == A[:, found.right] @ found.coefficients[found.right]
            )
            assert found.left and not set(found.left) & set(found.right) and "dependent" in str(found)
    assert outcomes == {True, False}


@pytest.mark.parametrize(("semiring", "relation"), [("symmetrized", "balances"), ("supertropical", "surpasses")])
def test_a_square_matrix_is_dependent_as_its_determinant_says(semiring, relation):
    outcomes = set()
    for seed, (size, largest) in enumerate([(5, 3), (8, 10), (12, 30), (100, 300)] * 10):
        A = ts.array(np.random.default_rng(seed).integers(0, largest, (size, size)), semiring)
        found = ts.dependence(A)
        outcomes.add(bool(found))
        assert bool(found) == (ts.det(A).layers == 3)
        if found:
            assert found.coefficients.layers.any() and found.coefficients in ts.solve(
                A, [None] * size, relation=relation
            )
    assert outcomes == {True, False}


def test_easy_questions_need_no_list_of_zones(monkeypatch):
    monkeypatch.setattr("tropsolve.solving.balances.partition._solution_in", None)
    numbers = np.random.default_rng(0).integers(0, 10**9, (60, 61))
    s = ts.solve(numbers[:, :-1], numbers[:, -1], relation="balances")
    assert s.is_unique() and len(list(s.cells())) == 1
    assert ts.solve(numbers[:10], [None] * 10, relation="surpasses").count_minimal() == 1


def test_more_columns_than_rows_need_no_search():
    A = ts.random((150, 151), seed=1)
    found = ts.dependence(A)
    assert A[:, found.left] @ found.coefficients[found.left] == A[:, found.right] @ found.coefficients[found.right]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"relation": ["balances", "="]}, "cannot be mixed"),
        ({"relation": ["balances", "surpasses"]}, "cannot be mixed"),
        ({"relation": "balances", "semiring": "supertropical"}, "belongs to the symmetrized"),
        ({"relation": "surpasses", "semiring": "minplus"}, "belongs to the supertropical"),
        ({"relation": "balances", "lower": 0}, "neither bounds"),
        ({"relation": "surpasses", "tolerance": 1}, "neither bounds"),
    ],
)
def test_what_is_refused(options, message):
    with pytest.raises(ts.InputError, match=message):
        ts.solve("0 0; 0 0", "0 1", **options)


@pytest.mark.parametrize("question", ["greatest", "minimal", "count_minimal", "needed", "cheapest", "slacks"])
def test_a_balance_has_no_order_and_no_ceilings(question):
    with pytest.raises(ts.InputError, match=r"no order|ceilings|no slack"):
        getattr(ts.solve("0 0; 0 0", "0 1", relation="balances"), question)()


def test_labels_idle_rows_own_tables_and_several_right_sides():
    A = ts.array("0 0; 0 5; 0 0").with_labels(None, ["saw", "drill"])
    s = ts.solve(A, "0 7 1", relation=["balances", None, "balances"])
    assert [str(cell) for cell in s.cells()] == ["|saw| ≥ 1; drill = ⊖saw"] and "1* 1" not in s
    assert "saw" in s._repr_markdown_() and "row 2" not in str(s.explain())
    assert ts.solve("0 0; 0 0", "0 1", "N2", relation="surpasses").witness().tokens() == ["1", "1"]
    assert ts.solve_matrix("0 0; 0 0", "0 1; 1 1", relation="balances").witness().shape == (2, 2)


@relations
@pytest.mark.parametrize(("rows", "unknowns"), [(2, 0), (1, 2), (4, 2), (30, 30)])
def test_every_shape_is_explained_and_drawn(relation, rows, unknowns, tmp_path):
    s = ts.solve(Case(relation, rows, unknowns, "tied", 1).system())
    assert ("Unsolvable" in s.explain(limit=2).latex()) != s.solvable == bool(list(islice(s.cells(), 1)))
    assert len(s.plot().axes) == 1 + (unknowns == 2 and s.solvable)


@pytest.mark.parametrize(
    ("words", "text", "status", "expected"),
    [
        ("solve - --relation balances", "0 0 | 0\n0 0 | 1", 0, "|x₁| ≥ 1; x₂ = ⊖x₁"),
        ("solve - --json", "0 ∇ 0\n0 ∇ ~0", 1, '"rows": [0, 1]'),
        ("describe - --json", "0 0 ⊨ 1", 0, '"minimal": [['),
        ("minimal - --count", "0 0 ⊨ 1", 0, "2"),
        ("verify - 1,~1", "0 0 ∇ 0", 0, "1• ∇ 0"),
        ("verify - 1o", "0 ⊨ 0", 1, "must be tangible"),
        ("matrix dependence - --json", "0 1\n0 1", 0, '"coefficients": ["0", "-1"]'),
        ("matrix dependence - --sense tropical", "0 1\n0 3", 1, "independent"),
    ],
)
def test_commands(words, text, status, expected):
    result = CliRunner().invoke(app, words.split(), input=text, catch_exceptions=False)
    assert result.exit_code == status and expected in result.stdout
