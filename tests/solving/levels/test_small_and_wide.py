"""Small systems whose answers can be read off, and systems that are scanned in several blocks."""

import warnings
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import tropsolve as ts


@pytest.mark.parametrize(
    ("semiring", "entry", "bounds", "ceiling"),
    [
        ("maxplus", "0", {}, "0.5"),
        ("maxplus", "0", {"lower": "0.4"}, "0.5"),
        ("maxplus", "0", {"lower": "0.6"}, "0.6"),
        ("maxplus", "0", {"lower": "0.61"}, None),
        ("maxplus", "0", {"lower": "0.55", "upper": "0.5"}, None),
        ("maxplus", "1", {"lower": [None]}, "-0.5"),
        ("maxmin", "0.6", {}, "1"),
        ("maxmin", "0.61", {}, "0.5"),
        ("maxprod", "0.6", {}, "1"),
        ("maxprod", "0.8", {}, "0.625"),
        ("maxprod", "0.6", {"upper": "0.9"}, "0.9"),
        ("maxtimes", "0.5", {}, "1"),
        ("maxmin[-inf,inf]", "0.6", {"upper": "7"}, "7"),
    ],
)
def test_a_tolerance_raises_a_ceiling_only_where_noise_would_hold_it_down(semiring, entry, bounds, ceiling):
    """The one row is entry ⊗ x ≤ 0.5, and may be missed by 0.1."""
    s = ts.solve([[entry]], ["0.5"], semiring, relation="<=", tolerance="0.1", **bounds)
    assert s.solvable == (ceiling is not None)
    assert s.ceilings.tokens() == [ceiling or "0.5"]


@pytest.mark.parametrize(
    ("semiring", "entry", "bounds", "least"),
    [
        ("maxplus", "0", {}, "0.5"),
        ("maxplus", "-1", {}, "1.5"),
        ("maxplus", "0", {"upper": "2"}, "0.5"),
        ("maxplus", "0", {"upper": "0.45"}, "0.45"),
        ("maxplus", "0", {"upper": "0.4"}, "0.4"),
        ("maxplus", "0", {"upper": "0.39"}, None),
        ("maxplus", "0", {"lower": "0.4"}, "0.4"),
        ("maxplus", "0", {"lower": "0.39"}, "0.5"),
        ("maxmin", "0.45", {}, "0.45"),
        ("maxmin[-inf,inf]", "0.45", {}, "0.45"),
        ("maxmin[-inf,inf]", "0.9", {}, "0.5"),
        ("maxmin[-inf,inf]", "0.39", {}, None),
        ("maxtimes", "0.25", {}, "2"),
    ],
)
def test_with_a_tolerance_a_minimal_solution_comes_as_near_as_it_can(semiring, entry, bounds, least):
    """The one row is entry ⊗ x ≥ 0.5, and may be missed by 0.1."""
    s = ts.solve([[entry]], ["0.5"], semiring, relation=">=", tolerance="0.1", **bounds)
    assert [x.tokens() for x in s.minimal()] == ([[least]] if least else [])


def test_a_row_within_the_tolerance_of_the_zero_asks_nothing():
    assert ts.solve("1;", ["0.1"], "maxmin", relation=">=", tolerance="0.1").witness(minimal=True).tokens() == ["0"]


def notes_of(*arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert not ts.solve(*arguments, **options).solvable
    return [str(note.message) for note in caught]


def test_noise_is_noted_only_if_a_tolerance_would_mend_the_whole_system():
    """Row 1 stops x₂ one double short of what row 3 needs."""
    A, b = [[None, 0.1 + 0.2], [0, None], [None, 0.3]], [1, 0, 1]
    relation = ["<=", "=", ">="]
    (note,) = notes_of(A, b, relation=relation)
    assert "x₂ in row 3" in note
    assert notes_of(A, b, relation=relation, tolerance="1e-30") == []
    assert notes_of(A, b, relation=relation, lower=[1, None]) == []
    assert notes_of([*A, [0, None]], [*b, 5], relation=[*relation, ">="]) == []
    assert notes_of([[0.1 + 0.2]], [1], relation="<=", lower=0.7) != []
    assert notes_of([[0.1 + 0.2], [0]], [1, 5], relation=["<=", ">="], lower=0.7) == []
    assert notes_of([[0.1 + 0.2, 0]], [1], relation="<=", lower=[0.7, 5]) == []


def spans(s):
    return [[tuple(span.values()) for span in cell.ranges()] for cell in s.cells()]


def test_a_range_leaves_out_the_ends_that_ask_nothing():
    closed = (False, False)
    assert spans(ts.solve("0 eps eps; eps 0 eps", "3 eps", relation="<=")) == [
        [(None, "3", *closed), ("eps", "eps", *closed), (None, None, *closed)]
    ]
    assert spans(ts.solve("1 0 0; 0 1 0; 0 0 1", "0.5 1 0", "maxmin", relation=[">=", "<=", "<="])) == [
        [("0.5", None, *closed), (None, None, *closed), ("0", "0", *closed)]
    ]
    assert spans(ts.solve("0;", "3", relation="<=", lower=1)) == [[("1", "3", *closed)]]
    assert spans(ts.solve("1;", "1", "maxmin", relation=">=")) == [[("1", "1", *closed)]]


def test_every_vector_has_the_labels_of_the_columns():
    A = ts.array("0 1; 2 0").with_labels(None, ["saw", "drill"])
    s = ts.solve(A, "3 4", relation=">=", lower=0, upper=9)
    single = [s.ceilings, s.candidate, s.witness(), s.witness(minimal=True), s.cheapest(), s.least_cost([1, 1]).x]
    vectors = [*single, *s.minimal(), *s.maximal(), *(cell.point() for cell in s.cells())]
    assert {x.labels for x in vectors} == {(("saw", "drill"),)}
    only_by_its_labels = ts.array("1 3").with_labels(["drill", "saw"])
    assert only_by_its_labels in s and sum(only_by_its_labels in cell for cell in s.cells()) == 1


def test_the_two_stage_method_is_refused():
    with pytest.raises(ts.InputError, match="does not cover inequalities"):
        list(ts.solve("0;", "1", relation=">=").minimal(method="two-stage"))


def test_costs_that_are_fractions_are_weighed_exactly():
    """One of the two unknowns must rise from 0 to 1/2."""
    s = ts.solve("0 0;", ["1/2"], relation=">=", lower=0)
    for costs in ([Fraction(1, 3), Fraction(2, 7)], [Fraction(2, 7), Fraction(1, 3)]):
        assert s.least_cost(costs).cost == Fraction(1, 7)


@pytest.mark.parametrize("storage", [np.asarray, sparse.coo_array], ids=["dense", "sparse"])
def test_a_matrix_of_many_blocks_has_the_ceilings_and_sets_of_the_definition(storage):
    rng = np.random.default_rng(1)
    moduli = rng.integers(1, 1000, (1500, 100))
    b = (moduli + rng.integers(0, 50, 100)).max(axis=1)
    rooms = b[:, None] - moduli
    is_limit = np.arange(len(b)) % 3 > 0
    ceilings = rooms[is_limit].min(axis=0)
    s = ts.solve(ts.array(storage(moduli)), b, relation=np.where(is_limit, "<=", ">=").tolist())
    assert s.ceilings.moduli.tolist() == ceilings.tolist()
    meets = (rooms <= ceilings) & ~is_limit[:, None]
    assert s.tight_sets() == [np.flatnonzero(column).tolist() for column in meets.T]


def test_the_first_row_that_a_bound_overshoots_is_named_whatever_the_block():
    b = np.ones(1500, int)
    b[[700, 1400]] = -1
    reason = ts.solve(np.zeros((1500, 100), int), b, relation="<=", lower=0).reason()
    assert (reason.rows, reason.unknowns) == ((700,), (0,))


@pytest.mark.parametrize(
    ("A", "b", "options", "x"),
    [
        ("0 0;", "1", {"relation": ">=", "lower": 0}, "1 eps"),
        ("0 0; eps 0", "1 eps", {"relation": [">=", "<="]}, "1 0"),
        ("0 0;", "1", {"relation": ">=", "over": "integers"}, "1 1/2"),
        ("0 0;", "1", {"relation": ">=", "lower": 2, "upper": 1}, "1 1"),
    ],
)
def test_a_vector_that_meets_every_least_value_may_still_be_no_solution(A, b, options, x):
    s = ts.solve(A, b, **options)
    assert x not in s and not any(x in cell for cell in s.cells())


def test_a_tolerance_widens_the_solutions_of_a_solvable_system_alone():
    assert "1.05" in ts.solve("0;", "1", relation="<=", tolerance="0.1", over="reals")
    empty_interval = ts.solve("0;", "1", b_lower="1.15", tolerance="0.1", over="reals")
    assert not empty_interval.solvable and "1.08" not in empty_interval


def test_a_bound_that_equals_the_other_is_not_blamed_for_a_row():
    assert ts.solve("0;", "1", relation="<=", lower=2, upper=2).reason().rows == (0,)


def test_the_cheapest_choice_may_meet_a_row_twice():
    assert ts.solve("0 eps; eps 0; 0 0", "1 1 1", relation=">=").cheapest().tokens() == ["1", "1"]


def test_a_listed_vector_has_its_own_least_denominator():
    vectors = ts.solve("0 1/2;", "1", relation=">=").minimal()
    assert set(vectors) == {ts.array("1 eps"), ts.array("eps 1/2")}


def test_the_cheapest_choice_pays_for_every_step_up_to_a_level():
    """The second row takes x₁ ≥ 5 or x₂ ≥ 3; the first takes x₁ ≥ 4 or x₃ ≥ 1. So x₂ and x₃ cost 4, and x₁ costs 5."""
    s = ts.solve("1 eps 4; 0 2 eps", "5 5", relation=">=", lower=0)
    assert s.least_cost([1, 1, 1]).x.tokens() == ["0", "3", "1"]
    assert s.least_cost([1, 1, 3]).x.tokens() == ["5", "0", "0"]


def test_the_greatest_solution_is_the_one_maximal_one():
    assert [x.tokens() for x in ts.solve("0 1;", "3", relation="<=").maximal()] == [["3", "2"]]


def test_the_supports_of_more_levels_than_a_word_holds(both_paths):
    """The first three unknowns have a row each, and any one of the 130 others meets the last row."""
    A = [[0 if j == i else None for j in range(133)] for i in range(3)] + [[None] * 3 + [0] * 130]
    blocks = ts.solve(A, [1] * 4, relation=">=").minimal_supports()
    supports = [np.flatnonzero(support).tolist() for block in blocks for support in block]
    assert sorted(supports) == [[0, 1, 2, j] for j in range(3, 133)]
