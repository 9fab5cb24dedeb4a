"""This module runs an engine's tasks on this machine."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from frag_os.engines import EngineName, load_engine
from frag_os.engines.execution.threads import run_in_threads
from frag_os.engines.execution.worker import required
from frag_os.engines.execution.workers import START_UP, Task, run_tasks


def run_here(engine: EngineName, tasks: Sequence[Task], jobs: int) -> Iterator[tuple[int, Any]]:
    """Yield each task's index and result, from worker processes or from threads, as the engine needs."""
    return (run_tasks if load_engine(engine).ISOLATED else run_in_threads)(tasks, jobs)


@cache
def engine_version(engine: EngineName) -> str:
    """Return an engine's version, which is asked where the engine runs."""
    ((_, result),) = run_here(engine, [Task(load_engine(engine).version, (), START_UP)], 1)
    return required(result, f"loading {engine}")
