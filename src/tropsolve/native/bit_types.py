# mypy: allow-untyped-decorators, allow-subclassing-any
"""The types that Numba gives to a bitset and to the stores of `bits.py`, and how each lies in registers."""

from __future__ import annotations

from typing import Any

from llvmlite import ir
from numba import types
from numba.core.typeconv import Conversion
from numba.extending import lower_cast, models, register_model, typeof_impl

from tropsolve.native import bits
from tropsolve.native.instructions import I64

WIDEST_SCALAR = 2  # in words: narrow sets do best in general registers, and wider ones in vector registers


class Bits(types.Type):
    """A bitset of `width` words.

    Attributes:
        integer_type: Its LLVM type when seen as one long integer.
        vector_type: Its LLVM type when seen as a vector of words.
        register_type: Whichever of the two it is held in. A cast between them moves no bit.
    """

    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(f"Bits({width})")

    @property
    def is_vector(self) -> bool:
        return self.width > WIDEST_SCALAR

    @property
    def integer_type(self) -> Any:
        return ir.IntType(64 * self.width)

    @property
    def vector_type(self) -> Any:
        return ir.VectorType(I64, self.width)

    @property
    def register_type(self) -> Any:
        return self.vector_type if self.is_vector else self.integer_type

    def can_convert_from(self, context: Any, other: Any) -> Any:
        """An integer may stand where a bitset is wanted."""
        return Conversion.safe if isinstance(other, types.Integer) else None

    def unify(self, context: Any, other: Any) -> Any:
        """A variable that holds an integer on one path and a bitset on another is a bitset."""
        return self if isinstance(other, types.Integer) else None


@register_model(Bits)
class BitsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Bits) -> None:
        super().__init__(manager, kind, kind.register_type)


@lower_cast(types.Integer, Bits)
@lower_cast(types.IntegerLiteral, Bits)
def _integer_to_bits(context: Any, builder: Any, source: Any, kind: Bits, value: Any) -> Any:
    """Converts an integer to a bitset. The sign is extended, so that -1 is the full set, as it is in Python."""
    return builder.bitcast(builder.sext(value, kind.integer_type), kind.register_type)


class Store(types.Type):
    """Numba's type for a `BitsArray`, or for `BitsReferences` if it is `indirect`. Each of its `fields` is one word."""

    def __init__(self, width: int, *, indirect: bool) -> None:
        self.item = Bits(width)
        self.indirect = indirect
        self.fields = ("address", "length", "table_address") if indirect else ("address", "length")
        super().__init__(f"BitsArray({width}, {indirect})")

    def field(self, builder: Any, store: Any, name: str) -> Any:
        return builder.extract_value(store, self.fields.index(name))


@register_model(Store)
class StoreModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Store) -> None:
        super().__init__(manager, kind, ir.ArrayType(I64, len(kind.fields)))


@typeof_impl.register(bits.BitsArray)
def _type_of_array(array: bits.BitsArray, context: Any) -> Store:
    return Store(array.width, indirect=False)


@typeof_impl.register(bits.BitsReferences)
def _type_of_references(references: bits.BitsReferences, context: Any) -> Store:
    return Store(references.width, indirect=True)
