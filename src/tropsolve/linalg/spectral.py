"""The eigenproblem A ⊗ v = λ ⊗ v in max-plus and min-plus."""

from __future__ import annotations

from fractions import Fraction
from typing import Any

import numpy as np

from tropsolve.arrays.array import Array, as_array
from tropsolve.arrays.creation import from_parts, scalar
from tropsolve.arrays.labels import node_names, with_rows_as_columns
from tropsolve.arrays.parts import check_dense_size
from tropsolve.errors import NoAnswerError
from tropsolve.linalg.best_paths import star_times
from tropsolve.linalg.cycle_means import means_of, plain_square_size
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.ndarrays import indices_of
from tropsolve.runtime.punctual import punctual
from tropsolve.runtime.time_limit import Timeout, timely


@punctual
def eigenvalue(A: Any, *, timeout: Timeout = None) -> Array:
    """The maximum cycle mean (in min-plus, the minimum), which is the greatest eigenvalue in the semiring's order.

    Args:
        A: A square max-plus or min-plus matrix. A[i, j] is an arc from i to j.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        An exact scalar, which is ε if there is no cycle.

    Raises:
        InputError: If A is not square, or its semiring has layers.
        OutOfTimeError: If the time limit passes.

    Cost:
        Memory linear in the number of arcs, and a pass over them in each of a few rounds.

    Source:
        Howard's policy iteration, as Cochet-Terrasson and others (1998) give it, in whole numbers.

    Examples:
        >>> value = eigenvalue("eps 1 eps; eps eps 0; 0 eps eps")
        >>> value.tokens(), value.item()
        ('1/3', Fraction(1, 3))
    """
    return _Spectrum(A, Effort(timeout)).greatest_mean()


@punctual
def critical_cycle(A: Any, *, timeout: Timeout = None) -> list[int]:
    """A cycle whose mean is `eigenvalue(A)`.

    Args:
        A: A square max-plus or min-plus matrix.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        Its nodes, each with an arc to the next, as the numbers of their columns in A, counted from 0. So node j has
            the label `A.labels[1][j]`. The list is empty if there is no cycle.

    Raises:
        InputError: As for `eigenvalue`.
        OutOfTimeError: If the time limit passes.

    Cost:
        That of `eigenvalue`.

    Source:
        Howard's method, whose potentials show the arcs that lose nothing against the mean.

    Examples:
        >>> critical_cycle("0 eps eps; eps eps 3; 0 1 eps")
        [1, 2]
    """
    return _Spectrum(A, Effort(timeout)).cycles.greatest_cycle()


@punctual
def eigenvalues(A: Any, *, timeout: Timeout = None) -> list[Array]:
    """Every λ that has an eigenvector. A reducible matrix can have several.

    Args:
        A: A square max-plus or min-plus matrix.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        Exact scalars that descend in the semiring's order, starting with `eigenvalue(A)`.

    Raises:
        InputError: As for `eigenvalue`.
        OutOfTimeError: If the time limit passes.

    Cost:
        That of `eigenvalue`, and one more pass over the arcs.

    Source:
        A strong component's greatest cycle mean is an eigenvalue unless a cycle of greater mean leads to it.
        ε is one if a column is all ε.

    Examples:
        >>> [value.tokens() for value in eigenvalues("1 0; eps 2")]
        ['2', '1']
    """
    return _Spectrum(A, Effort(timeout)).eigenvalues()


@punctual
def eigenvectors(A: Any, value: Any = None, *, timeout: Timeout = None) -> list[Array]:
    """A basis of the vectors v with A ⊗ v = λ ⊗ v.

    Args:
        A: A square max-plus or min-plus matrix.
        value: λ, one of `eigenvalues(A)`. By default it is `eigenvalue(A)`; write "eps" for ε.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        Vectors of which every eigenvector for λ is a linear combination, labelled and in the order of A's columns.

    Raises:
        InputError: As for `eigenvalue`.
        NoAnswerError: If `value` is no eigenvalue.
        OutOfTimeError: If the time limit passes.

    Cost:
        That of `eigenvalue`, and of `least_solution` for each vector.

    Source:
        With λ taken off every arc, the best paths to a node of a critical cycle form an eigenvector.

    Examples:
        >>> [v.tokens() for v in eigenvectors("3 7; 2 4")]
        [['0', '-2.5']]
    """
    spectrum = _Spectrum(A, Effort(timeout))
    chosen = spectrum.greatest_mean() if value is None else scalar(value, spectrum.matrix.semiring)
    basis = spectrum.basis(chosen)
    if not basis and len(spectrum.matrix) > 0:
        raise NoAnswerError(f"{chosen} is not an eigenvalue of this matrix; eigenvalues(A) lists them")
    return basis


class _Spectrum:
    """A matrix with the greatest cycle means of its strong components."""

    def __init__(self, A: Any, effort: Effort) -> None:
        self.matrix = with_rows_as_columns(as_array(A))
        self.size = plain_square_size(self.matrix, "the eigenproblem")
        self.cycles = means_of(self.matrix, effort)
        self.effort = effort

    def greatest_mean(self) -> Array:
        return self._scalar(max(self.cycles.means, default=None))

    def eigenvalues(self) -> list[Array]:
        ranks = np.unique(self.cycles.ranks[self.cycles.is_spectral])[::-1]
        means: list[Fraction | None] = [self.cycles.means[rank] for rank in ranks]
        if self._empty_columns():
            means.append(None)
        return list(map(self._scalar, means))

    def basis(self, value: Array) -> list[Array]:
        """The best paths to one node of each critical cycle of that mean, unless a greater cycle leads there."""
        mean = value.item()
        if mean is None:
            return self._columns_of(self._unit_columns(self._empty_columns()))
        own = Fraction(mean) * self.matrix.semiring.orientation
        if own not in self.cycles.means:
            return []
        ends = (min(cycle) for cycle in self.cycles.cycles(self.cycles.means.index(own)))
        spectral_ends = [node for node in ends if self.cycles.is_spectral[node]]
        paths = star_times(self.matrix * -mean, self._unit_columns(spectral_ends), self.effort)
        assert paths is not None
        return self._columns_of(paths)

    def _scalar(self, mean: Fraction | None) -> Array:
        semiring = self.matrix.semiring
        return scalar(None if mean is None else mean * semiring.orientation, semiring)

    def _empty_columns(self) -> list[int]:
        return indices_of(np.bincount(self.cycles.arcs.heads, minlength=self.size) == 0)

    def _unit_columns(self, nodes: list[int]) -> Array:
        """A matrix with a column for each of these nodes, which is 0 at that node and ε elsewhere."""
        check_dense_size((self.size, len(nodes)))
        layers = np.arange(self.size)[:, None] == np.array(nodes, int)
        return from_parts(np.zeros(layers.shape, int), layers, self.matrix.semiring)

    def _columns_of(self, vectors: Array) -> list[Array]:
        return list(timely(vectors.with_labels(node_names(self.matrix), None).T))
