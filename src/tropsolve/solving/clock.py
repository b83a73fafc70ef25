"""How a system's times were written, so that its answers can be written alike.

The unknowns, their bounds and b are instants. The entries of A and the slacks are durations.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import date
from fractions import Fraction

from tropsolve.semirings.numerals import Exact, format_integer, format_number, simplest
from tropsolve.semirings.tokens import parse_token

MINUTE = 60
HOUR = 3600
DAY = 86_400
SECONDS_IN: dict[str, Exact] = {"ms": Fraction(1, 1000), "s": 1, "min": MINUTE, "h": HOUR, "d": DAY, "weeks": 7 * DAY}
EPOCH = date(1970, 1, 1)

# The forms of an instant. One that is counted from the start of a plan has the form of a duration.
HOURS_24 = "24-hour"
HOURS_12 = "12-hour"
DATE = "date"
DATE_TIME = "date-time"
# The forms of a duration. The name of a unit is one too, as in 90 min.
COLON = "colon"  # 1:30
WORDS = "words"  # 1 h 30 min
COMPACT = "compact"  # 1h30
ISO = "iso"  # PT1H30M

ISO_DATES = "{y}-{m}-{d}"


@dataclass(frozen=True)
class Clock:
    """What the numbers of a system mean as times.

    Attributes:
        unit: The unit of all its numbers. Instants count from 00:00 of day 0, which for dates is 1970-01-01.
        instants: The form in which the instants were written.
        durations: The form in which the durations were written.
        dates: The order of the year, the month and the day, with the marks between them.
    """

    unit: str = "h"
    instants: str = HOURS_24
    durations: str = COLON
    dates: str = ISO_DATES

    @property
    def has_dates(self) -> bool:
        return self.instants in (DATE, DATE_TIME)

    @property
    def origin(self) -> str:
        """The instant that the number 0 stands for."""
        return self.instant(0)

    def seconds(self, value: Exact) -> Exact:
        return simplest(value * SECONDS_IN[self.unit])

    def number(self, seconds: Exact) -> Exact:
        return simplest(Fraction(seconds) / SECONDS_IN[self.unit])

    def instant(self, value: Exact | float) -> str:
        """The value as a time, exactly unless it is a float. One before day 0 says so, as 23:30 (-1 d) does."""
        if isinstance(value, float):
            return self.instant(self._nearest(value)) if math.isfinite(value) else str(value)
        seconds = self.seconds(value)
        if self.has_dates:
            return self._with_date(seconds)
        if self.instants not in (HOURS_24, HOURS_12):
            return _duration(seconds, self.instants)
        if self.instants == HOURS_24 and seconds >= 0:
            return _with_colons(seconds, 2)
        day, within = divmod(seconds, DAY)
        time = _with_colons(within, 2) if self.instants == HOURS_24 else _twelve_hours(within)
        if day == 0:
            return time
        return f"{time} ({'+' if day > 0 else ''}{format_integer(day)} d)"

    def duration(self, value: Exact | float) -> str:
        """The value as a length of time, exactly unless it is a float."""
        if isinstance(value, float):
            return self.duration(self._nearest(value)) if math.isfinite(value) else str(value)
        return _duration(self.seconds(value), self.durations)

    def word(self, token: str) -> str:
        """An entry as an instant without spaces, for a line that has one for each unknown."""
        value, mark = parse_token(token)
        return token if mark else self.instant(value).replace(" ", "T" if self.has_dates else "")

    def _nearest(self, value: float) -> Exact:
        """The exact value of the nearest millisecond."""
        return self.number(Fraction(round(self.seconds(Fraction(value)) * 1000), 1000))

    def _with_date(self, seconds: Exact) -> str:
        days, within = divmod(seconds, DAY)
        ordinal = EPOCH.toordinal() + days
        if not 1 <= ordinal <= date.max.toordinal():
            return f"{self.origin}{'+' if days > 0 else ''}{_duration(seconds, ISO)}"
        day = date.fromordinal(ordinal)
        text = self.dates.format(y=f"{day.year:04}", m=f"{day.month:02}", d=f"{day.day:02}")
        if self.instants == DATE and within == 0:
            return text
        return f"{text} {_with_colons(within, 2)}"


def words_of(tokens: list[str], clock: Clock | None) -> list[str]:
    return tokens if clock is None else list(map(clock.word, tokens))


def _with_colons(seconds: Exact, digits: int) -> str:
    """Hours of at least so many digits, minutes, and seconds if there are any."""
    hours, rest = divmod(seconds, HOUR)
    minutes, rest = divmod(rest, MINUTE)
    text = f"{format_integer(hours).zfill(digits)}:{minutes:02}"
    if rest == 0:
        return text
    whole, part = divmod(rest, 1)
    fraction = format_number(part)
    if "/" in fraction:
        return f"{text}:{whole:02}+{fraction}"
    return f"{text}:{whole:02}{fraction.removeprefix('0')}"


def _twelve_hours(seconds: Exact) -> str:
    is_afternoon, within = divmod(seconds, 12 * HOUR)
    if within < HOUR:
        within += 12 * HOUR
    return f"{_with_colons(within, 1)} {'pm' if is_afternoon else 'am'}"


def _duration(seconds: Exact, form: str) -> str:
    if seconds < 0:
        return "-" + _duration(-seconds, form)
    if form == COLON:
        return _with_colons(seconds, 1)
    if form == COMPACT and seconds % MINUTE == 0:
        return _with_colons(seconds, 1).replace(":", "h")
    if form in SECONDS_IN:
        amount = format_number(Fraction(seconds) / SECONDS_IN[form])
        if "/" not in amount:
            return f"{amount} {form}"

    days, rest = divmod(seconds, DAY)
    hours, rest = divmod(rest, HOUR)
    minutes, rest = divmod(rest, MINUTE)
    amounts = {"d": days, "h": hours, "min": minutes, "s": rest}
    parts = {unit: format_number(amount) for unit, amount in amounts.items() if amount} or {"min": "0"}
    if form != ISO:
        return " ".join(f"{amount} {unit}" for unit, amount in parts.items())
    of_days = f"{parts.pop('d')}D" if days else ""
    of_time = "".join(amount + unit[0].upper() for unit, amount in parts.items())
    return f"P{of_days}T{of_time}".removesuffix("T")
