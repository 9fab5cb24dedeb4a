"""Progress and the time left go to standard error: as a bar in a terminal or a notebook, and as lines in a file."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from rich import progress
from rich.console import Console

LOG_EVERY = 30.0  # s between lines, where the output is a file


@contextmanager
def progress_bar(title: str, count: int, work: float, *, shown: bool) -> Iterator[Callable[[int, float], None]]:
    """Show progress, and yield a function to call with the analyses just finished and their share of the `work`."""
    console = Console(stderr=True)
    live = console.is_interactive or console.is_jupyter
    bar = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TextColumn("{task.fields[done]}/{task.fields[count]}"),
        progress.TextColumn("{task.fields[left]}"),
        console=console,
        disable=not (shown and live and count),
        redirect_stdout=False,
    )
    task = bar.add_task(title, total=work, done=0, count=count, left="")
    started = logged = time.monotonic()
    done, worked = 0, 0.0

    def advance(analyses: int, share: float) -> None:
        nonlocal done, worked, logged
        done, worked, now = done + analyses, worked + share, time.monotonic()
        left = f"{timedelta(seconds=round((now - started) * (work - worked) / worked))} left"
        if done == count:
            left = f"in {timedelta(seconds=round(now - started))}"
        bar.update(task, completed=worked, done=done, left=left)
        # A campaign may be many rounds, each shorter than the time between lines, so the end of each is logged too.
        if shown and not live and (done == count or now - logged > LOG_EVERY):
            logged = now
            print(f"{title} {done}/{count}, {left}", file=sys.stderr, flush=True)

    if bar.disable:
        yield advance
    else:
        with bar:
            yield advance
