"""An axis for exact numbers. They become floats only as shares of its length, so that numbers of any size fit."""

from __future__ import annotations

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from tropsolve.reports.pictures.lettering import AS_TEXT, instant
from tropsolve.semirings.numerals import Exact
from tropsolve.solving.distances import Extended
from tropsolve.solving.system import System

BEYOND = 0.3  # how far past the finite numbers the infinities are put
CHARACTER_WIDTH, LINE_HEIGHT = 0.075, 0.15  # inches, in the label of a tick
LONGEST_LEVEL = 6  # characters, past which the labels of a horizontal axis are slanted
SLANTED = {"rotation": 40, "rotation_mode": "anchor", "ha": "right"}


class Ruler:
    """Places the least of the finite values at 0, and the largest at 1. A single one is in the middle."""

    def __init__(self, values: Iterable[Extended | None]) -> None:
        self.marks: list[Exact] = list(dict.fromkeys(filter_finite(values)))
        self.least = min(self.marks, default=0)
        self.most = max(self.marks, default=0)

    def place(self, value: Extended) -> float:
        if isinstance(value, float):
            return 1 + BEYOND if value == math.inf else -BEYOND
        if self.least == self.most:
            return 0.5
        return float(Fraction(value - self.least) / (self.most - self.least))

    def set_ticks(self, axis: Any, inches: float, system: System, others: dict[float, str] | None = None) -> None:
        """Label as many values as can be read on a ruler of so many inches, and the other places with their labels."""
        labels = {value: instant(system, value) for value in self.marks}
        longest = max(map(len, labels.values()), default=0)
        is_across = axis.axis_name == "x"
        is_slanted = is_across and longest > LONGEST_LEVEL
        room = LINE_HEIGHT
        if is_across:
            room = 2 * LINE_HEIGHT if is_slanted else CHARACTER_WIDTH * (longest + 1)

        ticks = {self.place(value): labels[value] for value in self._apart(room / inches)} | (others or {})
        places = sorted(ticks)
        style = SLANTED if is_slanted else {}
        axis.set_ticks(places, [ticks[place] for place in places], fontsize=9, **style, **AS_TEXT)

    def _apart(self, gap: float) -> list[Exact]:
        """The values, but for those within the gap of one that was given earlier."""
        kept: dict[Exact, float] = {}
        for value in self.marks:
            place = self.place(value)
            if all(abs(place - other) >= gap for other in kept.values()):
                kept[value] = place
        return list(kept)


def filter_finite(values: Iterable[Extended | None]) -> list[Exact]:
    return [value for value in values if value is not None and not isinstance(value, float)]
