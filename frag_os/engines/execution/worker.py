"""This is what happens inside a worker process."""

import ctypes
import os
import pickle
import signal
import sys
import tempfile
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal, NamedTuple

from frag_os.core.errors import AnalysisError, InputError

LOG = "output.log"
CHECKPOINT = "checkpoint.pickle"
_folder: Path | None = None  # this process's own, if it is a worker


class LostTask(NamedTuple):
    """This stands for the result of a task that crashed or ran out of time."""

    outcome: Literal["crashed", "timed_out"]
    last_words: str
    checkpoint: Any = None  # what the task had last saved, if anything


def required(result: Any, what: str) -> Any:
    """Return a task's result, or raise an error about `what` if the task was lost."""
    if isinstance(result, LostTask):
        said = f" Its last words: {result.last_words}" if result.last_words else ""
        raise AnalysisError(f"{what} {result.outcome.replace('_', ' ')}. Run it again.{said}")
    return result


def no_scratch(cause: str | None) -> AnalysisError:
    """Make the error for a temporary folder that cannot be written."""
    cure = "What had finished is kept. Free some space, or name another folder in TMPDIR."
    return AnalysisError(f"OpenSees cannot write its temporary files ({cause}). {cure}")


def start(parent: int, folder: str, from_main_thread: bool, is_shared: bool) -> None:
    """Set up a new worker: its folder, its log, and its end when the parent ends."""
    global _folder
    _folder = Path(folder)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    tempfile.tempdir = folder  # which the parent removes, even after killing this process
    if is_shared:  # it outlives studies, whose folders may be moved or removed
        os.chdir(folder)
    log = os.open(Path(folder) / LOG, os.O_WRONLY | os.O_CREAT | os.O_APPEND)
    for stream in (1, 2):  # OpenSees's chatter must not reach the user's output
        os.dup2(log, stream)
    if sys.platform == "linux" and from_main_thread:
        # PR_SET_PDEATHSIG works even while OpenSees holds the GIL, but follows the thread that started us.
        ctypes.CDLL(None).prctl(1, signal.SIGKILL)
    threading.Thread(target=_exit_with_parent, args=(parent,), daemon=True).start()


def _exit_with_parent(parent: int) -> None:
    if sys.platform == "win32":
        import _winapi

        _winapi.WaitForSingleObject(_winapi.OpenProcess(_winapi.SYNCHRONIZE, False, parent), _winapi.INFINITE)
    else:
        while os.getppid() == parent:
            time.sleep(1)
    os._exit(1)


def perform(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Run one task. An unexpected error counts as a crash of that task alone."""
    assert _folder
    try:
        os.truncate(_folder / LOG, 0)
        (_folder / CHECKPOINT).unlink(missing_ok=True)
        return function(*arguments)
    except (InputError, AnalysisError):
        raise
    except OSError as error:  # as a crash, it would count against the building
        raise no_scratch(error.strerror) from None
    except Exception:
        traceback.print_exc()
        sys.stderr.flush()
        return LostTask("crashed", *remains(_folder))


def save_checkpoint(value: object) -> None:
    """Leave what a task has found so far where the parent finds it, should this process crash or be killed."""
    if _folder:
        draft = _folder / f"{CHECKPOINT}.draft"
        draft.write_bytes(pickle.dumps(value))
        draft.replace(_folder / CHECKPOINT)


class TaskRemains(NamedTuple):
    """A task that ends early leaves the last lines of its log, and any checkpoint that it saved."""

    last_words: str
    checkpoint: Any


def remains(folder: Path) -> TaskRemains:
    """Read what a worker's last task has left in its folder."""
    checkpoint = folder / CHECKPOINT
    return TaskRemains(_last_words(folder), pickle.loads(checkpoint.read_bytes()) if checkpoint.exists() else None)


def _last_words(folder: Path) -> str:
    try:
        lines = (folder / LOG).read_text(errors="replace").split("\n")
    except OSError:
        return ""
    return " ".join([line.strip() for line in lines if line.strip()][-3:])[-400:]
