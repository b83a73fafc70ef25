import random

import numpy as np
import pytest

import tropsolve as ts
from tropsolve.arrays.array import Array
from tropsolve.readers import printed
from tropsolve.readers.printed.reader import printed_arrays
from tropsolve.semirings.builtin import get_semiring

MATRIX = "2 eps; -7 4"
PRINTS = [
    ("A =\n\n     2  -Inf\n    -7     4\n", MATRIX),
    ("A = 2×2\n     2  -Inf\n    -7     4\n", MATRIX),
    ("A =\n\n  2×2 single matrix\n\n     2  -Inf\n    -7     4\n", MATRIX),
    ("A =\n   1.0e+03 *\n    0.0020      -Inf\n   -0.0070    0.0040\n", MATRIX),
    ("A =\n  Column 1\n   2\n  -7\n  Column 2\n  -Inf\n   4\n", MATRIX),
    ("A =\n\n Columns 1 and 2:\n\n  1 2\n\n Columns 3 through 5:\n\n  3 4 5\n", "1 2 3 4 5"),
    ("A =\n\nDiagonal Matrix\n\n  1.0e+03 *\n\n   1.0005        0\n        0   1.0005\n", "1000.5 0; 0 1000.5"),
    ("A =\n   (1,1)   2\n   (2,1)  -7\n   (2,2)   4\n", MATRIX),
    ("A =\n\nCompressed Column Sparse (rows = 2, cols = 2, nnz = 1 [25%])\n\n  (1, 1) -> 2\n", "2 eps; eps eps"),
    (" A  =\n\n!   2.  - Inf !\n!            !\n! - 7.    4. !\n", MATRIX),
    (" A  = \n\n   column 1 to 2\n\n   2.  -Inf\n  -7.   4.\n", MATRIX),
    (" A = [2x2 double]\n\n   2.  -Inf\n  -7.   4.\n", MATRIX),
    (" A  =\n(  2,  2) sparse matrix\n\n(  2,  1)   - 7.\n", "eps eps; -7 eps"),
    ("[        2 -infinity]\n[       -7         4]\n", MATRIX),
    ("(1, -1/2)", "1 -1/2"),
    ("[[2 --]\n [-7 4]]", MATRIX),
    ("Out[3]:\nmatrix([[  2., -inf],\n        [ -7.,   4.]])", MATRIX),
    ("     [,1]\n[1,]    2\n[2,]   -7\n     [,2]\n[1,] -Inf\n[2,]    4\n", MATRIX),
    (" [1] 1 2\n [3] 3\n", "1 2 3"),
    ("2×2 Matrix{Float64}:\n  2.0  -Inf\n -7.0    4.0\n", MATRIX),
    ("2×2 (max,+) dense matrix:\n   2   .\n  -7   e\n", "2 eps; -7 0"),
    ("2×2 (max,+) sparse matrix with 3 stored entries:\n  [1, 1]  =  2\n  [2, 1]  =  -7\n  [2, 2]  =  4\n", MATRIX),
    ("2×2 SparseMatrixCSC{Int64, Int64} with 3 stored entries:\n  2  ⋅\n -7  4\n", MATRIX),
    ("2×2 Diagonal{Int64, Vector{Int64}}:\n 2  ⋅\n ⋅  4\n", "2 0; 0 4"),
    ("2×2 Matrix{Tropical{Float64}}:\n  2.0ₜ  -Infₜ\n -7.0ₜ   4.0ₜ\n", MATRIX),
    ("2-element Vector{Rational{Int64}}:\n 1//2\n 3//1\n", "1/2 3"),
]


def as_array(found):
    semiring = get_semiring(found.semiring or "maxplus")
    return Array(found.read().entries.parts(semiring), semiring)


def only(text):
    rest, (found,) = printed_arrays(text)
    assert rest.split() == []
    assert rest.count("\n") == text.count("\n")
    return found


@pytest.mark.parametrize(("text", "meaning"), PRINTS)
def test_each_style_of_print(text, meaning):
    assert as_array(only(text)).tokens() == ts.array(meaning).tokens()
    assert as_array(only(text.replace("\n", "  \n"))).tokens() == ts.array(meaning).tokens()


def test_what_numpy_prints_is_read_back():
    generator = np.random.default_rng(1)
    for _ in range(200):
        shape = [(3, 40), (2, 2), (1, 3), (4, 1), (5,), (41,)][generator.integers(6)]
        values = generator.integers(-99, 99, shape).astype(generator.choice(["i8", "i2", "f4", "f8"]))
        if values.dtype.kind == "f":
            values = np.where(generator.random(shape) < 0.2, -np.inf, values / 4).astype(values.dtype)
        for text in (str(values), repr(values), f"A:\n{values}"):
            assert as_array(only(text)).tokens() == ts.array(values).tokens()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (str(np.zeros((50, 50))), "line 1: the print leaves entries out"),
        (repr(np.arange(5000)), "leaves entries out"),
        ("9×2 Matrix{Int64}:\n 1 2\n ⋮\n 3 4", "line 3: the print leaves entries out"),
        ("3×2 Matrix{Int64}:\n 1 2\n 3 4", "given as 3×2"),
        ("1×2 BitMatrix:\n 1 0", "not elements"),
        ("A =\n 1 2\n 1x 4", "line 3, entry 1"),
        ("A =\n 1 + 2i  3 + 0i", "line 2"),
        ("A =\n Columns 3 through 4\n 1 2", "column 1 should come next"),
        ("A =\n Columns 1 and 2:\n 1 2\n 3 4\n Column 3:\n 5", "not as long"),
        ("A =\n  (1, 1)\t3.0", "from 0 or from 1"),
        ("A(:,:,2) =\n 1 2", "more than two dimensions"),
        ("     [,1]\n[2,]    1", "row 1 should come next"),
    ],
)
def test_an_incomplete_or_foreign_print_is_refused(text, message):
    with pytest.raises(ts.InputError, match=message):
        only(text).read()


@pytest.mark.parametrize(
    "text",
    ["A = [\n[1 2]\n[3 4]\n]", "[1 2\n 3 4]", "[[1 2] [3 4]]", "A = array([[1, 2]])", "[1 2]'", "A =\n[1 2; 3 4]"],
)
def test_a_program_is_left_alone(text):
    assert printed_arrays(text) == (text, [])


def test_names_semirings_and_notes():
    rest, arrays = printed_arrays("julia> A = f()\n1×2 (min,+) dense matrix:\n 0.333333 .\n\n>>> A @ x\n[1 2]\n")
    assert rest.split("\n") == ["julia> A = f()", "", "", "", ">>> A @ x", "", ""]
    assert [(found.name, found.semiring, found.derived) for found in arrays] == [
        ("A", "minplus", False),
        (None, None, True),
    ]
    assert "may be rounded" in arrays[0].notes[0]
    assert only("A =\n 1.0000 -Inf").notes == []
    assert "taken for ε" in only("A =\n (2,2) 1").notes[0]


def test_a_table_is_not_taken_for_a_print():
    assert all(printed.recognise(text) for text, _ in PRINTS if text[0].isdigit() or "[," in text)
    assert not any(map(printed.recognise, ["1 2\n3 4", "2×2 matrix:\n1 2\n3 4", "[1 2 | 3]"]))


def test_a_mangled_print_is_read_or_refused():
    generator = random.Random(2)
    refused = 0
    for _ in range(2000):
        text = generator.choice(PRINTS)[0]
        cut = generator.randrange(len(text))
        text = text[:cut] + generator.choice(["", "\n", "[", "]", "0", " ", ","]) + text[cut + 1 :]
        rest, arrays = printed_arrays(text)
        assert rest.count("\n") == text.count("\n")
        for found in arrays:
            try:
                assert found.read().entries.shape == found.shape
            except ts.InputError:
                refused += 1
    assert refused > 100
