"""Calls that return on time, however long any one step of their work takes.

Work checks its time limit between slices, but some steps have no slices: a sort, an import, the drawing of a picture.
So under a limit the work runs on a thread of its own, and the caller waits. If the work is late, the caller raises
`OutOfTimeError`, and the work stops at its next check. Where no thread can be started, it runs on the caller's.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import partial, wraps
from typing import Any, ParamSpec, TypeVar, cast

from tropsolve.errors import OutOfTimeError
from tropsolve.runtime.effort import POLL_SECONDS, Task
from tropsolve.runtime.time_limit import LIMIT_IN_FORCE, NO_LIMIT, InnerLimit, TimeLimit, Timeout, as_limit, check_time

P = ParamSpec("P")
T = TypeVar("T")

GRACE_SECONDS = 0.1  # for the work to stop by itself, and so to leave no thread behind


class _Caller:
    """The thread that waits for the work. Meanwhile it runs the `requests` that `on_callers_thread` sends it."""

    def __init__(self) -> None:
        from queue import SimpleQueue  # a call without a limit need not load it

        self.requests: SimpleQueue[Task[Any] | None] = SimpleQueue()
        self.has_stopped_waiting = False

    def wait(self, limit: TimeLimit) -> None:
        """Run requests until None marks the end of the work. Raises once the limit has been over for GRACE_SECONDS."""
        from queue import Empty

        on_time_at = time.monotonic()
        while True:
            try:
                request = self.requests.get(timeout=POLL_SECONDS)
            except Empty:
                if not _is_over(limit):
                    on_time_at = time.monotonic()
                elif time.monotonic() > on_time_at + GRACE_SECONDS:
                    limit.check()  # raises, since the limit is over
                continue
            if request is None:
                return
            with in_force(NO_LIMIT):
                request.run()
            on_time_at = time.monotonic()  # the work cannot be late while it waits for us


# Set on the thread that does the work, to the caller that waits for it.
_caller: ContextVar[_Caller | None] = ContextVar("caller", default=None)


def _is_over(limit: TimeLimit) -> bool:
    try:
        limit.check()
    except OutOfTimeError:
        return True
    return False


def own_limit(timeout: Timeout) -> TimeLimit:
    """A limit that ends with the given one, and that can be cancelled without ending other calls that share that."""
    limit = as_limit(timeout)
    return limit if limit is NO_LIMIT else InnerLimit(None, limit)


@contextmanager
def in_force(limit: TimeLimit) -> Iterator[None]:
    """Make this the limit that `check_time`, `timely` and a new `Effort` use inside the block."""
    before = LIMIT_IN_FORCE.set(limit)
    try:
        yield
    finally:
        LIMIT_IN_FORCE.reset(before)


def run_within(limit: TimeLimit, work: Callable[[], T]) -> T:
    """The result of the work, or `OutOfTimeError` soon after the limit ends.

    Late work outlives this call, whose limit is then cancelled. So the work must write no file, unless the process ends
    with the call, as that of a command does.
    """
    if limit is NO_LIMIT:
        return work()
    with in_force(limit):
        is_awaited_already = _caller.get() is not None
        return work() if is_awaited_already else _on_a_thread(limit, work)


def _on_a_thread(limit: TimeLimit, work: Callable[[], T]) -> T:
    """Run the work on a new thread, in a copy of this one's context, and wait for it within the limit."""
    task = Task(work)
    caller = _Caller()

    def serve() -> None:
        _caller.set(caller)
        task.run()
        caller.requests.put(None)

    try:
        # Not a daemon: native code that is still running while Python shuts down can crash.
        threading.Thread(target=copy_context().run, args=[serve], name="tropsolve").start()
    except RuntimeError:
        return work()
    try:
        caller.wait(limit)
    except BaseException as cause:
        caller.has_stopped_waiting = True
        limit.cancel()
        if isinstance(cause, KeyboardInterrupt):
            task.done.wait(GRACE_SECONDS)
        raise
    return task.result()


def on_callers_thread(function: Callable[..., T], *arguments: Any) -> T:
    """Call the function on the thread that made the public call, and return its result.

    Warnings, callbacks and output go this way, so that none of them comes after that call has returned.
    """
    caller = _caller.get()
    if caller is None:
        return function(*arguments)
    request = Task(partial(function, *arguments))
    caller.requests.put(request)
    while not request.done.wait(POLL_SECONDS):
        if caller.has_stopped_waiting:
            check_time()
    return request.result()


def punctual(function: Callable[P, T]) -> Callable[P, T]:
    """Make a function with the keyword `timeout` return on time. The clock starts before its arguments are read."""

    @wraps(function)
    def on_time(*args: P.args, **kwargs: P.kwargs) -> T:
        limit = own_limit(cast(Timeout, kwargs.get("timeout")))
        if limit is NO_LIMIT:
            return function(*args, **kwargs)
        if (progress := kwargs.get("progress")) is not None:
            kwargs["progress"] = partial(on_callers_thread, cast(Callable[[int], None], progress))
        kwargs["timeout"] = limit
        return run_within(limit, partial(function, *args, **kwargs))

    return on_time


class Lazy(Iterator[T]):
    """An iterator that makes its items under the limit that was in force when it was created.

    The first item, which needs all the set-up, is made by `run_within`. After a failure every `next` raises again,
    where a generator would seem to have finished.
    """

    def __init__(self, items: Iterator[T]) -> None:
        self._items = items
        self._limit = LIMIT_IN_FORCE.get()
        self._has_begun = False
        self._failure: BaseException | None = None

    def __next__(self) -> T:
        if self._failure is not None:
            raise self._failure
        try:
            return next(self._items) if self._limit is NO_LIMIT else self._next_on_time()
        except StopIteration:
            raise
        except BaseException as failure:
            self._failure = failure
            raise

    def _next_on_time(self) -> T:
        if not self._has_begun:
            self._has_begun = True
            return run_within(self._limit, self._items.__next__)
        before = LIMIT_IN_FORCE.set(self._limit)  # `in_force` would take as long as an item does
        try:
            return next(self._items)
        finally:
            LIMIT_IN_FORCE.reset(before)
