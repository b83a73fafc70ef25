"""Which of the arrays that were read is A, and which is b."""

from __future__ import annotations

import re

from tropsolve.arrays.array import Array
from tropsolve.errors import InputError
from tropsolve.formats.source import note, shown

_RIGHT_SIDE = re.compile(r"rhs|due(?:[ _]date)?|deadline|termin|frist", re.IGNORECASE)


def as_system(arrays: list[Array]) -> tuple[Array, Array]:
    return _fit(*arrays) if len(arrays) == 2 else split_table(_with_b_last(arrays[0]), 1)


def _with_b_last(table: Array) -> Array:
    """The last column is b, unless the heading of one other says that it is."""
    names = table.labels[-1] or ()
    numbered = sum(bool(re.fullmatch(r"[xX]_?[0-9]+", name)) for name in names) == len(names) - 1
    claims = [j for j, name in enumerate(names) if _RIGHT_SIDE.fullmatch(name) or (numbered and name in ("b", "B"))]
    if not claims or claims[-1] == len(names) - 1 or names[-1] == "b":
        return table
    if len(claims) > 1:
        raise InputError(f"{' and '.join(shown(names[j]) for j in claims[:2])} could each be b; put the right one last")
    note(f"the column {shown(names[claims[0]])} was taken for b")
    return table[:, [*(j for j in range(len(names)) if j != claims[0]), claims[0]]]


def split_table(table: Array, width: int) -> tuple[Array, Array]:
    table = table if table.ndim == 2 else table.reshape(1, len(table))
    if table.shape[1] <= width:
        raise InputError(
            "there is only one column, and a system needs A and then b; "
            "check the separators, or give b in a second file"
        )
    return table[:, :-width], table[:, -1] if width == 1 else table[:, -width:]


def _fit(matrix: Array, b: Array) -> tuple[Array, Array]:
    """Read a lone row or column in the way that makes the shapes agree."""
    if matrix.ndim == 1:
        matrix = matrix.reshape(1, len(matrix)) if len(matrix) else matrix.reshape(0, 0)
    if b.ndim == 2 and 1 in b.shape and len(matrix) == b.shape[0] * b.shape[1]:
        b = b[:, 0] if b.shape[1] == 1 else b[0]
    if len(b) != len(matrix):
        raise InputError(f"A has {len(matrix)} rows and b has {len(b)}; give one entry of b for each row")
    rows, b_rows = matrix.labels[0], b.labels[0]
    if rows and b_rows and rows != b_rows:
        differing = next(pair for pair in zip(rows, b_rows, strict=True) if pair[0] != pair[1])
        raise InputError(
            f"A has the row {shown(differing[0])} where b has {shown(differing[1])}; put them in the same order"
        )
    return matrix.with_labels(rows or b_rows, matrix.labels[1]), b
