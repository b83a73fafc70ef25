import csv
import random
import re
import shutil
import subprocess
from fractions import Fraction

import openpyxl
import pytest

import tropsolve as ts
from tests import brute
from tests.support import LAST_LETTER, PAPER, SCALES, as_array, rings
from tropsolve.io.writing import ENDINGS

GENERAL_ENDINGS = [ending for ending in ENDINGS if ending != ".mtx"]  # that holds only decimals
AWKWARD = [
    "=SUM(A1)",
    "-2",
    "eps",
    "@x",
    "a, b; c|d",
    '"q"',
    "#1",
    "$x_1$ & 50% \\end{array}",
    "<b>[red]",
    "Fräse",
    "semiring: x",
    "'",
    "温度",
]


def labelled():
    size = len(AWKWARD)
    A = ts.random((size, size), "symmetrized", seed=1).with_labels(AWKWARD, AWKWARD[::-1])
    return A, A @ ts.random(size, "symmetrized", seed=2)


@rings(brute.ALL)
@pytest.mark.parametrize("ending", GENERAL_ENDINGS)
def test_what_is_written_reads_back_equal(tmp_path, ring, ending):
    rng, path = random.Random(1), tmp_path / f"system{ending}"
    for offset, unit in [
        *SCALES,
        (-2, 1),
        (-1, Fraction(1, 3)),
        (Fraction("0.10000000000000001"), 0),
        (Fraction("1.25"), Fraction("0.001")),
    ] * 2:
        rows, columns = rng.randint(1, 3), rng.randint(1, 3)
        A, b = (as_array(ring, ring.draw(rng, shape, 2, offset, unit)) for shape in ((rows, columns), (rows,)))
        ts.write_system(A, b, path)
        named = {"semiring": LAST_LETTER} if A.semiring == LAST_LETTER and ending != ".json" else {}
        assert ts.read_system(path, **named) == (A, b)


@pytest.mark.parametrize("ending", GENERAL_ENDINGS)
def test_awkward_labels_stay_labels(tmp_path, ending):
    A, b = labelled()
    ts.write_system(A, b, tmp_path / f"system{ending}")
    again, b_again = ts.read_system(tmp_path / f"system{ending}")
    assert (again, b_again) == (A, b) and (ending in (".tex", ".m") or again.labels == A.labels)


@pytest.mark.parametrize("semiring", ["maxplus", "minplus"])
def test_matrix_market_holds_decimals_exactly(tmp_path, semiring):
    A = ts.array(f"0 eps 0.10000000000000001; eps -2.5 {10**30}", semiring)
    b = ts.array("eps 7", semiring)
    ts.write_system(A, b, tmp_path / "system.mtx")
    assert ts.read_system(tmp_path / "system.mtx") == (A, b)


@pytest.mark.parametrize("entry", ["1/3", "~2"])
def test_matrix_market_refuses_what_it_cannot_hold(tmp_path, entry):
    with pytest.raises(ts.InputError, match="row 1, column 2: Matrix Market holds only decimals"):
        ts.write_system([["0", entry]], [0], tmp_path / "system.mtx")


def test_a_spreadsheet_finds_no_formula(tmp_path):
    for name in ("a.csv", "a.xlsx"):
        ts.write_system(*labelled(), tmp_path / name)
    cells = [cell for row in csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()) for cell in row]
    assert all(cell[0] not in "=+-@" or re.fullmatch(r"-\d+", cell) for cell in cells)
    assert {cell.data_type for row in openpyxl.load_workbook(tmp_path / "a.xlsx").active for cell in row} == {"s", "n"}


def test_labels_stay_text_in_a_notebook():
    s = ts.solve(*labelled())
    for markdown in (s.explain()._repr_markdown_(), next(s.cells())._repr_markdown_()):
        assert "<b>" not in markdown and "$x_1$" not in markdown and "Fräse" in markdown
    assert r"\bullet" in ts.solve(*PAPER)._repr_markdown_()


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(tmp_path):
    systems = [
        labelled(),
        PAPER,
        ("2 3 4; 0 3 4; 2 0 0", "0o 0 0o"),
        ("1/3 eps; 1 eps", "1 5"),
        (ts.array("1@2 0;", "N3"), "1@3"),
    ]
    parts = []
    for A, b in systems:
        s = ts.solve(A, b)
        parts += [
            ts.format_system(s.A, s.b, "latex"),
            s.explain().latex(),
            *(cell.latex() for cell, _ in zip(s.cells(), range(2), strict=False)),
        ]
    (tmp_path / "a.tex").write_text(
        "\\documentclass{article}\\begin{document}\n" + "\n\n".join(parts) + "\n\\end{document}", "utf-8"
    )
    result = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"], cwd=tmp_path, capture_output=True
    )
    assert result.returncode == 0, result.stdout[-1500:]


@pytest.mark.parametrize(
    ("system", "legend"),
    [
        (PAPER, {"tight, positive", "tight, negative", "used by the vector shown"}),
        (("0; 0", "0 ~0"), {"tight, positive", "blocked unknown", "failing row"}),
        (([[10**400, 0.5]], [1]), {"tight", "used by the vector shown"}),
        (("0 eps;", "0o"), {"tight, tangible", "used by the vector shown"}),
        ((ts.zeros((40, 30)), ts.zeros(40)), set()),
    ],
)
def test_pictures(system, legend):
    s = ts.solve(*system)
    figure = s.plot()
    assert figure._repr_png_().startswith(b"\x89PNG") and len(figure.axes) == 1 + (s.A.shape[1] == 2)
    assert {text.get_text() for text in figure.legends[0].get_texts()} == legend


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text("old")
    with pytest.raises(ts.InputError):
        ts.write_system("1 2;", "1 2", path)
    with pytest.raises(ts.StorageError, match="check the folder"):
        ts.write_system(*PAPER, tmp_path / "missing" / "a.csv")
    assert path.read_text() == "old" and list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("ending", ["txt", "m", "csv", "json"])
@pytest.mark.parametrize("label", [r"\begin{array}", "max(x) ≤ 3", "A = [1]", "x ⊕ y = 1", "```", "%{", "p hs 1 1"])
def test_no_label_changes_the_format(tmp_path, ending, label):
    A, b = ts.array("1 2; 3 4").with_labels([label, "r"], ["u", label]), ts.array("5 6")
    ts.write_system(A, b, tmp_path / f"system.{ending}")
    assert ts.read_system(tmp_path / f"system.{ending}") == (A, b)
