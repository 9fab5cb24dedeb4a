"""Tasks run in threads if their engine releases the interpreter's lock and cannot end the process."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

from frag_os.engines.execution.workers import Task


def run_in_threads(tasks: Sequence[Task], jobs: int) -> Iterator[tuple[int, Any]]:
    """Yield each task's index and result as it finishes. There is no time limit, so each must bound its work."""
    if min(jobs, len(tasks)) <= 1:
        yield from ((index, task.function(*task.arguments)) for index, task in enumerate(tasks))
        return
    pool = ThreadPoolExecutor(jobs)
    try:
        indices = {pool.submit(task.function, *task.arguments): index for index, task in enumerate(tasks)}
        for future in as_completed(indices):
            yield indices.pop(future), future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
