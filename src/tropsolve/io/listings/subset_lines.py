"""Solutions that are given by their supports alone, as lines of text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from tropsolve.io.listings.line_buffers import MOST_BYTES_AT_ONCE, NEWLINE, UNKNOWNS_PER_STEP
from tropsolve.native.bits import copy_word, trailing_zeros, unpack
from tropsolve.native.kernel import Kernel
from tropsolve.runtime.ndarrays import Counts, Flags, Words

Octets: TypeAlias = NDArray[np.uint8]


# Both kernels store each text as whole words, and then move on by its true length, so that the next text overwrites
# the excess. Every text ends in a space, and the last one of a line becomes its line end. They start at row
# `next_row[0]`, stop once they have written MOST_BYTES_AT_ONCE, and return how many bytes they wrote.


@Kernel
def _write_names(supports: Words, texts: Words, lengths: Counts, next_row: Counts, out: Octets) -> int:
    """Write the names in each support. With n unknowns, `texts[kn + j]` is word k of the name of unknown j."""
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
    """Write all tokens of each solution. The row `texts[2j]` holds "eps", and `texts[2j + 1]` the token of x_j."""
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


class SubsetLineWriter:
    """Writes a word for each unknown of a support: its name, or its token with "eps" for the other unknowns."""

    def __init__(self, names: Sequence[str], as_supports: bool) -> None:
        self._names = names
        self._size = len(names)
        self._as_supports = as_supports
        if as_supports:
            texts = [f"{name} ".encode() for name in names]
        else:
            texts = [text for name in names for text in (b"eps ", f"{name} ".encode())]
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
