"""A system as cells to edit, and the edited cells as text that is read like any other."""

from __future__ import annotations

import csv
import re
from typing import Any

from tropsolve.arrays.display import aligned
from tropsolve.io.sheets.cell_files import csv_line
from tropsolve.io.sheets.labels import is_label
from tropsolve.io.sheets.writers import as_csv
from tropsolve.semirings.builtin import MAXPLUS, semiring_called
from tropsolve.solving.system import BETWEEN, UNLIMITED, Bounds, System

MOST_EDITED = 40  # rows or unknowns


def grid_of(system: System) -> dict[str, Any] | None:
    """The cells to edit, or None if the system is too large or its semiring has no name.

    A takes `rows` by `columns` of the cells, from `top` and `left`.
    """
    rows, columns = system.A.shape
    has_name = semiring_called(system.semiring.name) == system.semiring
    if not (has_name and 0 < rows <= MOST_EDITED and 0 < columns <= MOST_EDITED):
        return None
    has_extras = any(system.labels) or system.clock or system.bounds != Bounds()
    if has_extras or {BETWEEN, UNLIMITED} & set(system.relations):
        _, *cells = csv.reader(as_csv(system).decode("utf-8-sig").splitlines())
        top, left = 1, int(bool(system.labels.rows) or system.bounds != Bounds())
    else:
        sides = zip(system.A.tokens(), system.relations, system.b.tokens(), strict=True)
        cells = [[*entries, relation, target] for entries, relation, target in sides]
        top = left = 0
    return {
        "semiring": system.semiring.name,
        "cells": cells,
        "top": top,
        "left": left,
        "rows": rows,
        "columns": columns,
    }


def source_of(grid: dict[str, Any]) -> dict[str, str]:
    """The cells as CSV if they have a header, and otherwise as a system file. Their row k is line k + 2."""
    setting = f"semiring: {grid['semiring']}"
    if grid["top"]:
        return {"name": "grid.csv", "text": "\n".join([setting, *map(csv_line, _with_names_as_text(grid)), ""])}
    if grid["semiring"] == MAXPLUS.name:  # which is the default, and should not forbid a mark
        setting = "# Without a line that names the semiring, the marks decide."
    lines = []
    for *entries, relation, target in grid["cells"]:
        sign = relation.strip() or "="
        lines.append([*map(_as_one_token, entries), sign, _as_one_token(target)])
    return {"name": "", "text": "\n".join([setting, *aligned(lines), ""])}


def _with_names_as_text(grid: dict[str, Any]) -> list[list[str]]:
    """The cells with apostrophes around a name such as 101, which could be read as an entry."""
    cells = [list(line) for line in grid["cells"]]
    of_unknowns = [(0, grid["left"] + j) for j in range(grid["columns"])]
    of_rows = [(1 + i, 0) for i in range(grid["rows"]) if grid["left"]]
    for i, j in of_unknowns + of_rows:
        name = cells[i][j].strip()
        if name and not is_label(name):
            cells[i][j] = f"'{name}'"
    return cells


def _as_one_token(cell: str) -> str:
    """The cell with ␣ for each sign that would split it or end the line, so that it is refused in its place."""
    return re.sub(r"[\s,;|#<>=]", "␣", cell.strip()) or "eps"
