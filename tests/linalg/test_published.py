"""Examples from courses and other libraries, with the right answer where the source errs."""

from fractions import Fraction

import pytest

import tropsolve as ts

ANDERSEN = "3 eps 0; 1 1 0; eps 1 2"
SYSTEMS = {
    "Subiono, Scilab Max-Plus Algebra toolbox": (
        "maxplus",
        "eps 3 eps eps; 2 eps 6 eps; eps 7 8 9; eps eps eps 1; 8 eps 7 eps; 0 eps eps 6",
        "1 2 5 -6 4 -1",
        "-4 -2 -4 -7",
        "1 2 5 -6 4 -1",
        ["-4 -2 -4 -7"],
    ),
    "Scilab maxplus_petrinet, solvable": ("maxplus", ANDERSEN, "1 1 1", "-2 0 -1", "1 1 1", ["-2 0 eps"]),
    "Scilab maxplus_petrinet, unsolvable": ("maxplus", ANDERSEN, "3 2 1", "0 0 -1", "3 1 1", []),
    "Hurak, Hybrid Systems": ("maxplus", "2 3 eps; 1 eps 0; 2 -1 3", "1 2 3", "-1 -2 0", "1 0 3", []),
    "Stanczyk, Max-Plus Algebra Toolbox": ("maxplus", "2 3; 4 5", "6 8", "4 3", "6 8", ["4 eps", "eps 3"]),
    "Gaubert, Scilab demonstration": ("maxplus", "2 3; eps 1", "10 100", "8 7", "10 8", []),
    "polymake, principal_solution": ("minplus", "1 2; 3 4", "5 6", "4 3", "5 7", []),
}


@pytest.mark.parametrize("source", SYSTEMS)
def test_one_sided_systems(source):
    semiring, A, b, x, image, minimal = SYSTEMS[source]
    s = ts.solve(A, b, semiring)
    assert s.candidate.tokens() == s.approximate().subsolution.tokens() == x.split()
    assert (s.A @ s.candidate).tokens() == image.split()
    assert s.solvable == bool(minimal) and sorted(" ".join(d.tokens()) for d in s.minimal()) == minimal


def test_production_line_of_huraks_course():
    A, B, C = ts.array("12 eps eps; eps 11 eps; 24 23 7"), ts.array("0 2 14"), ts.array("eps eps 7")
    assert [(C @ A**k @ B).item() for k in range(4)] == [21, 32, 43, 55]


def test_star_of_gauberts_demonstration():
    assert ts.star("eps 2 3; -2 -10 -1; -5 -2 0") == ts.array("0 2 3; -2 0 1; -4 -2 0")


def test_cramer_and_cayley_hamilton_of_the_girardeau_course():
    A, b = ts.array("1 3; 4 2", "symmetrized"), ts.array("5 6", "symmetrized")
    assert ts.det(A).tokens() == "~7" and (ts.adjugate(A) @ b).tokens() == ["~9", "~9"]
    assert ts.cramer(A, b).tokens() == ["2", "2"] and A @ ts.cramer(A, b) == b
    assert A**2 - 2 * A - 7 * ts.identity(2, "symmetrized") == ts.array("7* 5*; 6* 7*") == ts.polyval("~7 ~2 0", A)


def test_taxicab_balances_of_gauberts_stacs_survey():
    A = ts.array("5* 4 eps 7; 4 ~5 6 3; eps 4 ~5 eps; eps eps eps ~5")
    for t in (Fraction(k, 2) for k in range(-4, 9)):
        assert ts.balances(A @ [t, 1, 0, None], [None] * 4) == (0 <= t <= 2)


def test_eigenproblems_of_maxplus_jl_and_sage():
    assert ts.eigenvalue("3 7; 2 4") == 4.5 and [6.5 * v for v in ts.eigenvectors("3 7; 2 4")] == [ts.array("6.5 4")]
    assert (
        ts.eigenvalue(ts.array("eps 1 10 eps; eps eps 3 eps; eps eps eps 2; 8 0 eps eps", "minplus")).tokens() == "5/3"
    )


def test_two_sided_system_of_tropapprox():
    x, y = ts.two_sided(ANDERSEN, "1 1; 3 2; 3 1", start="3 6 5")
    assert (x.tokens(), y.tokens()) == (["3", "6", "5"], ["4", "5"])


def test_cramer_of_supertropicalpy():
    A, b = ts.array("2 3; 1 4", "supertropical"), ts.array("8 7", "supertropical")
    x = ts.cramer(A, b)
    assert (ts.det(A).tokens(), x.tokens(), (A @ x).tokens()) == ("6", ["6", "3o"], ["8", "7o"])
    assert ts.ghost_surpasses(A @ x, b) and (A @ "6 5").tokens() == ["8o", "9"] and not ts.ghost_surpasses(A @ "6 5", b)
    assert [d.tokens() for d in ts.solve(A, b).minimal()] == [["6", "eps"]]
