"""Detects that a Dask cluster is gone. Dask's executor does not, and the futures of lost jobs would wait for ever."""

from __future__ import annotations

import time
from typing import Any

from tropsolve.errors import TropsolveError

WORKERLESS_SECONDS = 60  # for a worker that died to be replaced


class ClusterWatch:
    """A check on the client of a Dask executor, which never blocks. With any other executor it does nothing."""

    def __init__(self, executor: Any) -> None:
        self._client = getattr(executor, "_client", None)
        self._last_had_workers: float | None = None  # a cluster that is yet to get its first worker is waited for

    @property
    def is_closed(self) -> bool:
        return getattr(self._client, "status", None) in ("closing", "closed")

    def check(self) -> None:
        """Raise `TropsolveError` if the client is closed, or the cluster has long been without its workers."""
        if self.is_closed:
            raise _lost("its scheduler is gone, or its client was closed")
        scheduler_state = getattr(self._client, "_scheduler_identity", {})
        if scheduler_state.get("n_workers") or scheduler_state.get("workers"):  # which it has depends on the version
            self._last_had_workers = time.monotonic()
        elif self._last_had_workers is not None and time.monotonic() > self._last_had_workers + WORKERLESS_SECONDS:
            raise _lost(f"it has had no worker for {WORKERLESS_SECONDS} s")


def _lost(cause: str) -> TropsolveError:
    return TropsolveError(
        f"the Dask cluster is lost, so the work is incomplete: {cause}; "
        "a listing into a file or an experiment goes on from there if it is run again"
    )
