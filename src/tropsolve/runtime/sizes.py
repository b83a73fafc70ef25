"""Refuses a size before anything of that size is made. docs/limits.md lists every limit."""

from __future__ import annotations

import math
import sys

from tropsolve.errors import InputError

LONGEST_SHOWN = 40  # digits of a number in a message
DIGITS_IN_A_BIT = math.log10(2)


def check_size(size: int, limit: int, what: str, remedy: str) -> None:
    """Raise `InputError` if the size is over the limit. `what` names it in the message, as in "the degree"."""
    if size > limit:
        raise InputError(f"{what} is {in_brief(size)}, over the limit of {limit:,}; {remedy}")


def in_brief(number: int) -> str:
    """The number as text for a message, with only its power of ten if it is long. Python cannot print every one."""
    if abs(number) < 10**LONGEST_SHOWN:
        return f"{number:,}"
    sign = "-" if number < 0 else ""
    return f"about {sign}1e{round(math.log10(abs(number)))}"


def digits_in(number: int) -> int:
    """The number of decimal digits of a number, or one fewer."""
    return int(number.bit_length() * DIGITS_IN_A_BIT)


def within_reach(count: int) -> int:
    """The count, cut down so that `islice` and `split` accept it even with 1 added. It then still means "all"."""
    return min(count, sys.maxsize - 1)
