"""Lines of whole numbers, read in bulk."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np

from tropsolve.errors import InputError
from tropsolve.io.decoding import line_at
from tropsolve.io.documents import shown
from tropsolve.runtime.ndarrays import Indices

_COMMENT = re.compile(r"[#%].*")
_STRAY_CHARACTER = re.compile(r"[^0-9 \n]")
_LINE_END = -1  # stands for a line break among the numbers


class NumberLines(NamedTuple):
    """All numbers of a text. For each, `lines` has its line, and `rows` counts from 0 the lines that are not empty."""

    numbers: Indices
    lines: Indices
    rows: Indices

    @property
    def height(self) -> int:
        return int(self.rows[-1]) + 1 if len(self.rows) else 0

    def split_first(self) -> tuple[Indices, NumberLines]:
        """The numbers of the first row, and the other rows."""
        end = int(np.searchsorted(self.rows, 1))
        rest = NumberLines(self.numbers[end:], self.lines[end:], self.rows[end:] - 1)
        return self.numbers[:end], rest

    def require_between(self, least: int, most: int, kind: str) -> None:
        outside = (self.numbers < least) | (self.numbers > most)
        if outside.any():
            first = np.argmax(outside)
            problem = f"there is no {kind} {self.numbers[first]}, as they count from {least} to {most}"
            raise InputError(f"line {self.lines[first]}: {problem}")


def number_lines(text: str, complaint: str) -> NumberLines:
    """The whole numbers of a text, in which `#` and `%` start comments. `complaint` is said of any other line."""
    text = _only_numbers(text, complaint)
    items = np.fromstring(f"{text}\n".replace("\n", f" {_LINE_END} "), np.int64, sep=" ")
    is_number = items != _LINE_END
    lines = np.cumsum(~is_number)[is_number]
    lines += 1
    starts_row = np.diff(lines, prepend=lines[:1]) > 0
    return NumberLines(items[is_number], lines, np.cumsum(starts_row))


def _only_numbers(text: str, complaint: str) -> str:
    """The text as digits, spaces and line breaks. The quick tests spare a large file the searches."""
    if "#" in text or "%" in text:
        text = _COMMENT.sub("", text)
    text = text.replace(",", " ").replace("\t", " ")
    has_others = text.encode("utf-8", "replace").translate(None, b"0123456789 \n")
    if has_others and (stray := _STRAY_CHARACTER.search(text)):
        number = line_at(text, stray.start())
        line = text.split("\n")[number - 1]
        raise InputError(f"line {number}: {shown(line)} {complaint}")
    return text
