"""Writing where users ask: refusing early, never in part, and waiting for a file in use."""

import errno
import getpass
import os
import re
import secrets
import shutil
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from explorer.support.inputs import InputError, quote

PATIENCE = 60.0  # Seconds.
PICTURES = "svg", "pdf", "png", "html"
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


def check_plot_file(path: Path, moves: bool) -> None:
    """That a chart can be saved there."""
    forms = (*PICTURES, "gif") if moves else PICTURES
    form = path.suffix.lower()[1:]
    if form not in forms:
        hint = " Only a chart that moves can be a GIF, and this is none." if form == "gif" else ""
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


def _is_stream(path: Path) -> bool:
    """A pipe, a device, or a name for an open file such as /dev/stdout. None can be replaced."""
    if path.exists() and not path.is_file():
        return True
    while not re.fullmatch(r"/dev/(stdout|stderr|fd/\d+)|/proc/\w+/fd/\d+", os.path.abspath(path)):
        if not path.is_symlink():
            return False
        path = path.parent / path.readlink()
    return True


def _overwrite(path: Path, content: bytes) -> None:
    """For a file that may be changed but not replaced. After a failure it is as it was."""
    with path.open("r+b", buffering=0) as file:
        earlier = file.read()

        def fill(data: bytes) -> None:
            file.seek(0)
            while file.tell() < len(data):
                file.write(data[file.tell() :])
            file.truncate()

        try:
            fill(content)
        except BaseException:
            fill(earlier)
            raise


def _replace(path: Path, content: bytes) -> None:
    """The content is on the disk in full, under another name, before it takes the file's place."""
    draft = path.with_name(f".draft-{secrets.token_hex(6)}")
    try:
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    except OSError as error:
        # Its folder is read-only or another's, or the file is a container's mount.
        if error.errno not in _IN_USE or not path.exists():
            raise
        _overwrite(path, content)
    finally:
        draft.unlink(missing_ok=True)


def write_whole(path: Path, content: bytes) -> None:
    """Write all of it, or leave what was there. Every file that a user asks for goes this way."""
    if _is_stream(path):
        patiently(lambda: path.write_bytes(content), path)
    else:
        patiently(lambda: _replace(path.resolve(), content), path)


def check_different(path: Path | None, other: object, what: str) -> None:
    """Refuse to write over ``other``, by whatever name. ``what`` says what that file is."""
    if path is None or not isinstance(other, str | os.PathLike):
        return
    other = check_path(what, other)
    is_linked = path.exists() and other.exists() and path.samefile(other)
    if is_linked or path.resolve() == other.resolve():
        raise InputError(f"Cannot write {path}: that is the same file as {what}.")


def private_folder() -> Path:
    """A folder among the temporary files. Nobody else may write there: a cache holds code."""
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    folder = Path(tempfile.gettempdir(), f"front-explorer-{user}")
    folder.mkdir(mode=0o700, exist_ok=True)
    status = folder.lstat()
    if hasattr(os, "getuid") and (status.st_uid != user or status.st_mode & 0o022):
        raise PermissionError(folder)
    return folder
