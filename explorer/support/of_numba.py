"""Numba's private parts. tests/test_private.py checks each."""

import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core import cgutils
from numba.core.caching import FunctionCache, NullCache

from explorer.support.files import private_folder

SETTINGS: Any = numba.config
# Its atomic updates would sit inside the hot loops. Without it, compiled code can make no arrays.
NO_REFERENCE_COUNTING = {"_nrt": False}
# Python cannot pass vectors, so a function that takes them must have no way in from Python.
NO_WRAPPERS: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
declare_function = cgutils.get_or_insert_function


class _Cache(FunctionCache):
    """A damaged file or a full disk costs a start its speed, and nothing else."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()  # An empty index, so that saving mends the entry.
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)


def _cache_for(function: Callable[..., object]) -> FunctionCache | NullCache:
    """Where numba would cache (beside the source, or at home), else a temporary folder, or none."""
    chosen = SETTINGS.CACHE_DIR
    # For a user whom the system does not know, numba would make a folder called "~".
    if chosen or os.path.expanduser("~") != "~" or os.access(Path(__file__).parent, os.W_OK):
        with suppress(RuntimeError):
            return _Cache(function)
    try:
        SETTINGS.CACHE_DIR = str(private_folder())
        return _Cache(function)
    except (OSError, RuntimeError):
        return NullCache()
    finally:
        SETTINGS.CACHE_DIR = chosen


def cache_on_disk(compiled: Any) -> None:
    """As ``cache=True`` would, but for working wherever it is installed."""
    compiled._cache = _cache_for(compiled.py_func)
