"""Entries that have been read, before a semiring gives their marks a meaning."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

import numpy as np

from tropsolve.arrays.moduli import Numbers, canonical, from_floats, objects
from tropsolve.arrays.parts import Parts
from tropsolve.errors import InputError
from tropsolve.semirings.builtin import MAXPLUS, get_semiring
from tropsolve.semirings.semiring import Semiring
from tropsolve.semirings.tokens import MARK_HOMES, MARK_MEANINGS, layer_of, parse_value, split_tokens

Place = Callable[[int, int], str]


def row_and_column(row: int, column: int) -> str:
    return f"row {row + 1}, column {column + 1}"


def _entry(row: int, column: int) -> str:
    return f"entry {column + 1}"


@dataclass(frozen=True)
class Entries:
    """`marks[codes[...]]` is each entry's mark, and `place` says where a row and column stood in the input."""

    moduli: Numbers
    scale: int
    codes: Numbers
    marks: Sequence[str]
    shape: tuple[int, ...]
    place: Place
    positions: tuple[Numbers, Numbers] | None = None

    def place_of(self, mark: str) -> str:
        first = int(np.argmax(self.codes.reshape(-1) == self.marks.index(mark)))
        if self.positions is not None:
            return self.place(int(self.positions[0][first]), int(self.positions[1][first]))
        return self.place(*divmod(first, self.codes.shape[-1] if self.codes.ndim else 1))

    def transposed(self) -> Entries:
        if len(self.shape) < 2:
            return self
        return Entries(
            self.moduli.T, self.scale, self.codes.T, self.marks, self.shape[::-1], lambda i, j: self.place(j, i)
        )

    def parts(self, semiring: Semiring) -> Parts:
        table = []
        for mark in self.marks:
            try:
                table.append(layer_of(mark, semiring))
            except InputError as error:
                raise InputError(f"{self.place_of(mark)}: {error}") from None
        layers = (
            np.full(self.codes.shape, table[0], np.uint8) if len(table) == 1 else np.array(table, np.uint8)[self.codes]
        )
        moduli = self.moduli if semiring.orientation > 0 else np.asarray(-self.moduli, self.moduli.dtype)
        if self.positions is not None:
            return Parts.sparse(self.shape, *self.positions, moduli, layers, self.scale)
        return Parts.dense(moduli, layers, self.scale).reshaped(self.shape)


def choose_semiring(named: str | Semiring | None, blocks: Iterable[Entries]) -> Semiring:
    """The semiring that was named, or else the one that the marks imply."""
    if named is not None:
        return get_semiring(named)
    found = [(mark, block) for block in blocks for mark in block.marks if mark in ("~", "*", "o")]
    for mark, block in found[1:]:
        first, its_block = found[0]
        if MARK_HOMES[mark] != MARK_HOMES[first]:
            raise InputError(
                f"{MARK_MEANINGS[first]} at {its_block.place_of(first)} and {MARK_MEANINGS[mark]} at "
                f"{block.place_of(mark)} belong to different semirings, {MARK_HOMES[first]} and {MARK_HOMES[mark]}; "
                "correct one of them"
            )
    return MARK_HOMES[found[0][0]] if found else MAXPLUS


def from_rows(
    rows: Sequence[Sequence[Any]],
    place: Place = row_and_column,
    *,
    row_name: Callable[[int], str] = lambda row: f"row {row + 1}",
    parse: Callable[[Any], tuple[Any, str]] = parse_value,
    shape: tuple[int, ...] | None = None,
) -> Entries:
    """Parse a grid of tokens or Python values, each distinct token once."""
    width = len(rows[0]) if rows else 0
    for index, row in enumerate(rows):
        if len(row) != width:
            raise InputError(
                f"{row_name(index)} has {_entries(len(row))}, and {row_name(0)} has {_entries(width)}; "
                "rows must be equally long, with eps for a missing entry"
            )
    values = list(chain.from_iterable(rows))
    kinds = set(map(type, values))
    shape = (len(rows), width) if shape is None else shape
    if kinds == {int}:
        moduli, scale, _ = canonical(objects(values).reshape(len(rows), width), 1)
        return Entries(moduli, scale, np.zeros(moduli.shape, np.uint8), [""], shape, place)
    distinct = list(dict.fromkeys(values)) if kinds == {str} else values
    parsed = []
    for index, value in enumerate(distinct):
        try:
            parsed.append(parse(value))
        except InputError as error:
            first = values.index(value) if kinds == {str} else index
            raise InputError(f"{place(*divmod(first, width))}: {error}") from None
    marks = {mark: code for code, mark in enumerate(dict.fromkeys(mark for _, mark in parsed))}
    moduli, scale, _ = canonical(objects([modulus for modulus, _ in parsed]), 1)
    codes = np.array([marks[mark] for _, mark in parsed], np.int32)
    if len(distinct) < len(values):
        number = {value: index for index, value in enumerate(distinct)}
        which = np.fromiter(map(number.__getitem__, values), np.intp, len(values))
        moduli, codes = moduli[which], codes[which]
    return Entries(moduli.reshape(len(rows), width), scale, codes.reshape(len(rows), width), list(marks), shape, place)


def _entries(count: int) -> str:
    words = ["no", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
    return f"{words[count] if count < 10 else count} {'entry' if count == 1 else 'entries'}"


def from_numpy(values: Numbers, place: Place | None = None) -> Entries:
    if values.ndim > 2:
        raise InputError(f"an array has at most two dimensions; got the shape {values.shape}")
    if hasattr(values, "mask") and np.ma.isMaskedArray(values):
        values = np.where(np.ma.getmaskarray(values), np.array(None), np.ma.getdata(values).astype(object))
    values = np.asarray(values)
    place = place or (row_and_column if values.ndim == 2 else _entry)
    codes = np.zeros(values.shape, np.uint8)
    if values.dtype.kind in "iu" or not values.size:
        moduli, scale, _ = canonical(np.array(values, order="C"), 1)
        return Entries(moduli, scale, codes, [""], values.shape, place)
    if values.dtype.kind != "f" or np.isnan(values).any():
        return from_rows(np.atleast_2d(values).tolist(), place, shape=values.shape)
    marks = [""]
    for mark, infinity in (("-inf", -np.inf), ("+inf", np.inf)):
        if (there := values == infinity).any():
            codes[there], values = len(marks), np.where(there, values.dtype.type(0), values)
            marks.append(mark)
    moduli, scale, _ = canonical(*from_floats(values))
    return Entries(moduli, scale, codes, marks, values.shape, place)


def from_triples(shape: tuple[int, ...], rows: Numbers, columns: Numbers, values: Entries) -> Entries:
    if max(shape) >= 2**31:
        raise InputError(f"a sparse matrix has fewer than 2^31 rows and columns; got the shape {shape}")
    if (outside := (rows < 0) | (rows >= shape[0]) | (columns < 0) | (columns >= shape[1])).any():
        place = row_and_column(int(rows[outside][0]), int(columns[outside][0]))
        raise InputError(f"{place} lies outside the matrix, which is {shape[0]}×{shape[1]}")
    places = rows.astype(np.int64) * shape[1] + columns
    if not (places[1:] > places[:-1]).all():
        places.sort()
        if (repeated := places[1:][places[1:] == places[:-1]]).size:
            place = row_and_column(*divmod(int(repeated[0]), shape[1]))
            raise InputError(f"{place} is stored twice, and it is unclear how to combine the values; keep one")
    moduli, codes = values.moduli.reshape(-1), values.codes.reshape(-1)
    return Entries(moduli, values.scale, codes, values.marks, shape, row_and_column, (rows, columns))


def _from_scipy(matrix: Any) -> Entries:
    if matrix.format == "dia":
        raise InputError("SciPy's dia format does not tell a stored 0 from a gap; build a csr or coo matrix")
    if len(matrix.shape) != 2:
        raise InputError(
            f"a sparse input must be a matrix; got the shape {matrix.shape}, so use a list with None for ε"
        )
    stored = matrix.tocoo(copy=False)
    rows, columns = stored.row.astype(np.int32), stored.col.astype(np.int32)
    values = from_numpy(stored.data, lambda _, k: row_and_column(int(rows[k]), int(columns[k])))
    return from_triples(tuple(map(int, stored.shape)), rows, columns, values)


def _from_text(text: str) -> Entries:
    """Rows end at a semicolon or a line break; one row without a semicolon is a vector."""
    rows = [tokens for line in text.replace(";", "\n").splitlines() if (tokens := split_tokens(line))]
    if len(rows) > 1 or ";" in text:
        return from_rows(rows)
    return from_rows(rows, _entry, shape=(len(rows[0]) if rows else 0,))


def _is_sequence(value: object) -> bool:
    return isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)


def read_entries(data: Any) -> Entries:
    """Text, nested lists, NumPy, SciPy sparse or one value."""
    if isinstance(data, str):
        return _from_text(data)
    if hasattr(data, "tocoo"):
        return _from_scipy(data)
    if hasattr(data, "__array__"):
        return from_numpy(np.asanyarray(data))
    if not _is_sequence(data):
        return from_rows([[_plain(data)]], lambda row, column: "the value", shape=())
    items = [_plain(item) for item in data]
    if not any(map(_is_sequence, items)):
        return from_rows([items], _entry, shape=(len(items),))
    for index, item in enumerate(items):
        if not _is_sequence(item):
            raise InputError(f"row {index + 1} is a single value among rows that are lists; put it in a list")
    return from_rows(items, parse=lambda value: parse_value(_plain(value)))


def _plain(value: Any) -> Any:
    """Our own arrays inside a list stand for their tokens."""
    return value.tokens() if hasattr(value, "tokens") else value
