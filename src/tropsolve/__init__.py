"""Exact linear systems over the max-plus, min-plus, symmetrized and supertropical semirings."""

from tropsolve.arrays.array import Array
from tropsolve.arrays.array import as_array as array
from tropsolve.arrays.creation import concatenate, from_parts, identity, polyval, random, scalar, zeros
from tropsolve.errors import *
from tropsolve.semirings.builtin import MAXPLUS, MINPLUS, SUPERTROPICAL, SYMMETRIZED, get_semiring, truncated_naturals
from tropsolve.semirings.semiring import Semiring
from tropsolve.solving.matrix_equations import MatrixSolutions, solve_matrix
from tropsolve.solving.solution_set import SolutionSet, solve

__version__ = "1.0.0"
