"""Large dense products over the built-in semirings, in SIMD registers.

Each entry becomes one *key*, which orders as its modulus does and carries its layer in the lowest bits. ε becomes a key
so low that any sum with it lies under every true sum, and is recognised afterwards. The key's type is the narrowest
that provably holds all sums; float64 serves as a 53-bit integer because AVX2 has no 64-bit integer maximum.
"""

from __future__ import annotations

from typing import Any

import numpy as np

from tropsolve.arrays.moduli import Numbers
from tropsolve.arrays.parts import Parts
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.jit import Kernel
from tropsolve.runtime.lanes import LANE_BYTES, load_lanes, store_lanes
from tropsolve.runtime.threads import for_each, row_blocks
from tropsolve.semirings.builtin import GHOST, PLAIN, SUPERTROPICAL, SYMMETRIZED
from tropsolve.semirings.semiring import Semiring

LANES_IN_CACHE = 24_576 // LANE_BYTES  # of the right factor, while the rows of a block pass over them
BLOCK_ROWS = 64
# Two bits for each layer of the left entry: balanced, negative, positive, zero.
POSITIVE_COPY = 0b10_01_00_00
NEGATIVE_COPY = 0b10_00_01_00


@Kernel
def _greatest_terms(left: Numbers, right: Numbers, panels: int, out: Numbers) -> None:
    """Raise each pair of lanes in `out` to the greatest left[i, k] + right[panel, k]."""
    rows, inner = left.shape
    depth = LANES_IN_CACHE // 2
    for panel in range(panels):
        for first in range(0, inner, depth):
            for i in range(rows):
                place = 2 * (i * panels + panel)
                low, high = load_lanes(out, place), load_lanes(out, place + 1)
                keys = left[i, first : first + depth]
                for k in range(len(keys)):
                    source = 2 * (panel * inner + first + k)
                    low = np.maximum(low, load_lanes(right, source) + keys[k])
                    high = np.maximum(high, load_lanes(right, source + 1) + keys[k])
                store_lanes(out, place, low)
                store_lanes(out, place + 1, high)


@Kernel
def _greatest_signed_terms(left: Numbers, layers: Numbers, right: Numbers, panels: int, out: Numbers) -> None:
    """The same twice over: with the terms that have a positive part flagged, and with those that have a negative one.

    Each row of a panel comes in three copies: flagged where it is positive, where it is negative, and everywhere.
    The layer of the left entry picks the copy for each of the two results.
    """
    rows, inner = left.shape
    depth = LANES_IN_CACHE // 3
    for panel in range(panels):
        for first in range(0, inner, depth):
            for i in range(rows):
                place = 2 * (i * panels + panel)
                positive, negative = load_lanes(out, place), load_lanes(out, place + 1)
                keys, signs = left[i, first : first + depth], layers[i, first : first + depth]
                for k in range(len(keys)):
                    source, sign = 3 * (panel * inner + first + k), 2 * int(signs[k])
                    positive = np.maximum(positive, load_lanes(right, source + (POSITIVE_COPY >> sign & 3)) + keys[k])
                    negative = np.maximum(negative, load_lanes(right, source + (NEGATIVE_COPY >> sign & 3)) + keys[k])
                store_lanes(out, place, positive)
                store_lanes(out, place + 1, negative)


@Kernel
def _two_greatest_terms(left: Numbers, right: Numbers, panels: int, out: Numbers) -> None:
    """Keep in each pair of lanes in `out` the greatest left[i, k] + right[panel, k], and the runner-up."""
    rows, inner = left.shape
    for panel in range(panels):
        for first in range(0, inner, LANES_IN_CACHE):
            for i in range(rows):
                place = 2 * (i * panels + panel)
                best, second = load_lanes(out, place), load_lanes(out, place + 1)
                keys = left[i, first : first + LANES_IN_CACHE]
                for k in range(len(keys)):
                    term = load_lanes(right, panel * inner + first + k) + keys[k]
                    second = np.maximum(second, np.minimum(best, term))
                    best = np.maximum(best, term)
                store_lanes(out, place, best)
                store_lanes(out, place + 1, second)


def _key_bound(left: Parts, right: Parts, semiring: Semiring) -> int:
    return (max(left.bound, right.bound) + 1) << _layer_bits(semiring)


def _layer_bits(semiring: Semiring) -> int:
    return 0 if semiring in PLAIN else 2


def key_type(left: Parts, right: Parts, semiring: Semiring) -> Any:
    """The type for the keys, or None if no machine type holds them."""
    lowest_sum = 8 * _key_bound(left, right, semiring)
    return next(
        (kind for kind, bits in ((np.int32, 31), (np.float64, 53), (np.int64, 63)) if lowest_sum < 2**bits), None
    )


class _Product:
    """One product: the right factor packed once, then the rows of the left in blocks."""

    def __init__(self, left: Parts, right: Parts, semiring: Semiring) -> None:
        self.left, self.semiring = left, semiring
        self.kind = np.dtype(key_type(left, right, semiring))
        self.bound = _key_bound(left, right, semiring)
        self.absent = -4 * self.bound
        self.columns = right.shape[1]
        self.lanes = LANE_BYTES // self.kind.itemsize
        self.span = self.lanes * (2 if semiring in PLAIN else 1)
        self.panels = -(-self.columns // self.span)
        self.right = self._pack(right)
        self.moduli = np.empty((left.shape[0], self.columns), np.int64)
        self.layers = np.empty((left.shape[0], self.columns), np.uint8)

    def _keys(self, moduli: Numbers, layers: Numbers, out: Numbers) -> Numbers:
        out[...] = moduli
        if self.semiring not in PLAIN:
            out *= 4
        if self.semiring == SUPERTROPICAL:
            out += layers == GHOST
        if not layers.all():
            out += (layers == 0) * self.kind.type(self.absent)
        return out

    def _by_panel(self, padded: Numbers) -> Numbers:
        return padded.reshape(len(padded), self.panels, self.span).swapaxes(0, 1)

    def _pack(self, right: Parts) -> Numbers:
        inner = right.shape[0]
        keys = np.zeros((inner, self.panels * self.span), self.kind)
        self._keys(right.moduli, right.layers, keys[:, : self.columns])
        if self.semiring != SYMMETRIZED:
            packed = _aligned((self.panels, inner, self.span), self.kind)
            packed[...] = self._by_panel(keys)
            return packed.reshape(-1)
        layers = np.zeros(keys.shape, np.uint8)
        layers[:, : self.columns] = right.layers
        packed = _aligned((self.panels, inner, 3, self.span), self.kind)
        for copy, flags in enumerate((layers & 1, layers >> 1, np.ones_like(layers))):
            np.add(self._by_panel(keys), self._by_panel(flags), out=packed[:, :, copy])
        return packed.reshape(-1)

    def fill(self, block: slice) -> None:
        layers = self.left.layers[block]
        keys = self._keys(self.left.moduli[block], layers, np.empty(layers.shape, self.kind))
        out = _aligned((len(keys), self.panels, 2, self.lanes), self.kind)
        out.fill(2 * self.absent)
        if self.semiring in PLAIN:
            _greatest_terms.compiled(keys, self.right, self.panels, out.reshape(-1))
            best = out.reshape(len(keys), -1)[:, : self.columns]
            self.moduli[block], self.layers[block] = best, best >= -2 * self.bound
            return
        if self.semiring == SYMMETRIZED:
            _greatest_signed_terms.compiled(keys, layers, self.right, self.panels, out.reshape(-1))
        else:
            _two_greatest_terms.compiled(keys, self.right, self.panels, out.reshape(-1))
        whole = out.astype(np.int64) if self.kind.kind == "f" else out
        first, second = (whole[:, :, half].reshape(len(keys), -1)[:, : self.columns] for half in (0, 1))
        if self.semiring == SYMMETRIZED:
            sums = (first & 1) | ((second & 1) << 1)
        else:
            sums = 1 + 2 * (((first & 3) != 0) | (first >> 2 == second >> 2)).view(np.uint8)
        self.moduli[block], self.layers[block] = first >> 2, sums * (first >= -2 * self.bound)


def blocked_product(left: Parts, right: Parts, semiring: Semiring, effort: Effort) -> Parts:
    product = _Product(left, right, semiring)
    terms_per_row = left.shape[1] * right.shape[1]
    blocks = row_blocks(left.shape[0], terms_per_row, min(max(BLOCK_ROWS * terms_per_row, 2**23), 2**28))
    for_each(product.fill, blocks, effort)
    return Parts.dense(product.moduli, product.layers, left.scale)


def _aligned(shape: tuple[int, ...], kind: Any) -> Numbers:
    """Uninitialised memory on a cache line's boundary, so that no vector load straddles two lines."""
    size = int(np.prod(shape)) * kind.itemsize
    raw = np.empty(size + 64, np.uint8)
    start = -raw.ctypes.data % 64
    return raw[start : start + size].view(kind).reshape(shape)
