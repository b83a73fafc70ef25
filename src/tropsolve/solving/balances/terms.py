"""The terms of a system under ∇ or ⊨ at a given vector."""

from __future__ import annotations

import numpy as np

from tropsolve.arrays.array import Array, parts_of
from tropsolve.arrays.creation import concatenate
from tropsolve.arrays.parts import Parts
from tropsolve.arrays.products.terms import terms_of
from tropsolve.runtime.ndarrays import Flags
from tropsolve.solving.system import UNLIMITED, System


def terms_at(system: System, x: Array) -> tuple[Array, Flags]:
    """The matrix of the terms A_ij ⊗ x_j with b beside it, and which of them are greatest in their rows."""
    A, b = parts_of(system.A).to_dense(), parts_of(system.b)
    products = Array(Parts.dense(*terms_of(A, ..., parts_of(x), ..., system.semiring)), system.semiring)
    terms = concatenate([products, Array(b, system.semiring).reshape(A.shape[0], 1)], axis=1)
    parts = parts_of(terms)
    present = (parts.layers != 0) & np.not_equal(system.relations, UNLIMITED)[:, None]
    moduli = np.where(present, parts.moduli, -parts.bound - 1)
    return terms, present & (moduli == moduli.max(axis=1, keepdims=True))
