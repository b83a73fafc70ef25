"""Large dense products in SIMD registers, on the keys of `keys.py`. The layers must fit two bits.

A row of the result is made in two passes. The first takes the most promising fifth of the row's entries. The second
takes only those of the rest that could still reach the row's weakest result, which is often none, and at worst all.
An entry's *promise* is the greatest term that it has a part in: its key, plus the greatest key in the row that it
meets on the right.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from tropsolve.arrays.parts import Parts
from tropsolve.arrays.products import blocked_kernels as kernels
from tropsolve.arrays.products.keys import FLAG_BITS, FLAG_MASK, KeyArray, Keys
from tropsolve.native.kernel import Kernel
from tropsolve.native.lanes import LANE_BYTES
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import TABLE_CODE, Layers, Moduli
from tropsolve.runtime.pool import for_each, row_blocks
from tropsolve.semirings.traits import NEGATIVE, POSITIVE, Traits

CACHE_LINE_BYTES = 64
GROUPS_IN_CACHE = 32_768 // LANE_BYTES  # of the right factor, while the rows of a block pass over them
BLOCK_ROWS = 128
FEWEST_BLOCK_TERMS = 2**23  # so that a block repays its calls
MOST_BLOCK_TERMS = 2**28  # so that the time limit and Ctrl-C are heard
FIRST_SHARE = 0.2
SAMPLE_SIZE = 128


def kernel_for(traits: Traits) -> Kernel[..., None]:
    """The kernel for a plain, a signed or a ghostly T."""
    if traits.plain:
        return kernels.greatest_terms
    if traits.signed:
        return kernels.greatest_signed_terms
    return kernels.two_greatest_terms


def blocked_product(left: Parts, right: Parts, keys: Keys, effort: Effort) -> Parts:
    """The product of aligned dense matrices that are not empty. The right one is packed once, for all threads."""
    rows, inner = left.shape
    columns = right.shape[1]
    packed = _PackedFactor(right, keys)
    moduli = np.empty((rows, columns), np.int64)
    layers = np.empty((rows, columns), TABLE_CODE)

    def fill(block: slice) -> None:
        moduli[block], layers[block] = packed.multiply_rows(left.moduli[block], left.layers[block])

    for_each(fill, _blocks(rows, inner * columns), effort)
    return Parts.dense(moduli, layers, left.scale)


def two_greatest(left: Parts, right: Parts, keys: Keys, margin: int, effort: Effort) -> tuple[Moduli, Moduli]:
    """The modulus of each result's greatest term, and of its runner-up if that is within the margin of it.

    The keys must be those of a ghostly T.
    """
    rows, inner = left.shape
    packed = _PackedFactor(right, keys, margin)
    found = np.empty((2, rows, right.shape[1]), np.int64)

    def fill(block: slice) -> None:
        out = packed.greatest_terms(left.moduli[block], left.layers[block])
        found[0, block], found[1, block] = packed.by_column(out, 0), packed.by_column(out, 1)

    for_each(fill, _blocks(rows, inner * right.shape[1]), effort)
    found >>= FLAG_BITS
    return found[0], found[1]


def _blocks(rows: int, terms_per_row: int) -> list[slice]:
    terms_per_block = min(max(BLOCK_ROWS * terms_per_row, FEWEST_BLOCK_TERMS), MOST_BLOCK_TERMS)
    return list(row_blocks(rows, terms_per_row, terms_per_block))


class _PackedFactor:
    """The right factor, laid out as `blocked_kernels.py` describes.

    Attributes:
        lanes: The keys in one group of lanes.
        span: The columns in one panel.
        stretch: The rows of a panel that fit the first-level cache.
        reach: The greatest key in each row.
        margin: How far below the greatest modulus a term must still be taken.
    """

    def __init__(self, right: Parts, keys: Keys, margin: int = 0) -> None:
        self.margin = margin
        traits = keys.traits
        inner, self.columns = right.shape
        self.keys = keys
        self.lanes = LANE_BYTES // keys.dtype.itemsize
        self.span = 2 * self.lanes if traits.plain else self.lanes
        self.panels = math.ceil(self.columns / self.span)
        self.stretch = GROUPS_IN_CACHE if traits.ghostly else GROUPS_IN_CACHE // 2

        # The columns that fill up the last panel give results that nobody reads.
        padded = np.zeros((inner, self.panels * self.span), keys.dtype)
        true_columns = padded[:, : self.columns]
        keys.encode(right.moduli, right.layers, out=true_columns)
        self.reach = true_columns.max(axis=1)
        self.packed = self._pack_twice(padded, right.layers) if traits.signed else self._pack(padded)

    def _by_panel(self, padded: KeyArray) -> KeyArray:
        """A view of the padded keys with the axes panel, row, and column within the panel."""
        return padded.reshape(len(padded), self.panels, self.span).swapaxes(0, 1)

    def _pack(self, padded: KeyArray) -> KeyArray:
        packed = _empty_on_cache_line((self.panels, len(padded), self.span), self.keys.dtype)
        packed[...] = self._by_panel(padded)
        return packed.reshape(-1)

    def _pack_twice(self, padded: KeyArray, layers: Layers) -> KeyArray:
        """The panels with each row twice: with its positive entries flagged, and then with its negative ones."""
        padded_layers = np.zeros(padded.shape, TABLE_CODE)
        padded_layers[:, : self.columns] = layers
        packed = _empty_on_cache_line((self.panels, len(padded), 2, self.span), self.keys.dtype)
        for copy, sign in enumerate((POSITIVE, NEGATIVE)):
            np.add(self._by_panel(padded), self._by_panel(padded_layers == sign), out=packed[:, :, copy])
        return packed.reshape(-1)

    def multiply_rows(self, moduli: Moduli, layers: Layers) -> tuple[Moduli, Layers]:
        """The moduli and layers of these rows times the right factor."""
        keys = self.keys
        out = self.greatest_terms(moduli, layers)
        if keys.traits.plain:
            return keys.decode_plain(self.by_column(out, 0))
        if keys.dtype.kind == "f":
            out = out.astype(np.int64)  # flags are read from the bits
        decode = keys.decode_signed if keys.traits.signed else keys.decode_ghostly
        return decode(self.by_column(out, 0), self.by_column(out, 1))

    def greatest_terms(self, moduli: Moduli, layers: Layers) -> KeyArray:
        """The keys that the kernel keeps for these left rows, with the axes row, panel, group and lane."""
        keys = self.keys
        rows = len(layers)
        left = self._left_block(moduli, layers)
        out = _empty_on_cache_line((rows, self.panels, 2, self.lanes), keys.dtype)
        out.fill(2 * keys.absent)

        # 1. Take the most promising entries.
        threshold = self._promise_of_first_share(left.keys)
        above_all = np.full(rows, keys.term_bound, keys.dtype)
        self._take_terms(left, threshold, above_all, out)

        # 2. Take those of the rest that could change a result. A tie changes its layer, so the flags are allowed for.
        weakest = self.by_column(out, 0).min(axis=1)
        if not keys.traits.plain:
            weakest -= FLAG_MASK + (self.margin << FLAG_BITS)
        self._take_terms(left, weakest, threshold, out)
        return out

    def _left_block(self, moduli: Moduli, layers: Layers) -> kernels.LeftBlock:
        rows, inner = layers.shape
        left_keys = np.empty((rows, inner), self.keys.dtype)
        self.keys.encode(moduli, layers, out=left_keys)
        stretches = math.ceil(inner / self.stretch)
        picks = np.empty((rows, inner), np.uint32)
        starts = np.zeros((rows, stretches + 1), np.int64)
        return kernels.LeftBlock(left_keys, layers, picks, starts)

    def _promise_of_first_share(self, left_keys: KeyArray) -> KeyArray:
        """A promise for each row that about FIRST_SHARE of its entries reach. A poor guess costs only time."""
        step = max(1, len(self.reach) // SAMPLE_SIZE)
        sample = np.sort(left_keys[:, ::step] + self.reach[::step], axis=1)
        rank = int((1 - FIRST_SHARE) * sample.shape[1])
        return sample[:, rank].copy()

    def _take_terms(self, left: kernels.LeftBlock, low: KeyArray, high: KeyArray, out: KeyArray) -> None:
        """Bring into `out` the terms of the entries whose promise is at least `low` and under `high` for their row."""
        low = np.maximum(low, -self.keys.term_bound)  # a promise under this is ε
        kernels.pick_entries.compiled(left, self.reach, low, high, self.stretch)
        if left.starts[:, -1].any():
            kernel_for(self.keys.traits).compiled(left, self.packed, self.panels, out.reshape(-1))

    def by_column(self, out: KeyArray, group: int) -> KeyArray:
        """The first or second value that the kernel keeps for each result. A plain T has one, in both groups."""
        values = out if self.keys.traits.plain else out[:, :, group]
        return values.reshape(len(out), -1)[:, : self.columns]


def _empty_on_cache_line(shape: tuple[int, ...], dtype: np.dtype[Any]) -> KeyArray:
    """Uninitialised memory on a cache line's boundary, so that no vector load straddles two lines."""
    size = math.prod(shape) * dtype.itemsize
    raw = np.empty(size + CACHE_LINE_BYTES, np.uint8)
    start = -raw.ctypes.data % CACHE_LINE_BYTES
    return raw[start : start + size].view(dtype).reshape(shape)
