"""Chooses the kernel for a problem. That depends on the problem alone, so a listing has one order wherever it runs."""

from __future__ import annotations

from tropsolve.covers.kernels.exact_stack import ExactStack
from tropsolve.covers.kernels.hitting_stack import HittingStack
from tropsolve.covers.kernels.stack import SearchStack
from tropsolve.covers.problem import Problem
from tropsolve.covers.tuning import Tuning
from tropsolve.native.bits import WIDEST_COMPILED

WIDEST_DENSE = 2 * WIDEST_COMPILED  # in words; index lists are at their worst on dense edges


def stack_type_for(problem: Problem, tuning: Tuning) -> type[SearchStack]:
    if _is_dense(problem, tuning):
        from tropsolve.covers.kernels.dense_stack import DenseStack  # a small solve need not load it

        return DenseStack
    if not fits_bitsets(problem, tuning):
        from tropsolve.covers.kernels.list_stack import ListStack  # nor this

        return ListStack
    return HittingStack if problem.plain else ExactStack


def _is_dense(problem: Problem, tuning: Tuning) -> bool:
    """Whether the problem is a hypergraph of a size that suits the dense kernel, with edges that hold most vertices."""
    if not (problem.is_covering and problem.plain and problem.chains is None):
        return False
    is_full = len(problem.vertices) > tuning.dense_share * problem.bits
    return is_full and tuning.dense_size < problem.size <= 64 * WIDEST_DENSE


def fits_bitsets(problem: Problem, tuning: Tuning) -> bool:
    """Whether the problem suits a kernel on bitsets: they must fit the registers, and not be long and nearly empty."""
    if not problem.is_covering:
        return False
    longest = problem.size if problem.plain else max(problem.size, problem.row_count)
    is_sparse = len(problem.vertices) * tuning.list_sparsity < problem.bits
    return longest <= 64 * WIDEST_COMPILED and not (is_sparse and problem.size > tuning.list_size)
