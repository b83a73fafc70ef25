"""Exact linear systems A ⊗ x = b over the max-plus, min-plus, symmetrized and supertropical semirings.

The names in `__all__`, and those of `tropsolve.stickel`, are the public API. The subpackages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from tropsolve.arrays.array import Array
from tropsolve.arrays.creation import concatenate, from_parts, identity, polyval, random, scalar, zeros
from tropsolve.errors import (
    DivergenceError,
    InputError,
    MissingExtraError,
    NoAnswerError,
    OutOfTimeError,
    StorageError,
    TropsolveError,
    TropsolveWarning,
)
from tropsolve.formats.reading import array, read_array, read_system
from tropsolve.semirings.builtin import MAXPLUS, MINPLUS, SUPERTROPICAL, SYMMETRIZED, get_semiring, truncated_naturals
from tropsolve.semirings.semiring import Semiring
from tropsolve.solving.approximation import Approximation
from tropsolve.solving.cells import Cell
from tropsolve.solving.narration import Explanation
from tropsolve.solving.reasons import Reason
from tropsolve.solving.relations import balances, ghost_surpasses
from tropsolve.solving.solution_set import SolutionSet, solve

# These load on first use, which keeps the start of a small solve short.
_DEFERRED = (
    "tropsolve.formats.writing",
    "tropsolve.linalg.closure",
    "tropsolve.linalg.determinants",
    "tropsolve.linalg.spectral",
    "tropsolve.linalg.two_sided",
    "tropsolve.solving.matrix_equations",
)
if TYPE_CHECKING:
    from tropsolve.formats.writing import format_system, write_system
    from tropsolve.linalg.closure import least_solution, star
    from tropsolve.linalg.determinants import adjugate, cramer, det
    from tropsolve.linalg.spectral import critical_cycle, eigenvalue, eigenvalues, eigenvectors
    from tropsolve.linalg.two_sided import two_sided
    from tropsolve.solving.matrix_equations import MatrixSolutions, solve_matrix
else:

    def __getattr__(name: str) -> object:
        if name == "stickel":
            return import_module("tropsolve.stickel")
        for module in map(import_module, _DEFERRED if name in __all__ else ()):
            if name in vars(module):
                return globals().setdefault(name, vars(module)[name])
        raise AttributeError(f"module 'tropsolve' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__


__version__ = "1.0.0"

__all__ = [
    "MAXPLUS",
    "MINPLUS",
    "SUPERTROPICAL",
    "SYMMETRIZED",
    "Approximation",
    "Array",
    "Cell",
    "DivergenceError",
    "Explanation",
    "InputError",
    "MatrixSolutions",
    "MissingExtraError",
    "NoAnswerError",
    "OutOfTimeError",
    "Reason",
    "Semiring",
    "SolutionSet",
    "StorageError",
    "TropsolveError",
    "TropsolveWarning",
    "adjugate",
    "array",
    "balances",
    "concatenate",
    "cramer",
    "critical_cycle",
    "det",
    "eigenvalue",
    "eigenvalues",
    "eigenvectors",
    "format_system",
    "from_parts",
    "get_semiring",
    "ghost_surpasses",
    "identity",
    "least_solution",
    "polyval",
    "random",
    "read_array",
    "read_system",
    "scalar",
    "solve",
    "solve_matrix",
    "star",
    "truncated_naturals",
    "two_sided",
    "write_system",
    "zeros",
]
