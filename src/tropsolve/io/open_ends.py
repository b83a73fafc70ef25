"""A right side of +∞ after ≤, or of −∞ after ≥, where that infinity is no element: its row asks nothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tropsolve.arrays.entries import Entries
from tropsolve.errors import InputError
from tropsolve.runtime.ndarrays import Flags
from tropsolve.semirings.semiring import Semiring
from tropsolve.solving.system import AT_LEAST, AT_MOST, UNLIMITED


def open_end_of(semiring: Semiring) -> tuple[str, str]:
    """The relation and the infinity that together hold for every value."""
    return (AT_MOST, "+inf") if semiring.orientation > 0 else (AT_LEAST, "-inf")


def without_open_ends(b: Entries, semiring: Semiring) -> tuple[Entries, Flags | None]:
    """The entries of b with ε for the infinity that sets no limit, and a flag for each row that had it, if any did."""
    _, infinity = open_end_of(semiring)
    is_vector = b.positions is None and b.codes.size == max(b.shape, default=1)
    if infinity not in b.marks or not is_vector:
        return b, None
    is_open = b.codes.reshape(-1) == b.marks.index(infinity)
    return replace(b, marks=["eps" if mark == infinity else mark for mark in b.marks]), is_open


def opened(relations: Sequence[str], is_open: Flags, semiring: Semiring) -> list[str]:
    """The relations, with "any" for each row that `is_open` flags."""
    relation, infinity = open_end_of(semiring)
    changed = [relations] * len(is_open) if isinstance(relations, str) else list(relations)
    if len(changed) != len(is_open):
        raise InputError(f"there are {len(changed)} rows, and b has {len(is_open)} entries; give one for each row")
    for row in np.flatnonzero(is_open):
        if changed[row] not in (relation, UNLIMITED):
            raise InputError(
                f"row {row + 1} has {changed[row]} {infinity}, and {semiring} has no {infinity}; "
                f"write {relation} {infinity} for a row without a limit"
            )
        changed[row] = UNLIMITED
    return changed
