"""The labels of axes. Where two axes have the same names in another order, one is put in the order of the other."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias, TypeVar

from tropsolve.errors import InputError

Labels: TypeAlias = tuple[str, ...] | None
AnyLabelled = TypeVar("AnyLabelled", bound="Labelled")


class Binding(tuple[str, ...]):
    """Labels that came with the data, from pandas or from text such as `saw = 1`.

    They say which entry is which, so they must match the names that they meet. Other labels only name the positions,
    and where those differ, the positions count.
    """

    __slots__ = ()


class Labelled(Protocol):
    """An array that can be reordered: it has names along its axes, and a way to pick indices."""

    @property
    def labels(self) -> tuple[Labels, ...]: ...
    @property
    def shape(self) -> tuple[int, ...]: ...
    @property
    def ndim(self) -> int: ...
    def __getitem__(self: AnyLabelled, key: Any, /) -> AnyLabelled: ...


def reordering(own: Sequence[str] | None, names: Sequence[str] | None) -> list[int] | None:
    """Where each of the names stands among `own`, if those are the same distinct names in another order."""
    if not own or not names or len(own) != len(names) or tuple(own) == tuple(names):
        return None
    index_of = {name: index for index, name in enumerate(own)}
    if len(index_of) < len(own) or index_of.keys() != set(names):
        return None
    return [index_of[name] for name in names]


def in_order_of(array: AnyLabelled, axis: int, names: Sequence[str] | None) -> AnyLabelled:
    """The array with an axis in the order of these names, if it has them in another. Otherwise the array itself."""
    if axis >= len(array.labels):
        return array
    order = reordering(array.labels[axis], names)
    if order is None:
        return array
    return array[order] if axis == 0 else array[:, order]


def matched(array: AnyLabelled, axis: int, names: Labels, roles: tuple[str, str]) -> AnyLabelled:
    """The array with an axis in the order of these names. Binding labels that do not match them are refused.

    `roles` says, for that message, what the array is and what the names belong to.
    """
    own = array.labels[axis] if axis < len(array.labels) else None
    if not own or not names or own == names:
        return array
    ordered = in_order_of(array, axis, names)
    if ordered is array and (isinstance(own, Binding) or isinstance(names, Binding)):
        raise InputError(f"{_difference(own, names, *roles)}; make the labels agree, or drop them to go by position")
    return ordered


def _difference(own: Sequence[str], names: Sequence[str], own_role: str, role: str) -> str:
    known, given = set(names), set(own)
    for name in own:
        if name not in known:
            return f"the label {name!r} of {own_role} is not among {role}"
    for name in names:
        if name not in given:
            return f"{own_role} has nothing for {name!r}, which is among {role}"
    return f"the labels of {own_role} repeat, or {role} do, and they are not in the same order"


def plain(names: Labels) -> Labels:
    """The names as a plain tuple, which does not bind. A result carries its labels so."""
    return None if names is None else tuple(names)


def numbered(count: int) -> tuple[str, ...]:
    """What pandas calls the indices of an axis without labels."""
    return tuple(map(str, range(count)))


def square_order(matrix: Labelled) -> list[int] | None:
    """The order of the rows that is that of the columns, or None if they stay as they are."""
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        return None
    rows, columns = matrix.labels
    # The other axis of a shuffled DataFrame may still have pandas' own numbers.
    if columns is None and isinstance(rows, Binding):
        columns = numbered(len(rows))
    if rows is None and isinstance(columns, Binding):
        rows = numbered(len(columns))
    return reordering(rows, columns)


def node_names(matrix: Labelled) -> Labels:
    """What the indices of a square matrix are called, once its rows are in the order of its columns."""
    rows, columns = matrix.labels
    return plain(rows or columns)


def with_rows_as_columns(matrix: AnyLabelled) -> AnyLabelled:
    """The matrix with its rows in the order of its columns, if both have the same names. Otherwise itself."""
    order = square_order(matrix)
    return matrix if order is None else matrix[order]


def facing(left: AnyLabelled, right: AnyLabelled) -> tuple[AnyLabelled, AnyLabelled]:
    """The factors of a product, with the inner axes in one order. A vector's binding labels must match."""
    has_matrix = 2 in (left.ndim, right.ndim)
    roles = ("the vector", "those of the matrix" if has_matrix else "those of the other vector")
    if right.ndim == 1 and isinstance(right.labels[0], Binding):
        return left, matched(right, 0, left.labels[-1], roles)
    if left.ndim == 1 and isinstance(left.labels[0], Binding):
        return matched(left, 0, right.labels[0], roles), right
    return left, in_order_of(right, 0, left.labels[-1])


def with_axes_in_order(array: AnyLabelled, labels: tuple[Labels, ...]) -> AnyLabelled:
    """The array with each axis in the order of these labels, where it has the same names. Binding ones must match."""
    if array.ndim == len(labels) == 1 and isinstance(array.labels[0], Binding):
        return matched(array, 0, labels[0], ("the vector", "those that it meets"))
    for axis, names in enumerate(labels):
        array = in_order_of(array, axis, names)
    return array


def alongside(first: AnyLabelled, second: AnyLabelled) -> tuple[AnyLabelled, tuple[Labels, ...]]:
    """The second operand in the order of the first, and the labels of an entrywise result. A scalar meets any shape."""
    if not first.ndim or not second.ndim:
        return second, first.labels or second.labels
    if first.shape != second.shape:
        raise InputError(f"cannot compare the shapes {first.shape} and {second.shape}; give one shape, or a scalar")
    if not any(second.labels):
        return second, first.labels
    second = with_axes_in_order(second, first.labels)
    return second, tuple(own or plain(names) for own, names in zip(first.labels, second.labels, strict=True))
