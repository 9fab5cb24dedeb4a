"""How kernels are compiled and cached."""

import hashlib
from pathlib import Path
from typing import Any, cast

import numpy as np
from numba import njit

from frag_os.core.compiling import Function, announce_compilations, compiled
from frag_os.structure import laws, tracking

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
    """For what Python calls. It is kept on disk, with the kernels that it calls compiled into it."""
    # numba notices a change to the function's own file, but not to those of the kernels that it calls. It names its
    # files after the function, so the hash of all the sources goes into that name, whichever folder holds them.
    function.__qualname__ = f"{function.__qualname__}_{SOURCES}"
    return compiled(**OPTIONS)(function)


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
