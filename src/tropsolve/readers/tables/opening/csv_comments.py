"""Lines of CSV that start with a hash. Most are comments, but "# 1" may label a row."""

from __future__ import annotations

import csv
import re

from tropsolve.io.pairing import is_right_side
from tropsolve.io.sheets.headings import HEAD, says
from tropsolve.io.sheets.labels import are_labels, is_element, is_label
from tropsolve.io.sheets.units import units_in

# The space tells a comment from a cell such as #NAME?
COMMENT = re.compile(r"^#(?: .*)?$", re.MULTILINE)
_NUMBERED = re.compile(r"# +[0-9]\w*")


def without_comments(text: str, delimiter: str, notes: list[str]) -> str:
    """The text with its comments emptied, so that lines keep their numbers. A row or a header after a hash is kept."""
    lines = text.split("\n")
    hashed = [k for k, line in enumerate(lines) if COMMENT.fullmatch(line)]
    top, first, last = _first_and_last_rows(lines, delimiter)
    has_labels = not last or is_label(last[0])

    rows, passed_over = [], []
    for k in hashed:
        cells = _cells(lines[k], delimiter)
        fits = len(cells) > 1 and (not last or len(cells) == len(last))
        is_row = fits and _hold_entries(cells[1:])
        if is_row and has_labels and _NUMBERED.fullmatch(cells[0]):
            rows.append(k)
        elif fits and top == k + 1 and _heads(cells, first):
            lines[k] = lines[k].removeprefix("# ")
            notes.append(f"the comment on line {k + 1} was taken for a header")
        else:
            lines[k] = ""
            if is_row:
                passed_over.append(k)

    if rows:
        notes.append(f"line {rows[0] + 1} starts with #, and was read as a labelled row; delete it if it is a comment")
    if passed_over:
        notes.append(f"line {passed_over[0] + 1} looks like a row, and was passed over as a comment")
    return "\n".join(lines)


def _first_and_last_rows(lines: list[str], delimiter: str) -> tuple[int | None, list[str], list[str]]:
    """Among the lines that are neither empty nor comments, the index and cells of the first, and the last's cells."""
    rows = [k for k, line in enumerate(lines) if line.strip(delimiter + " ") and not COMMENT.fullmatch(line)]
    if not rows:
        return None, [], []
    first, last = rows[0], rows[-1]
    return first, _cells(lines[first], delimiter), _cells(lines[last], delimiter)


def _hold_entries(cells: list[str]) -> bool:
    return not are_labels(cells) and any(map(is_element, cells))


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=delimiter))]
    except csv.Error:  # a comment need not be sound CSV
        return [line]


def _heads(cells: list[str], below: list[str]) -> bool:
    """Whether a comment is a header of the row below, as NumPy writes one, and bears on the system."""
    headings = [cells[0].removeprefix("# "), *cells[1:]]
    if not are_labels(headings) or are_labels(below[1:]):
        return False
    has_b_elsewhere = "b" in headings[:1] or any(map(is_right_side, headings[:-1]))
    return has_b_elsewhere or says(HEAD, headings[1]) or len(units_in(headings)) > 1
