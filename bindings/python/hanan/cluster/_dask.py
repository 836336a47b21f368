"""Sends shards to Dask's workers. Only this file knows Dask."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from hanan.cluster._job import Job
from hanan.cluster._shard import ShardError, run_shard

_RETRIES = 2


@contextmanager
def connect(scheduler: str | None, workers: int | None) -> Iterator[Any]:
    """A client of that scheduler, or of a new cluster of processes on loopback."""
    try:
        import distributed
    except ImportError:
        raise ShardError("Dask is missing; install Hanan with its extra `cluster`") from None
    if scheduler is not None:
        try:
            client = distributed.Client(scheduler)
        except (OSError, ValueError) as cause:
            raise ShardError(f"cannot reach the scheduler: {cause}") from None
        with client:
            yield client
        return
    local = distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        processes=True,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
        silence_logs=logging.ERROR,
    )
    with local, distributed.Client(local) as client:
        yield client


def thread_count(client: Any) -> int:
    return sum(client.nthreads().values())


def run(client: Any, job: Job, numbers: Sequence[int], total: int) -> Iterator[None]:
    """Yields as each shard is done. Dask itself sends a dead worker's shard to another."""
    import distributed

    tasks = [client.submit(run_shard, job, number, total, pure=False, retries=_RETRIES) for number in numbers]
    for task in distributed.as_completed(tasks):
        if task.status != "finished":
            raise ShardError(f"a shard failed: {task.exception() if task.status == 'error' else task.status}")
        if (failure := task.result()) is not None:
            raise ShardError(failure)
        yield
