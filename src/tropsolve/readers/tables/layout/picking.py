"""Choosing among the sheets of a workbook or the tables of a file: one for a system, or two for A and b."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from tropsolve.errors import InputError
from tropsolve.io.documents import Candidate, Document, Options, Wanted, choice_error, collecting_notes, pick_one


class Piece(NamedTuple):
    """A sheet or a table, which is read only if it is picked, by its number or its name."""

    title: str
    name: str
    read: Callable[[Options], Document]


def pick_pieces(pieces: Sequence[Piece], options: Options, kind: str) -> Document:
    """The document of the pieces that were picked, or else of those named A and b, or else of the only one."""
    candidates = [Candidate(piece.title, partial(piece.read, options), [piece.name]) for piece in pieces]
    if options.wanted is Wanted.LIST:
        return pick_one(candidates, options, kind)
    matrix, b = _named(pieces, "a"), _named(pieces, "b")
    chosen = _chosen(pieces, str(options.pick)) if options.pick is not None else []
    if len(chosen) == 2:
        return _read_pair(chosen[0], chosen[1], options, [])

    # The last column of A is not b while there is a b of its own.
    wants_its_b = chosen == [matrix] and options.wanted is Wanted.SYSTEM
    if matrix and b and (options.pick is None or wants_its_b):
        says_which = len(pieces) > 2 or wants_its_b
        notes = [f"the {kind}s {matrix.name} and {b.name} were taken"] if says_which else []
        return _read_pair(matrix, b, options, notes)
    if options.pick is None and len(pieces) > 1:
        raise choice_error(f"there are {len(pieces)} {kind}s, of which --pick N,N takes two for A and b", candidates)
    return pick_one(candidates, options, kind)


def _named(pieces: Sequence[Piece], name: str) -> Piece | None:
    namesakes = [piece for piece in pieces if piece.name.lower() == name.lower()]
    return namesakes[0] if len(namesakes) == 1 else None


def _chosen(pieces: Sequence[Piece], pick: str) -> list[Piece]:
    """The one or two pieces that a pick names, or none if it names anything else."""
    by_number = {str(number): piece for number, piece in enumerate(pieces, 1)}
    for names in ([pick], pick.split(",", 1)):  # a name may have a comma of its own
        found = [by_number.get(name.strip()) or _named(pieces, name.strip()) for name in names]
        if all(found):
            return [piece for piece in found if piece]
    return []


def _read_pair(matrix: Piece, b: Piece, options: Options, notes: list[str]) -> Document:
    if matrix is b:
        raise InputError(f"{matrix.title} was picked for both A and b; pick it once if its last column is b")
    if options.wanted in (Wanted.MATRIX, Wanted.RIGHT_SIDE):
        document = (matrix if options.wanted is Wanted.MATRIX else b).read(options)
        return replace(document, notes=[*notes, *document.notes])
    first = matrix.read(replace(options, wanted=Wanted.MATRIX))
    with collecting_notes([*notes, *first.notes]) as all_notes:
        second = b.read(replace(options, wanted=Wanted.RIGHT_SIDE))
        if first.semiring and second.semiring and first.semiring != second.semiring:
            raise InputError(f"{matrix.title} and {b.title} name different semirings; correct one")
    semiring = first.semiring or second.semiring
    pair = replace(first, blocks=first.blocks + second.blocks, semiring=semiring, notes=[*all_notes, *second.notes])
    return replace(pair, blank_rows=second.blank_rows)
