"""CSV and TSV."""

from __future__ import annotations

import csv
import io
import re
from dataclasses import replace

from tropsolve.errors import InputError
from tropsolve.io.source import MOST_ENTRIES, Document, Options, check_entries, collecting_notes, shown
from tropsolve.readers.tables.cells import cell_name
from tropsolve.readers.tables.comments import COMMENT, without_comments
from tropsolve.readers.tables.integer_tables import read_integers
from tropsolve.readers.tables.layout import Table, read_table

DELIMITERS = "\t;,|"  # in the order in which they are tried
# Excel's way to name the delimiter: a first line such as sep=;
_DECLARATION = re.compile(r'"?sep=(.)"?(?=\n)', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')


def read_delimited(text: str, options: Options) -> Document:
    declared = _DECLARATION.match(text)
    if declared:
        text = text[declared.end() :]  # its line break stays, so that the other lines keep their numbers
    has_hash = "#" in text
    uncommented = COMMENT.sub("", text) if has_hash else text
    delimiter = declared[1] if declared else _find_delimiter(uncommented if uncommented.strip() else text)
    if delimiter in '"\r':
        raise InputError(f"line 1: {shown(delimiter)} cannot separate cells; correct the line, or delete it")

    with collecting_notes() as notes:
        if has_hash:
            text = without_comments(text, delimiter, notes)
        document = _read_cells(text, delimiter, options)
    return replace(document, notes=[*notes, *document.notes])


def _read_cells(text: str, delimiter: str, options: Options) -> Document:
    if len(text) > MOST_ENTRIES:  # a shorter text is spared the count
        check_entries(text.count(delimiter))
    integers = read_integers(text, delimiter, options)
    if integers is not None:
        return integers

    # Semicolons are the custom where the decimal mark is a comma, so they leave it open.
    decimal = None if delimiter == ";" else "point"
    table = Table(_split(text, delimiter), cell_name, lambda i: f"line {i + 1}", decimal, delimited=True)
    return read_table(table, options)


def _split(text: str, delimiter: str) -> list[list[str]]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t", strict=True)
    try:
        return [[cell.strip() for cell in row] for row in reader]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}; check its quotation marks") from None


def _find_delimiter(text: str) -> str:
    """The first that the last rows all have outside quotes; a title, at the top, may contain anything."""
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
