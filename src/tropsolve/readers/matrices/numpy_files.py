"""`.npy` and `.npz`, never unpickled."""

from __future__ import annotations

import io
import math
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tropsolve.arrays.entries import from_numpy, from_triples, row_and_column
from tropsolve.errors import InputError
from tropsolve.io.documents import Block, Document, Options, check_entries
from tropsolve.readers.archives import open_archive, refusing_damage
from tropsolve.readers.choosing import Contents, Found, choose, systems_by_name
from tropsolve.runtime.ndarrays import Indices

NPZ_INFLATION = 2000  # more than deflate can reach, since an array of ε packs very well
_SCIPY_KEYS = {"format", "shape", "data"}
# The shape as Python 2 wrote it into a header: (2L, 3L).
_OLD_SHAPE = re.compile(rb"'shape': \([0-9]+L[0-9L, ]*\)")
_USUAL_HEADER_BYTES = 128


def read_npy(content: bytes, options: Options) -> Document:
    with refusing_damage("npy"):
        return Document([_block(_load(content))])


def read_npz(content: bytes, options: Options) -> Document:
    with refusing_damage("npz"):
        archive = open_archive(content, NPZ_INFLATION)
        members = {member.removesuffix(".npy"): archive.read(member) for member in archive.namelist()}
        if _SCIPY_KEYS.issubset(members):
            return Document([_scipy_matrix({name: _load(member) for name, member in members.items()})])

        semiring = None
        arrays = []
        for name, member in members.items():
            if name.lower() == "semiring":
                semiring = str(_load(member))
            else:
                arrays.append(_found(name, member, is_one_of_many=len(members) > 2))
        if not arrays:
            raise InputError("it holds no array")

        # Of two arrays, the matrix is A even if it was saved second.
        arrays.sort(key=lambda found: -len(found.shape or ()))
        return replace(choose(Contents(arrays, systems_by_name(arrays)), options), semiring=semiring)


def _found(name: str, content: bytes, is_one_of_many: bool) -> Found:
    """One member of an npz file. It is loaded only if it is chosen, so other members may hold anything."""
    shape, _ = _header(io.BytesIO(_with_modern_header(content)))
    is_incidental = is_one_of_many and not shape and name.lower() not in ("a", "b")
    return Found(name, None, shape or (1,), lambda: _block(_load(content), f"{name}, "), derived=is_incidental)


def _header(stream: io.BytesIO) -> tuple[tuple[int, ...], np.dtype[Any]]:
    if np.lib.format.read_magic(stream) == (1, 0):
        shape, _, dtype = np.lib.format.read_array_header_1_0(stream)
    else:
        shape, _, dtype = np.lib.format.read_array_header_2_0(stream)
    return shape, dtype


def _load(content: bytes) -> NDArray[Any]:
    """The array of an npy file. Its header is checked first, since NumPy would set aside all the memory it asks for."""
    stream = io.BytesIO(_with_modern_header(content))
    shape, dtype = _header(stream)
    if dtype.hasobject:
        raise InputError("it holds pickled objects, which are never loaded; save numbers, or tokens as strings")
    stated_bytes = math.prod(shape) * max(1, dtype.itemsize)
    if stated_bytes > len(content):
        raise InputError(f"it is too short for its stated shape {shape}; save it again")
    check_entries(max(shape, default=0))
    stream.seek(0)
    values: NDArray[Any] = np.load(stream, allow_pickle=False)
    return values


def _with_modern_header(content: bytes) -> bytes:
    """The file without the L of Python 2's long integers in its shape, which NumPy reads only with a warning."""
    old = _OLD_SHAPE.search(content, 0, _USUAL_HEADER_BYTES)
    if not old:
        return content
    return content.replace(old[0], old[0].replace(b"L", b" "), 1)


def _block(values: NDArray[Any], prefix: str = "") -> Block:
    entries = from_numpy(values, lambda i, j: prefix + row_and_column(i, j))
    if not entries.shape:  # a lone number stands for a vector of one entry
        entries = replace(entries, shape=(1,))
    return Block(entries)


def _scipy_matrix(arrays: dict[str, NDArray[Any]]) -> Block:
    """The sparse matrix whose parts `scipy.sparse.save_npz` has stored."""
    shape = tuple(arrays["shape"].tolist())
    rows, columns = _scipy_positions(arrays)
    check_entries(max(shape))
    if not len(rows) == len(columns) == len(arrays["data"]):
        raise InputError("its positions and its values differ in number; save it again")
    values = from_numpy(arrays["data"], lambda _, k: row_and_column(int(rows[k]), int(columns[k])))
    return Block(from_triples(shape, rows, columns, values))


def _scipy_positions(arrays: dict[str, NDArray[Any]]) -> tuple[Indices, Indices]:
    """The row and the column of each stored value."""
    layout = arrays["format"].item()
    if isinstance(layout, bytes):
        layout = layout.decode()
    if layout == "coo" and "coords" in arrays:
        rows, columns = arrays["coords"]
        return rows, columns
    if layout == "coo":
        return arrays["row"], arrays["col"]
    if layout not in ("csr", "csc") or arrays["indptr"][-1] != len(arrays["indices"]):
        raise InputError(f"a sparse matrix in the layout {layout!r} is not read; save it as csr, csc or coo")

    # Line k, a row of csr or a column of csc, holds the values from indptr[k] up to indptr[k + 1].
    within_line = arrays["indices"]
    lines = np.searchsorted(arrays["indptr"], np.arange(len(within_line)), "right") - 1
    if layout == "csr":
        return lines, within_line
    return within_line, lines
