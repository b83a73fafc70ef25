"""From a matrix that a script has built to the exact entries that every reader returns."""

from __future__ import annotations

from fractions import Fraction

import numpy as np

from tropsolve.arrays.entries import Entries, from_rows
from tropsolve.io.documents import Block, check_entries
from tropsolve.readers.places import TextPlace
from tropsolve.readers.scripts.values import Matrix, Shape, Value
from tropsolve.semirings.numerals import Exact, simplest
from tropsolve.semirings.tokens import parse_value


def as_block(matrix: Matrix, place: TextPlace, shape: Shape) -> Block:
    """The entries in the given shape. An error names `place`, and the row and column of the entry."""
    check_entries(matrix.size)
    values = matrix.entries
    width = matrix.shape[-1]

    def place_of(position: int) -> str:
        return str(place.at_entry(*divmod(position, width)))

    # A literal's equal entries are one object, which is parsed once.
    identities = np.fromiter(map(id, values), np.uint64, len(values))
    _, firsts, which = np.unique(identities, return_index=True, return_inverse=True)
    in_order = np.argsort(firsts)
    positions = firsts[in_order].tolist()
    which = np.argsort(in_order)[which]
    distinct = [values[position] for position in positions]
    parsed = from_rows([distinct], lambda _, index: place_of(positions[index]), parse=_parse_entry)

    height = matrix.size // width if width else 0
    grid = (height, width) if len(shape) == 1 else shape
    moduli = parsed.moduli.reshape(-1)[which].reshape(grid)
    codes = parsed.codes.reshape(-1)[which].reshape(grid)
    entries = Entries(moduli, parsed.scale, codes, parsed.marks, shape, lambda i, j: place_of(i * width + j))
    return Block(entries)


def _parse_entry(entry: Value) -> tuple[Exact, str]:
    """The modulus and the mark of an entry. Among numbers, a truth value is 0 or 1."""
    if type(entry) in (int, Fraction, bool):
        return simplest(entry), ""
    return parse_value(entry)
