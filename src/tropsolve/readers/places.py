"""Places in a script, a notebook, a manuscript or pasted text, and their words in a message."""

from __future__ import annotations

from typing import NamedTuple


class TextPlace(NamedTuple):
    """A line of the input. Everything is counted from 1.

    Attributes:
        cell: The cell of a notebook within which the line is counted, or None in any other text.
        entry: The row and the column of one entry of the matrix on that line, if the place is so exact.
    """

    line: int
    cell: int | None = None
    entry: tuple[int, int] | None = None

    def __str__(self) -> str:
        words = f"line {self.line}"
        if self.cell is not None:
            words = f"cell {self.cell}, {words}"
        if self.entry is not None:
            row, column = self.entry
            words += f", row {row}, entry {column}"
        return words

    @property
    def numbers(self) -> tuple[int, ...]:
        """The cell, if there is one, and the line. The places of one input are in the order of these."""
        return (self.line,) if self.cell is None else (self.cell, self.line)

    def at_entry(self, row: int, column: int) -> TextPlace:
        """The place of an entry of the matrix that stands here. The arguments count from 0."""
        return self._replace(entry=(row + 1, column + 1))
