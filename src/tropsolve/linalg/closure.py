"""The Kleene star, the transitive closure, and the least solution of x = A ⊗ x ⊕ b."""

from __future__ import annotations

from typing import Any

import numpy as np

from tropsolve.arrays.array import Array, as_array, parts_of, square_size
from tropsolve.arrays.assembly import diag
from tropsolve.arrays.creation import identity, scalar, zeros
from tropsolve.arrays.labels import node_names, with_rows_as_columns
from tropsolve.arrays.parts import MOST_DENSE_ENTRIES
from tropsolve.arrays.sides import as_sides, in_order_of_matrix, in_square_order, without_labels
from tropsolve.errors import DivergenceError, InputError
from tropsolve.linalg import long_closure
from tropsolve.linalg.best_paths import leading_to, star_times
from tropsolve.linalg.cycle_means import means_of
from tropsolve.linalg.gaining_cycles import gaining_cycle
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import Indices
from tropsolve.runtime.punctual import punctual
from tropsolve.runtime.sizes import check_size
from tropsolve.runtime.time_limit import Timeout
from tropsolve.semirings.notation import printable
from tropsolve.semirings.numerators import fits_one_word
from tropsolve.semirings.semiring import require_order

LEAST_SPARSITY = 40


@punctual
def star(A: Any, *, timeout: Timeout = None) -> Array:
    """The Kleene star I ⊕ A ⊕ A² ⊕ …, whose entry (i, j) is the weight of a best path from i to j.

    Args:
        A: A square matrix in max-plus, min-plus or a max-T semiring. A[i, j] is an arc from i to j.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        A matrix with the labels of A, and its rows in the order of its columns.

    Raises:
        InputError: If A is not square, or its semiring has layers or no unit.
        DivergenceError: If a cycle is positive (in min-plus, negative; in max-times, above 1). The error names one.
        OutOfTimeError: If the time limit passes.

    Cost:
        O(n³ log n); in max-plus and min-plus with m arcs, O(nm log n) if that is less.

    Source:
        Repeated squaring of I ⊕ A, or Johnson's method with Howard's potentials.

    Examples:
        >>> star("eps 0.1 eps; eps eps 0.2; -0.3 eps eps")[0].tokens()
        ['0', '0.1', '0.3']
    """
    matrix = with_rows_as_columns(as_array(A))
    size = _closure_size(matrix, "the star")
    if matrix.semiring.algebra.one is None:
        raise InputError(f"the star needs a unit, and that of {matrix.semiring} would be +inf; use transitive_closure")
    if _suits_two_words(matrix):
        return _closure_in_two_words(matrix, Effort(timeout), with_empty_paths=True)
    if _suits_paths(matrix):
        return _star_by_paths(matrix, identity(size, matrix.semiring), Effort(timeout))
    return _best_walks(matrix, identity(size, matrix.semiring), Effort(timeout))


@punctual
def transitive_closure(A: Any, *, timeout: Timeout = None) -> Array:
    """A ⊕ A² ⊕ A³ ⊕ …: the star without its empty paths, and the least transitive fuzzy relation that contains A.

    Args:
        A: A square matrix in max-plus, min-plus or a max-T semiring. A[i, j] is an arc from i to j.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        A matrix with the labels of A, and its rows in the order of its columns.

    Raises:
        InputError: If A is not square, or its semiring has layers.
        DivergenceError: As for `star`.
        OutOfTimeError: If the time limit passes.

    Cost:
        O(n³ log n).

    Source:
        Repeated squaring.

    Examples:
        >>> import tropsolve as ts
        >>> transitive_closure(ts.array("0 0.8; 0.5 0", "maxmin")).tokens()
        [['0.5', '0.8'], ['0.5', '0.5']]
    """
    matrix = with_rows_as_columns(as_array(A))
    _closure_size(matrix, "the transitive closure")
    if _suits_two_words(matrix):
        return _closure_in_two_words(matrix, Effort(timeout), with_empty_paths=False)
    if _suits_paths(matrix):
        return _star_by_paths(matrix, matrix, Effort(timeout))
    return _best_walks(matrix, zeros(matrix.shape, matrix.semiring), Effort(timeout))


def _graph_size(matrix: Array, purpose: str) -> int:
    """The number of nodes, if the matrix is square and its elements are ordered."""
    require_order(matrix.semiring, purpose)
    return square_size(matrix, purpose)


def _closure_size(matrix: Array, purpose: str) -> int:
    """The number of nodes, if also a dense closure fits the memory."""
    size = _graph_size(matrix, purpose)
    check_size(
        size**2, MOST_DENSE_ENTRIES, f"the number of entries of {purpose}", "least_solution gives single columns"
    )
    return size


def _suits_two_words(matrix: Array) -> bool:
    parts = parts_of(matrix)
    return matrix.semiring.traits.plain and not fits_one_word(parts.stored) and long_closure.suits(parts)


def _closure_in_two_words(matrix: Array, effort: Effort, *, with_empty_paths: bool) -> Array:
    walks = long_closure.best_walks(parts_of(matrix), with_empty_paths, effort)
    if walks is None:
        raise _divergence(matrix, np.arange(len(matrix)), effort)
    return Array(walks, matrix.semiring, matrix.labels)


def _suits_paths(matrix: Array) -> bool:
    """Whether a search from each node beats squaring, which wins unless the arcs are few or the moduli are long."""
    parts = parts_of(matrix)
    has_few_arcs = int(np.count_nonzero(parts.layers)) * LEAST_SPARSITY < len(matrix) ** 2
    return matrix.semiring.traits.plain and (has_few_arcs or not fits_one_word(parts.stored))


def _star_by_paths(matrix: Array, right: Array, effort: Effort) -> Array:
    walks = star_times(matrix, right, effort)
    if walks is None:
        raise _divergence(matrix, np.arange(len(matrix)), effort)
    return walks.with_labels(*matrix.labels)


def _best_walks(matrix: Array, empty_walks: Array, effort: Effort) -> Array:
    """The closure by repeated squaring. `empty_walks` is the identity for the star, and otherwise all ε.

    Invariant: after k rounds, `walks` holds the best ones of at most 2ᵏ arcs.
    """
    walks = matrix + empty_walks
    while not _has_gaining_cycle(walks):
        longer = walks + walks.matmul(walks, timeout=effort.limit)
        if longer == walks:
            return walks
        walks = longer
    raise _divergence(matrix, np.arange(len(matrix)), effort)


@punctual
def least_solution(A: Any, b: Any, *, timeout: Timeout = None) -> Array:
    """The least x with x = A ⊗ x ⊕ b, which is A* ⊗ b.

    Args:
        A: A square matrix in max-plus, min-plus or a max-T semiring. A[i, j] is an arc from i to j.
        b: A vector with an entry for each row, or a matrix of such columns.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        An array of the shape of b, with the labels of A and in the order of its columns.

    Raises:
        InputError: If the shapes do not fit, or the semiring has layers.
        DivergenceError: If a cycle that makes the star diverge leads to an entry of b other than the zero.
        OutOfTimeError: If the time limit passes.

    Cost:
        In max-plus and min-plus, linear in the arcs on no cycle, and O(m log m) in m others. If one of those gains,
        also that of `eigenvalue`. In a max-T semiring, at most n + 1 products A ⊗ x.

    Source:
        Dijkstra's method in each strong component in turn, or Bellman and Ford's iteration.

    Examples:
        >>> least_solution("eps 2 eps; eps eps 3; eps eps eps", "0 eps 1").tokens()
        ['6', '4', '1']
    """
    matrix, right = as_sides(A, b)
    effort = Effort(timeout)
    size = _graph_size(matrix, "the least solution")
    if right.shape[:1] != (size,):
        raise InputError(f"A has {size} rows and b has the shape {right.shape}; give one entry of b for each row")
    if matrix.labels[0] is None:
        right = in_order_of_matrix(right, matrix.T)  # the columns name the rows too
    matrix, right = in_square_order(matrix, right)
    columns = without_labels(right).reshape(size, 1) if right.ndim == 1 else without_labels(right)
    method = star_times if matrix.semiring.traits.plain else _bellman_ford
    x = method(without_labels(matrix), columns, effort)
    if x is None:
        leads_to_b = leading_to(matrix, np.asarray(columns.layers.any(axis=1)))
        raise _divergence(matrix, np.flatnonzero(leads_to_b), effort)
    x = x.reshape(*right.shape)
    return x.with_labels(node_names(matrix) or right.labels[0], *right.labels[1:])


def _bellman_ford(matrix: Array, b: Array, effort: Effort) -> Array | None:
    """The fixed point that x ↦ A ⊗ x ⊕ b reaches from b, or None if it reaches none.

    Invariant: after k rounds, x holds the best walks of at most k arcs to b. A path has fewer than n arcs, so only a
    cycle that gains can keep x moving for longer.
    """
    x = b
    for _ in range(len(matrix) + 1):
        effort.check()
        following = matrix @ x + b
        if following == x:
            return following
        x = following
    return None


def _has_gaining_cycle(walks: Array) -> bool:
    """Whether some walk back to its own start beats the empty one, whose weight is the unit."""
    if walks.semiring.algebra.one is None:
        return False
    unit = scalar(walks.semiring.algebra.one, walks.semiring)
    return walks.trace() + unit != unit


def _divergence(matrix: Array, nodes: Indices, effort: Effort) -> DivergenceError:
    """The error that names a cycle among these nodes: in max-plus and min-plus, one of greatest mean."""
    among_nodes = without_labels(matrix)[nodes, nodes]
    is_max_t = matrix.semiring.traits.max_t
    found = gaining_cycle(among_nodes, effort) if is_max_t else means_of(among_nodes, effort).greatest_cycle()
    cycle = nodes[found].tolist()
    weight = diag(without_labels(matrix)[cycle, np.roll(cycle, -1)]).prod()
    names = node_names(matrix)
    stops = [names[node] if names else str(node + 1) for node in cycle]
    route = printable(" → ".join([*stops, stops[0]]))
    sign = "positive" if weight > 0 else "negative"
    gain = f"the weight {weight.tokens()}, above the unit" if is_max_t else f"the {sign} weight {weight.tokens()}"
    message = f"the star diverges: the cycle {route} has {gain}"
    return DivergenceError(message, tuple(cycle), tuple(stops) if names else None)
