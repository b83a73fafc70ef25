"""⊕ on stored parts: the sum has the larger modulus, and where the moduli tie, the sum of the layers."""

from __future__ import annotations

import numpy as np

from tropsolve.arrays.parts import Parts, align
from tropsolve.runtime.ndarrays import Indices, Layers, Moduli
from tropsolve.semirings.semiring import Semiring


def add(left: Parts, right: Parts, semiring: Semiring) -> Parts:
    """The sum of two arrays of one shape. It is sparse if both are."""
    if left.positions is not None and right.positions is not None:
        return _add_sparse(left, right, semiring)
    left, right = align(left.to_dense(), right.to_dense())

    # An entry counts if it is not ε and the other does not exceed it. On a tie both count.
    left_present = left.layers != 0
    right_present = right.layers != 0
    first, second = left.numerators.with_common_form(right.numerators)
    left_counts = left_present & (~right_present | (first >= second))
    right_counts = right_present & (~left_present | (second >= first))
    moduli = first.where(left_counts, second).stored
    arithmetic = semiring.layer_arithmetic
    layers = arithmetic.add(arithmetic.only(left.layers, left_counts), arithmetic.only(right.layers, right_counts))
    return Parts.dense(moduli, layers, left.scale)


def _add_sparse(left: Parts, right: Parts, semiring: Semiring) -> Parts:
    left, right = align(left, right)
    pairs = zip(left.entries(), right.entries(), strict=True)
    rows, columns, moduli, layers = (np.concatenate(pair) for pair in pairs)
    return sum_entries(left.shape, rows, columns, moduli, layers, left.scale, semiring)


def sum_by_group(
    groups: Indices, moduli: Moduli, layers: Layers, count: int, semiring: Semiring
) -> tuple[Moduli, Layers]:
    """The moduli and layers of the sums of groups of non-zero elements."""
    greatest = np.zeros(count, moduli.dtype)
    greatest[groups] = moduli  # any member will do to start from, so nothing need stand in for −∞
    np.maximum.at(greatest, groups, moduli)
    tied = moduli == greatest[groups]
    return greatest, semiring.layer_arithmetic.group_sums(groups[tied], layers[tied], count)


def sum_entries(
    shape: tuple[int, ...],
    rows: Indices,
    columns: Indices,
    moduli: Moduli,
    layers: Layers,
    scale: int,
    semiring: Semiring,
) -> Parts:
    """A sparse matrix from non-zero entries whose positions may repeat."""
    width = max(shape[1], 1)
    places, groups = np.unique(rows.astype(np.int64) * width + columns, return_inverse=True)
    greatest, totals = sum_by_group(groups, moduli, layers, len(places), semiring)
    return Parts.sparse(shape, places // width, places % width, greatest, totals, scale)
