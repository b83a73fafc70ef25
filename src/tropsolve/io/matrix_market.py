"""Writing Matrix Market, where what is not listed is ε."""

from __future__ import annotations

import re

from tropsolve.arrays.array import Array, parts_of
from tropsolve.arrays.creation import concatenate
from tropsolve.arrays.entries import row_and_column
from tropsolve.arrays.parts import Parts
from tropsolve.errors import InputError
from tropsolve.semirings.builtin import name_in_files
from tropsolve.solving.system import System, require_equations

EXACT = "% the decimals are exact"  # otherwise 0.10000000000000001 is the double 0.1, printed in full
WITH_B = "% the last column is b"
_DECIMAL = re.compile(r"-?[0-9.]+")


def as_matrix_market(matrix: Array, *comments: str) -> str:
    """The text of a coordinate file that lists the entries other than ε, which must be plain decimals."""
    parts = parts_of(matrix)
    rows, columns, moduli, layers = parts.entries()
    tokens = Array(Parts.dense(moduli, layers, parts.scale), matrix.semiring).tokens()
    for row, column, token in zip(rows.tolist(), columns.tolist(), tokens, strict=True):
        if not _DECIMAL.fullmatch(token):
            raise InputError(f"{row_and_column(row, column)}: Matrix Market holds only decimals, not {token}; use JSON")
    field = "real" if any("." in token for token in tokens) else "integer"
    head = [
        f"%%MatrixMarket matrix coordinate {field} general",
        f"% semiring: {name_in_files(matrix.semiring)}",
        *([EXACT] if field == "real" else []),
        *comments,
        f"{matrix.shape[0]} {matrix.shape[1]} {len(tokens)}",
    ]
    entries = map("{} {} {}".format, (rows + 1).tolist(), (columns + 1).tolist(), tokens)
    return "\n".join([*head, *entries, ""])


def system_as_matrix_market(system: System) -> str:
    require_equations(system.relations, system.bounds, "Matrix Market holds only equations")
    column = system.b.reshape(len(system.b), 1)
    return as_matrix_market(concatenate([system.A, column], axis=1), WITH_B)
