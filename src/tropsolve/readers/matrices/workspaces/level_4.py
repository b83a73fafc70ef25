"""MAT-files of level 4: for each matrix a header, a name, and the entries column by column."""

from __future__ import annotations

import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tropsolve.errors import InputError
from tropsolve.readers.matrices.workspaces import LEVEL_4_HEADER, level_4_byte_order
from tropsolve.readers.matrices.workspaces.variables import COMPLEX, Triples, Workspace

_NUMBER_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_TEXT = 1
_SPARSE = 2


def read_level_4(content: bytes) -> Workspace:
    workspace = Workspace()
    offset = 0
    while offset < len(content):
        order = level_4_byte_order(content, offset)
        if order is None:
            raise InputError(f"no matrix starts at byte {offset}; save the file again")
        code, height, width, imaginary, name_length = struct.unpack_from(order + "5i", content, offset)
        offset += LEVEL_4_HEADER
        name = content[offset : offset + name_length].rstrip(b"\0").decode("latin-1")
        offset += name_length

        # The last two decimal digits of the code give the type of number, and the kind of matrix.
        number_type, kind = divmod(code % 100, 10)
        stored = np.frombuffer(content, order + _NUMBER_TYPES[number_type], height * width * (1 + imaginary), offset)
        offset += stored.nbytes
        values = stored[: height * width].astype(_NUMBER_TYPES[number_type]).reshape((height, width), order="F")
        if imaginary:
            workspace.add_refused(name, (height, width), COMPLEX)
        elif kind == _TEXT:
            workspace.add_text(name, values.astype(np.uint8).tobytes().decode("latin-1"))
        elif kind == _SPARSE:
            _add_sparse(workspace, name, values)
        else:
            workspace.add_dense(name, values.shape, values.view)
    return workspace


def _add_sparse(workspace: Workspace, name: str, table: NDArray[Any]) -> None:
    """Add a sparse matrix from its table of rows, columns and values, whose last row has the size."""
    shape = int(table[-1, 0]), int(table[-1, 1])
    if table.shape[1] != 3:
        workspace.add_refused(name, shape, COMPLEX)
        return

    def triples() -> Triples:
        positions = table[:-1, :2]
        if not ((positions >= 1) & (positions <= max(shape))).all():
            raise InputError(f"an entry of {name} lies outside it; save it again")
        rows, columns = positions.astype(np.int64).T - 1
        return rows, columns, table[:-1, 2]

    workspace.add_sparse(name, shape, triples)
