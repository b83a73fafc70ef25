"""What the name of a function or of an argument suggests."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass

from tropsolve.readers.scripts.values import Symbol, Value

_SOLVER = re.compile(r"solve|solution|hitting|transversal|(?<![a-z])covers?(?![a-z])", re.IGNORECASE)
_SEMIRING = re.compile(r"(max|min)[-_ ]?plus", re.IGNORECASE)


@dataclass(frozen=True)
class Names:
    """The set of all names that pass a test."""

    has: Callable[[str], bool]

    def __contains__(self, name: object) -> bool:
        return self.has(str(name))


def sounds_like_a_solver(name: str) -> bool:
    return bool(_SOLVER.search(name.rpartition(".")[2]))


def semiring_named(value: Value) -> str | None:
    """The semiring that a string such as "min-plus" or an undefined name such as MaxPlus stands for, or None."""
    word = value.name.rpartition(".")[2] if isinstance(value, Symbol) else value
    found = _SEMIRING.fullmatch(word) if isinstance(word, str) else None
    return f"{found[1].lower()}plus" if found else None
