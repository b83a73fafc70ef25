"""A table as its file holds it, and the grid that is left of it as its parts are accounted for."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from tropsolve.arrays.entries import Place
from tropsolve.io.sheets.labels import label_text
from tropsolve.io.source import shown


class Area(NamedTuple):
    rows: range
    columns: range


class Look(NamedTuple):
    """How a workbook shows a number, where that is not just the number."""

    change: str | None = None  # completes "is shown …", as "rounded" does
    unit: str | None = None


@dataclass
class Styling:
    """What makes a sheet look other than its values. Rows and columns count from 0."""

    merges: list[Area] = field(default_factory=list)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    looks: dict[tuple[int, int], Look] = field(default_factory=dict)


class Table(NamedTuple):
    """Rows of cells, and what to call them in a message. A cell is text or a workbook's value; an empty one is ""."""

    rows: Sequence[Sequence[Any]]
    place: Place
    row_name: Callable[[int], str]
    decimal: str | None = "point"  # the mark that the file's layout suggests
    styling: Styling | None = None  # of a workbook's sheet, in which a short row ends in empty cells
    delimited: bool = False  # whether it is CSV or a sheet, and not words with spaces between

    def cell(self, i: int, j: int) -> Any:
        row = self.rows[i]
        return row[j] if j < len(row) else ""


@dataclass(frozen=True)
class Grid:
    """Cells in rows of one length, with their headings and labels as they were typed.

    Attributes:
        rows: The number in the table of each row of cells.
        columns: And of each column.
        turned: Whether the grid's rows are the table's columns.
    """

    table: Table
    cells: list[list[Any]]
    rows: list[int]
    columns: list[int]
    headings: list[Any] | None = None
    labels: list[Any] | None = None
    turned: bool = False

    @property
    def width(self) -> int:
        return len(self.columns)

    def place(self, i: int, j: int) -> str:
        if self.turned:
            return self.table.place(self.columns[j], self.rows[i])
        return self.table.place(self.rows[i], self.columns[j])

    def column(self, j: int) -> list[Any]:
        return [row[j] for row in self.cells]

    def heading(self, j: int) -> str:
        return str(self.headings[j]) if self.headings else ""

    def column_name(self, j: int) -> str:
        if self.heading(j):
            return f"the column {shown(label_text(self.heading(j)))}"
        return f"the column of {self.place(0, j)}"

    def without_columns(self, dropped: Collection[int]) -> Grid:
        if not dropped:
            return self
        kept = sorted(set(range(self.width)) - set(dropped))
        cells = [_select(row, kept) for row in self.cells]
        headings = self.headings and _select(self.headings, kept)
        return replace(self, cells=cells, columns=_select(self.columns, kept), headings=headings)

    def with_column_of(self, other: Grid, j: int) -> Grid:
        """With one more column at the end, from a grid that has the same rows."""
        cells = [[*row, cell] for row, cell in zip(self.cells, other.column(j), strict=True)]
        headings = [*(self.headings or ()), other.heading(j)]
        return replace(self, cells=cells, columns=[*self.columns, other.columns[j]], headings=headings)

    def with_rows(self, kept: Sequence[int]) -> Grid:
        labels = self.labels and _select(self.labels, kept)
        return replace(self, cells=_select(self.cells, kept), rows=_select(self.rows, kept), labels=labels)

    def transposed(self) -> Grid:
        cells = [list(column) for column in zip(*self.cells, strict=True)]
        return Grid(self.table, cells, self.columns, self.rows, self.labels, self.headings, not self.turned)


def filled(cells: Sequence[Any]) -> list[Any]:
    return [cell for cell in cells if cell != ""]


def _select(items: Sequence[Any], indices: Sequence[int]) -> list[Any]:
    return [items[index] for index in indices]
