"""What a number format makes of a number, where a person would read something other than the stored value."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from tropsolve.io.sheets.units import unit_named
from tropsolve.readers.tables.table import Change, Look
from tropsolve.semirings.numerals import Exact

# The formats that xlsx names by number alone, as far as they show numbers.
BUILTIN_CODES = {1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%"}
BUILTIN_CODES |= dict.fromkeys((5, 6, 37, 38, 41, 42), "#,##0") | dict.fromkeys((7, 8, 39, 40, 43, 44), "#,##0.00")

_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_PADDING = re.compile(r"[_*].|\[[^\[\]]*\]")  # also a colour, a condition or a currency
_PLACEHOLDERS = re.compile(r"[0#?][0#?,]*(?:\.([0#?]*))?(,*)")
_TROPICAL_MARK = re.compile("[~⊖•°∘*ε∞]|eps|inf")
_SHOWN_DIGITS = re.compile(r"[0-9](?:[0-9.,'\s]*[0-9])?")
LONGEST_SHOWN = 60  # characters; no format shows more of a number


class NumberFormat(NamedTuple):
    look: Look  # of every number
    decimals: int | None  # to which it rounds


def parse_format(code: str) -> NumberFormat | None:
    """What a format code of xlsx, such as 0.0" h", does to a number; or None if it shows every number as it is."""
    # Semicolons part the formats for positive numbers, negative ones, zero and text.
    for_positive = code.partition(";")[0]
    literal = "".join(quoted or escaped for quoted, escaped in _LITERAL.findall(for_positive))
    bare = _PADDING.sub("", _LITERAL.sub("", for_positive))
    digits = _PLACEHOLDERS.search(bare)
    is_exact = digits is None or "/" in bare or "e" in bare.lower()
    decimals = None if digits is None or is_exact else len(digits[1] or "")

    change = None
    if "%" in bare:
        change = Change.PERCENT
    elif not bare.strip() and code:
        change = Change.MARKED if literal else Change.BLANK
    elif digits and digits[0].endswith(","):  # in thousands
        change = Change.ROUNDED
    elif _TROPICAL_MARK.search(literal + bare) or (literal + bare).startswith("-"):
        change = Change.MARKED
    look = Look(change, unit_named(literal))
    return None if look == Look() and decimals is None else NumberFormat(look, decimals)


def look_in_format(number: float, number_format: NumberFormat) -> Look:
    look, decimals = number_format
    if look.change is None and decimals is not None and round(number, decimals) != number:
        return look._replace(change=Change.ROUNDED)
    return look


def look_of_text(value: Exact, text: str) -> Look:
    """How a number is shown, judged by the text of its cell, which an ods file stores beside it."""
    digits = _SHOWN_DIGITS.search(text[:LONGEST_SHOWN])
    if digits is None:
        return Look(Change.MARKED if text else Change.BLANK)
    around = text[: digits.start()] + text[digits.end() :]
    if "%" in around:
        return Look(Change.PERCENT)
    unit = unit_named(around.strip("-−"))
    if _TROPICAL_MARK.search(around) or (value > 0 and around.startswith(("-", "−"))):
        return Look(Change.MARKED, unit)
    is_plain = "/" not in around and not around.lstrip("-−").startswith(("E", "e"))
    if is_plain and abs(value) not in _readings(digits[0]):
        return Look(Change.ROUNDED, unit)
    return Look(None, unit)


def _readings(digits: str) -> list[Fraction]:
    """The numbers that the digits may stand for, since the last point or comma may be decimal or set off thousands."""
    whole = int(re.sub("[^0-9]", "", digits))
    decimals = len(digits) - 1 - max(digits.rfind("."), digits.rfind(","))
    has_mark = decimals < len(digits)
    return [Fraction(whole), Fraction(whole, 10**decimals)] if has_mark else [Fraction(whole)]
