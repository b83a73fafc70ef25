"""Turning the caller's data into a `System`."""

from __future__ import annotations

import os
from dataclasses import replace
from typing import Any

from tropsolve.arrays.array import Array, as_array
from tropsolve.arrays.sides import as_sides
from tropsolve.errors import InputError
from tropsolve.io.documents import Wanted
from tropsolve.io.pairing import as_system
from tropsolve.readers.reading import is_pasted, read_arrays
from tropsolve.runtime.notes import warn_of
from tropsolve.semirings.semiring import Semiring
from tropsolve.solving.system import System, require_equations

OMITTED = ...  # the default of b, which cannot be None, since that is a way to write ε
_B_IS_MISSING = "give A and b, or a System such as ts.load_system returns"


def to_system(A: Any, b: Any, semiring: str | Semiring | None) -> System:
    """A system as it is, or one from data for A and b. The right side may be a column, and for one row a scalar."""
    if (system := whole_system(A, b, semiring)) is not None:
        return system if system.b.ndim == 1 else replace(system, b=_as_vector(system.b))
    matrix, right = as_sides(A, b, semiring)
    if matrix.ndim == 1 and isinstance(A, str) and A.lstrip().startswith("["):
        matrix = matrix.reshape(1, -1)  # MATLAB writes a matrix of one row so, and we print it so
    return System(matrix, _as_vector(right) if matrix.ndim == 2 else right)


def to_sides(A: Any, B: Any, semiring: str | Semiring | None, axis: int = 0) -> tuple[Array, Array]:
    """The two sides of an equation, which share this axis, whatever their shapes."""
    if (system := whole_system(A, B, semiring)) is not None:
        require_equations(system.relations, system.bounds, "this function takes only equations")
        return system.A, system.b
    return as_sides(A, B, semiring, axis)


def whole_system(A: Any, b: Any, semiring: str | Semiring | None) -> System | None:
    """The caller's `System`, or None if A and b were given apart."""
    if b is OMITTED and isinstance(A, str | os.PathLike):
        return _loaded(A, semiring)
    if not isinstance(A, System):
        if b is OMITTED:
            raise InputError(_B_IS_MISSING)
        return None
    if b is not OMITTED:
        raise InputError("a System holds its own b; give the system alone, and any options by name")
    as_array(A.A, semiring)  # refuses another semiring
    return A


def _loaded(source: str | os.PathLike[str], semiring: str | Semiring | None) -> System:
    """The system of a file, or of text that sets b apart. Text with a lone matrix more likely lacks its b."""
    read = read_arrays(source, None, Wanted.SYSTEM, semiring=semiring)
    if len(read.arrays) == 1 and is_pasted(source):
        raise InputError(_B_IS_MISSING)
    system = as_system(read)
    warn_of(system.notes)
    return system


def _as_vector(right: Array) -> Array:
    if right.ndim == 0:
        return right.reshape(1)
    if right.ndim == 1:
        return right
    if right.shape[1] != 1:
        raise InputError(f"b must be a vector, and has the shape {right.shape}; for A ⊗ X = B use solve_matrix")
    return right[:, 0]
