"""The one place that sets numba's flags and decides where its cache lies."""

import ast
import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, NoReturn

import numba
from numba.core.caching import FunctionCache, NullCache

from explorer.support.files import private_folder
from explorer.support.inputs import InputError

_ROOT = Path(__file__).parents[2]
_SETTINGS: Any = numba.config

# No fast-math, so the arithmetic is the same on every processor. No reference counting, whose
# atomic updates would sit inside the hot loops; so compiled code cannot allocate arrays either.
FLAGS: dict[str, Any] = {"error_model": "numpy", "_nrt": False}


def _file_of(module: str) -> Path | None:
    base = _ROOT.joinpath(*module.split("."))
    return next((f for f in (base.with_suffix(".py"), base / "__init__.py") if f.is_file()), None)


@cache
def _imports(path: Path) -> list[Path]:
    """The files of this package that one of them imports."""
    names, package = [], ".".join(path.relative_to(_ROOT).parts[:-1])
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            names += [module, *(f"{module}.{alias.name}" for alias in node.names)]
    own = (name for name in names if name.partition(".")[0] == "explorer")
    return [found for found in map(_file_of, own) if found]


def sources_of(module: str) -> list[Path]:
    """A module's file, and every file of this package that it imports, however indirectly."""
    found = [path for path in [_file_of(module)] if path]
    for path in found:
        found += [other for other in dict.fromkeys(_imports(path)) if other not in found]
    return found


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


def _cache_for(function: Callable[..., Any]) -> Any:
    """Where numba would cache (beside the source, or at home), else a temporary folder, or none."""
    chosen = _SETTINGS.CACHE_DIR
    # For a user whom the system does not know, numba would make a folder called "~".
    if chosen or os.path.expanduser("~") != "~" or os.access(Path(__file__).parent, os.W_OK):
        with suppress(RuntimeError):
            return _Cache(function)
    try:
        _SETTINGS.CACHE_DIR = str(private_folder())
        return _Cache(function)
    except (OSError, RuntimeError):
        return NullCache()
    finally:
        _SETTINGS.CACHE_DIR = chosen


def check_compiler() -> None:
    if _SETTINGS.DISABLE_JIT:
        raise InputError(
            "NUMBA_DISABLE_JIT is set, but the simulation and the theory exist only as compiled "
            "code: unset it, or set it to 0."
        )


def _refuse(*_: Any) -> NoReturn:
    check_compiler()
    raise InputError("NUMBA_DISABLE_JIT was set when explorer was imported: restart without it.")


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls: cached on disk, serial, and free of the GIL."""
    if _SETTINGS.DISABLE_JIT:
        return _refuse
    # Numba notices an edit to a cached function's own file, but not to the functions and constants
    # that it imports. A digest of those goes into the entry's name, so that none can be stale.
    sources = b"".join(path.read_bytes() for path in sources_of(function.__module__))
    function.__qualname__ += f"_{hashlib.sha256(sources).hexdigest()[:8]}"
    compiled: Any = numba.njit(nogil=True, **FLAGS)(function)
    compiled._cache = _cache_for(function)
    return compiled


def helper(function: Callable[..., Any]) -> Any:
    """Compile a function into the kernels that call it."""
    wrappers: dict[str, Any] = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(forceinline=True, **wrappers, **FLAGS)(function)
