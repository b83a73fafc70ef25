"""How the `timeout` of `solve` and its kin holds for the set-up, and then for each question."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps
from typing import Concatenate, ParamSpec, Protocol, TypeVar

from tropsolve.errors import OutOfTimeError
from tropsolve.runtime.effort import Effort
from tropsolve.runtime.punctual import own_limit, punctual, run_within
from tropsolve.runtime.time_limit import TimeLimit, Timeout, as_limit

P = ParamSpec("P")
T = TypeVar("T")

LEAST_SET_UP_SECONDS = 0.25  # so that a small system can be set up under any limit, even 0


class _HasDefault(Protocol):
    _timeout: Timeout


Owner = TypeVar("Owner", bound=_HasDefault)


def set_up(timeout: Timeout, workers: int | None, work: Callable[[Effort], T]) -> T:
    """Run the work that reads the data and makes the pass over A, within the limit."""
    given = as_limit(timeout)
    is_short = timeout is not None and not isinstance(timeout, TimeLimit) and timeout < LEAST_SET_UP_SECONDS
    limit = own_limit(LEAST_SET_UP_SECONDS if is_short else given)
    try:
        return run_within(limit, lambda: work(Effort(limit, workers)))
    except OutOfTimeError:
        given.check()  # for its message
        raise


def question(method: Callable[Concatenate[Owner, P], T]) -> Callable[Concatenate[Owner, P], T]:
    """A `punctual` method whose `timeout` is by default that of its solution set."""
    on_time = punctual(method)

    @wraps(method)
    def ask(self: Owner, /, *args: P.args, **kwargs: P.kwargs) -> T:
        if kwargs.get("timeout") is None:
            kwargs["timeout"] = self._timeout
        return on_time(self, *args, **kwargs)

    return ask


def answer(timeout: Timeout, workers: int | None, work: Callable[[Effort], T]) -> T:
    """Run the work of a property or an operator, which has only the default limit."""
    effort = Effort(own_limit(timeout), workers)
    return run_within(effort.limit, lambda: work(effort))
