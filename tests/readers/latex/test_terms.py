"""Equations written term by term."""

import random

import pytest

import tropsolve as ts

pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")


@pytest.mark.parametrize(
    "text",
    [
        "max(x1 + 3, x2 - 2) = 5\nmax(x2, x2 - 1) = 1",
        "# two rows\nSolve these:\n(1) max{3 + x_1, -2 + x_2} = 5\n(2) max{x_2} = 1",
        "5 = 3 ⊗ x₁ ⊕ (−2) ⊗ x₂; ε ⊗ x₁ ⊕ x₂ = 1",
        "3 (x) x1 (+) -2 (x) x2 = 5\nx2 = 1",
        r"\[\begin{cases} 3x_1 \oplus (-2)x_2 = 5, \\ e x_2 = 1. \end{cases}\]",
        r"\begin{align} \max\{x_1+3, x_2-2\} &= 5 \\ x_2 &= 1, \quad x_1, x_2 \in \mathbb{R} \end{align}",
        r"$\left\{\begin{array}{rcrcl} (3\odot x_1) &\oplus& (-2\odot x_2) &=& 5\\ && x_2 &=& 1\end{array}\right.$",
        r"As $a \oplus b = \varepsilon$ is rare, we go on. Solve $3x_1\oplus -2x_2=5$ and $x_2=1$. So $x_1=2$.",
    ],
)
def test_ways_to_write_one_system(text):
    assert ts.load_system(text) == ts.System(ts.array("3 -2; eps 0"), ts.array("5 1"))


def test_names_relations_and_ranges():
    read = ts.load_system("axle: min(saw + 1, drill) <= 4\nwheel: 2 <= min(drill + 2)\n0 <= saw <= 9")
    assert ts.array("1 0; eps 2", "minplus") == read.A
    assert (read.labels, read.relations) == ((("axle", "wheel"), ("saw", "drill")), ("<=", ">="))
    assert read.bounds == ((0, None), (9, None))


def test_signs_and_unknowns_that_are_left_out():
    read = ts.load_system(r"3x_1 \oplus (\ominus 2)^\bullet x_2 \ominus x_4 \nabla \ominus 1" + "\n")
    assert read == ts.System(ts.array("3 2* eps ~0;"), ts.array("~1"), "balances")


def test_a_matrix_system_keeps_its_number():
    text = r"$1x_1 \oplus x_2 = 3$." + "\n" + r"$\begin{pmatrix}7\end{pmatrix} x = \begin{pmatrix}8\end{pmatrix}$"
    assert "--pick 2" in ts.load_system(text).notes[0]
    assert [ts.load_system(text, pick=number).b.tokens() for number in (1, 2)] == [["8"], ["3"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("max(x1, x2) = 1\nmax(x1 + 2, 3) = 5", "line 2.*constant term"),
        ("max(x1 + 2, x2) = x3", "x3 is on the right"),
        ("max(2x1, x2) = 1", "a term must be"),
        ("max(x1, -x2) = 1", "a term must be"),
        ("max(x1 + x2, x2) = 1", "both x1 and x2"),
        ("max(x1, x2) = 1\nmin(x1, x2) = 0", "max and min"),
        ("max(x1, x2) = 1\nx1, x2 >= 0", "line 2.*one relation"),
        ("max(x1, x2) < 1\n", "not a relation"),
        ("max(X1, x2) = 1", "two ways"),
        ("x1 ⊕ x1 = 1", "twice"),
        ("max(x1, x_1 + 1) = 1", "two ways"),
        ("semiring: minplus\nmax(x1, x2) = 1", "not that of minplus"),
        (r"\begin{align} 1x_1 \oplus x_2 &= 3 \\ x_1 \oplus 2 &= 3 \end{align}", "constant term"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(ts.InputError, match=message):
        ts.load_system(text)


def test_any_style_reads_back():
    styles = [
        ("max({})", ", ", "x{j} + {a}", "\n"),
        ("{}", " ⊕ ", "{a} ⊗ x{j}", "; "),
        (r"\[ \max\left\{{ {} \right\}}", ", ", "{a} + x_{{{j}}}", "\\]\n"),
        ("{}", r" \oplus ", r"({a}) \otimes x_{j}", r" \\ "),
    ]
    rng = random.Random(3)
    for _ in range(200):
        frame, plus, term, row_end = rng.choice(styles)
        rows = [[rng.randint(-9, 9) for _ in range(4)] for _ in range(rng.randint(1, 3))]
        for row in rows:
            row[rng.randrange(3)] = None
        b = [rng.randint(-9, 9) for _ in rows]
        text = ""
        for row, target in zip(rows, b, strict=True):
            terms = [term.format(a=a, j=j) for j, a in enumerate(row, 1) if a is not None]
            rng.shuffle(terms)
            text += f"{frame.format(plus.join(terms))} = {target}{row_end}"
        assert ts.load_system(text) == ts.System(ts.array(rows), ts.array(b)), text
