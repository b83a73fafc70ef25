"""The delimiter and the cells of CSV and TSV."""

from __future__ import annotations

import csv
import io
import re

from tropsolve.errors import InputError
from tropsolve.io.documents import MOST_ENTRIES, check_entries, shown
from tropsolve.readers.tables.opening.csv_comments import COMMENT, without_comments
from tropsolve.readers.tables.table import Table, cell_name

DELIMITERS = "\t;,|"  # in the order in which they are tried
# Excel's way to name the delimiter: a first line such as sep=;
_DECLARATION = re.compile(r'"?sep=(.)"?(?=\n)', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')


def rows_and_delimiter(text: str, notes: list[str]) -> tuple[str, str]:
    """The text with its comments and its `sep=` line emptied, and the character that separates its cells."""
    declared = _DECLARATION.match(text)
    if declared:
        text = text[declared.end() :]  # its line break stays, so that the other lines keep their numbers
    has_hash = "#" in text
    uncommented = COMMENT.sub("", text) if has_hash else text
    sample = uncommented if uncommented.strip() else text
    delimiter = declared[1] if declared else _find_delimiter(sample)
    if delimiter in '"\r':
        raise InputError(f"line 1: {shown(delimiter)} cannot separate cells; correct the line, or delete it")
    if has_hash:
        text = without_comments(text, delimiter, notes)
    if len(text) > MOST_ENTRIES:  # a shorter text is spared the count
        check_entries(text.count(delimiter))
    return text, delimiter


def as_table(text: str, delimiter: str) -> Table:
    # Semicolons are the custom where the decimal mark is a comma, so they leave it open.
    decimal = None if delimiter == ";" else "point"
    return Table(_split(text, delimiter), cell_name, lambda i: f"line {i + 1}", decimal, delimited=True)


def _split(text: str, delimiter: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=True)
    try:
        return [[cell.strip() for cell in row] for row in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; check its quotation marks") from None


def _find_delimiter(text: str) -> str:
    """The first delimiter that the last rows all have outside quotes. A title, at the top, may contain anything."""
    last_lines = text.rstrip().rsplit("\n", 3)[-3:]
    lines = [_QUOTED.sub("", line) for line in last_lines if line.strip()]
    for start in range(len(lines)):
        for delimiter in DELIMITERS:
            if all(_separates(delimiter, line) for line in lines[start:]):
                return delimiter

    # The last row is a single cell. A comma elsewhere may be decimal, so it comes last.
    for delimiter in "\t;|":
        if delimiter in text:
            return delimiter
    return ","


def _separates(delimiter: str, line: str) -> bool:
    # A tab at the end of a line stands for an empty cell, unless the line has another delimiter.
    if "," in line or ";" in line:
        line = line.strip()
    return delimiter in line
