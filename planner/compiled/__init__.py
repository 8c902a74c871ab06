"""Internal. How inner loops are compiled.

Compiled code never allocates: Python hands it every array it works on. That lets numba drop
reference counting, which would otherwise cost more than these short functions do.
"""

import functools
import hashlib
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import register_jitable
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Ints = NDArray[np.int64]
Indices = NDArray[np.uint32]  # unsigned, so that indexing needs no test for negative positions
Flags = NDArray[np.bool_]

# One type for every whole number that a routine is handed, so that it is compiled once.
signed = cast(Callable[[Any], int], np.int64)

Function = TypeVar("Function", bound=Callable[..., Any])

OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


@functools.cache
def _sources(module: str) -> frozenset[bytes]:
    """Of a module with compiled code or its types, and of all such modules that it imports."""
    path = Path(__file__).parents[2].joinpath(*module.split("."))
    source = (path / "__init__.py" if path.is_dir() else path.with_suffix(".py")).read_bytes()
    if not re.search(rb"@kernel|@routine|NamedTuple|numba", source):
        return frozenset()
    imported = re.findall(rb"^from (planner[.\w]*) import", source, re.MULTILINE)
    return frozenset([source]).union(*(_sources(name.decode()) for name in imported))


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep the machine code on disk."""
    # numba notices a change to the function's own file only, not to the routines it calls.
    # It names its cache after the function, so a stamp makes any change a fresh compilation.
    stamp = hashlib.sha256(b"".join(sorted(_sources(function.__module__))))
    function.__qualname__ += f"_{stamp.hexdigest()[:8]}"
    return cast(Function, numba.njit(function, cache=True, **OPTIONS))


def routine(function: Function) -> Function:
    """Compile a function that only compiled code calls."""
    return cast(Function, register_jitable(**OPTIONS)(function))


def indices(values: Any) -> Indices:
    return np.array(values, dtype=np.uint32)
