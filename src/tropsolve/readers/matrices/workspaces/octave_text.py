"""What Octave's `save` writes by default: for each variable some lines `# key: value`, and then its numbers."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tropsolve.errors import InputError
from tropsolve.io.documents import check_entries, check_unused
from tropsolve.readers.matrices.workspaces import LONGEST_NAME
from tropsolve.readers.matrices.workspaces.variables import COMPLEX, LOGICAL, Shape, Triples, Workspace, check_depth

_KEY = re.compile(r"[#%] (\w+): (.*)")
_PLAIN = re.compile(r"(?:float |u?int[0-9]+ |null_)?(?:matrix|scalar)")


@dataclass
class _Record:
    name: str
    keys: dict[str, str] = field(default_factory=dict)
    lines: list[str] = field(default_factory=list)

    @property
    def type(self) -> str:
        return self.keys.get("type", "").removeprefix("global ")

    @property
    def shape(self) -> Shape:
        if "ndims" in self.keys:
            return tuple(map(int, self.lines[0].split()[:32]))
        if "size" in self.keys:
            return int(self.keys["size"]), int(self.keys["size"])
        return int(self.keys.get("rows", 1)), int(self.keys.get("columns", 1))

    def numbers(self, words: list[str]) -> NDArray[Any]:
        if "int" in self.type:
            return np.array([int(word) for word in words], object)
        doubles = np.array([math.nan if word == "NA" else float(word) for word in words])
        with np.errstate(over="raise"):
            return doubles.astype(np.float32) if self.type.startswith("float") else doubles

    def dense(self) -> NDArray[Any]:
        """The full matrix. It is written row by row under the keys `rows` and `columns`, and else column by column."""
        if "ndims" in self.keys:
            return self.numbers(" ".join(self.lines[1:]).split()).reshape(self.shape, order="F")
        return self.numbers(" ".join(self.lines).split()).reshape(self.shape)

    def diagonal(self) -> NDArray[Any]:
        values = self.numbers(self.lines).reshape(min(self.shape))
        height, width = self.shape
        check_unused(max(height, width), len(values), "rows" if height > width else "columns")
        matrix = np.zeros(self.shape, values.dtype)
        np.fill_diagonal(matrix, values)
        return matrix

    def triples(self) -> Triples:
        words = " ".join(self.lines).split()
        if len(words) != 3 * int(self.keys["nnz"]):
            raise InputError(f"{self.name} does not have the {self.keys['nnz']} entries that it states; save it again")
        rows = np.array([int(word) - 1 for word in words[0::3]], np.int64)
        columns = np.array([int(word) - 1 for word in words[1::3]], np.int64)
        return rows, columns, self.numbers(words[2::3])


@dataclass
class _Container:
    """A struct or a cell, whose members are the records that follow it."""

    name: str
    size: int
    is_cell: bool
    seen: int = 0

    def name_of_next(self, own_name: str) -> str:
        self.seen += 1
        return f"{self.name}{{{self.seen}}}" if self.is_cell else f"{self.name}.{own_name}"


def read_octave_text(text: str) -> Workspace:
    workspace = Workspace()
    containers: list[_Container] = []
    for record in _records(text):
        while containers and containers[-1].seen >= containers[-1].size:
            containers.pop()
        if containers:
            record.name = containers[-1].name_of_next(record.name)
        check_depth(len(containers))

        if record.type == "cell":
            containers.append(_Container(record.name, math.prod(record.shape), is_cell=True))
        elif "length" in record.keys and not record.type.endswith("string"):
            # A struct has fields, and a function handle has the variables that it has captured.
            containers.append(_Container(record.name, int(record.keys["length"]), is_cell=False))
            if "struct" not in record.type:
                _add(workspace, record)
        else:
            _add(workspace, record)
    return workspace


def _records(text: str) -> list[_Record]:
    records: list[_Record] = []
    unread_text = 0  # a string may hold lines that look like keys
    for line in text.split("\n"):
        key = _KEY.fullmatch(line)
        if unread_text > 0:
            records[-1].lines.append(line)
            unread_text -= len(line.encode()) + 1
        elif key and key[1] == "name":
            records.append(_Record(key[2].strip()[:LONGEST_NAME]))
        elif key and records:
            records[-1].keys[key[1]] = key[2].strip()
            if key[1] == "length" and records[-1].type.endswith("string"):
                unread_text = int(key[2])
        elif records and line.strip() and not line.startswith("#"):
            records[-1].lines.append(line)
    return records


def _add(workspace: Workspace, record: _Record) -> None:
    name = record.name
    if record.type.endswith("string"):
        workspace.add_text(name, "".join(record.lines))
    elif "complex" in record.type:
        workspace.add_refused(name, record.shape, COMPLEX)
    elif "bool" in record.type:
        workspace.add_refused(name, record.shape, LOGICAL)
    elif record.type == "sparse matrix":
        workspace.add_sparse(name, record.shape, record.triples)
    elif record.type.endswith("diagonal matrix"):
        workspace.add_dense(name, record.shape, record.diagonal)
    elif _PLAIN.fullmatch(record.type):
        workspace.add_dense(name, record.shape, record.dense)
    elif record.type in ("range", "double_range"):
        _add_range(workspace, record)
    else:
        workspace.add_refused(name, None, f"is saved as a {record.type[:40]}; save it as a full matrix, with save -v7")


def _add_range(workspace: Workspace, record: _Record) -> None:
    """Add a range of whole numbers. Any other is refused, since Octave's own steps would round it."""
    base, limit, step = map(float, record.lines[0].split()[:3])
    if not step or not all(number.is_integer() and abs(number) < 2**53 for number in (base, limit, step)):
        workspace.add_refused(record.name, None, "is a range that is not of whole numbers; save it with save -v7")
        return
    count = max(0, (int(limit) - int(base)) // int(step) + 1)

    def values() -> NDArray[Any]:
        check_entries(count)
        return int(base) + int(step) * np.arange(count, dtype=np.int64).reshape(1, count)

    workspace.add_dense(record.name, (1, count), values)
