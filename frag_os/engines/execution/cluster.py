"""Tasks may run on a dask.distributed cluster. They carry all that they need, so no disk is shared."""

import multiprocessing
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from frag_os.core.errors import AnalysisError, InputError
from frag_os.engines import EngineName
from frag_os.engines.execution.local import engine_version, run_here
from frag_os.engines.execution.worker import LostTask
from frag_os.engines.execution.workers import Task

#: A scheduler's address, or a `distributed.Client`.
Cluster = Any
CONNECTING = 10  # s
LEAST_QUEUED = 256  # tasks, which keeps a cluster that is still growing busy


def run_on_cluster(cluster: Cluster, engine: EngineName, tasks: Sequence[Task]) -> Iterator[tuple[int, Any]]:
    """Yield each task's index and result, or `LostTask`. The scheduler gives a dead worker's tasks to the others."""
    if not tasks:
        return
    with connected(cluster) as client:
        from distributed import CancelledError, KilledWorker, as_completed

        if not (threads := sum(client.nthreads().values())):
            print("The cluster has no workers yet. Waiting for one.", file=sys.stderr)
        waiting, version = enumerate(tasks), engine_version(engine)
        running, indices = as_completed(loop=client.loop), {}

        def submit(count: int) -> None:
            for index, task in islice(waiting, count):
                # As an argument, dask would take a tuple that starts with a function for a task of its own.
                future = client.submit(partial(_perform, engine, version, task), pure=False, priority=-index)
                indices[future] = index
                running.add(future)

        try:
            submit(max(LEAST_QUEUED, 4 * threads))
            for future in running:
                try:
                    result = future.result()
                except KilledWorker:
                    result = LostTask("crashed", "Several of the cluster's workers died while they held it.")
                yield indices.pop(future), result
                submit(1)
        except (CancelledError, OSError) as error:
            raise AnalysisError(f"the cluster was lost ({error}). What had finished is kept: run again.") from None
        finally:
            for future in indices:
                future.release()


def cluster_threads(cluster: Cluster) -> int:
    """Count the tasks that a cluster can run at the same time."""
    with connected(cluster) as client:
        return max(1, sum(client.nthreads().values()))


@contextmanager
def connected(cluster: Cluster) -> Iterator[Any]:
    """Return a client of the cluster. One that the user gave stays open afterwards."""
    try:
        from distributed import Client
    except ImportError:
        raise InputError('a cluster needs dask.distributed. Install it: pip install "frag-os[cluster]".') from None
    if isinstance(cluster, Client):
        yield cluster
        return
    try:
        client = Client(cluster, timeout=CONNECTING, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        cure = "Give the address that `dask scheduler` printed, such as tcp://head-node:8786."
        raise InputError(f"no scheduler answers at {cluster!r} ({error}). {cure}") from None
    with client:
        yield client


def _perform(engine: EngineName, version: str, task: Task) -> Any:
    """Run a task on the cluster. OpenSees gets a process of its own there too, since it can end the one it is in."""
    multiprocessing.current_process().daemon = False  # as which dask starts its workers, and which may start none
    if (worker_version := engine_version(engine)) != version:
        raise InputError(
            f"a worker of the cluster has {worker_version}, and this machine {version}. Install the same on both."
        )
    ((_, result),) = run_here(engine, [task], 1)
    return result
