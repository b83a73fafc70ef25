import io
import random
import shutil
import struct
import subprocess

import numpy as np
import pytest
from scipy import io as scipy_io
from scipy import sparse

import tropsolve as ts
from tests.readers.inputs import PLAIN, saved, tokens
from tropsolve.readers.matrices.workspaces import level_5

A = np.array([[4, -np.inf, 0.5], [-1, 2, 7]])
B = np.array([6, -8])
STYLES = [{"format": "4"}, {"format": "5"}, {"do_compression": True}]
OCTAVE_TEXT = """\
# Created by Octave 7.3.0
# name: s
# type: scalar struct
# ndims: 2
 1 1
# length: 2
# name: A
# type: matrix
# rows: 2
# columns: 3
 4 -Inf 0.5
 -1 2 7

# name: b
# type: int32 matrix
# ndims: 2
 2 1
 6
 -8

# name: n
# type: scalar
2
"""


def mat(style=STYLES[1], **variables):
    content = io.BytesIO()
    scipy_io.savemat(content, variables, **style)
    return content.getvalue()


@pytest.mark.parametrize("style", STYLES)
def test_each_level_is_found_by_its_content(tmp_path, style):
    assert tokens(saved(tmp_path, "system", mat(style, b=B, n=2, title="two jobs", A=A))) == PLAIN
    assert ts.read_array(saved(tmp_path, "a.mat", mat(style, M=B, semiring="minplus"))).semiring.name == "minplus"


@pytest.mark.parametrize("style", STYLES)
def test_the_gaps_of_a_sparse_matrix_are_noted(tmp_path, style):
    gaps = sparse.csc_array(np.where(np.isinf(A), 0, A))
    with pytest.warns(ts.TropsolveWarning, match="gaps of the sparse matrix A were taken for ε"):
        assert tokens(saved(tmp_path, "a.mat", mat(style, A=gaps, b=B))) == PLAIN


@pytest.mark.parametrize("dtype", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f4", "f8"])
def test_every_class_of_number_is_exact(tmp_path, dtype):
    largest = 0.1 if dtype[0] == "f" else np.iinfo(dtype).max
    path = saved(tmp_path, "a.mat", mat(A=np.array([[largest, 1], [2, 3]], dtype)))
    assert ts.read_array(path).tokens() == [[str(largest), "1"], ["2", "3"]]


def test_big_endian_files(tmp_path):
    numbers = A.astype(">f8").tobytes("F")
    old = struct.pack(">5i", 1000, 2, 3, 0, 2) + b"A\0" + numbers
    body = struct.pack(">8I2H4s2I", 6, 8, 6, 0, 5, 8, 2, 3, 1, 1, b"A", 9, len(numbers)) + numbers
    new = b"MATLAB 5.0 MAT-file".ljust(124) + b"\x01\x00MI" + struct.pack(">2I", 14, len(body)) + body
    for content in (old, new):
        assert np.array_equal(scipy_io.loadmat(io.BytesIO(content))["A"], A)
        assert ts.read_array(saved(tmp_path, "a.mat", content)).tokens() == PLAIN[0]


def test_structs_and_cells_are_looked_into(tmp_path):
    assert tokens(saved(tmp_path, "a.mat", mat(problem={"A": A, "b": B}))) == PLAIN
    assert tokens(saved(tmp_path, "a.mat", OCTAVE_TEXT)) == PLAIN
    cells = np.empty(2, object)
    cells[:] = [B, A]
    assert tokens(saved(tmp_path, "a.mat", mat(C=cells)), pick="C{2},C{1}") == PLAIN


@pytest.mark.parametrize(
    ("value", "cause"), [(A > 0, "truth values"), (B * 1j, "complex"), (np.zeros((2, 2, 2)), "3 dimensions")]
)
def test_a_foreign_array_is_refused_only_if_chosen(tmp_path, value, cause):
    path = saved(tmp_path, "a.mat", mat(A=A, b=B, other=value))
    assert tokens(path) == PLAIN
    with pytest.raises(ts.InputError, match=f"other .*{cause}"):
        ts.read_array(path, pick="other")


def test_version_7_3_is_refused_with_the_remedy(tmp_path):
    with pytest.raises(ts.InputError, match=r"7\.3.*'-v7'"):
        ts.read_system(saved(tmp_path, "a.mat", b"MATLAB 7.3 MAT-file".ljust(512) + b"\x89HDF"))


def test_inflation_is_limited(tmp_path, monkeypatch):
    monkeypatch.setattr(level_5, "MOST_UNPACKED_BYTES", 100_000)
    with pytest.raises(ts.InputError, match="unpacks to over the limit"):
        ts.read_system(saved(tmp_path, "a.mat", mat(STYLES[2], P=np.zeros((99, 99)), Q=np.zeros((99, 99)))))


@pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")
def test_a_damaged_file_raises_only_our_errors(tmp_path):
    generator = random.Random(3)
    samples = [mat(style, A=sparse.csc_array(A), b=B) for style in STYLES] + [mat(s={"A": A, "b": B})]
    samples.append(OCTAVE_TEXT.encode())
    outcomes = set()
    for _ in range(1000):
        content = bytearray(generator.choice(samples))
        content[generator.randrange(len(content))] = generator.choice([0, 1, 48, 127, 255])
        try:
            ts.read_system(saved(tmp_path, "a.mat", bytes(content[: generator.choice([None, None, -9])])))
            outcomes.add("read")
        except ts.InputError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}


@pytest.mark.skipif(not shutil.which("octave-cli"), reason="needs Octave")
@pytest.mark.filterwarnings("ignore::tropsolve.TropsolveWarning")
def test_what_octave_saves(tmp_path):
    program = """
        A = [4 -Inf 0.5; -1 2 7]; b = [6; -8]; D = 2 * eye(2); r = 5:-2:0; S = sparse([0 3; 0 0]);
        save -v4 4.mat A b D r S
        t.inner.M = int8([1 2; 3 4]); t.words = "x\\n# name: A"; c = {single([0.1 2]), true};
        for style = {"text", "v6", "v7"}
            save(["-" style{1}], [style{1} ".mat"], "t", "c", "A", "b", "D", "r", "S");
        end
    """
    subprocess.run(["octave-cli", "--norc", "--no-history", "--eval", program], cwd=tmp_path, check=True)
    plain = {"D": "2 0; 0 2", "r": "5 3 1;", "S": "eps 3; eps eps"}
    nested = {"t.inner.M": "1 2; 3 4", "c{1}": "0.1 2;"}
    for style in ("4", "text", "v6", "v7"):
        path = tmp_path / f"{style}.mat"
        assert tokens(path) == PLAIN
        for name, meaning in (plain if style == "4" else plain | nested).items():
            assert ts.read_array(path, pick=name).tokens() == ts.array(meaning).tokens()
