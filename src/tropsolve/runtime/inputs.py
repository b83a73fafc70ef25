"""The files that a command has read, none of which it may overwrite. Some are named only inside another file."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

from tropsolve.errors import InputError

_inputs: ContextVar[list[tuple[str, os.stat_result]] | None] = ContextVar("inputs", default=None)


@contextmanager
def sparing_inputs() -> Iterator[None]:
    """Track the files that are read inside the block. A program may well mean to update one, so only commands do."""
    before = _inputs.set([])
    try:
        yield
    finally:
        _inputs.reset(before)


def note_input(name: str, descriptor: int) -> None:
    """Record that the open file was read under this name, if inputs are being tracked and it is a regular file."""
    inputs = _inputs.get()
    if inputs is None:
        return
    status = os.fstat(descriptor)
    if stat.S_ISREG(status.st_mode):
        inputs.append((name, status))


def require_no_input(output: str | os.PathLike[str]) -> None:
    """Raise `InputError` if the output is one of the tracked inputs, under whatever name."""
    for name, status in _inputs.get() or ():
        with suppress(OSError):  # an output that is not there replaces nothing
            if os.path.samestat(status, os.stat(output)):
                raise InputError(f"the output {output} would overwrite the input {name}; choose another name")
