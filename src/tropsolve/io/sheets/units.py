"""The units that headings state, and the exact conversion between units of time."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from math import lcm
from typing import Any, NamedTuple

from tropsolve.arrays.entries import Entries
from tropsolve.arrays.moduli import canonical
from tropsolve.errors import InputError
from tropsolve.io.documents import shown
from tropsolve.io.sheets.labels import is_quoted
from tropsolve.io.times import UNIT_SPELLINGS
from tropsolve.semirings.numerators import objects
from tropsolve.solving.clock import SECONDS_IN

_SPELLINGS = {
    **UNIT_SPELLINGS,
    # The rest are never converted.
    "months": "month months monat monate monaten",
    "years": "yr yrs year years jahr jahre jahren",
    "working days": "workdays workingdays businessdays arbeitstage werktage",
    "shifts": "shift shifts schicht schichten",
    "µs": "µs μs microseconds",
    "ns": "ns nanoseconds",
    "m": "m metres meters",
    "km": "km kilometres kilometers",
    "cm": "cm",
    "mm": "mm",
    "miles": "mi miles",
    "kg": "kg",
    "pieces": "pcs pieces stück",
    "%": "% percent",
    "€": "€ eur",
    "$": "$ usd",
    "£": "£ gbp",
}
_BY_SPELLING = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
# The end of "Saw (h)", "Saw [in h]", "Saw in h", "saw_h", "Saw/h" and "Saw h".
_LAST_WORD = re.compile(r"(?P<before>[(\[/_, ])(?P<word>(?:working |business )?[^\W\d_]{1,14}|[%€$£])\.? ?[)\]]?$")
_LONGEST_ENDING = 30


class Conversion(NamedTuple):
    factors: list[Fraction]  # for each column
    headings: list[Any]  # in the new unit


def unit_named(text: Any) -> str | None:
    """The unit that a whole cell names, with or without brackets; or None."""
    word = str(text).strip("()[]. ").lower().removeprefix("in ")
    return _BY_SPELLING.get(word.replace(" ", ""))


def units_of(names: Sequence[Any]) -> list[str | None]:
    """For each name, the unit that ends it, or None."""
    endings = [_ending(name) for name in names]
    # Among Line (a), Line (b), …, the letters d and h are no units.
    is_lettered = any(len(word) == 1 and not unit_named(word) for word in endings)
    return [None if is_lettered and len(word) == 1 else unit_named(word) for word in endings]


def units_in(names: Iterable[Any]) -> set[str]:
    return {unit for unit in units_of(list(names)) if unit}


def without_unit(headings: Sequence[Any]) -> list[Any]:
    """The headings without the units of time that end them, unless that would make two alike."""
    names = list(headings)
    for j, unit in enumerate(units_of(headings)):
        if unit in SECONDS_IN:
            start = names[j][: names[j].rindex(_ending(names[j]))]
            names[j] = re.sub(r"[ (\[]in $", "", start).rstrip("([/_, ") or names[j]
    return names if len(set(names)) == len(set(headings)) else list(headings)


def _ending(name: Any) -> str:
    if not isinstance(name, str) or is_quoted(name):
        return ""
    found = _LAST_WORD.search(name[-_LONGEST_ENDING:])
    if not found:
        return ""
    # A lone capital after a space is a name, as in Machine D.
    is_initial = found["before"] in " _" and len(found["word"]) == 1 and found["word"].isupper()
    return "" if is_initial else found["word"]


def find_conversion(headings: Sequence[Any], target: int, titles: Sequence[str], notes: list[str]) -> Conversion | None:
    """The factors that bring every column into the unit of column `target`, or None if no two units are stated."""
    units = units_of(headings)
    stated = {unit for unit in units if unit}
    if None in units and stated:  # a title may give the unit of the columns that state none
        stated.update(*(units_in([title]) for title in titles))
    if len(stated) < 2:
        return None
    if None in units or not stated <= SECONDS_IN.keys():
        odd = next(heading for heading, unit in zip(headings, units, strict=True) if unit not in SECONDS_IN)
        raise InputError(
            f"the table mixes the units {' and '.join(sorted(stated))}, and the column {shown(odd)} cannot be "
            "converted; give all columns in one unit"
        )

    lengths = [SECONDS_IN[str(unit)] for unit in units]
    factors = [Fraction(length, lengths[target]) for length in lengths]
    for unit, factor in dict(zip(units, factors, strict=True)).items():
        if factor != 1:
            notes.append(f"the columns in {unit} were multiplied by {factor}, to be in {units[target]}")
    spelling = _ending(headings[target])
    return Conversion(factors, [spelling.join(heading.rsplit(_ending(heading), 1)) for heading in headings])


def scaled(entries: Entries, factors: Sequence[Fraction]) -> Entries:
    """The entries with each column multiplied by its factor, in ordinary arithmetic."""
    denominator = lcm(*(factor.denominator for factor in factors))
    numerators = objects([int(factor * denominator) for factor in factors])
    moduli, scale, _ = canonical(entries.moduli.astype(object) * numerators, entries.scale * denominator)
    return replace(entries, stored=moduli, scale=scale)
