import json
import warnings

import pytest

import tropsolve as ts
from tests.readers.inputs import saved

pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")

START = "import numpy as np\nA = np.array([[1., 2], [3, 4]])\nb = [5, 6]\n"
SOLVER = """
def greatest(A, b):
    x = np.zeros(A.shape[1])
    for j in range(len(x)):
        x[j] = min(b[i] - A[i][j] for i in range(len(b)))
    return x
"""
CLASS = """
class Model:
    def __init__(self, A, b):
        self.A = A
        self.b = b
    def run(self):
        {}
"""


def system(tmp_path, text, name="a.py", **options):
    return ts.load_system(saved(tmp_path, name, text), **options)


def matrix(tmp_path, text, name="a.py"):
    array = ts.read_array(saved(tmp_path, name, text))
    return array.semiring.name, "; ".join(" ".join(row) for row in array.tokens())


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("A = [[7//2, -float('inf')], [1/3, 0.1 + 0.2]]", "3 eps; 1/3 0.3"),
        ("from math import inf as big\nfrom fractions import Fraction as F\nA = [[-big, F(2, 3)]]", "eps 2/3"),
        ("A = [[0.12345678901234567890123, 1_0e-1, -1e999]]", "0.12345678901234567890123 1 eps"),
        ("A = [[0] * 2] * 2\nA[0][1] = 5", "0 5; 0 5"),
        ("A = [[0] * 2 for _ in range(2)]\nA[0][1] = 5", "0 5; 0 0"),
        ("from numpy import *\nA = array([[1, 2]])\nA[0, 0] = -2.7", "-2 2"),
        ("import numpy as xp\nA = xp.matrix('1 2; 3 4').T", "1 3; 2 4"),
        ("A = [[1, 2]]\nprint 'A is', A\nprint >>log, A", "1 2"),
        ("def main():\n    A = [[1, 2]]\n    print(A)\nif __name__ == '__main__':\n    main()", "1 2"),
        ("%matplotlib inline\n!pip install numpy\n%time A = [[1, 2]]", "1 2"),
        (START + "A[A == 2] = -np.inf", "1 eps; 3 4"),
        (START + "B = A.T\nB[0, 1] = 9", "1 2; 9 4"),
        (START + "np.fill_diagonal(A, -np.inf)", "eps 2; 3 eps"),
    ],
)
def test_what_a_script_means(tmp_path, text, meaning):
    assert matrix(tmp_path, text) == ("maxplus", meaning)


@pytest.mark.parametrize(
    "rest",
    [
        SOLVER + "print(greatest(A, b))",
        "from mine import solve_system\nx = solve_system(A, b)",
        "import matplotlib.pyplot as plt\nplt.imshow(A)\nprint(f'{A.max()} {len(b)}', *b)",
        CLASS.format("return [row[0] + 1 for row in self.A]") + "print(Model(A, b).run())",
        "if 'x' in globals():\n    print(A)",
        "C = A.copy()\nnp.random.shuffle(C)",
    ],
)
def test_handing_the_system_on_does_not_change_it(tmp_path, rest):
    assert ts.array("1 2; 3 4").tokens() == system(tmp_path, START + rest).A.tokens()


@pytest.mark.parametrize(
    ("rest", "line"),
    [
        ("tweak(A)", 4),
        ("tweak(A.T[0])", 4),
        ("b.sort()", 4),
        ("C = np.array(A, copy=False)\nC[0, 0] = 9", 4),
        ("np.ndarray.fill(A, 0)", 4),
        ("np.random.shuffle(b)", 4),
        ("np.add(A, 1, A)", 4),
        ("np.minimum(A, 2, out=A)", 4),
        ("A.shape = (1, 4)", 4),
        ("A[0, 0] = float(input())", 4),
        ("if input():\n    b[0] = 1", 5),
        ("exec('b[0] = 1')", 4),
        ("%run other.py", 4),
        ("data = {'A': A}\ndata['A'][0, 0] = 7", 5),
        ("try:\n    risky()\nexcept Exception:\n    b[0] = 0", 7),
        (CLASS.format("self.A[0, 0] = 7") + "Model(A, b).run()", 10),
    ],
)
def test_a_change_that_is_not_followed_is_refused_by_its_line(tmp_path, rest, line):
    with pytest.raises(ts.InputError, match=f"line {line}: "):
        system(tmp_path, START + rest)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A = [[7/2]]\nprint A", "Python 2"),
        ("A = np.array([[1, 2]])\nA[0, 0] = -np.inf", "integers cannot hold"),
        ("A = np.zeros((10**9, 10**9))", "over the limit"),
        ("A = [[9**9**9]]", "over the limit"),
        ("A = " + "[" * 99 + "]" * 99, "nested deeper"),
        ("A = [[" + "-" * 100_000 + "1]]", "too involved|nested deeper"),
        ("A = [[1, 2]\n", "line 1"),
    ],
    ids=range(7),
)
def test_what_is_refused(tmp_path, text, message):
    with pytest.raises(ts.InputError, match=message):
        matrix(tmp_path, text)


def test_the_parser_gives_no_warning(tmp_path):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        text = "s = '\\d \\777' + f'\\{1if s else 2}'\nt = b'\\N'\nA = [[1if True else 2, 0x1for x]]"
        assert matrix(tmp_path, text) == ("maxplus", "1 31")
    assert caught == []


@pytest.mark.parametrize(
    ("name", "text", "meaning"),
    [
        ("a.sage", "T = TropicalSemiring(QQ)\nA = matrix(T, [[2^3, 1/2], [oo, 0]])", ("minplus", "8 0.5; eps 0")),
        ("a.sage", "T = TropicalSemiring(QQ, use_min=False)\nA = matrix(T, 1, 2)\nA[0, 1] = 3", ("maxplus", "eps 3")),
        ("a.sage", "T = TropicalSemiring(ZZ)\nA = matrix([[T(1), T.zero()]])", ("minplus", "1 eps")),
        ("a.sage", "R.<x, y> = QQ[]\nf(t) = t^2\nA = matrix(ZZ, 2, [f(i) for i in [1..4]])", ("maxplus", "1 4; 9 16")),
        ("a.sage", "A = MatrixSpace(TropicalSemiring(QQ), 1, 2)([1, 2])", ("minplus", "1 2")),
        ("a.py", "import tropsolve as t\nA = t.array('1 eps; 2 3', t.MINPLUS)", ("minplus", "1 eps; 2 3")),
        ("a.py", "A = ts.array([['~1', None]])", ("symmetrized", "~1 eps")),
        ("a.py", "from tropicpy.tropical.tropical_matrix import *\nA = TropicalMatrix([[1, 2]])", ("minplus", "1 2")),
        ("a.py", "from mplusa import minplus as m\nA = np.array([[1]])\nm.star(A)\nA += 1", ("minplus", "2")),
        ("a.py", "import supertropical as s\nA = s.Matrix([[s.Element(1, True), 2]])", ("supertropical", "1o 2")),
        ("a.py", "A = ts.array([[1, 2]], 'symmetrized')\nx = A[0, 0] + A[0, 1]", ("symmetrized", "1 2")),
        ("a.py", "from sympy import Matrix, oo\nA = Matrix([1, -oo])", ("maxplus", "1; eps")),
    ],
)
def test_the_libraries_and_their_semirings(tmp_path, name, text, meaning):
    assert matrix(tmp_path, text, name) == meaning


def test_a_ring_that_changes_the_entries_is_refused(tmp_path):
    with pytest.raises(ts.InputError, match="line 1: GF"):
        matrix(tmp_path, "A = matrix(GF(3), [[4, 5]])", "a.sage")


def test_a_call_of_ours_states_the_system(tmp_path):
    assert system(tmp_path, START + "ts.solve(A, b, semiring='minplus')").A.semiring.name == "minplus"
    assert set(system(tmp_path, START + "ts.System(A, b, '<=')").relations) == {"<="}


@pytest.mark.parametrize("text", ["edges = [{1, 2}, {3}]", "sets = [[1, 2], [3]]", "H = [{2, 1}]\nH.append({3})"])
def test_a_family_of_sets(tmp_path, text):
    assert system(tmp_path, text).A.tokens() == [["0", "0", "eps"], ["eps", "eps", "0"]]


@pytest.mark.parametrize("change", ["edges[0].add(4)", "edges[0] |= {4}", "tweak(edges)"])
def test_a_changed_family_is_refused(tmp_path, change):
    with pytest.raises(ts.InputError, match="line 2"):
        system(tmp_path, "edges = [{1, 2}, {2, 3}]\n" + change)


def notebook(*sources, kernel="python3", counts=()):
    cells = [{"cell_type": "code", "source": source.splitlines(keepends=True)} for source in sources]
    for cell, count in zip(cells, counts, strict=False):
        cell["execution_count"] = count
    cells.insert(0, {"cell_type": "markdown", "source": "A = [[9]]"})
    return json.dumps({"cells": cells, "metadata": {"kernelspec": {"name": kernel}}, "nbformat": 4})


def test_a_notebook_is_read_from_top_to_bottom(tmp_path):
    text = notebook(START, "%%bash\nb=3", "%%time\nb[0] = 7", "oops oops", counts=[3, 4, 1])
    read = system(tmp_path, text, "a.ipynb")
    assert read.b.tokens() == ["7", "6"]
    assert "cell 4 last ran before cell 3" in read.notes[0]
    with pytest.raises(ts.InputError, match="cell 3, line 2: tweak"):
        system(tmp_path, notebook(START, "n = 1\ntweak(A)"), "a.ipynb")


@pytest.mark.parametrize(("kernel", "source"), [("sagemath", "A = [[2^3, 1]]"), ("octave", "A = [8; 1]';")])
def test_a_notebook_is_in_the_language_of_its_kernel(tmp_path, kernel, source):
    assert matrix(tmp_path, notebook(source, kernel=kernel), "a.ipynb") == ("maxplus", "8 1")


@pytest.mark.parametrize("text", ["{", "[]", '{"cells": [1]}', '{"cells": [{"cell_type": "code", "source": [1]}]}'])
def test_a_damaged_notebook_is_refused(tmp_path, text):
    with pytest.raises(ts.InputError, match="not a sound Jupyter notebook"):
        system(tmp_path, text, "a.ipynb")
