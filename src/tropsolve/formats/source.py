"""What every reader is given and gives back."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from tropsolve.arrays.entries import Entries
from tropsolve.errors import InputError, TropsolveWarning
from tropsolve.semirings.semiring import Semiring

MOST_ENTRIES = 50_000_000
DEEPEST_NESTING = 50
MOST_UNPACKED_BYTES = 2**30


@dataclass(frozen=True)
class Options:
    """The choices that settle an ambiguous input; `read_system` describes them."""

    semiring: str | Semiring | None = None
    format: str | None = None
    pick: int | str | None = None
    decimal: str | None = None
    header: bool | None = None
    row_labels: bool | None = None
    skip: int = 0
    encoding: str | None = None
    decimals: int | None = None


@dataclass
class Block:
    """A matrix or a vector. If `bar` is set, that many of its last columns stood after a bar."""

    entries: Entries
    row_labels: Sequence[str] | None = None
    column_labels: Sequence[str] | None = None
    bar: int = 0


@dataclass
class Document:
    """One block, or A and b as two; with the semiring, if the input names it."""

    blocks: list[Block]
    semiring: str | Semiring | None = None


@dataclass
class Candidate:
    """One of several systems in a file, read only if it is picked."""

    title: str
    read: Callable[[], Document]
    names: Sequence[str] = field(default_factory=tuple)


def pick_one(candidates: Sequence[Candidate], options: Options, kind: str) -> Document:
    pick = options.pick
    if pick is None and len(candidates) == 1:
        return candidates[0].read()
    for number, candidate in enumerate(candidates, 1):
        if pick is not None and str(pick).lower() in (str(number), *(name.lower() for name in candidate.names)):
            return candidate.read()
    menu = "".join(f"\n  {number}: {candidate.title}" for number, candidate in enumerate(candidates[:100], 1))
    problem = f"there are {len(candidates)} {kind}s" if pick is None else f"there is no {kind} {pick}"
    raise InputError(f"{problem}; choose one with --pick N (in Python, pick=N):{menu}")


def note(message: str) -> None:
    warnings.warn(message, TropsolveWarning, stacklevel=2)


def check_entries(count: int) -> None:
    if count > MOST_ENTRIES:
        raise InputError(
            f"{count:,} entries are over the limit of {MOST_ENTRIES:,}; use a sparse format such as Matrix Market"
        )


def too_deep(line: int) -> InputError:
    return InputError(f"line {line}: brackets are nested deeper than the limit of {DEEPEST_NESTING}")


def shown(value: Any) -> str:
    text = str(value)
    return repr(text if len(text) <= 60 else text[:59] + "…")
