"""The inner loops of a blocked product.

The right factor is cut into *panels* of a few columns, stored one after another, so that a row of a panel is one or two
groups of lanes. A *stretch* is as many rows of a panel as fit the first-level cache. Each product kernel takes one
stretch at a time, and passes all rows of the left block over it. `out` has two groups of lanes for each row and panel;
a kernel adds to what they hold, so it can be called again with other entries picked.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from tropsolve.arrays.products.keys import KeyArray
from tropsolve.native.kernel import Kernel
from tropsolve.native.lanes import load_lanes, store_lanes
from tropsolve.runtime.ndarrays import Indices, Layers
from tropsolve.semirings.traits import NEGATIVE


class LeftBlock(NamedTuple):
    """A block of rows. In stretch s, row i uses the inner indices `picks[i, starts[i, s]:starts[i, s + 1]]`."""

    keys: KeyArray
    layers: Layers
    picks: Indices
    starts: Indices


@Kernel
def pick_entries(left: LeftBlock, reach: KeyArray, low: KeyArray, high: KeyArray, stretch: int) -> None:
    """Pick the entries whose promise, key + reach, is at least `low` and under `high` for their row.

    Invariant: `picks[i, :count]` lists the entries before k that are picked.
    """
    keys, _, picks, starts = left
    for i in range(len(keys)):
        count = 0
        least, most = low[i], high[i]
        for s in range(starts.shape[1] - 1):
            for k in range(s * stretch, min(len(reach), (s + 1) * stretch)):
                # Every entry is written down, and kept by counting it: a branch here would often be mispredicted.
                promise = keys[i, k] + reach[k]
                picks[i, count] = k
                count += (least <= promise) & (promise < most)
            starts[i, s + 1] = count


@Kernel
def greatest_terms(left: LeftBlock, right: KeyArray, panels: int, out: KeyArray) -> None:
    """Keep the greatest term of each result in `out`, for a plain T. A panel is two groups wide.

    Invariant: each lane of `first` and `second` holds the greatest term so far in its column.
    """
    keys, _, picks, starts = left
    rows, inner = keys.shape
    for panel in range(panels):
        for s in range(starts.shape[1] - 1):
            for i in range(rows):
                # 1. Bring the results so far into registers.
                place = 2 * (i * panels + panel)
                first, second = load_lanes(out, place), load_lanes(out, place + 1)
                # 2. Each picked entry meets its row of the panel.
                for k in picks[i, starts[i, s] : starts[i, s + 1]]:
                    source = 2 * (panel * inner + k)
                    first = np.maximum(first, load_lanes(right, source) + keys[i, k])
                    second = np.maximum(second, load_lanes(right, source + 1) + keys[i, k])
                # 3. Put the results back.
                store_lanes(out, place, first)
                store_lanes(out, place + 1, second)


@Kernel
def greatest_signed_terms(left: LeftBlock, right: KeyArray, panels: int, out: KeyArray) -> None:
    """Keep the greatest term of each result in `out`, with a flag for each sign, for a signed T.

    A row of a panel comes twice: with its positive entries flagged, then with its negative ones.

    Invariant: `positive` and `negative` both hold the greatest modulus so far, and each is flagged if some term with
    that modulus has a part of its sign. A balanced factor carries a flag into both.
    """
    keys, layers, picks, starts = left
    rows, inner = keys.shape
    for panel in range(panels):
        for s in range(starts.shape[1] - 1):
            for i in range(rows):
                # 1. Bring the results so far into registers.
                place = 2 * (i * panels + panel)
                positive, negative = load_lanes(out, place), load_lanes(out, place + 1)
                # 2. Each picked entry meets both copies of its row, which differ in the last bit of their place.
                # A negative entry swaps them.
                for k in picks[i, starts[i, s] : starts[i, s + 1]]:
                    source = 2 * (panel * inner + k) + (layers[i, k] == NEGATIVE)
                    positive = np.maximum(positive, load_lanes(right, source) + keys[i, k])
                    negative = np.maximum(negative, load_lanes(right, source ^ 1) + keys[i, k])
                # 3. Put the results back.
                store_lanes(out, place, positive)
                store_lanes(out, place + 1, negative)


@Kernel
def two_greatest_terms(left: LeftBlock, right: KeyArray, panels: int, out: KeyArray) -> None:
    """Keep the two greatest terms of each result in `out`, for a ghostly T. A panel is one group wide.

    Invariant: `greatest` and `runner_up` hold the two greatest terms so far, which may be equal.
    """
    keys, _, picks, starts = left
    rows, inner = keys.shape
    for panel in range(panels):
        for s in range(starts.shape[1] - 1):
            for i in range(rows):
                # 1. Bring the results so far into registers.
                place = 2 * (i * panels + panel)
                greatest, runner_up = load_lanes(out, place), load_lanes(out, place + 1)
                # 2. The greater of a new term and the greatest stays so, and the lesser may become the runner-up.
                for k in picks[i, starts[i, s] : starts[i, s + 1]]:
                    term = load_lanes(right, panel * inner + k) + keys[i, k]
                    runner_up = np.maximum(runner_up, np.minimum(greatest, term))
                    greatest = np.maximum(greatest, term)
                # 3. Put the results back.
                store_lanes(out, place, greatest)
                store_lanes(out, place + 1, runner_up)
