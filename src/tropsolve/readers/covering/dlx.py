"""Knuth's DLX format for exact covers. Items are rows and options are unknowns.

In the supertropical semiring 0 ⊕ 0 is a ghost, so a row reaches the tangible 0 only if just one option covers it.
"""

from __future__ import annotations

import numpy as np

from tropsolve.errors import InputError
from tropsolve.io.documents import Document, Options, shown
from tropsolve.readers.covering.incidences import incidence_blocks


def read_dlx(text: str, options: Options) -> Document:
    numbered = enumerate(map(str.split, text.split("\n")), 1)
    lines = [(number, words) for number, words in numbered if words and not words[0].startswith("|")]
    if not lines:
        raise InputError("there are no items; name them on the first line, and then give one option on each line")
    items, primary_count = _items(*lines[0])
    row_of = {item: row for row, item in enumerate(items)}
    columns = [_option(number, words, row_of) for number, words in lines[1:]]
    labels = [" ".join(words) for _, words in lines[1:]]
    notes = []

    # Only a primary item can cause an option to be chosen.
    idle = [index for index, rows in enumerate(columns) if min(rows) >= primary_count]
    for index in idle:
        columns[index] = []
    if idle:
        notes.append(f"options without a primary item, as on line {lines[idle[0] + 1][0]}, cover nothing, as in DLX")

    # A secondary item is covered at most once: by an option, or else by an unknown of its own.
    secondary = items[primary_count:]
    if secondary:
        notes.append(
            f"the unknowns after the first {len(columns)} are no options: each of the {len(secondary)} secondary "
            "items has a slack unknown, which covers it when no option does"
        )
    columns += [[row_of[item]] for item in secondary]
    labels += [f"slack {item}" for item in secondary]

    rows = np.array([row for column in columns for row in column], np.int64)
    sizes = np.array([len(column) for column in columns], np.int64)
    unknowns = np.repeat(np.arange(len(columns)), sizes)
    matrix, b = incidence_blocks((len(items), len(columns)), rows, unknowns)
    matrix.row_labels = items
    if options.own_numbers:
        matrix.column_labels = labels
    return Document([matrix, b], "supertropical", notes)


def _items(line: int, words: list[str]) -> tuple[list[str], int]:
    """All items of the first line, and how many of them stand before the bar and so are primary."""
    if words.count("|") > 1:
        raise InputError(f"line {line}: there is a second bar; one parts the primary items from the secondary")
    items = [word for word in words if word != "|"]
    for item in items:
        if "|" in item and item[0].isdigit():
            raise InputError(f"line {line}: {shown(item)} has a multiplicity, which is not read; only exact covers are")
        if "|" in item or ":" in item:
            raise InputError(f"line {line}: the name {shown(item)} may hold no colon or bar; put spaces around a bar")
    _require_distinct(line, items)
    return items, words.index("|") if "|" in words else len(items)


def _option(line: int, words: list[str], row_of: dict[str, int]) -> list[int]:
    for word in words:
        if ":" in word:
            raise InputError(f"line {line}: {shown(word)} has a colour, which is not read; only exact covers are")
        if word not in row_of:
            raise InputError(f"line {line}: {shown(word)} is not among the items; add it to the line that names them")
    _require_distinct(line, words)
    return [row_of[word] for word in words]


def _require_distinct(line: int, items: list[str]) -> None:
    seen = set()
    for item in items:
        if item in seen:
            raise InputError(f"line {line}: the item {shown(item)} is named twice; keep one")
        seen.add(item)
