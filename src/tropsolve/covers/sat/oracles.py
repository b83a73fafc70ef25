"""Wrappers that make the SAT solver inside RC2, which RC2 calls its *oracle*, obey a time limit."""

from __future__ import annotations

import math
import threading
from collections.abc import Sequence
from typing import Any

from tropsolve.errors import OutOfTimeError
from tropsolve.runtime.cadical import Cadical
from tropsolve.runtime.effort import Effort

NO_BUDGET = -1


class InterruptibleOracle:
    """Glucose, which another thread stops by `abandon`. It is not run in slices, since it may far overrun a budget."""

    def __init__(self, glucose: Any) -> None:
        self._glucose = glucose
        self._abandoned = threading.Event()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._glucose, name)

    def abandon(self) -> None:
        self._abandoned.set()
        self._glucose.interrupt()

    def solve_limited(self, assumptions: Sequence[int] = (), expect_interrupt: bool = True) -> bool | None:
        # RC2's heuristics expect no interrupt, but such a call would hold the GIL to its end.
        verdict: bool | None = self._glucose.solve_limited(assumptions, expect_interrupt=True)
        if self._abandoned.is_set():
            raise OutOfTimeError
        return verdict


class SlicedOracle:
    """CaDiCaL, with a check of the time limit between slices of conflicts. It needs no other thread."""

    def __init__(self, cadical: Any, slice_conflicts: int, effort: Effort) -> None:
        self._cadical = cadical
        self._sliced = Cadical(slice_conflicts, cadical)
        self._effort = effort
        self._budget = NO_BUDGET

    def __getattr__(self, name: str) -> Any:
        return getattr(self._cadical, name)

    def conf_budget(self, budget: int = NO_BUDGET) -> None:
        self._budget = budget

    def solve_limited(self, assumptions: Sequence[int] = (), expect_interrupt: bool = False) -> bool | None:
        self._effort.check()
        conflicts = math.inf if self._budget == NO_BUDGET else self._budget
        return self._sliced.solve_here(assumptions, conflicts, self._effort.check)
