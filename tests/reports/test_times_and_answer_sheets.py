"""Answers in the form of the sheet: on the screen, as JSON, and as a sheet again."""

import csv
import datetime as dt
import json

import openpyxl
import pytest
from click.testing import CliRunner

import tropsolve as ts
from tests.readers.inputs import saved
from tropsolve.cli.app import app

pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")

PLAN = "job,u,v,rel,due\nT,1:30,0:20,<=,08:30\nC,0:10,2:00,=,26:00\nS,1:00,,any,\n"
WINDOW = "job,u,v,Earliest,due\nT,1:30,0:20,08:00,08:30\nC,0:10,2:00,,26:00\nS,1:00,,,\nrelease,06:00,06:00,,\n"


@pytest.fixture
def run(tmp_path):
    def run_on(text, command, *words):
        return CliRunner().invoke(
            app, [command, str(saved(tmp_path, "plan.csv", text)), *map(str, words)], catch_exceptions=False
        )

    return run_on


def test_solve_and_its_json(run):
    shown = run(WINDOW, "solve").stdout
    assert "Greatest solution: u = 07:00, v = 08:10" in shown and "row 2 (C): 15:50" in shown
    fields = json.loads(run(WINDOW, "solve", "--json", "--cost", "1 1").stdout)
    assert (fields["greatest"], fields["clock"]) == (["7", "49/6"], {"unit": "h", "origin": "00:00"})
    assert fields["times"]["greatest"] == ["07:00", "08:10"]
    assert fields["times"]["slack"] == ["0:00", "15:50", "inf"]
    assert fields["times"]["optimum"] == {"x": ["06:30", "06:00"]}


def test_reasons_and_cells(run):
    assert "Nothing reaches 26:00 in row 2 (C): the closest term is 10:10" in run(PLAN, "solve").stdout
    assert "bound 07:15 of u already gives 08:45 in row 1 (T)" in run(PLAN, "solve", "--lower", "7:15 am").stdout
    assert "06:30 ≤ u ≤ 07:00" in run(WINDOW, "describe").stdout
    assert "in h, and 0 stands for 00:00" in run(WINDOW, "explain").stdout


@pytest.mark.parametrize(
    ("text", "lines"),
    [
        (WINDOW, ["06:00 07:40", "06:30 06:00"]),
        ("u,v,due\n2 h,30 min,1 am\n", ["11:00pm(-1d) eps", "eps 12:30am"]),
        ("u,v,due\n2 h,1 d,2026-05-04 01:00\n", ["2026-05-03T23:00 eps", "eps 2026-05-03T01:00"]),
    ],
)
def test_minimal_solutions_are_times_that_verify_takes(run, text, lines):
    for words in ([], ["--limit", "5"]):
        assert sorted(run(text, "minimal", *words).stdout.splitlines()) == lines
    as_json = json.loads(run(text, "minimal", "--json").stdout)["times"]["minimal"]
    greatest = run(text, "solve").stdout.split("Greatest solution: ")[1].splitlines()[0]
    for vector in [*lines, *map(" ".join, as_json), greatest]:
        assert run(text, "verify", vector).exit_code == 0, vector


def test_verify_shows_times_and_refuses_another_form(run):
    shown = run(WINDOW, "verify", "05:00 06:00").stdout
    assert "06:30 is not between 08:00 and 08:30" in shown and "u = 05:00 is outside its bounds" in shown
    assert "does not fit the system's times" in run(WINDOW, "verify", "2026-01-01 06:00, 06:00").stderr


def test_bounds_may_be_times_in_python(tmp_path):
    system = ts.load_system(saved(tmp_path, "plan.csv", WINDOW))
    for upper in ("06:45 none", ["6:45 am", None], {"u": dt.time(6, 45)}):
        assert ts.solve(system, upper=upper).system.bounds.upper == (6.75, None)


def test_an_equation_with_due_dates_points_to_inequalities(run):
    text = "job,u,due\nT,1:00,08:00\nC,1:00,09:00\nS,1:00,\n"
    assert '--relation "<="' in run(text, "solve").stderr
    assert "Greatest solution: u = 07:00" in run(text, "solve", "--relation", "<=").stdout


def test_the_answer_as_csv(run, tmp_path):
    assert run(WINDOW, "solve", "--output", tmp_path / "out.csv", "--cost", "1 1").exit_code == 0
    assert (tmp_path / "out.csv").read_text("utf-8-sig").splitlines()[1:] == [
        "Solvable.",
        "Least cost,12.5",
        "",
        "unknown,greatest solution,lower bound,at least cost",
        "u,07:00,06:00,06:30",
        "v,08:10,06:00,06:00",
        "",
        "row,value,relation,not before,limit,slack,value at least cost,slack at least cost",
        "T,08:30,between,08:00,08:30,0:00,08:00,0:00",
        "C,10:10,<=,,26:00,15:50,08:00,18:00",
        "S,08:00,any,,,,07:30,",
    ]


@pytest.mark.parametrize(
    ("due", "start"),
    [("08:30", dt.time(7)), ("2026-05-04 01:00", dt.datetime(2026, 5, 3, 23, 30)), ("01:00", "23:30 (-1 d)")],
)
def test_times_are_typed_cells_in_xlsx(run, tmp_path, due, start):
    run(f"job,u,due\nT,1:30,{due}\nC,1:00,{due}\n", "solve", "--relation", "<=", "--output", tmp_path / "out.xlsx")
    rows = list(openpyxl.load_workbook(tmp_path / "out.xlsx").active.values)
    assert (rows[4][:2], rows[-1][-1]) == (("u", start), dt.timedelta(minutes=30))


def test_labels_stay_text(tmp_path):
    names = ["=1+1", "@x", "-2", " +3", "1/3", "007", "MARCH1", "May 4", "TRUE", "8:30"]
    solutions = ts.solve(ts.array([[0] * len(names)]).with_labels(["Marble"], names), [1])
    solutions.save(tmp_path / "out.csv")
    solutions.save(tmp_path / "out.xlsx")
    rows = list(csv.reader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines()))
    assert [row[0] for row in rows[4:-3]] == [f"'{name.strip()}" for name in names] and rows[-1][0] == "Marble"
    cells = openpyxl.load_workbook(tmp_path / "out.xlsx").active["A"][4:-3]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in names]


@pytest.mark.parametrize(
    ("system", "line"),
    [
        (ts.System(ts.array("0; 1"), ts.array("2 5")), "Unsolvable. Nothing reaches 5"),
        (ts.System(ts.array("0 1;"), ts.array([2]), ">="), "unknown,one solution"),
        (ts.System(ts.array("0 ~1;"), ts.array(["~2"])), "x1,~2"),
    ],
)
def test_other_verdicts_are_written(tmp_path, system, line):
    ts.solve(system).save(tmp_path / "out.csv")
    assert line in (tmp_path / "out.csv").read_text("utf-8-sig")


def test_a_failure_leaves_the_files_as_they_were(run, tmp_path):
    old = saved(tmp_path, "out.csv", "old")
    assert run(WINDOW, "solve", "--output", old, "--cost", "1").exit_code == 2
    assert "overwrite the input" in run(WINDOW, "solve", "--output", tmp_path / "plan.csv").stderr
    assert ".csv or .xlsx" in run(WINDOW, "solve", "--output", tmp_path / "out.txt").stderr
    assert (old.read_text(), (tmp_path / "plan.csv").read_text()) == ("old", WINDOW)


def test_a_format_that_drops_the_times_says_so(tmp_path):
    system = ts.load_system(saved(tmp_path, "plan.csv", "Order,Saw,Due\nTables,1:30,08:00\n"))
    with pytest.warns(ts.TropsolveWarning, match="numbers in h from 00:00"):
        ts.write_system(system, tmp_path / "plan.json")
    assert ts.load_system(tmp_path / "plan.json") == system


@pytest.mark.parametrize(("tolerance", "status"), [("5 min", 0), ("0:05", 0), ("4 min", 1)])
def test_a_tolerance_may_be_a_duration(run, tolerance, status):
    sheet = "job,u,due\nT,1:00,08:00\nC,1:00,08:05\n"
    assert run(sheet, "solve", "--tolerance", tolerance).exit_code == status


@pytest.mark.parametrize("semiring", ["maxplus", "minplus"])
def test_an_empty_interval_is_the_reason(semiring):
    reason = ts.solve("5 2; 3 1", "5 3", semiring, b_lower=[6, None]).reason()
    assert (reason.kind, str(reason)) == ("bounds", "The low end 6 of row 1 is above its high end 5.")
