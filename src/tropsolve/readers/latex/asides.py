"""What stands beside an array and may change it. It is not applied, so it gets a note."""

from __future__ import annotations

import re
from collections import defaultdict

from tropsolve.readers.latex.definitions import Definition, Definitions, plain_number
from tropsolve.readers.latex.expressions import Name, Number
from tropsolve.readers.latex.grid_entries import Cells
from tropsolve.readers.latex.grids import Grid
from tropsolve.readers.latex.outline import Nearness
from tropsolve.readers.latex.statements import Statement

_ENTRY = re.compile(r"([a-zA-Z])_\{?([1-9][0-9]{0,3}?),?([1-9][0-9]{0,3})?\}?")  # b_2, a_12 or a_{10,3}
_CHANGE = re.compile(r"(?i)\b(?:replac|chang|increas|decreas|rais|lower|reduc|set)\w*\b[^.$]{0,30}(?:\$|\\\()\s*$")
_LOOSE_NUMBER = re.compile(r"(?<![\w^{])(-?[0-9.]*[0-9])\s*(?:\\q?quad\s*)+(?:(?:\\left)?[(\[]\s*)?$")
_LOOK_BACK = 60  # characters


class Asides:
    def __init__(self, statements: list[Statement], definitions: Definitions) -> None:
        self.definitions = definitions
        self.outline = definitions.outline
        self.edits: defaultdict[Grid, list[str]] = defaultdict(list)
        for statement in statements:
            self._add_edit(statement)

    def notes(self, array: Definition) -> list[str]:
        notes = self.edits[array.grid][:3] if array.grid else []
        if number := _LOOSE_NUMBER.search(self._text_before(array.place)):
            line = self.outline.line(array.place)
            notes.append(f"the {number[1]} before the matrix on line {line} was not taken for a factor")
        return notes

    def _text_before(self, place: int) -> str:
        return self.outline.text[max(0, place - _LOOK_BACK) : place]

    def _add_edit(self, statement: Statement) -> None:
        """Record a note if the statement changes one entry of an array, as "with a_{12} = 9" does."""
        name = statement.sides[0]
        if not isinstance(name, Name) or name.text in self.definitions.by_name:
            return
        entry = _ENTRY.fullmatch(name.text)
        if entry is None:
            return
        indices = [int(index) - 1 for index in entry.groups()[1:] if index]
        letter = entry[1].upper() if len(indices) == 2 else entry[1]
        array = self.definitions.meant_at(letter, statement.start)
        if array is None or array.cells is None or self.outline.nearness(array.place, statement.start) is Nearness.FAR:
            return
        value = statement.sides[-1]
        if statement.relations == ["="] and isinstance(value, Number):
            is_edit = not _holds(array, array.cells, indices, value)
        else:
            is_edit = bool(_CHANGE.search(self._text_before(statement.start)))
        if is_edit:
            line = self.outline.line(statement.start)
            self.edits[array.cells.grid].append(f"what line {line} says of {name.text} was not applied to {letter}")


def _holds(array: Definition, cells: Cells, indices: list[int], value: Number) -> bool:
    """Whether the entry plainly has that value already."""
    if len(indices) == 1:
        row, column = (0, indices[0]) if len(cells.rows) == 1 else (indices[0], 0)
    else:
        row, column = indices[::-1] if array.transposed else indices
    if array.factor or row >= len(cells.rows) or column >= len(cells.rows[row]):
        return False
    number = plain_number(value)
    return number is not None and number == plain_number(Number(cells.rows[row][column]))
