"""The reader of CSV and TSV."""

from __future__ import annotations

from dataclasses import replace

from tropsolve.io.documents import Document, Options, collecting_notes
from tropsolve.readers.tables.layout.reader import read_table
from tropsolve.readers.tables.opening.csv_text import as_table, rows_and_delimiter
from tropsolve.readers.tables.opening.integer_tables import read_integers


def read_delimited(text: str, options: Options) -> Document:
    """What the table states. One of nothing but machine integers has no layout to guess, and is read in bulk."""
    with collecting_notes() as notes:
        text, delimiter = rows_and_delimiter(text, notes)
        document = read_integers(text, delimiter, options) or read_table(as_table(text, delimiter), options)
    return replace(document, notes=[*notes, *document.notes])
