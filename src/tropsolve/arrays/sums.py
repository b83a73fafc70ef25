"""⊕ on stored parts: the larger modulus wins, and a tie adds the layers."""

from __future__ import annotations

import numpy as np

from tropsolve.arrays.moduli import Numbers
from tropsolve.arrays.parts import Parts, align
from tropsolve.semirings.semiring import Semiring


def add(left: Parts, right: Parts, semiring: Semiring) -> Parts:
    if left.positions is not None and right.positions is not None:
        left, right = align(left, right)
        joined = [np.concatenate(pair) for pair in zip(left.entries(), right.entries(), strict=True)]
        return sum_entries(left.shape, joined[0], joined[1], joined[2], joined[3], left.scale, semiring)
    left, right = align(left.to_dense(), right.to_dense())
    left_counts = (left.layers != 0) & ((right.layers == 0) | (left.moduli >= right.moduli))
    right_counts = (right.layers != 0) & ((left.layers == 0) | (right.moduli >= left.moduli))
    layers = semiring.add[left.layers * left_counts, right.layers * right_counts]
    return Parts.dense(np.where(left_counts, left.moduli, right.moduli), layers, left.scale)


def sum_layers_by_group(groups: Numbers, layers: Numbers, count: int, semiring: Semiring) -> Numbers:
    """The sum in T of the layers of each of `count` groups."""
    totals = np.zeros(count, np.uint8)
    for layer in semiring.layers:
        repeats = np.bincount(groups[layers == layer], minlength=count)
        while repeats.any():
            if semiring.add[layer, layer] == layer:
                repeats = np.minimum(repeats, 1)
            totals = semiring.add[totals, (repeats & 1) * layer]
            layer, repeats = semiring.add[layer, layer], repeats >> 1
    return totals


def sum_by_group(
    groups: Numbers, moduli: Numbers, layers: Numbers, count: int, semiring: Semiring
) -> tuple[Numbers, Numbers]:
    """The moduli and layers of the sums of groups of non-zero elements."""
    best = np.zeros(count, moduli.dtype)
    best[groups] = moduli
    np.maximum.at(best, groups, moduli)
    tied = moduli == best[groups]
    return best, sum_layers_by_group(groups[tied], layers[tied], count, semiring)


def sum_entries(
    shape: tuple[int, ...],
    rows: Numbers,
    columns: Numbers,
    moduli: Numbers,
    layers: Numbers,
    scale: int,
    semiring: Semiring,
) -> Parts:
    """A sparse matrix from non-zero entries whose positions may repeat."""
    width = max(shape[1], 1)
    places, groups = np.unique(rows.astype(np.int64) * width + columns, return_inverse=True)
    best, totals = sum_by_group(groups, moduli, layers, len(places), semiring)
    return Parts.sparse(shape, places // width, places % width, best, totals, scale)
