"""A table with a row for each entry, such as job,machine,time. Read as a matrix, it would be another system."""

from __future__ import annotations

from tropsolve.io.sheets.headings import KINDS_OF_UNKNOWN, WEIGHT, says
from tropsolve.readers.tables.layout.grid import Grid


def require_wide(grid: Grid) -> None:
    if grid.headings is None:
        return
    columns = range(grid.width)
    unknowns = [j for j in columns if says(KINDS_OF_UNKNOWN, grid.heading(j))]
    values = [j for j in columns if says(WEIGHT, grid.heading(j))]
    if len(unknowns) != 1 or not values:
        return
    # The first other column names the equations. In a matrix, those names would not repeat.
    names = grid.column(1 if unknowns == [0] else 0)
    if len(set(names)) < len(names):
        raise grid.column_error(
            unknowns[0],
            "says what each row's entry belongs to, so this is a list of entries; "
            "give each of its values a column of its own, as a pivot table does",
        )
