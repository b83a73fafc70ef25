"""Kotov and Ushakov's method, which finds secret polynomials as good as Alice's, and their shortcut.

Coefficients x and y give U exactly if z_ij = x_i + y_j solves the linear system U = ⊕ z_ij AⁱWBʲ. In max-plus terms,
a z solves it if it stays below the ceilings c, and meets them on a cover: a set of unknowns that is tight in every
row. So for each minimal cover we ask for x and y with x_i + y_j ≤ c_ij, and with equality on the cover.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from tropsolve import api as ts
from tropsolve.runtime.effort import Effort, whole_number
from tropsolve.runtime.ndarrays import Flags, Indices, Moduli
from tropsolve.runtime.punctual import punctual
from tropsolve.runtime.time_limit import Timeout, timely
from tropsolve.stickel.limits import check_cover_degree
from tropsolve.stickel.linear_system import powers, square_matrices, system_matrix
from tropsolve.stickel.protocol import message

COVERS_SORTED_TOGETHER = 20_000
LARGEST_MACHINE_CEILING = 2**50  # leaves room in int64 for the sums along a path of constraints


@dataclass(frozen=True)
class Polynomials:
    """Secrets that are as good as Alice's: p1(A) W p2(B) = U.

    Attributes:
        p1: The coefficients of the polynomial in A, constant term first.
        p2: The coefficients of the polynomial in B.
        key: The shared key, p1(A) V p2(B).
    """

    p1: ts.Array
    p2: ts.Array
    key: ts.Array


@punctual
def kotov_ushakov(
    A: Any, B: Any, U: Any, V: Any, degree: int = 10, W: Any = None, *, timeout: Timeout = None
) -> Polynomials:
    """Polynomials that give Alice's message, and so the key.

    Args:
        A: The public n×n matrix on the left. At least one matrix must be a `ts.Array`, in max-plus or min-plus.
        B: The public matrix on the right.
        U: Alice's message.
        V: Bob's message.
        degree: A bound D on the degrees of the secrets.
        W: The public middle factor, if there is one.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        Two polynomials, which need not be Alice's own, and the key.

    Raises:
        InputError: If the matrices are not square and of one size, or their semiring has layers.
        NoAnswerError: If no polynomials of this degree give the messages.
        OutOfTimeError: If the time limit passes.

    Cost:
        O(n³D²) for the system, and O(D⁴) for each minimal cover. The covers can be exponentially many.

    Source:
        Kotov and Ushakov (2018). Each cover's difference constraints are decided by Bellman and Ford's method.

    Examples:
        >>> from tropsolve.stickel import Parameters, exchange
        >>> transcript = exchange(Parameters(size=3, degree=2), seed=1)
        >>> seen = transcript.public
        >>> kotov_ushakov(seen.A, seen.B, seen.U, seen.V, degree=2).key == transcript.secrets.key
        True
    """
    check_cover_degree(whole_number(degree, "degree"))
    system = _CoefficientSystem({"A": A, "B": B, "U": U, "V": V, "W": W}, degree, timeout)
    for cover in system.minimal_covers():
        if (found := system.polynomials(cover)) is not None:
            return found
    raise ts.NoAnswerError(f"no two polynomials of degree up to {degree} give U")


@punctual
def kotov_ushakov_shortcut(
    A: Any, B: Any, U: Any, V: Any, degree: int = 10, W: Any = None, *, timeout: Timeout = None
) -> Polynomials:
    """Polynomials that give Alice's message, found without a search when U is a multiple of one product AⁱWBʲ.

    Args:
        A: The public n×n matrix on the left.
        B: The public matrix on the right.
        U: Alice's message.
        V: Bob's message.
        degree: A bound D on i and j.
        W: The public middle factor, if there is one.
        timeout: Seconds, a `TimeLimit`, or None for no limit.

    Returns:
        Two polynomials of one term each, and the key.

    Raises:
        InputError: If the matrices are not square and of one size, or their semiring has layers.
        NoAnswerError: If U is no such multiple, or V does not fit the degree.
        OutOfTimeError: If the time limit passes.

    Cost:
        O(n³D²).

    Source:
        Kotov and Ushakov (2018).

    Examples:
        >>> import tropsolve as ts
        >>> A, B = ts.array("1 5; 2 7", "minplus"), ts.array("4 0; 3 9", "minplus")
        >>> U, V = 6 * (A @ B), A @ A
        >>> kotov_ushakov_shortcut(A, B, U, V, degree=2).key == 6 * (A @ V @ B)
        True
    """
    system = _CoefficientSystem({"A": A, "B": B, "U": U, "V": V, "W": W}, degree, timeout)
    for cover in system.single_covers():
        if (found := system.polynomials(cover)) is not None:
            return found
    raise ts.NoAnswerError(
        "U is no multiple of a single product of powers, so the shortcut fails; use the general method"
    )


class _CoefficientSystem:
    """The system ⊕ z_ij AⁱWBʲ = U, in which a solution z_ij = x_i ⊗ y_j is wanted.

    Attributes:
        terms: The number of coefficients of each polynomial.
        ceilings: The square table c, in max-plus terms.
    """

    def __init__(self, named: dict[str, Any], degree: int, timeout: Timeout) -> None:
        self.A, self.B, self.U, self.V, self.W = square_matrices(named)
        self.semiring = self.A.semiring
        if not self.semiring.traits.plain:
            raise ts.InputError(
                f"Kotov and Ushakov's method is for maxplus and minplus, not for {self.semiring}; use recover_key"
            )
        self.effort = Effort(timeout)
        left, right = powers(self.A, degree), powers(self.B, degree)
        matrix = system_matrix(left, self.W, right, self.effort)
        self.solutions = ts.solve(matrix, self.U.reshape(-1))
        v_fits = ts.solve(matrix, self.V.reshape(-1)).solvable
        if not (v_fits and self.solutions.solvable):
            raise ts.NoAnswerError(f"the messages do not fit polynomials of degree up to {degree}, so no key was found")
        self.terms = degree + 1
        self.ceilings = self._finite_ceilings().reshape(self.terms, self.terms)

    def _finite_ceilings(self) -> Moduli:
        """The ceilings as numbers: too low to meet where an unknown must be ε, and very high where it is free."""
        exact = self.solutions.ceilings
        ceilings: Moduli = exact.moduli.astype(object) * self.semiring.orientation
        largest = int(np.abs(ceilings).max()) + 1
        far = 8 * self.terms * largest  # beyond the sum along any path of constraints
        ceilings[exact.layers == 0] = -far
        ceilings[self.solutions.free] = far
        if far < LARGEST_MACHINE_CEILING and exact.moduli.dtype != object:
            return ceilings.astype(np.int64)
        return ceilings

    def minimal_covers(self) -> Iterator[Flags]:
        """The minimal covers, smallest first within each long batch, less those in which two equalities clash."""
        clashes = _clashes(self.ceilings).astype(np.float32)
        batch: list[Flags] = []
        seen = 0
        for covers in self.solutions.minimal_supports(timeout=self.effort.limit, workers=1):
            # A product of floats is the quickest way to see which unknowns clash with some member of each cover.
            excluded = covers.astype(np.float32) @ clashes > 0
            hopeless = (covers & excluded).any(axis=1)
            batch.extend(covers[~hopeless])
            seen += len(covers)
            if seen >= COVERS_SORTED_TOGETHER:
                yield from sorted(batch, key=np.count_nonzero)
                batch = []
                seen = 0
        yield from sorted(batch, key=np.count_nonzero)

    def single_covers(self) -> Iterator[Flags]:
        """The covers of one unknown: the columns that, raised to their ceiling, are all of U."""
        matrix, target = self.solutions.A, self.solutions.b
        same_epsilons = (matrix.layers == target.layers[:, None]).all(axis=0)
        finite = target.layers != 0
        moduli, wanted = matrix.moduli[finite], target.moduli[finite]
        ceilings = self.solutions.ceilings.moduli.tolist()
        unknowns = np.arange(self.terms**2)
        for unknown in timely(np.flatnonzero(same_epsilons)):
            raised = moduli[:, unknown].astype(object) + ceilings[unknown]
            if (raised == wanted).all():
                yield unknowns == unknown

    def polynomials(self, cover: Flags) -> Polynomials | None:
        """Polynomials that meet the ceilings on this cover and give U, or None."""
        self.effort.check()
        # Step 1: a coefficient that the cover does not use is best left ε.
        equal = cover.reshape(self.terms, self.terms)
        left_degrees = np.flatnonzero(equal.any(axis=1))
        right_degrees = np.flatnonzero(equal.any(axis=0))
        used = np.ix_(left_degrees, right_degrees)

        # Step 2: solve for the others.
        solution = _solve_differences(self.ceilings[used], equal[used])
        if solution is None:
            return None
        x, y = solution
        p1 = self._polynomial(left_degrees, x)
        p2 = self._polynomial(right_degrees, y)

        # Step 3: check U itself, since a finite number stood in for each ceiling that is ε.
        if message(p1, self.A, self.W, p2, self.B) != self.U:
            return None
        key = message(p1, self.A, self.V, p2, self.B)
        return Polynomials(p1, p2, key)

    def _polynomial(self, degrees: Indices, values: Moduli) -> ts.Array:
        """The coefficients that have these max-plus values at these degrees, and are ε at the others."""
        moduli = values * self.semiring.orientation
        by_degree = dict(zip(degrees.tolist(), moduli.tolist(), strict=True))
        return ts.array([by_degree.get(k) for k in range(self.terms)], self.semiring)


def _clashes(c: Moduli) -> Flags:
    """The table that says, for the unknowns (i, j) and (k, l), whether they cannot both be at their ceilings.

    If both are, then c_ij + c_kl = (x_i + y_l) + (x_k + y_j), which is at most c_il + c_kj.
    """
    clashes = np.empty(c.shape * 2, bool)
    for i, j in timely(np.ndindex(c.shape)):
        crossed = c[i, None, :] + c[:, j, None]  # c_il + c_kj, with the axes k and l
        clashes[i, j] = c[i, j] + c > crossed
    return clashes.reshape(c.size, c.size)


def _solve_differences(c: Moduli, equal: Flags) -> tuple[Moduli, Moduli] | None:
    """Vectors with x_i + y_j ≤ c_ij, and with equality where marked; or None if there are none.

    In x and w = −y these are difference constraints, x_i ≤ w_j + c_ij and, where marked, w_j ≤ x_i − c_ij. Bellman and
    Ford's method starts from 0 and lowers each unknown as far as its constraints demand. Invariant: x and w stay at or
    above every solution below 0. If there is one, they reach it in as many rounds as there are unknowns.
    """
    rows, columns = c.shape
    x = np.zeros(rows, c.dtype)
    w = np.zeros(columns, c.dtype)
    for _ in range(rows + columns + 1):
        z = x[:, None] - w
        if (z <= c).all() and (z == c)[equal].all():
            return x, -w
        bounds_on_x = w + c
        x = np.minimum(x, bounds_on_x.min(axis=1))
        bounds_on_w = np.where(equal, x[:, None] - c, w)
        w = np.minimum(w, bounds_on_w.min(axis=0))
    return None
