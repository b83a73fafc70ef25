"""What a finite T must satisfy for T ⋉ Z to be a semiring."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import product

from tropsolve.errors import InputError

Table = Mapping[tuple[str, str], str]


def identity_of(elements: Sequence[str], table: Table, operation: str) -> str:
    for candidate in elements:
        if all(table[candidate, a] == a == table[a, candidate] for a in elements):
            return candidate
    raise InputError(f"T has no identity for {operation}: no element leaves all others unchanged on both sides")


def check_laws(elements: Sequence[str], add: Table, mul: Table, zero: str) -> None:
    """Raise with a counterexample to the first law that fails."""
    laws: list[tuple[str, str, str, Callable[[str, str, str], tuple[str, str]]]] = [
        ("addition is not commutative", "{0} + {1}", "{1} + {0}", lambda a, b, c: (add[a, b], add[b, a])),
        ("addition is not associative", "({0} + {1}) + {2}", "{0} + ({1} + {2})",
         lambda a, b, c: (add[add[a, b], c], add[a, add[b, c]])),
        ("multiplication is not associative", "({0} · {1}) · {2}", "{0} · ({1} · {2})",
         lambda a, b, c: (mul[mul[a, b], c], mul[a, mul[b, c]])),
        ("multiplication does not distribute from the left", "{0} · ({1} + {2})", "{0} · {1} + {0} · {2}",
         lambda a, b, c: (mul[a, add[b, c]], add[mul[a, b], mul[a, c]])),
        ("multiplication does not distribute from the right", "({0} + {1}) · {2}", "{0} · {2} + {1} · {2}",
         lambda a, b, c: (mul[add[a, b], c], add[mul[a, c], mul[b, c]])),
    ]  # fmt: skip
    for fault, left_form, right_form, sides in laws:
        for triple in product(elements, repeat=3):
            left, right = sides(*triple)
            if left != right:
                raise InputError(
                    f"{fault}: {left_form.format(*triple)} = {left}, but {right_form.format(*triple)} = {right}"
                )
    for a, b in product(elements, repeat=2):
        if zero in (a, b):
            if mul[a, b] != zero:
                raise InputError(f"zero does not absorb: {a} · {b} = {mul[a, b]}")
        elif mul[a, b] == zero:
            raise InputError(f"T has zero divisors, so a product would lose its layer: {a} · {b} = {zero}")
        elif add[a, b] == zero:
            raise InputError(f"T has a zero sum, so a tie would lose its layer: {a} + {b} = {zero}")
