"""Writing where users ask: refusing early, and waiting for a file that is in use."""

import errno
import getpass
import os
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from explorer.support.choices import MOVING, PICTURES
from explorer.support.inputs import InputError, quote

PATIENCE = 60.0  # Seconds.
_CLEAR_LINE = "\r\033[K"
_IN_USE = errno.EACCES, errno.EPERM, errno.EBUSY  # Windows gives the first for an open file.


def say(text: str) -> None:
    """Tell the user about a wait or a failure, over any progress bar."""
    print(f"{_CLEAR_LINE if sys.stderr.isatty() else ''}{text}", file=sys.stderr, flush=True)


def in_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


def check_path(name: str, value: object) -> Path:
    """A file's name as a path, in which ``~`` is the home folder."""
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{name} must be a file's name, not {type(value).__name__}.")
    return Path(os.path.expanduser(value))


def check_writable(path: Path | None) -> None:
    """Refuse before the work rather than after it."""
    if path is None:
        return
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: name a file in a folder that exists.")
    is_new = not path.exists()
    try:
        if is_new or path.is_file():  # Opening a pipe would end its reader.
            path.open("a").close()
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None
    if is_new:
        path.resolve().unlink()


def check_plot_file(path: Path, kind: str) -> None:
    """That a chart of this kind can be saved there."""
    forms = (*PICTURES, "gif") if kind in MOVING else PICTURES
    form = path.suffix.lower()[1:]
    if form not in forms:
        moving = " Only simulate's front and tip move, and the picture of sectors."
        hint = moving if form == "gif" else ""
        raise InputError(f"The plot {quote(path.name)} must end in .{', .'.join(forms)}.{hint}")
    check_writable(path)


def patiently(write: Callable[[], object], path: Path) -> None:
    """Call ``write`` until it works, for as long as ``path`` may just be open elsewhere."""
    deadline = None
    while True:
        try:
            write()
            return
        except BrokenPipeError:  # Whoever reads the pipe has seen enough.
            return
        except OSError as error:
            if error.errno not in _IN_USE or (deadline and time.monotonic() > deadline):
                raise InputError(f"Cannot write {path}: {error.strerror or error}.") from None
        if deadline is None:
            deadline = time.monotonic() + PATIENCE
            say(f"{path} is in use. Close it; waiting up to {PATIENCE:g} s.")
        time.sleep(0.1)


def private_folder() -> Path:
    """A folder among the temporary files. Nobody else may write there: a cache holds code."""
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    folder = Path(tempfile.gettempdir(), f"front-explorer-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if hasattr(os, "getuid") and (status.st_uid != user or status.st_mode & 0o022):
        raise PermissionError(folder)
    return folder
