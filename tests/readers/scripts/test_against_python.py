"""Generated scripts are run by Python and NumPy, and read by us."""

import random
import re

import numpy as np
import pytest

import tropsolve as ts

pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning", "ignore::PendingDeprecationWarning")

# Each i is replaced by an index, each k by an integer, and each q by a number.
MAKERS = [
    "[[q, q, q], [q, q, q], [q, q, q]]",
    "[[k] * 3] * 3",
    "[[r * k + c for c in range(3)] for r in range(3)]",
    "np.array([[k, k, k], [k, k, k], [k, k, k]])",
    "np.array([(q, q, q), (q, q, q), (q, q, q)], dtype=int)",
    "np.array([[q, q, q], [q, q, q], [q, q, q]], float)",
    "np.full((3, 3), q)",
    "np.eye(3) * q",
    "np.arange(9).reshape(3, -1)",
    "np.diag([q, q, q])",
    "np.vstack([np.ones((2, 3)), [q, q, q]])",
    "np.matrix([[q, q, q], [q, q, q], [q, q, q]])",
]
DERIVED = [
    *["M", "M.T", "M.copy()", "M[:]", "M[::-1]", "M[[1, 0, 2]]", "np.array(M)", "np.asarray(M)", "list(M)"],
    *["copy.deepcopy(M)", "[row[:] for row in M]", "M.astype(int)", "M.tolist()", "M + k", "-M", "M // 2", "M / 4"],
    *["M.T.reshape(9).reshape(3, 3)", "M.reshape(3, 3, order='F')", "M.flatten().reshape(3, 3)", "M * M"],
    *["np.where(M > k, M, q)", "np.maximum(M, q)", "[list(row) for row in zip(*M)]", "np.zeros_like(M)"],
    *["M + np.array([k, k, k])[:, None]", "np.hstack([M[:, 1:], M[:, :1]])", "M + (M > k)"],
]
CHANGES = [
    *["M[i][i] = q", "M[i, i] = q", "M[i] = [q, q, q]", "M[:, i] = q", "M[M > k] = q", "M[M == 0] = -np.inf"],
    *["M += k", "M *= 2", "M[i][i] -= q", "M[1:, :2] += k", "np.fill_diagonal(M, q)", "M[i][:2] = [q, q]"],
    *["M[[0, 2], [1, 1]] = q", "M[(M > k) & ~(M > 4)] = q", "M.ravel()[k] = q", "M.reverse()", "M[i].fill(q)"],
    *["for row in M:\n    row[i] = q", "for n, row in enumerate(M):\n    if n % 2 or k > 0: row[n] += 1"],
    *["M[0][0], M[1][2] = M[1][2], M[0][0]", "def edit(X, n=k):\n    X[i][i] = n\nedit(M)", "M[:] = M[::-1]"],
    *["M.sort()", "np.negative(M, M)", "M[i][i] = k // 2 + k % 3", "M[i] += M[i]"],
]


def filled_in(template, generator):
    name = generator.choice("PQ")
    words = {
        "i": lambda: generator.randrange(-3, 3),
        "k": lambda: generator.randrange(-5, 6),
        "q": lambda: generator.choice([generator.randrange(-9, 10), generator.randrange(-20, 20) / 4]),
        "M": lambda: name,
    }
    return re.sub(r"\b[ikqM]\b", lambda word: str(words[word[0]]()), template)


def script(generator):
    lines = ["import copy", "import numpy as np", "P = Q = " + filled_in(generator.choice(MAKERS), generator)]
    for _ in range(generator.randint(1, 5)):
        is_change = generator.random() < 0.6
        template = generator.choice(CHANGES) if is_change else f"{generator.choice('PQ')} = {generator.choice(DERIVED)}"
        lines.append(filled_in(template, generator))
    return "\n".join([*lines, "A = " + generator.choice("PQ")])


def test_generated_scripts_mean_what_they_mean_in_python():
    generator = random.Random(4)
    compared = refused = 0
    while compared + refused < 600:
        text = script(generator)
        variables = {}
        try:
            with np.errstate(all="raise"):
                exec(text, variables)
            expected = ts.array(np.array(variables["A"], float))
        except (ArithmeticError, AttributeError, IndexError, TypeError, ValueError):
            continue
        try:
            read = ts.read_array(text, format="python", pick="A")
        except ts.InputError:
            refused += 1
            continue
        assert read.tokens() == expected.tokens(), text
        compared += 1
    assert compared > 450
