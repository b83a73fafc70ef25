"""A Dask cluster as a `concurrent.futures` executor."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager

from tropsolve.errors import InputError
from tropsolve.runtime.effort import Effort, available_cores
from tropsolve.runtime.extras import require
from tropsolve.runtime.sizes import check_size

CONNECT_SECONDS = 10
MOST_LOCAL_WORKERS = 64  # each is a process; a machine with more cores may have one for each


@contextmanager
def connect(scheduler: str, workers: int | None) -> Iterator[tuple[Executor, int]]:
    """An executor on the scheduler, and how many jobs it runs at once. "local" starts a cluster on loopback."""
    if scheduler == "local" and workers is not None:
        most = max(MOST_LOCAL_WORKERS, available_cores())
        check_size(workers, most, "the number of workers of a local cluster", "lower --workers")
    distributed = require("distributed", "cluster")
    local_workers = Effort(workers=workers).workers
    with ExitStack() as stack:
        target = scheduler
        if scheduler == "local":
            cluster = distributed.LocalCluster(
                n_workers=local_workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address="127.0.0.1:0",
                silence_logs=logging.ERROR,
            )
            target = stack.enter_context(cluster)
        try:
            client = stack.enter_context(distributed.Client(target, timeout=CONNECT_SECONDS))
        except (OSError, ValueError, RuntimeError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {scheduler}: {error}; check the address, or use 'local'"
            ) from None
        # Not pure, or Dask would answer a retried job with the failure that it remembers.
        executor = client.get_executor(pure=False)
        if workers is None:
            threads = sum(client.nthreads().values())
            workers = max(1, threads)
        yield executor, workers
