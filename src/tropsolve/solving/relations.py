"""The weaker relations that stand in for equality in Cramer's rule."""

from __future__ import annotations

from typing import Any

import numpy as np

from tropsolve.arrays.array import Array, as_arrays
from tropsolve.arrays.moduli import Numbers
from tropsolve.arrays.parts import align
from tropsolve.errors import InputError
from tropsolve.semirings.builtin import BALANCED, GHOST, SUPERTROPICAL, SYMMETRIZED
from tropsolve.semirings.semiring import Semiring


def equal_entries(left: Array, right: Array) -> Numbers:
    a, b = align(left._parts.to_dense(), right._parts.to_dense())
    return np.asarray((a.layers == b.layers) & (a.moduli == b.moduli))


def balancing_entries(left: Array, right: Array) -> Numbers:
    return np.isin((left - right).layers, (0, BALANCED))


def surpassing_entries(left: Array, right: Array) -> Numbers:
    return np.asarray(equal_entries(left, right) | ((left.layers == GHOST) & equal_entries(left + right, left)))


def _operands(left: Any, right: Any, semiring: Semiring) -> list[Array]:
    a, b = as_arrays(left, right, semiring=semiring)
    if a.shape != b.shape:
        raise InputError(f"cannot compare the shapes {a.shape} and {b.shape}; they must be the same")
    return [a, b]


def balances(left: Any, right: Any) -> bool:
    """left ∇ right in the symmetrized semiring: every entry of left ⊖ right is balanced or ε.

    Examples:
        >>> balances("3* 1", "~2 1"), balances("3", "~3")
        (True, False)
    """
    return bool(balancing_entries(*_operands(left, right, SYMMETRIZED)).all())


def ghost_surpasses(left: Any, right: Any) -> bool:
    """left ⊨ right in the supertropical semiring: every entry of left is that of right plus a ghost or ε.

    Examples:
        >>> ghost_surpasses("8 7o", "8 7"), ghost_surpasses("9", "7")
        (True, False)
    """
    return bool(surpassing_entries(*_operands(left, right, SUPERTROPICAL)).all())
