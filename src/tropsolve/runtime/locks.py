"""Locks a file, so that only one run at a time writes it."""

from __future__ import annotations

import errno
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from tropsolve.errors import StorageError
from tropsolve.runtime.inputs import require_no_input
from tropsolve.runtime.storage import PathLike

_NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)  # some network file systems have none
_held: set[int] = set()


@contextmanager
def locked(path: PathLike) -> Iterator[BinaryIO]:
    """Open and lock the file, which is made if need be and is not emptied. The system unlocks it if we are killed.

    All writing goes to its end, so that a cut by another program shows in its size and leaves no hole.
    """
    from filelock import unlock_descriptor

    require_no_input(path)
    with open(path, "r+b", opener=_open_for_appending) as file:
        descriptor = file.fileno()
        if not _lock(descriptor):
            raise StorageError(f"another run is writing {path}; wait for it to end, or choose another name")
        _held.add(descriptor)
        try:
            yield file
        finally:
            _held.discard(descriptor)
            with suppress(OSError):
                file.flush()  # nothing may be written once the next run has the file
            with suppress(OSError):
                unlock_descriptor(descriptor)


def _open_for_appending(name: str, flags: int) -> int:
    return os.open(name, flags | os.O_CREAT | os.O_APPEND, 0o666)


def _lock(descriptor: int) -> bool:
    """Lock the file, and return False if another run holds it. A file system without locks counts as a success."""
    from filelock import lock_descriptor

    try:
        return lock_descriptor(descriptor, blocking=False)
    except OSError as error:
        if error.errno in _NO_LOCKS:
            return True
        raise


def require_undisturbed(file: BinaryIO, path: PathLike, size: int) -> None:
    """Raise `StorageError` if a program that takes no lock has removed, replaced, cut or extended the file."""
    file.flush()
    ours = os.fstat(file.fileno())
    is_there = os.path.exists(path) and os.path.samestat(ours, os.stat(path))
    if not is_there or ours.st_size != size:
        raise StorageError(f"another program changed {path} while it was being written; run this again")


def _drop_inherited_locks() -> None:
    """Close a forked worker's copies of the locked files, which would keep them locked after the parent's end."""
    for descriptor in _held:
        nowhere = os.open(os.devnull, os.O_RDWR)
        os.dup2(nowhere, descriptor)
        os.close(nowhere)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_drop_inherited_locks)
