"""Relations, intervals and bounds go into every format and come back."""

import math
import warnings
from pathlib import Path

import pandas as pd
import pytest

import tropsolve as ts
from tests.draws import draws
from tests.solving.levels.grid import ADDITIVE, MAX_T, cases

SAMPLES = Path(__file__).parents[1] / "samples" / "version-2"
PLAN = ts.System(
    ts.array("3 1; 1/3 eps; 0 2; 5 5"),
    ts.array("10 7.5 4 eps"),
    ["<=", "between", ">=", "any"],
    ([0, None], [None, 9]),
    b_lower=[None, 2, None, None],
)


def system_of(case):
    write, name = case.algebra.write, case.algebra.name
    sides = ts.array(write(case.matrix), name), ts.array(write(case.b), name)
    bounds = write(case.lower), write(case.upper)
    return ts.System(*sides, case.relations, bounds, b_lower=case.b_lower)


def loaded_without_notes(path):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return ts.load_system(path)


@pytest.mark.parametrize("ending", ["txt", "json", "tex", "m"])
@pytest.mark.parametrize("algebra", ADDITIVE + MAX_T, ids=lambda algebra: algebra.name)
def test_what_is_written_reads_back(tmp_path, algebra, ending):
    path = tmp_path / f"system.{ending}"
    for case in cases(algebra, draws(25), seed=3):
        system = system_of(case)
        ts.write_system(system, path)
        assert loaded_without_notes(path) == system, path.read_text()


@pytest.mark.parametrize("ending", ["txt", "json", "tex", "m"])
def test_the_stored_samples_open(ending):
    assert loaded_without_notes(SAMPLES / f"system.{ending}") == PLAN


def test_only_a_system_that_needs_it_gets_version_2():
    assert '"version": 2' in ts.format_system(PLAN, "json")
    assert '"version": 1' in ts.format_system(PLAN.A, PLAN.b, "json")


@pytest.mark.parametrize(
    "text",
    [
        "2 <= 3 1 <= 10\n1 2 <= inf",
        "2 ≤ max(x1 + 3, x2 + 1) ≤ 10\nmax(x1 + 1, x2 + 2) <= inf",
        '{"A": [[3, 1], [1, 2]], "b": [10, "inf"], "relations": ["between", "<="], "b_lower": [2, null]}',
    ],
)
def test_an_interval_and_a_row_without_a_limit(text):
    expected = ts.System(ts.array("3 1; 1 2"), ts.array("10 eps"), ["between", "any"], b_lower=[2, None])
    assert ts.load_system(text) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1 2 <= 3 1 <= 10", "line 1: an interval starts with one number"),
        ("2* <= 3 1 <= 10", "line 1: '2\\*' is not a finite number"),
        ("3 1 <= 4\n1 2 >= inf", "row 2 has >= \\+inf"),
    ],
)
def test_a_bad_limit_is_refused_with_its_place(text, message):
    with pytest.raises(ts.InputError, match=message):
        ts.load_system(text)


def test_infinity_in_b_is_no_deadline():
    assert ts.solve("3 1; 1 2", [10, math.inf], relation="<=").greatest() == ts.array("7 9")
    assert ts.solve("3 1; 1 2", "10 -inf", "minplus", relation=">=").greatest() == ts.array("7 9", "minplus")
    hours = pd.DataFrame([[3, 1], [1, 2]], index=["chair", "desk"])
    assert ts.solve(hours, pd.Series({"desk": math.inf, "chair": 10}), relation="<=").greatest() == ts.array("7 9")
    with pytest.raises(ts.InputError, match="row 2 has = \\+inf"):
        ts.solve("3 1; 1 2", [10, math.inf], relation="=")


def test_one_term_with_an_interval_and_a_bound_reads_back_from_latex():
    system = ts.solve("2;", "3", b_lower=[1], lower=0).system
    assert ts.load_system(ts.format_system(system, format="latex")) == system
