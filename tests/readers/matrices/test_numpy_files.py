import io

import numpy as np
import pytest
from scipy import io as scipy_io
from scipy import sparse

import tropsolve as ts
from tests.readers.inputs import PLAIN, saved, tokens

NUMBERS = np.array([[4, -np.inf, 0.5], [-1, 2, 7]])


def test_numpy_and_matrix_market_files(tmp_path):
    np.save(tmp_path / "A.npy", np.asfortranarray(NUMBERS))
    np.savez_compressed(tmp_path / "both.npz", b=[6, -8], A=NUMBERS)
    gaps = sparse.coo_array(np.where(np.isinf(NUMBERS), 0, NUMBERS))
    scipy_io.mmwrite(tmp_path / "A.mtx", gaps)
    sparse.save_npz(tmp_path / "A.npz", gaps.tocsc())
    b = saved(tmp_path, "b.csv", "6\n-8\n")
    assert (
        [tokens(tmp_path / name, b) for name in ("A.npy", "A.mtx", "A.npz")]
        == [tokens(tmp_path / "both.npz")] * 3
        == [PLAIN] * 3
    )
    np.save(tmp_path / "pickled.npy", np.array([[None, 1]], object))
    with pytest.raises(ts.InputError, match="never loaded"):
        ts.read_system(tmp_path / "pickled.npy")


@pytest.mark.filterwarnings("error")
def test_a_file_of_python_2_is_read_without_a_warning(tmp_path):
    content = io.BytesIO()
    np.save(content, NUMBERS)
    old = content.getvalue().replace(b"(2, 3), }  ", b"(2L, 3L), }")
    assert old != content.getvalue()
    assert ts.read_array(saved(tmp_path, "a.npy", old)).tokens() == PLAIN[0]


def test_any_member_of_an_archive_can_be_picked(tmp_path):
    path = tmp_path / "many.npz"
    np.savez(path, P=NUMBERS, Q=NUMBERS + 1, due=[6, -8], settings={"n": 2})
    assert tokens(path, pick="P,due") == PLAIN
    assert ts.read_array(path, pick="Q").tokens() == ts.array(NUMBERS + 1).tokens()
    with pytest.raises(ts.InputError, match=r"(?s)--pick NAME.*Q: 2×3"):
        ts.read_system(path)
    with pytest.raises(ts.InputError, match="never loaded"):
        ts.read_array(path, pick="settings")


def test_of_two_nameless_arrays_the_matrix_is_A(tmp_path):
    np.savez(tmp_path / "two.npz", [6], NUMBERS[:1])
    with pytest.warns(ts.TropsolveWarning, match="arr_1 was taken for A"):
        assert tokens(tmp_path / "two.npz") == (PLAIN[0][:1], ["6"])


def test_the_padding_of_sparse_blocks_is_not_taken_for_data(tmp_path):
    sparse.save_npz(tmp_path / "A.npz", sparse.bsr_array(np.eye(2), blocksize=(2, 2)))
    with pytest.raises(ts.InputError, match="'bsr' is not read"):
        ts.read_array(tmp_path / "A.npz")
