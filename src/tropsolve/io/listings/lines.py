"""Minimal solutions as lines of text, millions a second."""

from __future__ import annotations

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from tropsolve.arrays.array import Array
from tropsolve.covers.listing import BLOCK_BITS, Listing
from tropsolve.covers.positions import Position
from tropsolve.io.listings.line_buffers import MOST_BYTES_AT_ONCE, NEWLINE, UNKNOWNS_PER_STEP
from tropsolve.native.bits import copy_word, pack, trailing_zeros, unpack
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Counts, Flags, Words
from tropsolve.solving.clock import Clock, words_of
from tropsolve.solving.equations.solver import EquationSolver
from tropsolve.solving.solver import Solver

Octets: TypeAlias = NDArray[np.uint8]
SUPPORT_BITS_AT_ONCE = 2**23  # a support is written in the time of its members, not of all unknowns


class Batch(NamedTuple):
    """Some lines, as pieces of bytes that each stay valid until the next is asked for.

    `paused` is the listing if it could go on from just after these lines, and otherwise None.
    """

    lines: int
    pieces: Iterable[bytes | memoryview]
    paused: Listing | None


def own_names(solver: Solver) -> list[str] | None:
    """The labels of the unknowns as words of a line, or None if they have none."""
    labels = solver.system.labels.unknowns
    return None if labels is None else [_as_word(label) for label in labels]


def _as_word(label: str) -> str:
    if not label.isprintable():
        return json.dumps(label)
    if not label or " " in label or '"' in label:
        return json.dumps(label, ensure_ascii=False)
    return label


def batches(
    solver: Solver, as_supports: bool, effort: Effort, start: Position | None = None, names: Sequence[str] | None = None
) -> Iterator[Batch]:
    """All minimal solutions from `start` on. Batches come at short intervals, even when they are empty.

    In a support, `names` stand in place of the numbers of the unknowns.
    """
    if not solver.solvable(effort):
        return
    listing = solver.resumable_listing(effort, start)
    if listing is None:
        for x in solver.minimal(effort):
            yield Batch(1, [line_of(solver, x, as_supports, names).encode()], None)
        return
    write = _bulk_writer(solver, as_supports, names, effort)
    for words in listing.blocks(SUPPORT_BITS_AT_ONCE if as_supports else BLOCK_BITS):
        yield Batch(len(words), write(words), listing if listing.at_rest else None)


def _bulk_writer(
    solver: Solver, as_supports: bool, names: Sequence[str] | None, effort: Effort
) -> Callable[[Words], Iterator[bytes | memoryview]]:
    if isinstance(solver, EquationSolver) and solver.system.semiring.traits.has_cover_theory:
        return _LineWriter(solver.candidate(effort), as_supports, names, solver.system.clock).pieces
    from tropsolve.io.listings.level_lines import LevelLineWriter  # an equation need not load these
    from tropsolve.solving.equations.searches.general import GeneralSearch
    from tropsolve.solving.levels.solver import LevelSolver, raised_unknowns

    if isinstance(solver, EquationSolver):
        search = solver.search(effort)
        assert isinstance(search, GeneralSearch)
        vertices, size = search.vertices, solver.system.A.shape[1]
        if as_supports:
            by_name = _LineWriter(solver.ceiling_vector, as_supports, names)
            return lambda words: by_name.pieces(pack(vertices.as_layers(words, size) != 0))
        pairs = zip(vertices.unknown_of.tolist(), vertices.layer_of.tolist(), strict=True)
        tokens = [solver.ceilings.token(unknown, layer) if layer else "eps" for unknown, layer in pairs]
        return LevelLineWriter(vertices.unknown_of, [*tokens, *["eps"] * size]).pieces

    assert isinstance(solver, LevelSolver)
    levels = solver.levels(effort)
    if not as_supports:
        return LevelLineWriter(levels.pattern.unknown_of, levels.table.tokens(), solver.system.clock).pieces
    writer = _LineWriter(solver.ceiling_vector, as_supports, names)
    return lambda words: writer.pieces(pack(raised_unknowns(words, levels.pattern)))


def line_of(solver: Solver, x: Array, as_support: bool, names: Sequence[str] | None = None) -> str:
    """Its tokens, or the numbers or names of the unknowns in its support."""
    if not as_support:
        entries = words_of(x.tokens(), solver.system.clock)
    elif names is None:
        entries = [str(j + 1) for j in np.flatnonzero(solver.support_of(x))]
    else:
        entries = [names[j] for j in np.flatnonzero(solver.support_of(x)).tolist()]
    return " ".join(entries) + "\n"


# Both kernels store each text as whole words, and then move on by its true length, so that the next text overwrites
# the excess. Every text ends in a space, and the last one of a line becomes its line end. They start at row
# `next_row[0]`, stop once they have written MOST_BYTES_AT_ONCE, and return how many bytes they wrote.


@Kernel
def _write_names(supports: Words, texts: Words, lengths: Counts, next_row: Counts, out: Octets) -> int:
    """Of n unknowns, `texts[kn + j]` is word k of the name of unknown j."""
    end = 0
    row = next_row[0]
    while row < len(supports) and end < MOST_BYTES_AT_ONCE:
        start = end
        for place in range(supports.shape[1]):
            word = supports[row, place]
            while word:
                unknown = 64 * place + trailing_zeros(word)
                word &= word - 1
                length = lengths[unknown]
                copy_word(out, end, texts[unknown])
                if length > 8:
                    for piece in range(1, (length + 7) >> 3):
                        copy_word(out, end + 8 * piece, texts[piece * len(lengths) + unknown])
                end += length
        if end == start:  # the empty support has no space to overwrite
            end += 1
        out[end - 1] = NEWLINE
        row += 1
    next_row[0] = row
    return end


@Kernel
def _write_tokens(supports: Words, texts: Words, lengths: Counts, next_row: Counts, out: Octets) -> int:
    """`texts[2j]` is a row of words with "eps", and `texts[2j + 1]` one with the token of unknown j."""
    end = 0
    row = next_row[0]
    while row < len(supports) and end < MOST_BYTES_AT_ONCE:
        for unknown in range(len(lengths) // 2):
            in_support = supports[row, unknown >> 6] >> (unknown & 63) & 1
            text = 2 * unknown + in_support
            for piece in range(texts.shape[1]):
                copy_word(out, end + 8 * piece, texts[text, piece])
            end += lengths[text]
        out[end - 1] = NEWLINE
        row += 1
    next_row[0] = row
    return end


class _LineWriter:
    """Turns supports into the candidate's tokens on them, or into the numbers or names of their unknowns."""

    def __init__(
        self, candidate: Array, as_supports: bool, names: Sequence[str] | None, clock: Clock | None = None
    ) -> None:
        self._size = len(candidate)
        self._as_supports = as_supports
        if as_supports:
            self._names = names or [str(j + 1) for j in range(self._size)]
            texts = [f"{name} ".encode() for name in self._names]
        else:
            self._names = words_of(candidate.tokens(), clock)
            texts = [text for name in self._names for text in (b"eps ", f"{name} ".encode())]
        self._lengths = np.array([len(text) for text in texts], np.int64)
        words_per_text = -(-int(self._lengths.max(initial=1)) // 8)
        words = np.array(texts, f"S{8 * words_per_text}").view(np.int64).reshape(-1, words_per_text)
        self._texts = words.T.flatten() if as_supports else words
        longest_line = int(self._lengths.sum()) + 1
        excess = 8 * words_per_text
        self._buffer = np.empty(MOST_BYTES_AT_ONCE + longest_line + excess, np.uint8)

    def pieces(self, supports: Words) -> Iterator[bytes | memoryview]:
        kernel = _write_names if self._as_supports else _write_tokens
        if not (self._size and kernel.worthwhile(len(supports) * self._size // UNKNOWNS_PER_STEP)):
            yield from map(self._plain_line, unpack(supports, self._size))
            return
        next_row = np.zeros(1, np.int64)
        while next_row[0] < len(supports):
            written = kernel.compiled_if_possible(supports, self._texts, self._lengths, next_row, self._buffer)
            yield self._buffer[:written].data

    def _plain_line(self, support: Flags) -> bytes:
        pairs = zip(self._names, support.tolist(), strict=True)
        if self._as_supports:
            entries = [name for name, inside in pairs if inside]
        else:
            entries = [name if inside else "eps" for name, inside in pairs]
        return (" ".join(entries) + "\n").encode()
