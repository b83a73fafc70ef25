"""Systems in which only the signs are open, long chains of ties, and the rows that a reason names."""

import random
from itertools import product

import pytest

import tropsolve as ts
from tests.draws import draws
from tests.solving.balances.grid import grid, holds, tokens
from tests.solving.balances.test_planted_systems import elements, solved
from tropsolve.solving.balances import deciding, signs
from tropsolve.solving.balances.terms import terms_at


def only_signs_open(rng, size, count):
    """Two rows hold each modulus at 0, and each of `count` rows asks that three terms have not all one sign.

    Between each two neighbours there is a row that always holds, since its second term is balanced.
    """
    triples = [{j: rng.choice(["", "~"]) for j in rng.sample(range(size), 3)} for _ in range(count)]
    always_true = [{j: "", j + 1: "*"} for j in range(size - 1)]
    rows = [{j: mark} for j in range(size) for mark in ("", "*")] + triples + always_true
    A = [[(0, row[j]) if j in row else None for j in range(size)] for row in rows]
    return A, [(0, "*"), (0, "")] * size + [None] * (count + size - 1)


@pytest.mark.parametrize("nodes", [1, 2])
def test_each_choice_of_signs_is_in_one_zone_when_cadical_is_asked_early(nodes, monkeypatch):
    """Each zone after the first is searched for with some signs known."""
    monkeypatch.setattr(signs, "NODES_BEFORE_CADICAL", nodes)
    rng, size = random.Random(nodes), 6
    vectors = list(product([(0, ""), (0, "~")], repeat=size))
    for _ in range(draws(40)):
        A, b = only_signs_open(rng, size, rng.randint(6, 11))
        solutions = [x for x in vectors if holds(A, b, x, "balances")]
        s = solved(A, b, "balances")
        cells = list(s.cells())
        assert s.solvable == bool(solutions)
        assert all(tuple(elements(cell.point())) in solutions for cell in cells)
        for x in solutions:
            vector = ts.array(tokens(x), s.semiring)
            assert sum(vector in cell for cell in cells) == 1


def test_a_reason_does_not_say_that_no_row_can_go_if_the_steps_to_show_it_ran_out(monkeypatch):
    """The rows ask for x₁ = 0, x₁ = x₂ and x₂ = 1."""

    def reason():
        return ts.solve("0 eps; 0 ~0; eps 0", "0 eps 1", relation="balances").reason()

    assert "No row can be left out" in str(reason())
    monkeypatch.setattr(deciding, "SHRINKING_STEPS", 0)
    assert reason().rows == (0, 1, 2) and "No row can be left out" not in str(reason())


def test_the_steps_of_a_search_are_counted():
    assert ts.solve("0 eps; 0 ~0; eps 0", "0 eps 1", relation="balances").statistics()["search_steps"] > 0


@pytest.mark.parametrize("relation", ["balances", "surpasses"])
@pytest.mark.parametrize("shared", [2, 4, 7])
@pytest.mark.parametrize("own", [1, 3, 8])
def test_unknowns_with_rows_of_their_own_rise_above_a_long_chain(relation, shared, own):
    """Each row puts its unknown 100 above all earlier ones and the constant. The first few rows come twice."""
    size = shared + own
    rows = [[(50, "")] * j + [(-50, "")] + [None] * (size - j - 1) for j in range(size)]
    A = rows[:shared] + rows
    b = [(50, "")] * len(A)
    witness = elements(solved(A, b, relation).witness())
    assert holds(A, b, witness, relation)
    assert [modulus for modulus, _ in witness] == [100 * (j + 1) for j in range(size)]


@pytest.mark.parametrize(
    ("A", "b"),
    [
        ("1 eps; 0o 3; 1 1; 0 3o", "eps 1o eps 1"),
        ("1o 0; 1 1; 1 0; 0 1o", "0o 0o 0o 0"),
        ("1o 0o; 1 1; 1 eps; eps 1o", "eps eps eps 0o"),
    ],
)
def test_the_rows_of_a_reason_conflict_where_unknowns_fall_to_epsilon_in_turn(A, b):
    def parsed(text):
        return [None if word == "eps" else (int(word[0]), word[1:]) for word in text.split()]

    matrix, targets = list(map(parsed, A.split(";"))), parsed(b)
    rows = ts.solve(A, b, relation="surpasses").reason().rows
    part = [matrix[i] for i in rows], [targets[i] for i in rows]
    assert not any(holds(*part, x, "surpasses") for x in grid(2, "surpasses", 7))


def test_an_idle_row_has_no_greatest_term():
    system = ts.System(ts.array("0; 0"), ts.array("1 7"), ["balances", "any"])
    _, winners = terms_at(system, ts.array("1", system.semiring))
    assert winners.tolist() == [[True, True], [False, False]]


def test_minimal_solutions_of_a_balance_are_refused_before_a_file_is_made(tmp_path):
    with pytest.raises(ts.InputError, match="no order"):
        ts.solve("0 0;", "1", relation="balances").save_minimal(tmp_path / "minimal.txt")
    assert not list(tmp_path.iterdir())
