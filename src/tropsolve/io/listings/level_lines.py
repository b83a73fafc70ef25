"""The minimal solutions of a system with levels, or with a choice of layers, as lines of text."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from tropsolve.io.listings.line_buffers import MOST_BYTES_AT_ONCE, NEWLINE, UNKNOWNS_PER_STEP
from tropsolve.native.bits import copy_word, trailing_zeros, unpack
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.ndarrays import Counts, Flags, Indices, Words


@Kernel
def _write_levels(
    solutions: Words, unknown_of: Indices, texts: Words, lengths: Counts, places: Indices, out: NDArray[np.uint8]
) -> int:
    """Write the tokens of each solution, and return the number of bytes.

    `texts` has a row of words for each level, and then for each lower bound.
    Between solutions, `places[j]` is the row of the lower bound of unknown j.
    """
    end = 0
    for solution in range(len(solutions)):
        # Point the unknowns of the chosen levels at those.
        for place in range(solutions.shape[1]):
            word = solutions[solution, place]
            while word:
                level = 64 * place + trailing_zeros(word)
                word &= word - 1
                places[unknown_of[level]] = level
        # Each text is stored whole, and the next overwrites its excess. The last space becomes the line end.
        for unknown in range(len(places)):
            text = places[unknown]
            places[unknown] = len(unknown_of) + unknown
            for piece in range(texts.shape[1]):
                copy_word(out, end + 8 * piece, texts[text, piece])
            end += lengths[text]
        out[end - 1] = NEWLINE
    return end


class LevelLineWriter:
    """Turns sets of levels into the tokens of their vectors."""

    def __init__(self, unknown_of: Indices, tokens: list[str]) -> None:
        """There is a token for each level, and then one for each unknown at none of its levels."""
        self._unknown_of = unknown_of
        self._tokens = tokens
        self._at_lower_bounds = np.arange(len(self._unknown_of), len(self._tokens))
        self._lengths = np.array([len(token) + 1 for token in self._tokens], np.int64)
        words_per_text = -(-int(self._lengths.max(initial=1)) // 8)
        texts = np.array([f"{token} " for token in self._tokens], f"S{8 * words_per_text}")
        self._texts = texts.view(np.int64).reshape(-1, words_per_text)
        self._longest_line = 8 * words_per_text * (len(self._at_lower_bounds) + 1)
        self._buffer = np.empty(max(MOST_BYTES_AT_ONCE, self._longest_line), np.uint8)

    def pieces(self, solutions: Words) -> Iterator[bytes | memoryview]:
        size = len(self._at_lower_bounds)
        if not len(solutions):
            return
        if not (size and _write_levels.worthwhile(len(solutions) * size // UNKNOWNS_PER_STEP)):
            yield from map(self._plain_line, unpack(solutions, len(self._unknown_of)))
            return
        height = len(self._buffer) // self._longest_line
        tables = self._unknown_of, self._texts, self._lengths, self._at_lower_bounds
        for top in range(0, len(solutions), height):
            written = _write_levels.compiled_if_possible(solutions[top : top + height], *tables, self._buffer)
            yield self._buffer[:written].data

    def _plain_line(self, chosen: Flags) -> bytes:
        places = self._at_lower_bounds.copy()
        places[self._unknown_of[chosen]] = np.flatnonzero(chosen)
        return (" ".join(self._tokens[place] for place in places.tolist()) + "\n").encode()
