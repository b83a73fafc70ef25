"""Arithmetic for the languages in which a matrix is a list of its rows."""

from __future__ import annotations

from tropsolve.readers.scripts import arithmetic, shaping
from tropsolve.readers.scripts.arithmetic import Operation
from tropsolve.readers.scripts.values import Items, Matrix, NotFollowed, Value, copied, is_array, known


def items_of(value: Value) -> list[Value]:
    if not isinstance(known(value), Items):
        raise NotFollowed("a list is expected here")
    items: list[Value] = value.items
    return items


def as_lists(value: Value) -> Value:
    """A matrix without a declared semiring as nested lists, and any other value as it is."""
    return shaping.as_items(value) if isinstance(value, Matrix) and value.semiring is None else value


def on_numbers(operation: Operation) -> Operation:
    def restricted(left: Value, right: Value) -> Value:
        if is_array(left) or is_array(right):
            raise NotFollowed("this operation on lists is not followed")
        return operation(left, right)

    return restricted


def on_lists(operation: Operation) -> Operation:
    """An operation on scalars, extended to lists of equal shape or with a scalar. Languages differ on other shapes."""
    entrywise = arithmetic.entrywise(operation)

    def extended(left: Value, right: Value) -> Value:
        if is_array(left) and is_array(right) and shaping.as_matrix(left).shape != shaping.as_matrix(right).shape:
            raise NotFollowed("the shapes of the operands differ")
        return as_lists(entrywise(left, right))

    return extended


def product(left: Value, right: Value) -> Value:
    return as_lists(arithmetic.matrix_product(left, right))


def transposed(value: Value) -> Value:
    return as_lists(copied(shaping.transposed(value)))
