# mypy: allow-untyped-decorators
"""Machine code for the operations on bitsets. None of it branches, and none loops over the words.

Each intrinsic is followed by the overloads that give it a name in kernels. `instructions.py` explains the two.
"""

from __future__ import annotations

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, overload, overload_method

from tropsolve.native import bits
from tropsolve.native.bit_types import Bits
from tropsolve.native.instructions import I32, I64, broadcast, zero

NARROWEST_VECTOR_COUNT = 8  # in words: from here on, counting in vector registers repays the sum across them
ZERO_IS_EXCLUDED, ZERO_IS_ALLOWED = cgutils.true_bit, cgutils.false_bit  # what LLVM's `cttz` may assume


def _common_type(left: Any, right: Any) -> Any:
    """The bitset type of two operands, of which one may be an integer. None for any other pair."""
    if isinstance(left, Bits) and (right == left or isinstance(right, types.Integer)):
        return left
    if isinstance(right, Bits) and isinstance(left, types.Integer):
        return right
    return None


# Intersection, union, symmetric difference and complement: one instruction for each register that the set fills.


@intrinsic
def _and(typing_context: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return builder.and_(*operands)

    kind = _common_type(left, right)
    return kind(kind, kind), emit


@overload(operator.and_, strict=False)
@overload(operator.iand, strict=False)
def _overload_and(left: Any, right: Any) -> Any:
    if not _common_type(left, right):
        return None
    return lambda left, right: _and(left, right)


@intrinsic
def _or(typing_context: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return builder.or_(*operands)

    kind = _common_type(left, right)
    return kind(kind, kind), emit


@overload(operator.or_, strict=False)
@overload(operator.ior, strict=False)
def _overload_or(left: Any, right: Any) -> Any:
    if not _common_type(left, right):
        return None
    return lambda left, right: _or(left, right)


@intrinsic
def _xor(typing_context: Any, left: Any, right: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return builder.xor(*operands)

    kind = _common_type(left, right)
    return kind(kind, kind), emit


@overload(operator.xor, strict=False)
@overload(operator.ixor, strict=False)
def _overload_xor(left: Any, right: Any) -> Any:
    if not _common_type(left, right):
        return None
    return lambda left, right: _xor(left, right)


@intrinsic
def _complement(typing_context: Any, kind: Bits) -> Any:
    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        return builder.not_(operands[0])

    return kind(kind), emit


@overload(operator.invert, strict=False)
def _overload_invert(value: Any) -> Any:
    if not isinstance(value, Bits):
        return None
    return lambda value: _complement(value)


# Truth and equality.


@intrinsic
def _is_empty(typing_context: Any, kind: Bits) -> Any:
    """Compares the set with 0 as one long integer, which LLVM turns into an `or` of its registers and one test."""

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        as_integer = builder.bitcast(operands[0], kind.integer_type)
        return builder.icmp_unsigned("==", as_integer, zero(kind.integer_type))

    return types.boolean(kind), emit


@overload(operator.not_, strict=False)
def _overload_not(value: Any) -> Any:
    if not isinstance(value, Bits):
        return None
    return lambda value: _is_empty(value)


@overload(bool, strict=False)
def _overload_bool(value: Any) -> Any:
    if not isinstance(value, Bits):
        return None
    return lambda value: not _is_empty(value)


@overload(operator.eq, strict=False)
def _overload_equal(left: Any, right: Any) -> Any:
    if not _common_type(left, right):
        return None
    return lambda left, right: _is_empty(_xor(left, right))


@overload(operator.ne, strict=False)
def _overload_unequal(left: Any, right: Any) -> Any:
    if not _common_type(left, right):
        return None
    return lambda left, right: not _is_empty(_xor(left, right))


# The number of members.


@intrinsic
def _count_word_by_word(typing_context: Any, kind: Bits) -> Any:
    """Counts the members with one `popcnt` and one addition for each word."""

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        vector = builder.bitcast(operands[0], kind.vector_type)
        words = [builder.extract_element(vector, I64(place)) for place in range(kind.width)]
        total = I64(0)
        for word in words:
            total = builder.add(total, builder.ctpop(word))
        return total

    return types.int64(kind), emit


@intrinsic
def _count_in_vectors(typing_context: Any, kind: Bits) -> Any:
    """Counts in all words at once, and then sums across the vector."""

    def call_llvm(builder: Any, name: str, vector: Any, result_type: Any) -> Any:
        # llvmlite's builder has no method for these two functions on vectors.
        function_type = ir.FunctionType(result_type, [kind.vector_type])
        function = cgutils.get_or_insert_function(builder.module, function_type, f"llvm.{name}.v{kind.width}i64")
        return builder.call(function, [vector])

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        counts = call_llvm(builder, "ctpop", operands[0], kind.vector_type)
        return call_llvm(builder, "vector.reduce.add", counts, I64)

    return types.int64(kind), emit


@overload_method(Bits, "bit_count", strict=False)
def _overload_bit_count(value: Any) -> Any:
    if value.width >= NARROWEST_VECTOR_COUNT:
        return lambda value: _count_in_vectors(value)
    return lambda value: _count_word_by_word(value)


# The lowest member.


def _first_filled_word(builder: Any, kind: Bits, vector: Any) -> Any:
    """The place of the first word that is not 0: compare all, gather a bit from each, and count trailing zeros."""
    is_filled = builder.icmp_unsigned("!=", vector, zero(kind.vector_type))
    mask = builder.bitcast(is_filled, ir.IntType(kind.width))
    if kind.width < 64:
        mask = builder.zext(mask, I64)
    place = builder.cttz(mask, ZERO_IS_ALLOWED)
    return builder.trunc(place, I64) if kind.width > 64 else place


@intrinsic
def _lowest(typing_context: Any, kind: Bits) -> Any:
    """Computes x & -x. A vector carries nothing between words, so all but the first filled word are then cleared."""

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        (value,) = operands
        empty = zero(kind.register_type)
        lowest_bits = builder.and_(value, builder.sub(empty, value))
        if not kind.is_vector:
            return lowest_bits
        first = broadcast(builder, _first_filled_word(builder, kind, value), kind.width)
        places = ir.Constant(kind.vector_type, list(range(kind.width)))
        is_first = builder.icmp_unsigned("==", first, places)
        return builder.select(is_first, lowest_bits, empty)

    return kind(kind), emit


@overload(bits.lowest, strict=False)
def _overload_lowest(value: Any) -> Any:
    if not isinstance(value, Bits):
        return None
    return lambda value: _lowest(value)


@intrinsic
def _moved_up(typing_context: Any, kind: Bits) -> Any:
    """Computes x << 1. In a vector each word shifts alone, and then takes the top bit of the word before it."""

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        (value,) = operands
        if not kind.is_vector:
            return builder.shl(value, value.type(1))
        # The places from `width` on belong to the second operand, which is all zeros.
        sources = [kind.width, *range(kind.width - 1)]
        places = ir.Constant(ir.VectorType(I32, kind.width), sources)
        words_before = builder.shuffle_vector(value, zero(value.type), places)
        carries = builder.lshr(words_before, broadcast(builder, I64(63), kind.width))
        return builder.or_(builder.add(value, value), carries)

    return kind(kind), emit


@overload(bits.moved_up, strict=False)
def _overload_moved_up(value: Any) -> Any:
    if not isinstance(value, Bits):
        return None
    return lambda value: _moved_up(value)


@intrinsic
def _trailing_zeros_of_scalar(typing_context: Any, kind: Any) -> Any:
    """Finds the lowest member of an integer or a narrow set, with one `tzcnt` for each word."""

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        position = builder.cttz(operands[0], ZERO_IS_EXCLUDED)
        return position if position.type == I64 else builder.trunc(position, I64)

    operand_type = kind if isinstance(kind, Bits) else types.int64
    return types.int64(operand_type), emit


@intrinsic
def _trailing_zeros_of_vector(typing_context: Any, kind: Bits) -> Any:
    """Finds the lowest member of a wide set: 64 for each word before the first filled one, and a `tzcnt` in that."""

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        (vector,) = operands
        first = _first_filled_word(builder, kind, vector)
        before_word = builder.shl(first, I64(6))
        within_word = builder.cttz(builder.extract_element(vector, first), ZERO_IS_EXCLUDED)
        return builder.add(before_word, within_word)

    return types.int64(kind), emit


@overload(bits.trailing_zeros, strict=False)
def _overload_trailing_zeros(value: Any) -> Any:
    if isinstance(value, Bits) and value.is_vector:
        return lambda value: _trailing_zeros_of_vector(value)
    return lambda value: _trailing_zeros_of_scalar(value)


# A choice without a branch.


@intrinsic
def _only_if(typing_context: Any, condition_type: Any, kind: Bits) -> Any:
    """Extends the condition to a mask of all ones or all zeros, and intersects the set with that."""

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        condition, value = operands
        mask = broadcast(builder, builder.sext(condition, I64), kind.width)
        return builder.and_(value, builder.bitcast(mask, kind.register_type))

    return kind(types.boolean, kind), emit


@overload(bits.only_if, strict=False)
def _overload_only_if(condition: Any, value: Any) -> Any:
    if not isinstance(value, Bits):
        return None
    return lambda condition, value: _only_if(condition, value)
