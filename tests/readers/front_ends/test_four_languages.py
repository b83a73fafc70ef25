import contextlib
import random

import pytest

import tropsolve as ts
from tests.readers.front_ends.four_languages import STYLES, script

pytestmark = pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")


def matrix_a(language, text):
    return ts.read_array(text + "\n", format=language, pick="A")


@pytest.mark.parametrize("language", STYLES)
def test_generated_scripts(language):
    rng = random.Random(0)
    for _ in range(100):
        text, expected = script(language, rng)
        assert matrix_a(language, text) == ts.array(expected), text
        place = rng.randrange(len(text))
        with contextlib.suppress(ts.InputError):
            matrix_a(language, text[:place] + rng.choice("()[]{},;'\"\n=") + text[place + 1 :])


@pytest.mark.parametrize(
    ("language", "text", "expected", "semiring"),
    [
        ("julia", "A = [1 -2; 3 - 1 4//8]", "1 -2; 2 1/2", "maxplus"),
        ("julia", "n = 3\nA = [2n (1); -2^2 1_0]'", "6 -4; 1 10", "maxplus"),
        ("julia", "using MaxPlus\nA = [mi0 1; mi1 2]", "eps 1; 0 2", "minplus"),
        ("julia", "A = MP([ε 1; 2 3]) * 2", "eps 3; 4 5", "maxplus"),
        ("julia", "A = zeros(MP, 2, 2); A[1, end] = 5", "eps 5; eps eps", "maxplus"),
        ("julia", "A = TropicalMinPlus.([1 2; 3 Inf])", "1 2; 3 eps", "minplus"),
        ("julia", "A = Tropical{Float64}[1 2; 3 4]", "1 2; 3 4", "maxplus"),
        ("julia", "T = tropical_semiring()\nA = matrix(T, [1 inf(T); 3 4])", "1 eps; 3 4", "minplus"),
        ("julia", "T = tropical_semiring(max)\nA = T[1 2; 3 4]", "1 2; 3 4", "maxplus"),
        ("julia", "A = [1 2; 3 4]; B = A'; B[1, 2] = 9; println(A)", "1 2; 9 4", "maxplus"),
        ("r", "A <- matrix(1:4, 2) + c(10, 20)", "11 13; 22 24", "maxplus"),
        ("r", "A = matrix(-Inf, 2, 2); diag(A) <- 0; rownames(A) <- c('p', 'q')", "0 eps; eps 0", "maxplus"),
        ("r", "A <- matrix(c(1, NA, 3, 4), 2); A[is.na(A)] <- -Inf", "1 3; eps 4", "maxplus"),
        ("r", "A <- cbind(-1:0, 5)", "-1 5; 0 5", "maxplus"),
        ("gap", "A := Matrix(IsMinPlusMatrix, [[infinity, 1], [2, 3/2]]);;", "eps 1; 2 3/2", "minplus"),
        ("gap", "A := ListWithIdenticalEntries(2, [0, 0]); A[1][2] := 5;", "0 5; 0 5", "maxplus"),
        ("mathematica", "A = {{2 3, 1 -2}, {1*^2, -2^2}}", "6 -1; 100 -4", "maxplus"),
        ("mathematica", "A = Table[If[i == j, e, i], {i, 2}, {j, 2}] /. e -> -Infinity", "eps 1; 2 eps", "maxplus"),
    ],
)
def test_each_language_keeps_its_rules(language, text, expected, semiring):
    assert matrix_a(language, text) == ts.array(expected, semiring)


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("julia", "A = [1 2; 3 4]\nshuffle!(A)"),
        ("julia", "A = [1 2; 3 4]\n@. A = A + 1"),
        ("julia", "A = [1 2; 3 4]\nrand() < 0.5 && (A[1] = 0)"),
        ("julia", "A = [1 2; 3 4]\nf(M::Matrix) = M[1] = 0; f(M::Int) = 1; f(A)"),
        ("julia", "\nA = zeros(10^9, 10^9)"),
        ("r", "A <- diag(2)\nA[lower.tri(A)] <- 1"),
        ("r", "A <- diag(2)\nA[c(-1, 2), ] <- 1"),
        ("r", "A <- diag(2)\nswitch(k, one = {A[1] <- 5})"),
        ("r", "A <- diag(2)\nsource('more.R')"),
        ("r", "\nA <- matrix(c(1, NA, 3, 4), 2)"),
        ("gap", "A := [[1, 2], [3, 4]];\nSort(A[1]);"),
        ("gap", "\nA := Matrix(IsTropicalMaxPlusMatrix, [[1, 2], [3, 4]], 3);"),
        ("mathematica", "A = {{1, 2}, {3, 4}};\nPrependTo[A, {0, 0}]"),
        ("mathematica", "\nA = {{0., 2}, {3, 4}} /. 0 -> -Infinity"),
    ],
)
def test_what_is_not_followed_is_refused_by_its_line(language, text):
    with pytest.raises(ts.InputError, match="line 2"):
        matrix_a(language, text)


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("julia", "A = [1 2; 3 4]; b = [5, 6]\nA * x .<= b"),
        ("r", "A <- diag(2); b <- c(5, 6)\nA %*% x <= b"),
        ("gap", "A := [[1, 2], [3, 4]]; b := [5, 6];\nA * x <= b;"),
        ("mathematica", "A = {{1, 2}, {3, 4}}; b = {5, 6};\nReduce[Thread[Inner[Plus, A, x, Max] <= b], x]"),
    ],
)
def test_a_stated_relation_is_kept(language, text):
    assert ts.load_system(text, format=language).relations == ("<=", "<=")


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("julia", "A = " + "[" * 5000),
        ("julia", "for " + "i in 1:2, " * 5000 + "j in 1:2 end"),
        ("r", "A <- " + "c(" * 5000),
        ("gap", "if true then " * 5000),
        ("mathematica", "A = {1}" + " // f" * 5000),
    ],
    ids=range(5),
)
def test_nesting_is_limited(language, text):
    with pytest.raises(ts.InputError, match="nested deeper"):
        matrix_a(language, text)


@pytest.mark.parametrize(
    ("rest", "expected"),
    [
        ("A <- M[-1, ]", [["2", "5", "8"], ["3", "6", "9"]]),
        ("A <- M[-1, -2]", [["2", "8"], ["3", "9"]]),
        ("A <- M[, -c(1, 3)]", ["4", "5", "6"]),
        ("A <- M; A[-1, -3] <- 0", [["1", "4", "7"], ["0", "0", "8"], ["0", "0", "9"]]),
    ],
)
def test_a_negative_subscript_of_r_leaves_out(rest, expected):
    assert matrix_a("r", "M <- matrix(1:9, 3)\n" + rest).tokens() == expected
