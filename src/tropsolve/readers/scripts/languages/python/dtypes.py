"""The kinds of array, and NumPy's types: an array of integers truncates whatever is put into it."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction

import numpy as np

from tropsolve.readers.scripts.shaping import as_matrix
from tropsolve.readers.scripts.values import Matrix, NotFollowed, Symbol, Value, is_array

NDARRAY = "numpy"
NUMPY_MATRIX = "numpy matrix"  # whose * is the matrix product, and whose rows have two dimensions
OTHER = "other"  # of another library or of a narrow type; only single entries are followed

_DTYPES = {
    **dict.fromkeys(["int", "int_", "intp", "int64", "i8"], "int"),
    **dict.fromkeys(["float", "float_", "float64", "double", "longdouble", "float128", "f8", "d"], "float"),
    **dict.fromkeys(["object", "object_", "O", "Fraction"], "object"),
    **dict.fromkeys(["bool", "bool_"], "bool"),
    **{name: name for name in ("int8", "int16", "int32", "uint8", "uint16", "uint32", "uint64", "float16", "float32")},
}


def dtype_named(value: Value) -> str:
    name = value.name.rpartition(".")[2] if isinstance(value, Symbol) else value
    if not isinstance(name, str) or name not in _DTYPES:
        raise NotFollowed("this dtype is not followed")
    return _DTYPES[name]


def dtype_of(entries: list[Value]) -> str:
    """The type that NumPy would choose for the entries. An array of floats holds no `int`, so this is its type too."""
    types = set(map(type, entries))
    if types == {bool}:
        return "bool"
    if types and types <= {bool, int}:
        return "int" if max(max(entries), -min(entries)) < 2**63 else "object"
    return "float"


def converted(entry: Value, dtype: str) -> Value:
    if dtype == "object" or (dtype == "float" and isinstance(entry, Fraction | float | str | None)):
        return entry
    if not isinstance(entry, int | Fraction | float):
        raise NotFollowed(f"an array of {dtype} cannot hold this value")
    if dtype == "bool":
        return bool(entry)
    if "int" in dtype:
        limits = np.iinfo(np.int64 if dtype == "int" else np.dtype(dtype))
        if not limits.min <= entry <= limits.max:
            raise NotFollowed("an array of integers cannot hold this value")
        return math.trunc(entry)
    if isinstance(entry, float):
        return entry
    if dtype != "float" and not _is_exact_in(entry, dtype):
        raise NotFollowed(f"an entry is rounded to {dtype}")
    return Fraction(entry)


def _is_exact_in(number: int | Fraction, dtype: str) -> bool:
    largest = int(np.finfo(dtype).max)
    if not -largest <= number <= largest:
        return False
    return Fraction(str(np.dtype(dtype).type(float(number)))) == number


def typed(matrix: Matrix, dtype: str | None = None) -> Matrix:
    """A new array of NumPy. Entries that are one object stay one, and are converted once."""
    entries = matrix.entries
    dtype = dtype or dtype_of(entries)
    distinct = dict(zip(map(id, entries), entries, strict=True))
    results = {key: converted(entry, dtype) for key, entry in distinct.items()}
    array = Matrix.of(matrix.shape, [results[id(entry)] for entry in entries])
    array.integer = "int" in dtype
    array.kind = NDARRAY if dtype in ("int", "float", "bool", "object") else OTHER
    return array


def plain(value: Value) -> Value:
    """The value without its semiring if it is an array of NumPy, whose own arithmetic is always ordinary."""
    if isinstance(value, Matrix) and value.semiring and value.kind != OTHER:
        return replace(value, semiring=None)
    return value


def as_ndarray(value: Value) -> Matrix:
    """The value as `numpy.asarray` gives it: an array that shares its entries, or a new one from a list."""
    if not is_array(value):
        raise NotFollowed("an array without dimensions is not followed")
    matrix = as_matrix(plain(value))
    if matrix.semiring or matrix.kind == OTHER:
        raise NotFollowed("this use of an array of another library or of a narrow type is not followed")
    return replace(matrix, kind=NDARRAY) if isinstance(value, Matrix) else typed(matrix)
