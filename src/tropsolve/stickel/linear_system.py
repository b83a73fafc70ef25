"""The linear system U = ⊕ z_ij L_i W R_j in the unknowns z, and the checks on the matrices that it is made of."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from operator import add
from typing import Any, NamedTuple, TypeAlias

from tropsolve import api as ts
from tropsolve.runtime.effort import Effort, whole_number
from tropsolve.runtime.ndarrays import Layers, Moduli
from tropsolve.stickel.limits import check_attack

Term: TypeAlias = tuple[ts.Array, ts.Array]  # the factors on the left and on the right


class Link(NamedTuple):
    """A party's first message and the last that it receives. What turns W into `sent` turns `received` into the key."""

    name: str
    sent: ts.Array
    received: ts.Array


def two_links(U: ts.Array, V: ts.Array) -> list[Link]:
    """The links of Alice and of Bob."""
    return [Link("U", U, V), Link("V", V, U)]


def acted_on(middle: ts.Array, terms: Sequence[Term]) -> ts.Array:
    """The sum of L ⊗ middle ⊗ R over the terms."""
    total: ts.Array = reduce(add, (left @ middle @ right for left, right in terms))
    return total


def require_commutative(semiring: ts.Semiring) -> None:
    if not semiring.commutative:
        raise ts.InputError(
            f"{semiring} is not commutative, so two polynomials in one matrix need not commute "
            "and the keys would differ"
        )


def square_matrices(named: dict[str, Any]) -> list[ts.Array]:
    """The matrices as arrays of one semiring, checked to be square and of one size. A W that is None becomes I."""
    semiring = _common_semiring(named)
    require_commutative(semiring)
    given = {}
    for name, matrix in named.items():
        if name != "W" or matrix is not None:
            given[name] = ts.array(matrix, semiring)

    shape_of_u = given["U"].shape
    size = shape_of_u[0] if shape_of_u else 0
    for name, matrix in given.items():
        if size == 0 or matrix.shape != (size, size):
            raise ts.InputError(
                f"all matrices must be square and of one size; {name} has the shape {matrix.shape}, and U {shape_of_u}"
            )
    if "W" not in given:
        given["W"] = ts.identity(size, semiring)
    return [given[name] for name in named]


def _common_semiring(named: dict[str, Any]) -> ts.Semiring:
    """The one semiring of the arrays among the matrices. Plain data could be misread, so there must be an array."""
    semirings = {matrix.semiring for matrix in named.values() if isinstance(matrix, ts.Array)}
    if len(semirings) != 1:
        found = sorted(map(str, semirings)) or "plain data"
        raise ts.InputError(f"make the matrices with ts.array in one semiring; got {found}")
    return semirings.pop()


def powers(matrix: ts.Array, degree: int) -> list[ts.Array]:
    """The list I, A, A², … up to that degree."""
    highest = whole_number(degree, "degree")
    check_attack(len(matrix), highest)  # the powers are only ever wanted for a system
    found = [matrix**0]
    for _ in range(highest):
        found.append(found[-1] @ matrix)
    return found


def system_matrix(left: Sequence[ts.Array], middle: ts.Array, right: Sequence[ts.Array], effort: Effort) -> ts.Array:
    """The matrix with a row for each position in a message, and the column L_i ⊗ middle ⊗ R_j for each (i, j)."""
    size = len(middle)
    # With the L_i stacked and the R_j side by side, one large product has all the small ones as its blocks.
    stacked = ts.concatenate(left) @ middle
    blocks = stacked.matmul(ts.concatenate(right, axis=1), timeout=effort.limit)

    def blocks_as_columns(part: Moduli | Layers) -> Moduli | Layers:
        by_block = part.reshape(len(left), size, len(right), size)  # the axes are i, row, j, column
        by_position = by_block.transpose(1, 3, 0, 2)  # row, column, i, j
        return by_position.reshape(size * size, -1)

    return ts.from_parts(blocks_as_columns(blocks.moduli), blocks_as_columns(blocks.layers), middle.semiring)
