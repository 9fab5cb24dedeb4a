"""How kernels are compiled and cached."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from numba import njit
from numba.core import config

from frag_os.core.compiling import announce_compilations
from frag_os.structure import laws, tracking

Function = TypeVar("Function", bound=Callable[..., Any])
_SETTINGS: Any = config
FOLDER = Path(__file__).parent
# Kernels allocate nothing, and counting references to their arrays (_nrt) would take longer than their work.
OPTIONS: dict[str, Any] = {"error_model": "numpy", "nogil": True, "_nrt": False, "no_cfunc_wrapper": True}
INNER: dict[str, Any] = OPTIONS | {"no_cpython_wrapper": True}  # which would double the time to compile


def kernel(function: Function) -> Function:
    """For what other kernels call, and Python never does."""
    return cast(Function, njit(**INNER)(function))


def inlined(function: Function) -> Function:
    """For what is called at every step: handing over a tuple of arrays takes longer than a small frame's work."""
    return cast(Function, njit(forceinline=True, **INNER)(function))


def entry(function: Function) -> Function:
    """For what Python calls. Where the package's folder is read-only, numba turns to the user's cache."""
    chosen = _SETTINGS.CACHE_DIR
    # numba notices a change to the function's own file, but not to those of the kernels that it calls.
    _SETTINGS.CACHE_DIR = str(Path(chosen or FOLDER / "__pycache__") / SOURCES)
    try:
        return cast(Function, njit(cache=True, **OPTIONS)(function))
    except RuntimeError:  # no folder can be written
        return cast(Function, njit(**OPTIONS)(function))
    finally:
        _SETTINGS.CACHE_DIR = chosen


@inlined
def unsigned(index: int) -> int:
    """Which spares numba a test for a negative one, and so lets a loop be vectorised."""
    return np.uint64(index)  # type: ignore[return-value]


@inlined
def most(held: float, value: float) -> float:
    """Adding zero keeps LLVM from storing the result under a mask, which takes some processors ten times as long."""
    return max(held, value) + 0.0


@inlined
def least(held: float, value: float) -> float:
    return min(held, value) + 0.0


SOURCES = hashlib.sha256(
    b"".join(path.read_bytes() for path in (*sorted(FOLDER.glob("*.py")), Path(laws.__file__), Path(tracking.__file__)))
).hexdigest()[:12]
announce_compilations()
