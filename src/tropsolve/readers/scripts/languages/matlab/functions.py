"""The functions of MATLAB and Octave that are followed, with those of the Max-Plus Algebra Toolbox."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial, reduce

from tropsolve.readers.scripts import arithmetic, shaping
from tropsolve.readers.scripts.arithmetic import Operation, mapped
from tropsolve.readers.scripts.language import Builtin
from tropsolve.readers.scripts.languages.matlab.operations import concatenate, is_scalar, product, row_of
from tropsolve.readers.scripts.shaping import as_matrix, as_number, whole
from tropsolve.readers.scripts.values import INFINITY, NAN, Matrix, NotFollowed, Results, Value, check_size


def extents(sizes: Sequence[Value]) -> list[int]:
    """The height and the width that the arguments (n), (m, n) or ([m n]) give."""
    if len(sizes) == 1:
        sizes = as_matrix(sizes[0]).entries
    if len(sizes) > 2:
        raise NotFollowed("only vectors and matrices are followed")
    numbers = [max(0, whole(size)) for size in sizes] or [1]
    return [numbers[0], numbers[-1]]


def filling(entry: Value) -> Builtin:
    return lambda *sizes: shaping.filled(extents(sizes), entry) if sizes else entry


def identity(one: Value, zero: Value) -> Builtin:
    def make(*sizes: Value) -> Value:
        height, width = extents(sizes)
        return shaping.identity(height, width, one, zero)

    return make


def numeric(value: Value) -> Matrix:
    """The value as a matrix. A string is not followed, since its own size is not kept."""
    if isinstance(value, str):
        raise NotFollowed("a function of a string is not followed")
    return as_matrix(value)


def size(value: Value, axis: Value = None) -> Value:
    shape = numeric(value).shape
    if axis is None:
        return Results(row_of(list(shape)), list(shape))
    if whole(axis) not in (1, 2):
        raise NotFollowed("only vectors and matrices are followed")
    return shape[whole(axis) - 1]


def length(value: Value) -> Value:
    matrix = numeric(value)
    return max(matrix.shape) if matrix.size else 0


def reshape(value: Value, *sizes: Value) -> Value:
    given = as_matrix(sizes[0]).entries if len(sizes) == 1 else sizes
    shape = [-1 if isinstance(each, Matrix) and not each.size else each for each in given]
    if len(shape) != 2:
        raise NotFollowed("only matrices are followed")
    return shaping.reshaped(value, shape, column_major=True)


def diag(value: Value, offset: Value = 0) -> Value:
    matrix, shift = _plain(value), whole(offset)
    above, below = max(shift, 0), max(-shift, 0)
    if 1 not in matrix.shape:
        rows = enumerate(matrix.rows[below:], above)
        entries = [row[column] for column, row in rows if column < len(row)]
        if not entries:
            raise NotFollowed("an empty diagonal is not followed")
        return matrix.like((len(entries), 1), entries)
    order = matrix.size + abs(shift)
    square = shaping.filled((order, order), 0)
    for index, entry in enumerate(matrix.entries):
        square.store.entries[(index + below) * order + index + above] = entry
    return square


def _plain(value: Value) -> Matrix:
    """The value as a matrix without a semiring, for a function whose meaning in one depends on the toolbox."""
    matrix = numeric(value)
    if matrix.semiring is not None:
        raise NotFollowed(f"this function of a {matrix.semiring} matrix is not followed")
    return matrix


def _triangle(side: int, value: Value, offset: Value = 0) -> Value:
    matrix, shift = _plain(value), whole(offset)
    entries = []
    for i, row in enumerate(matrix.rows):
        entries += [entry if side * (j - i - shift) >= 0 else 0 for j, entry in enumerate(row)]
    return matrix.like(matrix.shape, entries)


def _flipped(value: Value, *, rows: int, columns: int) -> Value:
    matrix = numeric(value)
    return matrix.like(matrix.shape, [entry for row in matrix.rows[::rows] for entry in row[::columns]])


def reduced(operation: Operation, value: Value, axis: Value = None) -> Value:
    """The operation folded down each column, along a lone row, or along the given axis."""
    matrix = _plain(value)
    default_axis = 2 if matrix.shape[0] == 1 else 1
    along = default_axis if axis is None else whole(axis)
    if not matrix.size or along not in (1, 2):
        raise NotFollowed("this reduction is not followed")
    lines = matrix.rows if along == 2 else shaping.transposed(matrix).rows
    results = [reduce(operation, map(as_number, line)) for line in lines]
    if len(results) == 1:
        return results[0]
    return Matrix.of((len(results), 1) if along == 2 else (1, len(results)), results)


def _extreme(operation: Operation) -> Builtin:
    def extreme(first: Value, second: Value = None, axis: Value = None) -> Value:
        if second is None or (axis is not None and not as_matrix(second).size):
            return reduced(operation, first, axis)
        return arithmetic.entrywise(operation)(first, second)

    return extreme


def _quantifier(operation: Operation) -> Builtin:
    return lambda value, axis=None: reduced(operation, mapped(arithmetic.truth, value), axis)


def _rounding(to_whole: Callable[[Fraction], int]) -> Builtin:
    def rounded(entry: Value) -> Value:
        number = as_number(entry)
        return number if isinstance(number, float) else to_whole(Fraction(number))

    return lambda value: mapped(rounded, value)


def _nearest(number: Fraction) -> int:
    """The nearest integer, where a half goes away from zero."""
    magnitude = math.floor(abs(number) + Fraction(1, 2))
    return magnitude if number >= 0 else -magnitude


def _is_infinite(entry: Value) -> bool:
    return entry != NAN and isinstance(as_number(entry), float)


def _is_nan(entry: Value) -> bool:
    return entry == NAN or as_number(entry) is None


def _double(value: Value) -> Value:
    return mapped(lambda entry: int(entry) if isinstance(entry, bool) else entry, value)


def _toolbox_product(semiring: str, left: Value, right: Value) -> Value:
    return shaping.declared(product(shaping.declared(left, semiring), shaping.declared(right, semiring)), None)


def _toolbox_sum(semiring: str, left: Value, right: Value) -> Value:
    if not is_scalar(left) and not is_scalar(right) and left.shape != right.shape:
        raise NotFollowed("the shapes of the operands do not agree")
    return shaping.declared(arithmetic.add(shaping.declared(left, semiring), shaping.declared(right, semiring)), None)


def _toolbox(prefix: str, semiring: str) -> dict[str, Builtin]:
    """The toolbox's functions for one semiring. Its matrices are ordinary ones, on which + and * keep their meaning."""
    zero = arithmetic.ZEROS[semiring]
    return {
        f"{prefix}_zeros": filling(zero),
        f"{prefix}_ones": filling(0),
        f"{prefix}_eye": identity(0, zero),
        f"{prefix}_add": partial(_toolbox_sum, semiring),
        f"{prefix}_multi": partial(_toolbox_product, semiring),
    }


def _kron(left: Value, right: Value) -> Value:
    outer, inner = _plain(left), _plain(right)
    check_size(outer.size, inner.size, 20)
    return shaping.concatenated([[arithmetic.multiply(entry, inner) for entry in row] for row in outer.rows])


# Those that Scilab has too.
COMMON: dict[str, Builtin] = {
    "size": size,
    "isempty": lambda value: not numeric(value).size,
    "repmat": lambda value, *sizes: shaping.tiled(value, *extents(sizes)),
    "diag": diag,
    "triu": partial(_triangle, 1),
    "tril": partial(_triangle, -1),
    "kron": _kron,
    "abs": lambda value: mapped(lambda entry: abs(as_number(entry)), value),
    "floor": _rounding(math.floor),
    "ceil": _rounding(math.ceil),
    "fix": _rounding(math.trunc),
    "round": _rounding(_nearest),
    "isinf": lambda value: mapped(_is_infinite, value),
    "isnan": lambda value: mapped(_is_nan, value),
    "double": _double,
}

FUNCTIONS: dict[str, Builtin] = {
    **COMMON,
    "zeros": filling(0),
    "ones": filling(1),
    "Inf": filling(INFINITY),
    "inf": filling(INFINITY),
    "NaN": filling(NAN),
    "nan": filling(NAN),
    "true": filling(True),
    "false": filling(False),
    "eye": identity(1, 0),
    "length": length,
    "numel": lambda value: numeric(value).size,
    "rows": lambda value: size(value, 1),
    "columns": lambda value: size(value, 2),
    "reshape": reshape,
    "mtimes": product,
    "plus": arithmetic.add,
    "transpose": shaping.transposed,
    "horzcat": lambda *blocks: concatenate([blocks]),
    "vertcat": lambda *blocks: concatenate([[block] for block in blocks]),
    "fliplr": lambda value: _flipped(value, rows=1, columns=-1),
    "flipud": lambda value: _flipped(value, rows=-1, columns=1),
    "sum": partial(reduced, arithmetic.plus),
    "max": _extreme(arithmetic.larger),
    "min": _extreme(arithmetic.smaller),
    "any": _quantifier(arithmetic.either),
    "all": _quantifier(arithmetic.both),
    "mod": arithmetic.entrywise(arithmetic.modulo),
    "isfinite": lambda value: mapped(lambda entry: not _is_nan(entry) and not _is_infinite(entry), value),
    "logical": lambda value: mapped(arithmetic.truth, value),
    "full": _double,
    "sparse": _double,
    "maxplus": lambda value: shaping.declared(value, "maxplus"),
    "maxplusmatrix": lambda value: shaping.declared(value, "maxplus"),
    "minplus": lambda value: shaping.declared(value, "minplus"),
    **_toolbox("mp", "maxplus"),
    **_toolbox("mpm", "minplus"),
}

CONSTANTS = {
    "true": True,
    "false": False,
    "NaN": NAN,
    "nan": NAN,
    "mp_zero": -INFINITY,
    "mp_one": 0,
    "mpm_zero": INFINITY,
    "mpm_one": 0,
}
