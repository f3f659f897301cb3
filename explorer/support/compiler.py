"""The one place that sets numba's flags, and keeps its cache from going stale."""

import ast
import hashlib
from collections.abc import Callable
from functools import cache
from importlib.util import resolve_name
from pathlib import Path
from typing import Any, NoReturn

import numba

from explorer.support.inputs import InputError
from explorer.support.of_numba import NO_REFERENCE_COUNTING, NO_WRAPPERS, SETTINGS, cache_on_disk

_ROOT = Path(__file__).parents[2]

# No fast-math, so the arithmetic is the same on every processor.
FLAGS: dict[str, Any] = {"error_model": "numpy", **NO_REFERENCE_COUNTING}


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
    own = (name for name in names if name.startswith("explorer."))
    return [found for found in map(_file_of, own) if found]


def sources_of(module: str) -> list[Path]:
    """A module's file, and every file of this package that it imports, however indirectly."""
    found = [path for path in [_file_of(module)] if path]
    for path in found:
        found += [other for other in dict.fromkeys(_imports(path)) if other not in found]
    return found


def check_compiler() -> None:
    if SETTINGS.DISABLE_JIT:
        raise InputError(
            "NUMBA_DISABLE_JIT is set, but the simulation and the theory exist only as compiled "
            "code: unset it, or set it to 0."
        )


def _refuse(*_: object) -> NoReturn:
    check_compiler()
    raise InputError("NUMBA_DISABLE_JIT was set when explorer was imported: restart without it.")


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function that Python calls: cached on disk, serial, and free of the GIL."""
    if SETTINGS.DISABLE_JIT:
        return _refuse
    # Numba notices an edit to a cached function's own file, but not to the functions and constants
    # that it imports. A digest of those goes into the entry's name, so that none can be stale.
    sources = b"".join(path.read_bytes() for path in sources_of(function.__module__))
    function.__qualname__ += f"_{hashlib.sha256(sources).hexdigest()[:8]}"
    compiled = numba.njit(nogil=True, **FLAGS)(function)
    cache_on_disk(compiled)
    return compiled


def helper(function: Callable[..., Any]) -> Any:
    """Compile a function into the kernels that call it."""
    return numba.njit(forceinline=True, **NO_WRAPPERS, **FLAGS)(function)
