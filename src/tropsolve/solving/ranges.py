"""What one unknown may be in a cell of the solution set."""

from __future__ import annotations

from typing import NamedTuple


class Range(NamedTuple):
    """What one unknown may be in a cell of an equation."""

    values: list[str]  # the tokens that it may equal
    below: str | None  # a modulus that it may be strictly under, in the semiring's order, with any layer or as ε
    free: bool  # whether it may be anything at all


class Span(NamedTuple):
    """The interval of one unknown in a cell with levels, as the numbers are written. An end is a token or None.

    Without an end on the side of ε, the span includes ε. Both ends of an unknown that must be ε are "eps".
    """

    least: str | None
    most: str | None
    least_open: bool = False
    most_open: bool = False
