"""How long a computation may run, and on what."""

from __future__ import annotations

import math
import numbers
import os
import threading
import time
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, TypeVar

from tropsolve.errors import InputError, OutOfTimeError

if TYPE_CHECKING:
    from concurrent.futures import Executor

T = TypeVar("T")
POLL_SECONDS = 0.02


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def whole_number(value: object, name: str, least: int = 0) -> int:
    """Check an argument that counts something."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number, at least {least}; got {value!r}")
    return int(value)


class Effort:
    """The limits of one question. Its clock starts when it is made."""

    def __init__(
        self,
        timeout: float | None = None,
        workers: int | None = None,
        executor: Executor | None = None,
        progress: Callable[[int], None] | None = None,
    ) -> None:
        if timeout is not None and not (isinstance(timeout, numbers.Real) and float(timeout) >= 0):
            raise InputError(f"timeout must be a number of seconds, at least 0; got {timeout!r}")
        self.timeout = timeout
        self.workers = available_cores() if workers is None else whole_number(workers, "workers", 1)
        self.executor = executor
        self.progress = progress
        self.search_steps = self.conflicts = 0  # tallied by the searches
        self._deadline = math.inf if timeout is None else time.monotonic() + float(timeout)

    def check(self) -> None:
        if time.monotonic() > self._deadline:
            raise OutOfTimeError(f"out of time after {self.timeout} s, with the answer still open; raise the timeout")

    def report(self, found: int) -> None:
        if self.progress is not None:
            self.progress(found)

    def remaining(self) -> float | None:
        return None if self.timeout is None else max(0.0, self._deadline - time.monotonic())

    def wait_for(self, work: Callable[[], T], abandon: Callable[[], None] = lambda: None) -> T:
        """Run native code on another thread, so that the deadline and Ctrl-C are still heard."""
        results: list[T] = []
        failures: list[BaseException] = []
        finished = threading.Event()

        def run() -> None:
            try:
                results.append(work())
            except BaseException as failure:
                failures.append(failure)
            finished.set()

        # Not a daemon: native code that is still running while Python shuts down can crash.
        threading.Thread(target=run, name="tropsolve").start()
        try:
            while not finished.wait(POLL_SECONDS):
                self.check()
        except BaseException:
            abandon()
            raise
        if failures:
            raise failures[0]
        return results[0]


class Lazy(Iterator[T]):
    """A generator that was cut short would go on to look finished; this keeps raising instead."""

    def __init__(self, items: Iterator[T]) -> None:
        self._items = items
        self._failure: BaseException | None = None

    def __next__(self) -> T:
        if self._failure is not None:
            raise self._failure
        try:
            return next(self._items)
        except BaseException as failure:
            self._failure = None if isinstance(failure, StopIteration) else failure
            raise
