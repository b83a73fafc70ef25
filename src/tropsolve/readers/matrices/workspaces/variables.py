"""A saved variable as something to choose. Its entries are looked at only if it is chosen."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from numpy.typing import NDArray

from tropsolve.arrays.entries import Entries, from_numpy, from_triples, row_and_column
from tropsolve.errors import InputError
from tropsolve.io.documents import DEEPEST_NESTING, Block, check_entries
from tropsolve.readers.archives import refusing_damage
from tropsolve.readers.choosing import NAMES_OF_SIDES, Found
from tropsolve.runtime.ndarrays import Indices

Shape = tuple[int, ...]
Triples = tuple[Indices, Indices, NDArray[Any]]  # rows and columns from 0, and values

COMPLEX = "has complex entries; save its real part"
LOGICAL = "holds truth values, not elements; save numbers, with -Inf for ε"


@dataclass
class Workspace:
    """The arrays in the order of the file, and the text of a variable named `semiring`."""

    arrays: list[Found] = field(default_factory=list)
    semiring: str | None = None

    def add_dense(self, name: str, shape: Shape, values: Callable[[], NDArray[Any]]) -> None:
        if len(shape) > 2:
            self.add_refused(name, shape, f"has {len(shape)} dimensions; save one page of it")
            return

        def entries() -> Entries:
            check_entries(math.prod(shape))
            return from_numpy(values(), lambda i, j: f"{name}, {row_and_column(i, j)}")

        self._add(name, shape, entries, [])

    def add_sparse(self, name: str, shape: Shape, triples: Callable[[], Triples]) -> None:
        def entries() -> Entries:
            rows, columns, values = triples()
            if not len(rows) == len(columns) == len(values):
                raise InputError(f"the positions and the values of {name} differ in number; save it again")
            stored = from_numpy(values, lambda _, k: f"{name}, {row_and_column(int(rows[k]), int(columns[k]))}")
            return from_triples(shape, rows, columns, stored)

        note = f"the gaps of the sparse matrix {name} were taken for ε; if they mean 0, save full({name})"
        self._add(name, shape, entries, [note])

    def add_refused(self, name: str, shape: Shape | None, cause: str) -> None:
        def read() -> Block:
            raise InputError(f"{name} {cause}")

        self.arrays.append(Found(name, None, shape, read, derived=name not in NAMES_OF_SIDES))

    def add_text(self, name: str, text: str) -> None:
        if name == "semiring":
            self.semiring = text
        elif name in NAMES_OF_SIDES:
            self.add_refused(name, None, "is text; save numbers, with -Inf for ε")

    def _add(self, name: str, shape: Shape, entries: Callable[[], Entries], notes: list[str]) -> None:
        if len(shape) != 2 or min(shape) < 0:
            raise InputError(f"{name} has the impossible size {shape}; save it again")

        def read() -> Block:
            check_entries(max(shape))
            with refusing_damage("mat"):
                return Block(entries())

        # A workspace is full of counters and sizes, which are no rivals to its matrices.
        is_incidental = math.prod(shape) <= 1 and name not in NAMES_OF_SIDES
        self.arrays.append(Found(name, None, shape, read, notes=notes, derived=is_incidental))


def check_depth(depth: int) -> None:
    if depth > DEEPEST_NESTING:
        raise InputError(f"structs and cells are nested deeper than the limit of {DEEPEST_NESTING}")
