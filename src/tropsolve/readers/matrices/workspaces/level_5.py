"""MAT-files of level 5, which `save -v6` and `save -v7` write: a tree of tagged elements, some of them compressed."""

from __future__ import annotations

import math
import struct
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tropsolve.errors import InputError
from tropsolve.io.documents import MOST_UNPACKED_BYTES
from tropsolve.readers.matrices.workspaces import LEVEL_5_HEADER, LONGEST_NAME
from tropsolve.readers.matrices.workspaces.variables import COMPLEX, LOGICAL, Shape, Triples, Workspace, check_depth

MOST_VARIABLES = 100_000  # with the fields of structs and the contents of cells

# The types of elements.
_NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8", 13: "u8"}
_MATRIX = 14
_COMPRESSED = 15
# The classes of arrays, and two of their flags.
_CELL = 1
_STRUCT = 2
_CHAR = 4
_SPARSE = 5
_NUMERIC = range(6, 16)
_OPAQUE = 17
_CLASS_BITS = 0xFF
_IS_LOGICAL = 0x200
_IS_COMPLEX = 0x800
_OBJECT = "is an object, not a matrix of numbers; convert it with double(), and save it again"
_MOST_DIMENSIONS = 32


class _Element(NamedTuple):
    kind: int
    data: memoryview
    order: str  # of the bytes

    def numbers(self) -> NDArray[Any]:
        number_type = _NUMBER_TYPES[self.kind]
        return np.frombuffer(self.data, self.order + number_type).astype(number_type, copy=False)

    def text(self) -> str:
        """The element as a name. Names are ASCII, so in any encoding the bytes that are not NUL spell them."""
        return bytes(self.data[:LONGEST_NAME]).replace(b"\0", b"").decode("latin-1")

    def parts(self) -> Iterator[_Element]:
        return _elements(self.data, self.order)


def read_level_5(content: bytes) -> Workspace:
    order = "<" if content[LEVEL_5_HEADER - 2 : LEVEL_5_HEADER] == b"IM" else ">"
    walk = _Walk()
    room = MOST_UNPACKED_BYTES
    for element in _elements(memoryview(content)[LEVEL_5_HEADER:], order):
        if element.kind == _COMPRESSED:
            unpacked = _inflated(element.data, room)
            room -= len(unpacked)
            element = next(_elements(memoryview(unpacked), order))
        walk.visit(element, None, 0)
    return walk.workspace


def _inflated(packed: memoryview, room: int) -> bytes:
    inflater = zlib.decompressobj()
    unpacked = inflater.decompress(packed, room + 1)
    if len(unpacked) > room:
        raise InputError(f"it unpacks to over the limit of {MOST_UNPACKED_BYTES:,} bytes; save only what is needed")
    if not inflater.eof:
        raise InputError("it ends in the middle of a variable; save it again")
    return unpacked


def _elements(data: memoryview, order: str) -> Iterator[_Element]:
    offset = 0
    while offset < len(data):
        kind, size = struct.unpack_from(order + "2I", data, offset)
        if kind >> 16:  # up to four bytes share their eight with the tag
            size, kind = divmod(kind, 2**16)
            yield _Element(kind, data[offset + 4 : offset + 4 + min(size, 4)], order)
            offset += 8
            continue
        start = offset + 8
        if start + size > len(data):
            raise InputError("it ends in the middle of a variable; save it again")
        yield _Element(kind, data[start : start + size], order)
        padding = 0 if kind == _COMPRESSED else -size % 8
        offset = start + size + padding


class _Walk:
    def __init__(self) -> None:
        self.workspace = Workspace()
        self.visited = 0

    def visit(self, element: _Element, name: str | None, depth: int) -> None:
        """Add an array and all within it to the workspace.

        A field or a cell is given its `name`; a variable has its own.
        """
        check_depth(depth)
        self.visited += 1
        if self.visited > MOST_VARIABLES:
            raise InputError(f"it has over the limit of {MOST_VARIABLES:,} variables; save only what is needed")
        if element.kind != _MATRIX:
            raise InputError("it holds something other than variables; save it again")
        if not element.data:  # an empty field
            return
        parts = element.parts()
        flags = int(next(parts).numbers()[0])
        if flags & _CLASS_BITS == _OPAQUE:  # which has no size
            self.workspace.add_refused(name or next(parts).text(), None, _OBJECT)
            return
        shape = tuple(next(parts).numbers()[:_MOST_DIMENSIONS].astype(np.int64).tolist())
        own_name = next(parts).text()
        name = name or own_name
        if name:  # MATLAB's own records about objects have none
            self._visit_contents(parts, name, shape, flags, depth)

    def _visit_contents(self, parts: Iterator[_Element], name: str, shape: Shape, flags: int, depth: int) -> None:
        """Add what the elements after an array's flags, shape and name hold."""
        array_class = flags & _CLASS_BITS
        if array_class == _STRUCT:
            self._visit_fields(parts, name, shape, depth)
        elif array_class == _CELL:
            for index, cell in enumerate(parts, 1):
                self.visit(cell, f"{name}{{{index}}}", depth + 1)
        elif array_class == _CHAR:
            self.workspace.add_text(name, "".join(part.text() for part in parts))
        elif flags & _IS_COMPLEX:
            self.workspace.add_refused(name, shape, COMPLEX)
        elif flags & _IS_LOGICAL:
            self.workspace.add_refused(name, shape, LOGICAL)
        elif array_class == _SPARSE:
            self.workspace.add_sparse(name, shape, _Columns(next(parts), next(parts), next(parts)).triples)
        elif array_class in _NUMERIC:
            values = next(parts)
            self.workspace.add_dense(name, shape, lambda: values.numbers().reshape(shape, order="F"))
        else:
            self.workspace.add_refused(name, None, _OBJECT)

    def _visit_fields(self, parts: Iterator[_Element], name: str, shape: Shape, depth: int) -> None:
        width = int(next(parts).numbers()[0])
        names = next(parts).data
        for position, value in enumerate(parts):
            index, field = divmod(position, len(names) // width)
            padded = bytes(names[field * width : (field + 1) * width][:LONGEST_NAME])
            field_name = padded.partition(b"\0")[0].decode("latin-1")
            owner = name if math.prod(shape) == 1 else f"{name}({index + 1})"
            self.visit(value, f"{owner}.{field_name}", depth + 1)


class _Columns(NamedTuple):
    """A sparse matrix whose column j holds the values from starts[j] up to starts[j + 1]. Any after those are spare."""

    rows: _Element
    starts: _Element
    values: _Element

    def triples(self) -> Triples:
        starts = self.starts.numbers()
        count = int(starts[-1])
        rows = self.rows.numbers()[:count]
        is_ascending = starts[0] == 0 and not (starts[1:] < starts[:-1]).any()
        if len(rows) != count or not is_ascending:
            raise InputError("the columns of a sparse matrix are out of order; save it again")
        columns = np.searchsorted(starts, np.arange(count), "right") - 1
        return rows.astype(np.int64), columns, self.values.numbers()[:count]
