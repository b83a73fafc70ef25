import pickle
import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from scipy import sparse

import tropsolve as ts
from tests import brute
from tests.support import SCALES, as_array, from_array, rings, semiring_of

# Where the keys of the compiled product change type.
KEY_EDGES = [(sign * (2**bits - 3), 1) for bits in (26, 28, 48, 50, 58, 60) for sign in (1, -1)]


def stored_sparsely(array):
    """The same matrix, through SciPy. That holds only machine numbers, so each modulus is brought in as a factor."""
    total = ts.array(sparse.coo_array(array.shape), array.semiring)
    for modulus in set(array.moduli.reshape(-1).tolist()):
        positions = np.nonzero(array.moduli == modulus)
        units = sparse.coo_array((np.zeros(len(positions[0]), int), positions), array.shape)
        total += modulus * ts.from_parts(units, array.layers[positions], array.semiring)
    return total


@rings(brute.ALL)
def test_semiring_laws(ring):
    rng, semiring = random.Random(1), semiring_of(ring)
    for offset, unit in SCALES * 3:
        A, B, C = (as_array(ring, ring.draw(rng, (3, 3), 1, offset, unit)) for _ in range(3))
        zero, one = ts.zeros((3, 3), semiring), ts.identity(3, semiring)
        assert A + B == B + A and (A + B) + C == A + (B + C) and (A @ B) @ C == A @ (B @ C)
        assert A @ (B + C) == A @ B + A @ C and (A + B) @ C == A @ C + B @ C
        assert A + zero == A == A @ one == one @ A == A.T.T and A @ zero == zero
        assert one == A**0 and A**5 == A @ A @ A @ A @ A
        assert ts.polyval([1, None, 2], A) == 1 * one + 2 * A @ A


@rings(brute.ALL)
def test_sums_and_products_against_the_definition(ring, both_paths):
    rng = random.Random(2)
    for offset, unit in SCALES + KEY_EDGES:
        for columns in (1, 7):
            gaps = rng.choice([0, 0.3, 0.7])
            left, other = (ring.draw(rng, (4, 5), 2, offset, unit, gaps) for _ in range(2))
            right, factor = (
                ring.draw(rng, (5, columns), 2, offset * rng.choice([-1, 0, 1]), gaps=gaps),
                ring.draw(rng, (), 2, offset),
            )
            A, B, C, c = (
                as_array(ring, left),
                as_array(ring, right),
                as_array(ring, other),
                ts.scalar(ring.write(factor), semiring_of(ring)),
            )
            for one, two, three in [(A, B, C), (stored_sparsely(A), B, C), tuple(map(stored_sparsely, (A, B, C)))]:
                assert from_array(ring, one @ two) == ring.matmul(left, right)
                assert from_array(ring, one + three) == [
                    list(map(ring.add, *rows)) for rows in zip(left, other, strict=True)
                ]
                assert from_array(ring, c * one) == [[ring.mul(factor, entry) for entry in row] for row in left]
                assert from_array(ring, one * c) == [[ring.mul(entry, factor) for entry in row] for row in left]


@rings(brute.BUILTIN)
@pytest.mark.parametrize("high", [3, 10**10, 10**16])
def test_blocked_products_match_broadcast_ones_across_block_edges(ring, high, monkeypatch):
    A, B = (
        ts.random(shape, ring.name, seed=seed, low=high - 40, high=high)
        for seed, shape in enumerate([(260, 401), (401, 261)])
    )
    monkeypatch.setenv("TROPSOLVE_JIT", "never")
    expected = A[::37] @ B
    monkeypatch.setenv("TROPSOLVE_JIT", "always")
    assert A.matmul(B, workers=2)[::37] == expected


def test_numbers_are_exact():
    assert ts.scalar(0.1, "supertropical") * 0.2 + 0.3 == ts.scalar("0.3o")
    values = [Fraction(2, 6), Decimal("2.50"), np.float32(0.1), 1e23, 10**30 + 1, -0.0, 2.0**-3]
    assert ts.array(values).tokens() == ["1/3", "2.5", "0.1", "1" + "0" * 23, str(10**30 + 1), "0", "0.125"]
    assert ts.array([2**53 + 1, 0.5]).tokens() == [str(2**53 + 1), "0.5"]
    assert (ts.array([[2**62]]) ** 1000).tokens() == [[str(2**62 * 1000)]]
    assert ts.array(np.array([2**64 - 1], np.uint64)).tokens() == [str(2**64 - 1)]
    assert ts.array(np.array([-(2**63)]), "minplus").tokens() == [str(-(2**63))]
    assert ts.array(np.array([-128], np.int8), "minplus").tokens() == ["-128"]
    assert ts.array([10**5000]).tokens() == ["1" + "0" * 5000] == ts.array("1e5000").tokens()


@pytest.mark.parametrize("kind", [np.float16, np.float32, np.float64])
def test_numpy_floats_mean_their_shortest_decimals(kind):
    rng = np.random.default_rng(3)
    for values in (rng.normal(size=20), rng.normal(size=20).round(2), rng.integers(0, 60000, 20), [1e-7, 6e4]):
        floats = np.array(values, kind)
        assert ts.array(floats).moduli.tolist() == [Fraction(str(value)) for value in floats]


def test_fractions_without_a_handy_common_denominator():
    values = [Fraction(1, 2 * k + 1) for k in range(1000)]
    x = ts.array(values)
    assert x.moduli.tolist() == values and (x @ x).item() == 2 and x[:2] == ts.array("1 1/3")
    assert ts.solve(x.reshape(1, -1), [1]).greatest().moduli.tolist() == [1 - value for value in values]


def test_numpy_layouts_are_read_and_copied():
    source = np.arange(24).reshape(4, 6)
    for view in (source.T, source[::-2, 1::2], np.asfortranarray(source), source.astype(">i4"), source.astype(float).T):
        assert ts.array(view) == ts.array(view.tolist()) == ts.from_parts(view, np.ones(view.shape, int), "maxplus")
    A = ts.array(source)
    source[0, 0] = 9
    assert A[0, 0] == 0
    with pytest.raises(ValueError, match="read-only"):
        A.moduli[0, 0] = 1


@pytest.mark.parametrize("layout", ["coo", "csr", "csc"])
def test_a_sparse_gap_is_epsilon_and_a_stored_zero_is_zero(layout):
    matrix = sparse.coo_array(([0, 2.5], ([0, 1], [1, 0])), shape=(2, 3)).asformat(layout)
    A = ts.array(matrix, "minplus")
    assert A.tokens() == [["eps", "0", "eps"], ["2.5", "eps", "eps"]]
    assert ts.array(A.tokens(), "minplus") == A and hash(A) == hash(ts.array(A.tokens(), "minplus"))
    assert A.T[[1, 1, 0], 0].tokens() == ["0", "0", "eps"]
    assert ts.from_parts(matrix.tocsr(), [2, 3], "symmetrized").tokens() == [
        ["eps", "~0", "eps"],
        ["2.5*", "eps", "eps"],
    ]


@rings(brute.ALL)
def test_pickles(ring):
    A = as_array(ring, ring.draw(random.Random(4), (2, 3), offset=10**30)).with_labels("ab", None)
    for original in (A, A[0], A[0, 0], stored_sparsely(A)):
        copy = pickle.loads(pickle.dumps(original))
        assert copy == original and copy.labels == original.labels and not copy.layers.flags.writeable


def test_a_float_never_drops_a_layer():
    assert [float(x) for x in abs(ts.array("~0.5 eps"))] == [0.5, -np.inf]
    with pytest.raises(ts.InputError, match="take abs"):
        float(ts.scalar("~3"))


def test_printing():
    A = ts.array("~-3 2*; eps 1/3")
    assert str(A) == "[⊖-3   2•]\n[  ε  1/3]" and str(ts.array("1o eps")) == "(1°, ε)"
    assert eval(repr(A), vars(ts)) == A == ts.array(A.latex()) == ts.array(str(A))
    assert ts.array(str(A[0])) == A[0] == ts.array(A[0].latex())
    assert len(ts.zeros((500, 500))._repr_latex_()) < 10_000


def test_signs_moduli_indexing_and_empty_shapes():
    A = ts.array("1 ~2; 3* eps")
    assert (-A).tokens() == [["~1", "2"], ["3*", "eps"]] and abs(A).tokens() == [["1", "2"], ["3", "eps"]]
    assert (
        A[-1].tokens() == ["3*", "eps"]
        and A[:, 1].tokens() == ["~2", "eps"]
        and [row.shape for row in A] == [(2,), (2,)]
    )
    assert ts.zeros((2, 0)) @ ts.zeros((0, 3)) == ts.zeros((2, 3)) and ts.array("0 ~0;").shape == (1, 2)
    assert ts.array([0.1 + 0.2, 2.5]).round(9).tokens() == ["0.3", "2.5"]


def test_random_arrays_follow_their_seed_range_and_shares():
    A = ts.random((40, 40), "symmetrized", seed=5, low=10**30, high=10**30 + 1, shares={0: 0.5, 2: 0.5})
    assert {token for row in A.tokens() for token in row} == {"eps", f"~{10**30}", f"~{10**30 + 1}"}
    assert ts.random(9, seed=1) == ts.random(9, seed=1) != ts.random(9, seed=2)


@pytest.mark.parametrize(
    ("action", "message"),
    [
        (lambda: ts.array([[1, 2], [3, float("nan")]]), "row 2, column 2: 'nan' is not a number; write eps"),
        (lambda: ts.array(np.array([1, np.nan])), "entry 2: 'nan'"),
        (lambda: ts.array(np.array([[1, np.inf]])), "row 1, column 2: maxplus has no \\+inf.*minplus"),
        (lambda: ts.array("-inf", "minplus"), "minplus has no -inf.*maxplus"),
        (lambda: ts.array("1 2o", "symmetrized"), "entry 2: symmetrized does not have a ghost.*supertropical"),
        (lambda: ts.array([[1, 2], [3]]), "row 2 has one entry, and row 1 has two"),
        (lambda: ts.array([True]), "truth value"),
        (lambda: ts.array([1j]), "cannot read"),
        (lambda: ts.array([[[1]]]), "cannot read"),
        (lambda: ts.array("1", "tropical"), "unknown semiring"),
        (lambda: ts.array("1 2") @ ts.array("1 2 3"), r"shapes \(2,\) and \(3,\)"),
        (lambda: ts.array("1 2") + ts.array("1 ~2"), "cannot combine maxplus with symmetrized"),
        (lambda: ts.array("1 2") * ts.array("1 2"), "use @"),
        (lambda: -ts.array("1"), "symmetrized"),
        (lambda: ts.array("1 2;") ** 2, "square"),
        (lambda: ts.array("1;") ** 0.5, "whole number"),
        (lambda: ts.array("1")[3], "length 1"),
        (lambda: ts.from_parts([1], [2], "supertropical"), r"layers\[0\] is 2"),
        (lambda: ts.from_parts([1], [257], "maxplus"), "is 257"),
        (lambda: ts.from_parts([np.inf], [1], "maxplus"), "finite"),
        (lambda: ts.array(sparse.coo_array(([1, 2], ([0, 0], [1, 1])))), "row 1, column 2 is stored twice"),
    ],
)
def test_bad_input(action, message):
    with pytest.raises(ts.InputError, match=message):
        action()


@pytest.mark.parametrize("semiring", ["symmetrized", "maxprod", "lukasiewicz"])
def test_a_sparse_product_is_the_same_in_blocks(semiring, monkeypatch):
    monkeypatch.setattr("tropsolve.arrays.products.sparse.BLOCK_TERMS", 7)
    rng = np.random.default_rng(1)
    left, right = (rng.integers(1, 9, (12, 12)) / 8 * (rng.random((12, 12)) < 0.4) for _ in range(2))
    A, B = (ts.array(sparse.csr_array(numbers), semiring) for numbers in (left, right))
    assert ts.array(A.tokens(), semiring) @ ts.array(B.tokens(), semiring) == A @ B
