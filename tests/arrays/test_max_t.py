import pickle
import random
import warnings
from fractions import Fraction
from functools import reduce

import numpy as np
import pandas as pd
import pytest
import sympy
from scipy import sparse

import tropsolve as ts
from tests.arrays.plain_numbers import BY_NAME, Maker, max_t, transposed, unit_of
from tests.draws import draws
from tropsolve.semirings.algebras.algebra import Algebra, Limit
from tropsolve.semirings.max_t import MaxT


@max_t
def test_arithmetic_follows_the_definition(algebra):
    make = Maker(algebra, 1)
    times = algebra.times
    for _ in range(draws(25)):
        m, n, p = make.sizes(3, 5)
        a, b, other, c = make.rows(m, n), make.rows(n, p), make.rows(m, n), make.entry()
        A, B = make.array(a), make.array(b)
        assert make.array(make.product(a, b)) == A @ B and hash(make.array(make.product(a, b))) == hash(A @ B)
        assert make.array(algebra.apply(a, transposed(b)[0])) == A @ B[:, 0]
        assert A + make.array(other) == make.array([list(map(max, x, y)) for x, y in zip(a, other, strict=True)])
        assert A * make.array(c) == make.array(c) * A == make.array([[times(c, x) for x in row] for row in a])
        assert A[0, 0] * B[0, 0] == make.array(times(a[0][0], b[0][0]))
        assert ts.kron(A, B) == make.array([[times(x, y) for x in left for y in right] for left in a for right in b])
        assert A.sum(axis=1) == make.array(list(map(max, a)))
        assert A.prod(axis=0) == make.array([reduce(times, column) for column in transposed(a)])
        assert A.prod() == make.array(reduce(times, [x for row in a for x in row]))
        assert ts.block([[A, None], [None, B]])[m, 0] == ts.zeros((), algebra.name)
        assert A.with_entry((0, 0), algebra.write(algebra.zero)).layers[0, 0] == 0
        assert pickle.loads(pickle.dumps(A)) == A == ts.array(np.asarray(A)) == ts.array(list(A))
        assert ts.array(A.tokens(), algebra.name) == A == ts.array(A.to_numpy(), algebra.name)


@max_t
def test_powers_and_polynomials(algebra):
    make = Maker(algebra, 2)
    for size in (1, 2, 3):
        a, terms = make.rows(size, size), make.rows(1, 3)[0]
        A = make.array(a)
        square = make.product(a, a)
        assert make.array(make.product(square, a)) == A**3
        assert A.trace() == make.array(max(a[i][i] for i in range(size)))
        constant = make.array([[terms[0] if i == j else algebra.zero for j in range(size)] for i in range(size)])
        expected = constant + make.array(terms[1]) * A + make.array(terms[2]) * make.array(square)
        assert ts.polyval(make.array(terms), A) == expected
        if unit_of(algebra) is None:
            with pytest.raises(ts.InputError, match="needs a unit"):
                ts.identity(size, algebra.name)
            continue
        assert ts.identity(size, algebra.name) @ A == A == A @ A**0
        assert ts.zeros(0, algebra.name).prod().item() == unit_of(algebra)


@pytest.mark.parametrize("name", ["maxmin", "maxprod", "lukasiewicz"])
@pytest.mark.parametrize("decimals", [3, 20])
def test_a_product_of_many_tiles_equals_the_sparse_one(name, decimals):
    A = ts.random((30, 300), name, seed=1, decimals=decimals, shares={0: 0.7})
    B = ts.random((300, 230), name, seed=2, decimals=decimals, shares={0: 0.7})
    as_sparse = ts.array(sparse.coo_array(A.shape), name).with_entry(np.s_[:, :], A)
    assert A.matmul(B, workers=2) == as_sparse @ B
    with pytest.raises(ts.OutOfTimeError):
        A.matmul(B, timeout=1e-9)


def test_the_zero_is_a_number_on_every_way_out():
    A = ts.array([[-2, None], ["eps", 0.5]], "maxmin[-2,3]")
    numbers = [[-2, -2], [-2, 0.5]]
    assert A.layers.tolist() == [[0, 0], [0, 1]]
    assert A.moduli.tolist() == A.to_numpy().tolist() == A.to_pandas().to_numpy().tolist() == numbers
    assert np.asarray(A, float).tolist() == A.to_numpy(object).tolist() == numbers
    assert A[0].to_numpy().tolist() == [-2, -2]
    assert sympy.Matrix(A) == sympy.Matrix([[-2, -2], [-2, sympy.Rational(1, 2)]])
    assert (str(A[0]), repr(A[0])) == ("(-2, -2)", "array('-2 -2', 'maxmin[-2,3]')")
    assert "varepsilon" not in A.latex() and ts.array(A.latex(), A.semiring) == A
    assert A[0, 0] == float(A[0, 0]) == A[0, 0].item() == -2 and hash(A[0, 0]) == hash(-2)


@pytest.mark.parametrize(
    "make",
    [
        lambda rows: ts.array(rows, "maxprod"),
        lambda rows: ts.array("; ".join(" ".join(map(str, row)) for row in rows), "maxprod"),
        lambda rows: ts.array(np.array(rows), "maxprod"),
        lambda rows: ts.array(sparse.csr_array(np.array(rows)), "maxprod"),
        lambda rows: ts.array(pd.DataFrame(rows), "maxprod"),
        lambda rows: ts.array(ts.array(rows), "maxprod"),
        lambda rows: ts.from_parts(rows, np.ones((2, 3)), "maxprod"),
        lambda rows: ts.from_parts(sparse.coo_array((np.ravel(rows), np.divmod(range(6), 3))), [1] * 6, "maxprod"),
    ],
)
def test_every_way_in_checks_the_range_and_finds_the_zero(make):
    assert make([[0, 1, 0.5], [0.25, 0, 1]]).layers.tolist() == [[0, 1, 1], [1, 0, 1]]
    for bad in (1.5, -0.1):
        with pytest.raises(ts.InputError, match=rf"row 2, column 3: {bad} is outside \[0, 1\], the range of maxprod"):
            make([[0, 1, 0.5], [0.25, 0, bad]])


@pytest.mark.parametrize("token", ["inf", "-inf"])
def test_an_infinity_is_outside_a_finite_range(token):
    with pytest.raises(ts.InputError, match=r"entry 2: .inf is outside"):
        ts.array(f"0 {token}", "maxmin")


def test_a_conversion_keeps_the_numbers():
    A = ts.array("0 0.5", "maxprod")
    for name in ("maxplus", "minplus", "symmetrized", "maxmin[-1,1]", "lukasiewicz"):
        assert ts.array(A, name).tokens() == ["0", "0.5"] and ts.array(ts.array(A, name), "maxprod") == A
    with pytest.raises(ts.InputError, match="cannot combine"):
        A @ ts.array("0 0.5", "maxmin")
    with pytest.raises(ts.InputError, match="does not have a sign"):
        ts.array(ts.array("~1"), "maxmin")


@pytest.mark.parametrize("ending", ["txt", "tex", "json", "csv", "xlsx", "m"])
@pytest.mark.parametrize("name", ["maxprod", "maxmin[0,10]", "maxmin[-1/3,2.5]", "maxmin[-inf,inf]"])
def test_the_name_survives_a_file(name, ending, tmp_path):
    system = ts.System(ts.array("eps 0.5; 1 0", name), ts.array("0.5 eps", name))
    ts.write_system(system, path=tmp_path / f"system.{ending}")
    assert ts.load_system(tmp_path / f"system.{ending}") == system


def test_a_reason_writes_the_zero_as_a_number():
    assert str(ts.solve("0 0;", "0.2", "maxprod").reason()).endswith("all its entries are 0.")


def test_rounding_stays_in_the_range():
    assert ts.array("0.004 0.996", "maxprod").round(2) == ts.array("0 1", "maxprod")
    assert ts.array("1/3 0.34 0.66", "maxmin[1/3,2/3]").round(1).tokens() == ["1/3", "1/3", "2/3"]


def test_random_entries_fill_the_range():
    assert set(ts.random(2000, "maxprod", seed=1).moduli.tolist()) == {Fraction(k, 100) for k in range(101)}
    drawn = ts.random(200, "maxmin[-2,3]", seed=1)
    assert set(drawn.moduli.tolist()) == set(range(-2, 4)) and ts.array(drawn.tokens(), drawn.semiring) == drawn
    with pytest.raises(ts.InputError, match="no modulus from -10 to 10"):
        ts.random(2, "maxmin[20,30]")


def test_the_sum_and_product_of_python_start_from_neutral_numbers():
    A = ts.array("0.5 0; 0.2 0.4", "maxprod")
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert sum(A) == A.sum(axis=0) and 1 * A[0, 0] == A[0, 0]


def test_max_product_systems_that_have_a_solution_are_solvable():
    rng = random.Random(3)
    for _ in range(300):
        x, *a = ([Fraction(rng.randint(1, 100), 100) for _ in range(6)] for _ in range(7))
        b = BY_NAME["maxprod"].apply(a, x)
        s = ts.solve(a, b, "maxprod")
        assert s.solvable and BY_NAME["maxprod"].apply(a, s.greatest().moduli.tolist()) == b


class Hamacher(Algebra):
    def product(self, a, x):
        return a * x / (a + x - a * x)

    def residual(self, a, b):
        return Limit(a * b / (a - b + a * b), exists=a > b)

    def threshold(self, a, b):
        return Limit(a * b / (a - b + a * b), exists=a >= b)


def test_three_formulas_make_an_algebra():
    semiring = MaxT("hamacher", Hamacher(zero=0, one=1, top=1))
    make = Maker(
        BY_NAME["maxprod"]._replace(name=semiring, times=lambda a, x: a * x and Fraction(a * x) / (a + x - a * x)), 4
    )
    for _ in range(20):
        a, x = make.rows(3, 3), make.rows(3, 2)
        A, B = make.array(a), make.array(make.product(a, x))
        assert A @ make.array(x) == B == A @ ts.left_residual(A, B)
        assert ts.solve_matrix(A, B).greatest() == ts.left_residual(A, B)


def test_methods_for_sums_of_moduli_refuse_by_name():
    A = ts.array("0.5 1; 0 0.25", "maxprod")
    calls = [
        lambda: ts.stickel.circulants(2, "maxprod"),
        lambda: ts.stickel.kotov_ushakov(A=A, B=A, U=A, V=A, degree=2),
    ]
    for call in calls:
        with pytest.raises(ts.InputError, match="not for maxprod"):
            call()
