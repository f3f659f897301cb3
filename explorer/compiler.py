"""The one place that sets numba's flags."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba

# Numba notices an edit to a cached function's own file but not to its callees' files. A digest of
# every file that holds compiled code goes into each cache entry's name, so none can be stale.
_SOURCES = [path.read_bytes() for path in sorted(Path(__file__).parent.rglob("*.py"))]
_DIGEST = hashlib.sha256(
    b"".join(source for source in _SOURCES if b"numba" in source or b"explorer.compiler" in source)
).hexdigest()[:8]


# No fast-math, so the arithmetic is the same on every processor. No reference counting, whose
# atomic updates would sit inside the hot loops; so compiled code cannot allocate arrays either.
FLAGS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls: cached on disk, serial, and free of the GIL."""
    function.__qualname__ += f"_{_DIGEST}"
    return numba.njit(cache=True, nogil=True, **FLAGS)(function)


def helper(function: Callable[..., Any]) -> Any:
    """Compile a function into the kernels that call it."""
    wrappers: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(forceinline=True, **wrappers, **FLAGS)(function)
