"""The layout in which we store an equation. Its labels are mere names, whatever they would mean in another table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from tropsolve.io.documents import Options
from tropsolve.io.sheets.labels import is_element, is_label, is_quoted
from tropsolve.readers.tables.layout.grid import Grid
from tropsolve.readers.tables.table import Table


def in_own_layout(table: Table, rows: list[int], options: Options, notes: list[str]) -> Grid | None:
    """The grid of a table that has, right below the semiring's line, a header that ends in b and then full rows."""
    if options.setting is None or rows[0] != 1 or len(rows) < 2 or options.header is False:
        return None
    header, *body = (table.rows[i] for i in rows)
    if not _is_full_and_ends_in_b(header, body):
        return None

    has_labels = header[0] == "row" and all(is_label(row[0]) for row in body)
    start = 1 if has_labels else 0
    if options.row_labels not in (None, has_labels) or not all(map(is_element, body[0][start:])):
        return None
    if header[0] == "row" and not has_labels and options.row_labels is None:
        notes.append(
            "the column 'row' holds numbers, and was taken for an unknown; if they are labels, use --row-labels"
        )
    headings = [*map(_as_name, header[start:-1]), "b"]
    labels = [_as_name(row[0]) for row in body] if has_labels else None
    cells = [list(row[start:]) for row in body]
    return Grid(table, cells, rows[1:], list(range(start, len(header))), headings, labels)


def _is_full_and_ends_in_b(header: Sequence[Any], body: Sequence[Sequence[Any]]) -> bool:
    """Whether the header is labels of which the last is b, and each row has a cell under each of them."""
    if len(header) < 2 or header[-1] != "b" or not all(map(is_label, header)):
        return False
    return all(len(row) == len(header) and "" not in row for row in body)


def _as_name(label: Any) -> str:
    return str(label) if is_quoted(label) else f"'{label}'"
