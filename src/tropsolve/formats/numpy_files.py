"""`.npy` and `.npz`, never unpickled."""

from __future__ import annotations

import io
import math
from dataclasses import replace
from typing import Any

import numpy as np

from tropsolve.arrays.entries import from_numpy, from_triples, row_and_column
from tropsolve.errors import InputError
from tropsolve.formats.source import Block, Document, Options, check_entries
from tropsolve.formats.workbooks import container, open_archive

MOST_INFLATION = 2000  # more than deflate can reach, since an array of ε packs very well


def _load(content: bytes) -> Any:
    stream = io.BytesIO(content)
    version = np.lib.format.read_magic(stream)
    read_header = np.lib.format.read_array_header_1_0 if version == (1, 0) else np.lib.format.read_array_header_2_0
    shape, _, dtype = read_header(stream)
    if dtype.hasobject:
        raise InputError("it holds pickled objects, which are never loaded; save numbers, or tokens as strings")
    if math.prod(shape) * max(1, dtype.itemsize) > len(content):
        raise InputError(f"it is too short for its stated shape {shape}; save it again")
    check_entries(max(shape, default=0))
    return np.load(io.BytesIO(content), allow_pickle=False)


def _block(values: Any, name: str = "") -> Block:
    entries = from_numpy(values, lambda i, j: name + row_and_column(i, j))
    return Block(entries if entries.shape else replace(entries, shape=(1,)))


def read_npy(content: bytes, options: Options) -> Document:
    with container("npy"):
        return Document([_block(_load(content))])


def read_npz(content: bytes, options: Options) -> Document:
    with container("npz"):
        archive = open_archive(content, MOST_INFLATION)
        arrays = {name.removesuffix(".npy").lower(): _load(archive.read(name)) for name in archive.namelist()}
        if {"format", "shape", "data"} <= set(arrays):
            return Document([_scipy_matrix(arrays)])
        semiring = str(arrays.pop("semiring")) if "semiring" in arrays else None
        names = ["a", "b"] if {"a", "b"} <= set(arrays) else sorted(arrays, key=lambda name: -arrays[name].ndim)
        if not 1 <= len(names) <= 2:
            raise InputError(f"it holds the arrays {names[:20]}; name the two that are meant A and b")
        return Document([_block(arrays[name], f"{name}, ") for name in names], semiring)


def _scipy_matrix(arrays: dict[str, Any]) -> Block:
    """As `scipy.sparse.save_npz` stores it."""
    layout, shape = arrays["format"].item(), tuple(arrays["shape"].tolist())
    layout = layout.decode() if isinstance(layout, bytes) else layout
    if layout == "coo":
        rows, columns = arrays["coords"] if "coords" in arrays else (arrays["row"], arrays["col"])
    elif layout in ("csr", "csc") and arrays["indptr"][-1] == len(arrays["indices"]):
        major = np.searchsorted(arrays["indptr"], np.arange(len(arrays["indices"])), "right") - 1
        rows, columns = (major, arrays["indices"]) if layout == "csr" else (arrays["indices"], major)
    else:
        raise InputError(f"a sparse matrix in the layout {layout!r} is not read; save it as csr, csc or coo")
    check_entries(max(shape))
    if not len(rows) == len(columns) == len(arrays["data"]):
        raise InputError("its positions and its values differ in number; save it again")
    values = from_numpy(arrays["data"], lambda _, k: row_and_column(int(rows[k]), int(columns[k])))
    return Block(from_triples(shape, rows, columns, values))
