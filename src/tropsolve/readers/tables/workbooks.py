"""The readers of xlsx and ods, and the choice of the sheet that holds the system."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from tropsolve.errors import InputError
from tropsolve.io.documents import LONGEST_MENU, Document, Options, Wanted, collecting_notes
from tropsolve.io.sheets.labels import is_label
from tropsolve.readers.settings import take_settings
from tropsolve.readers.tables.layout.picking import Piece, pick_pieces
from tropsolve.readers.tables.layout.reader import tables_of
from tropsolve.readers.tables.opening.ods import open_ods
from tropsolve.readers.tables.opening.sheets import Sheet
from tropsolve.readers.tables.opening.xlsx import open_xlsx
from tropsolve.readers.tables.table import Table, cell_name

SETTING_ROWS = 20  # a `semiring:` line is looked for in so many rows at the top


class _NamesItsSheet(InputError):
    """An error whose message has a place that starts with the sheet. It never leaves this module."""


def read_xlsx(content: bytes, options: Options) -> Document:
    return _read_workbook(open_xlsx(content), options)


def read_ods(content: bytes, options: Options) -> Document:
    return _read_workbook(open_ods(content), options)


def _read_workbook(sheets: dict[str, Sheet], options: Options) -> Document:
    """The document of the picked sheets, or else of those named A and b, or else of the only one with entries."""
    filled = {name: sheet for name, sheet in sheets.items() if sheet.fault or any(sheet.rows)}
    if not filled:
        raise InputError("the workbook has no entries")
    # A sheet of nothing but words, such as a read-me, is no rival to one with entries.
    rivals = {name: sheet for name, sheet in filled.items() if sheet.fault or any(map(_has_entry, sheet.rows))}

    pieces, further = [], []
    for name, sheet in (rivals or filled).items():
        prefix = f"sheet {name}, " if len(filled) > 1 else ""
        pieces.append(Piece(name, name, partial(_read_sheet, name, sheet, prefix)))
        if options.pick is not None or options.wanted is Wanted.LIST:
            further += _several_tables(name, sheet, prefix, options)
    # The tables within sheets come last, so that the sheets' numbers do not depend on them.
    try:
        return pick_pieces([*pieces, *further], options, "sheet")
    except _NamesItsSheet as error:
        with collecting_notes(getattr(error, "__notes__", ())):
            raise InputError(*error.args) from None


def _has_entry(row: list[Any]) -> bool:
    return any(cell != "" and not is_label(cell) for cell in row)


@contextmanager
def _naming(name: str) -> Iterator[None]:
    """Start the message of an error with the sheet, unless a place in it names that already."""
    try:
        yield
    except _NamesItsSheet:
        raise
    except InputError as error:
        error.args = (f"sheet {name}: {error}",)
        raise


def _error_with_places(prefix: str) -> type[InputError]:
    """The class of error for a message with places that start with this prefix."""
    return _NamesItsSheet if prefix else InputError


def _read_sheet(name: str, sheet: Sheet, prefix: str, options: Options) -> Document:
    with _naming(name):
        tables = _tables(sheet, prefix, options)
        if len(tables) == 1:
            return tables[0].read(options)
        if sorted(table.name.lower() for table in tables) == ["a", "b"]:
            return pick_pieces(tables, replace(options, pick=None), "table")
        lines = [f"it holds {len(tables)} tables; choose one with --pick NAME, or for A and b --pick NAME,NAME:"]
        lines += [f"  {table.name}: {table.title}" for table in _numbered(name, tables)[:LONGEST_MENU]]
        raise _error_with_places(prefix)("\n".join(lines))


def _several_tables(name: str, sheet: Sheet, prefix: str, options: Options) -> list[Piece]:
    """The tables of a sheet that has more than one, each to be picked. A sheet with a fault has none."""
    try:
        tables = _tables(sheet, prefix, options)
    except InputError:
        return []
    if len(tables) == 1:
        return []
    return [table._replace(title=f"{table.name}, {table.title}") for table in _numbered(name, tables)]


def _numbered(name: str, tables: list[Piece]) -> list[Piece]:
    """The tables under names such as Plan:1 and Plan:2. No sheet's own name has a colon."""
    return [table._replace(name=f"{name}:{number}") for number, table in enumerate(tables, 1)]


def _tables(sheet: Sheet, prefix: str, options: Options) -> list[Piece]:
    """The tables of a sheet, whose places in messages start with `prefix`.

    Skipped rows and a `semiring:` line are emptied and not removed, so that the other rows keep their numbers.
    """
    if sheet.fault:
        raise InputError(sheet.fault)
    rows = [[] if i < options.skip else row for i, row in enumerate(sheet.rows)]
    semiring = None
    for i, row in enumerate(rows[:SETTING_ROWS]):
        if named := _named_semiring(row):
            semiring = named
            rows[i] = []
    table = Table(
        rows,
        place=lambda i, j: prefix + cell_name(i, j),
        row_name=lambda i: f"{prefix}row {i + 1}",
        styling=sheet.styling,
        delimited=True,
        error=_error_with_places(prefix),
    )
    return [piece._replace(read=partial(_in_semiring, piece, semiring)) for piece in tables_of(table)]


def _in_semiring(piece: Piece, semiring: str | None, options: Options) -> Document:
    return replace(piece.read(replace(options, setting=semiring)), semiring=semiring)


def _named_semiring(row: list[Any]) -> str | None:
    first = next((cell for cell in row if cell != ""), None)
    if not isinstance(first, str):
        return None
    _, settings = take_settings(" ".join(map(str, row)))
    return settings.get("semiring")
