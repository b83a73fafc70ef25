# mypy: allow-untyped-decorators
"""Machine code that moves bitsets and words between memory and registers.

Each intrinsic is followed by the overload that gives it a name in kernels. `instructions.py` explains the two.
"""

from __future__ import annotations

import operator
from typing import Any

from numba import types
from numba.extending import intrinsic, overload

from tropsolve.native import bits
from tropsolve.native.bit_types import Bits, Store
from tropsolve.native.instructions import I32, I64, check_index

# In bytes. Left to itself, LLVM takes a vector to be aligned to its whole length, which NumPy does not promise.
SLOT_ALIGNMENT = 4
ROW_ALIGNMENT = 8


def _row_pointer(builder: Any, kind: Bits, address: Any, row: Any) -> Any:
    """A pointer to one bitset in the matrix of words at this address."""
    words = builder.inttoptr(address, I64.as_pointer())
    first_word = builder.gep(words, [builder.mul(row, I64(kind.width))])
    return builder.bitcast(first_word, kind.register_type.as_pointer())


def _slot_pointer(context: Any, builder: Any, kind: Store, store: Any, index: Any) -> Any:
    """A pointer to what the store holds at the index: the bitset, or the 32-bit number of its row in the table."""
    check_index(context, builder, index, kind.field(builder, store, "length"))
    address = kind.field(builder, store, "address")
    if kind.indirect:
        return builder.gep(builder.inttoptr(address, I32.as_pointer()), [index])
    return _row_pointer(builder, kind.item, address, index)


@intrinsic
def _load(typing_context: Any, kind: Store, index_type: Any) -> Any:
    """Loads a whole set at once. If the store holds references, it first loads the number of the set's row."""

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        store, index = operands
        content = builder.load(_slot_pointer(context, builder, kind, store, index), align=SLOT_ALIGNMENT)
        if not kind.indirect:
            return content
        table = kind.field(builder, store, "table_address")
        row = builder.zext(content, I64)
        return builder.load(_row_pointer(builder, kind.item, table, row), align=ROW_ALIGNMENT)

    return kind.item(kind, types.int64), emit


@overload(operator.getitem, strict=False)
def _overload_getitem(store: Any, index: Any) -> Any:
    if not isinstance(store, Store):
        return None
    return lambda store, index: _load(store, index)


@intrinsic
def _save(typing_context: Any, kind: Store, index_type: Any, value_type: Any) -> Any:
    """Stores a whole set at once."""

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        store, index, value = operands
        builder.store(value, _slot_pointer(context, builder, kind, store, index), align=SLOT_ALIGNMENT)
        return context.get_dummy_value()

    return types.void(kind, types.int64, kind.item), emit


@overload(operator.setitem, strict=False)
def _overload_setitem(store: Any, index: Any, value: Any) -> Any:
    if not isinstance(store, Store) or store.indirect:  # a new set has no row in the table to refer to
        return None
    return lambda store, index, value: _save(store, index, value)


@intrinsic
def _copy_slot(typing_context: Any, kind: Store, target_type: Any, source_type: Any) -> Any:
    """Copies one slot to another, so that a reference is copied without reading the table."""

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        store, target, source = operands
        content = builder.load(_slot_pointer(context, builder, kind, store, source), align=SLOT_ALIGNMENT)
        builder.store(content, _slot_pointer(context, builder, kind, store, target), align=SLOT_ALIGNMENT)
        return context.get_dummy_value()

    return types.void(kind, types.int64, types.int64), emit


@overload(bits.copy_item, strict=False)
def _overload_copy_item(store: Any, target: Any, source: Any) -> Any:
    return lambda store, target, source: _copy_slot(store, target, source)


@intrinsic
def _save_word(typing_context: Any, array_type: Any, place_type: Any, word_type: Any) -> Any:
    """Stores eight bytes at once at any alignment, where a loop would store them one by one."""

    def emit(context: Any, builder: Any, signature: Any, operands: Any) -> Any:
        octets, place, word = operands
        array = context.make_array(array_type)(context, builder, octets)
        last_place = builder.add(place, I64(7))
        check_index(context, builder, last_place, array.nitems)
        pointer = builder.bitcast(builder.gep(array.data, [place]), I64.as_pointer())
        builder.store(word, pointer, align=1)
        return context.get_dummy_value()

    return types.void(array_type, types.int64, types.int64), emit


@overload(bits.copy_word, strict=False)
def _overload_copy_word(octets: Any, place: Any, word: Any) -> Any:
    return lambda octets, place, word: _save_word(octets, place, word)
