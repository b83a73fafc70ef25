"""Brackets that mean different things in different languages, in pasted text that names no language."""

from __future__ import annotations

import math
import re
from collections.abc import Callable

from tropsolve.errors import InputError
from tropsolve.readers.choosing import Contents, Stated

# With the blank lines after it. After a closing bracket the parser goes on by itself.
_COMMA_AT_END = re.compile(r"(?<=[^\]\s]) *+,[ \t]*+(?:[#%][^\n]{0,200}+)?\n(?:[ \t]*+\n)*+")
_SIDE_BY_SIDE = re.compile(r",[^\[\],\n]*+\][ \t]*+\[")
_SIGN_OF_MATLAB = re.compile(r"(?m)\]'|\] *+; *+(?:$|[A-Za-z])|%")

_ROW_GOES_ON = "a line that ends in a comma goes on in the next, as in Python; --format octave ends the row there"
_ROW_ENDS = "a line that ends in a comma ends the row, as in MATLAB; --format python reads it as going on"
_LISTS_ARE_ROWS = "lists side by side were taken for rows; --format julia reads them as columns, and octave as one row"


def has_lists_side_by_side(text: str) -> bool:
    """Whether two lists follow each other without a comma, as in [[1, 2] [3, 4]]."""
    return bool(_SIDE_BY_SIDE.search(text))


def likeliest_reading(text: str, follow: Callable[[str], Contents]) -> tuple[Contents, list[str]]:
    """What the text gives, with a note on each rival reading. `follow` reads a text with MATLAB's line ends."""
    notes = [_LISTS_ARE_ROWS] if has_lists_side_by_side(text) else []
    broken = follow(text)
    continued = _COMMA_AT_END.sub(_with_dots, text)
    if continued == text:
        return broken, notes
    try:
        joined = follow(continued)
    except InputError:
        return broken, notes
    if _shapes(joined) == _shapes(broken):
        return broken, notes

    # The shapes decide where they can, and else the look of the text.
    if _misfits(joined) < _misfits(broken):
        return joined, notes
    if _misfits(broken) < _misfits(joined) or _SIGN_OF_MATLAB.search(text):
        return broken, [*notes, _ROW_ENDS]
    return joined, [*notes, _ROW_GOES_ON]


def _with_dots(line_end: re.Match[str]) -> str:
    """A line end after a comma as MATLAB's continuation, with the same number of lines."""
    return "," + " ...\n" * line_end[0].count("\n")


def _shapes(contents: Contents) -> list[tuple[int, ...] | None]:
    return [found.shape for found in contents.arrays]


def _misfits(contents: Contents) -> int:
    """How many arrays have no shape, and how many systems have sides that do not match."""
    return _shapes(contents).count(None) + sum(not _sides_match(system) for system in contents.systems)


def _sides_match(system: Stated) -> bool:
    matrix, right = system.matrix.shape, system.right.shape
    if matrix is None or right is None:
        return False
    height = matrix[0] if len(matrix) == 2 else 1
    return height == (math.prod(right) if system.right.is_vector else right[0])
