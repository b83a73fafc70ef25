"""Exact numbers to and from text and floats."""

from __future__ import annotations

import re
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

from tropsolve.errors import InputError

Exact: TypeAlias = int | Fraction

MOST_DIGITS = 20_000
LARGEST_EXPONENT = 10_000
_DECIMAL = re.compile(r"([-+]?)([0-9]*)(?:\.([0-9]*))?(?:[ed]([-+]?[0-9]+))?", re.IGNORECASE)


def simplest(value: Exact) -> Exact:
    return value.numerator if value.denominator == 1 else value


def parse_decimal(text: str, *, printed_floats: bool = False) -> Exact | None:
    """The exact value of a decimal numeral, or None if the text is not one.

    Digits that are precisely how a float prints at full precision mean that float: always in exponent form,
    which we never write, and in positional form only where the caller expects `printed_floats`.
    """
    match = _DECIMAL.fullmatch(text)
    if not match or not (match[2] or match[3]):
        return None
    sign, whole, decimals, exponent = match[1], match[2], match[3] or "", match[4] or "0"
    if len(text) > MOST_DIGITS:
        raise InputError(f"a number of {len(text):,} digits is over the limit of {MOST_DIGITS:,}")
    if len(exponent) > 12 or abs(int(exponent)) > LARGEST_EXPONENT:
        raise InputError(f"the exponent of {text[:40]} is over the limit of {LARGEST_EXPONENT:,}")
    value = Decimal(f"{sign}{whole or 0}.{decimals}e{exponent}")
    digits = len((whole + decimals).lstrip("0"))
    if decimals and 17 <= digits <= 60 and (printed_floats or match[4]):
        nearest = float(value)
        if Decimal(f"{nearest:.{digits - 1}e}") == value:
            value = Decimal(repr(nearest))
    numerator, denominator = value.as_integer_ratio()
    return numerator if denominator == 1 else Fraction(numerator, denominator)


def format_integer(value: int) -> str:
    # Decimal is free of the interpreter's cap on the digits of str(int).
    return str(value) if value.bit_length() < 2000 else f"{Decimal(value):f}"


def format_number(value: Exact) -> str:
    """An integer where the value is one, else a finite decimal where there is one, else a fraction."""
    numerator, denominator = value.numerator, value.denominator
    if denominator == 1:
        return format_integer(numerator)
    places = denominator.bit_length()
    if pow(10, places, denominator):
        return f"{format_integer(numerator)}/{format_integer(denominator)}"
    digits = format_integer(abs(numerator) * 10**places // denominator).zfill(places + 1)
    return f"{'-' if numerator < 0 else ''}{digits[:-places]}.{digits[-places:].rstrip('0')}"
