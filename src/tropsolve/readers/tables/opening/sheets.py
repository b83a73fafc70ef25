"""One sheet of a workbook, whatever the format of the file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from tropsolve.errors import InputError
from tropsolve.io.documents import check_entries
from tropsolve.io.times import parse_time
from tropsolve.readers.archives import refusing_damage
from tropsolve.readers.tables.table import DateCell, Styling
from tropsolve.solving.clock import Clock


@dataclass
class Sheet:
    """Rows of cells, each row without its empty cells at the end.

    Attributes:
        fault: Why the sheet cannot be read. It matters only if the sheet is picked.
    """

    rows: list[list[Any]] = field(default_factory=list)
    styling: Styling = field(default_factory=Styling)
    fault: str | None = None


def sheet_or_fault(read: Callable[[], Sheet], kind: str) -> Sheet:
    """The sheet that `read` gives, or an empty one that says why it cannot be read."""
    try:
        with refusing_damage(kind):
            return _without_covered_cells(read())
    except InputError as error:
        return Sheet(fault=str(error))


def _without_covered_cells(sheet: Sheet) -> Sheet:
    """The sheet with all cells of each merge but the first emptied, since values may still be stored under it."""
    visited = 0
    for area in sheet.styling.merges:
        for i in range(area.rows.start, min(area.rows.stop, len(sheet.rows))):
            row = sheet.rows[i]
            visited += 1 + min(len(area.columns), len(row))
            check_entries(visited)
            start = area.columns.start + 1 if i == area.rows.start else area.columns.start
            if any(cell != "" for cell in row[start : area.columns.stop]):
                # A copy, since repeated rows are one list.
                sheet.rows[i] = ["" if start <= j < area.columns.stop else cell for j, cell in enumerate(row)]
    return sheet


def stored_duration(text: str, stored: str) -> DateCell:
    """The cell of a time or a duration stored as PT08H30M00S, rounded to milliseconds to drop the noise of a float."""
    time = parse_time(stored)
    return DateCell(text, Clock("ms").duration(round(time.seconds * 1000)) if time else stored)
