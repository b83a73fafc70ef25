"""What a finite T must satisfy for T ⋉ Z to be a semiring."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import NamedTuple, TypeAlias

from tropsolve.errors import InputError

# The result of an operation for each pair of elements, all by name.
Table: TypeAlias = Mapping[tuple[str, str], str]


class _Law(NamedTuple):
    """An equation that all elements a, b and c must satisfy: its two sides as text, and how to evaluate both."""

    fault: str
    left: str
    right: str
    sides: Callable[[str, str, str], tuple[str, str]]


def identity_of(elements: Sequence[str], table: Table, operation: str) -> str:
    """The element that leaves all others unchanged on both sides. A table that has none is refused."""
    for candidate in elements:
        if all(table[candidate, a] == a == table[a, candidate] for a in elements):
            return candidate
    raise InputError(f"T has no identity for {operation}: no element leaves all others unchanged on both sides")


def check_laws(elements: Sequence[str], add: Table, mul: Table, zero: str) -> None:
    """Raise with a counterexample to the first law that fails."""
    for law in _equations(add, mul):
        _check_equation(law, elements)
    _check_zero(elements, add, mul, zero)


def _equations(add: Table, mul: Table) -> list[_Law]:
    return [
        _Law(
            "addition is not commutative",
            "{a} + {b}",
            "{b} + {a}",
            lambda a, b, c: (add[a, b], add[b, a]),
        ),
        _Law(
            "addition is not associative",
            "({a} + {b}) + {c}",
            "{a} + ({b} + {c})",
            lambda a, b, c: (add[add[a, b], c], add[a, add[b, c]]),
        ),
        _Law(
            "multiplication is not associative",
            "({a} · {b}) · {c}",
            "{a} · ({b} · {c})",
            lambda a, b, c: (mul[mul[a, b], c], mul[a, mul[b, c]]),
        ),
        _Law(
            "multiplication does not distribute from the left",
            "{a} · ({b} + {c})",
            "{a} · {b} + {a} · {c}",
            lambda a, b, c: (mul[a, add[b, c]], add[mul[a, b], mul[a, c]]),
        ),
        _Law(
            "multiplication does not distribute from the right",
            "({a} + {b}) · {c}",
            "{a} · {c} + {b} · {c}",
            lambda a, b, c: (mul[add[a, b], c], add[mul[a, c], mul[b, c]]),
        ),
    ]


def _check_equation(law: _Law, elements: Sequence[str]) -> None:
    for a, b, c in product(elements, repeat=3):
        left_value, right_value = law.sides(a, b, c)
        if left_value != right_value:
            left = law.left.format(a=a, b=b, c=c)
            right = law.right.format(a=a, b=b, c=c)
            raise InputError(f"{law.fault}: {left} = {left_value}, but {right} = {right_value}")


def _check_zero(elements: Sequence[str], add: Table, mul: Table, zero: str) -> None:
    """Raise unless the zero absorbs, and is no sum or product of other elements. A finite modulus must keep a layer."""
    for a, b in product(elements, repeat=2):
        if zero in (a, b):
            if mul[a, b] != zero:
                raise InputError(f"zero does not absorb: {a} · {b} = {mul[a, b]}")
        elif mul[a, b] == zero:
            raise InputError(f"T has zero divisors, so a product would lose its layer: {a} · {b} = {zero}")
        elif add[a, b] == zero:
            raise InputError(f"T has a zero sum, so a tie would lose its layer: {a} + {b} = {zero}")
