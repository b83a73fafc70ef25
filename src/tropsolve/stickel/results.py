"""What a recovery gives, when it ends and when it runs out of time."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from tropsolve import api as ts
from tropsolve.runtime.ndarrays import Flags

# The ways to a key. The names are kept in journals.
GREATEST_SOLUTION = "greatest solution"
LINEAR_SYSTEM = "linear system"
ELIMINATION = "elimination"
COEFFICIENT_SEARCH = "coefficient search"
CERTAIN_LAYERS = "certain layers"
OWN_METHOD = "variant's own method"


@dataclass(frozen=True)
class Recovery:
    """A key and how it was found.

    Attributes:
        key: The shared key.
        coefficients: The matrix z, which reproduces the message `solved`. None for the last two methods below.
        statistics: Those of `SolutionSet.statistics`, for the search that found z.
        method: "greatest solution", "linear system", "elimination", "coefficient search", "certain layers" or
            "variant's own method".
        solved: The message that gave the key: "U", "V" or, in a ring, such as "message 3". None for "certain layers".
        checked: The messages that were shown to fit in full.
        moduli_checked: Those of which only the moduli were shown to fit.
        unchecked: Those that were not looked at.
    """

    key: ts.Array
    coefficients: ts.Array | None
    statistics: dict[str, int]
    method: str = LINEAR_SYSTEM
    solved: str | None = "U"
    checked: tuple[str, ...] = ()
    moduli_checked: tuple[str, ...] = ()
    unchecked: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class PartialKey:
    """What is known of a key without any search, if the messages are honest.

    Attributes:
        moduli: The key's moduli, as a max-plus matrix.
        certain: For each entry, whether its layer is known, as a NumPy array.
        key: Those entries, with the unit layer in all others.
    """

    moduli: ts.Array
    certain: Flags
    key: ts.Array


class PartialKeyError(ts.OutOfTimeError):
    """The time ran out after the key's moduli were found. Nothing follows about the safety of its layers.

    Attributes:
        partial: The `PartialKey`.
    """

    def __init__(self, message: str, partial: PartialKey) -> None:
        super().__init__(message)
        self.partial = partial

    def __reduce__(self) -> tuple[Any, ...]:
        return PartialKeyError, (str(self), self.partial)


def in_words(found: Recovery) -> str:
    """How the key was found, and what has and has not been checked."""
    source = f" of {found.solved}" if found.method == GREATEST_SOLUTION else f", from {found.solved}"
    sentences = [f"Method: {found.method}{source if found.solved else ''}."]
    for words, names in (
        ("Checked in full", found.checked),
        ("Checked in their moduli, not in their layers", found.moduli_checked),
        ("Not checked", found.unchecked),
    ):
        if names:
            sentences.append(f"{words}: {', '.join(names)}.")
    return " ".join(sentences)
