"""The SAT solver CaDiCaL under a time limit.

CaDiCaL cannot be interrupted, but it keeps to a budget of conflicts and goes on from where it stopped. So it runs in
*slices* of so many conflicts, with a check of the limit between them.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from pysat.solvers import Cadical195

from tropsolve.errors import OutOfTimeError
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.time_limit import TimeLimit


class Cadical:
    """An incremental CaDiCaL.

    Attributes:
        solver: PySAT's object, which takes the clauses and gives the model. By default it is a new one.
    """

    def __init__(self, conflicts_in_a_slice: int, solver: Any = None) -> None:
        self.solver: Any = Cadical195() if solver is None else solver
        self._slice = conflicts_in_a_slice

    @property
    def conflicts(self) -> int:
        """The number of conflicts in all calls so far."""
        return int(self.solver.accum_stats()["conflicts"])

    def solve(
        self,
        effort: Effort,
        assumptions: Sequence[int] = (),
        conflicts: float = math.inf,
        turn: TimeLimit | None = None,
    ) -> bool | None:
        """Whether the clauses have a model with the assumptions, or None if so many conflicts did not settle that.

        It runs on another thread, since on the main one PySAT would take over the handler for Ctrl-C. When the
        effort's limit ends, this raises at once and a slice may still be running. When the `turn` ends, it raises
        between two slices, so that `solve` can be called again.
        """
        abandoned = threading.Event()

        def check() -> None:
            effort.check()  # where no thread can be started, nobody else watches the limit
            if turn is not None:
                turn.check()
            if abandoned.is_set():
                raise OutOfTimeError

        return effort.wait_for(partial(self.solve_here, assumptions, conflicts, check), abandoned.set)

    def solve_here(self, assumptions: Sequence[int], conflicts: float, check: Callable[[], None]) -> bool | None:
        """The verdict of `solve`, found on this thread. `check` is called between slices, and may raise."""
        spent = 0
        while spent < conflicts:
            if spent:
                check()
            self.solver.conf_budget(self._slice)
            verdict: bool | None = self.solver.solve_limited(list(assumptions))
            if verdict is not None:
                return verdict
            spent += self._slice
        return None
