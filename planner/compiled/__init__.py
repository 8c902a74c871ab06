"""Internal. How inner loops are compiled.

Compiled code never allocates: Python hands it every array it works on. That lets numba drop
reference counting, which would otherwise cost more than these short functions do.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]  # unsigned, so that indexing needs no test for negative positions
Flags = NDArray[np.bool_]

# One type for every whole number that a routine is handed, so that it is compiled once.
signed = cast(Callable[[Any], int], np.int64)

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def _source_stamp() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parents[1].rglob("*.py")):
        source = path.read_bytes()
        if b"@kernel" in source or b"@routine" in source:
            digest.update(source)
    return digest.hexdigest()[:8]


_STAMP = _source_stamp()


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    # numba notices a change to the function's own file only, not to the routines it calls.
    # It names its cache after the function, so the stamp makes any change a fresh compilation.
    function.__qualname__ += f"_{_STAMP}"
    return cast(Function, numba.njit(function, cache=True, **_OPTIONS))


def routine(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    return cast(Function, register_jitable(**_OPTIONS)(function))


def indices(values: Any) -> Indices:
    return np.array(values, dtype=np.uint32)
