import numpy as np
import pytest
import scipy.io
import scipy.sparse

import tropsolve as ts


def random_matrix(rng, dtype, symmetry):
    size = rng.integers(2, 5)
    values = rng.integers(0, 4, (size, size))
    if np.dtype(dtype).kind == "f":
        values = values * rng.normal(size=values.shape) * 10.0 ** rng.integers(-20, 20)
        if symmetry != "skew-symmetric":
            values[1, 0] = -np.inf
    values = values.astype(dtype)
    below = np.tril(values, -1)
    if symmetry == "skew-symmetric":
        return below - below.T
    return values if symmetry == "general" else np.tril(values) + below.T


@pytest.mark.parametrize("sparse", [False, True])
@pytest.mark.parametrize(
    ("dtype", "symmetry"),
    [
        *[(dtype, symmetry) for dtype in ("f8", "f4", "i8") for symmetry in ("general", "symmetric", "skew-symmetric")],
        ("u8", "general"),
        ("u4", "symmetric"),
        ("f8", "hermitian"),
    ],
)
def test_what_scipy_writes_is_read_as_scipy_reads_it(tmp_path, dtype, symmetry, sparse):
    rng, path = np.random.default_rng(1), tmp_path / "a.mtx"
    for precision in (None, None, 3, 8):
        values = random_matrix(rng, dtype, symmetry)
        matrix = scipy.sparse.coo_array(values) if sparse else values
        scipy.io.mmwrite(path, matrix, comment="two\nlines", symmetry=symmetry, precision=precision)
        assert ts.read_array(path) == ts.array(scipy.io.mmread(path)), path.read_text()


def test_a_complex_matrix_is_refused_by_name(tmp_path):
    scipy.io.mmwrite(tmp_path / "a.mtx", np.array([[1j, 2]]))
    with pytest.raises(ts.InputError, match="complex"):
        ts.read_array(tmp_path / "a.mtx")
