"""Writing where users ask: refusing early, never in part, and waiting for a file in use."""

import errno
import getpass
import os
import secrets
import shutil
import stat
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

from explorer.support.inputs import InputError, quote

PATIENCE = 60.0  # Seconds.
PICTURES = "svg", "pdf", "png", "html"
_CLEAR_LINE = "\r\033[K"
_WRITE_BITS = 0o222
IN_USE = errno.EACCES, errno.EPERM, errno.EBUSY  # Windows gives the first for an open file.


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


def refusal(path: Path, error: OSError) -> InputError:
    return InputError(f"Cannot write {path}: {error.strerror or error}.")


def _status(path: Path) -> os.stat_result | None:
    """That of the file to be written, or None if it is new. A read-only file is refused."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return None
    except OSError as error:  # Such as a loop of symbolic links.
        raise refusal(path, error) from None
    if not (status.st_mode & _WRITE_BITS and os.access(path, os.W_OK)):
        raise InputError(f"Cannot write {path}: it is read-only.")
    return status


def check_writable(path: Path | None) -> None:
    """Refuse before the work rather than after it."""
    if path is None:
        return
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: name a file in a folder that exists.")
    if _status(path) is None:
        try:
            path.touch()
        except OSError as error:
            raise refusal(path, error) from None
        path.resolve().unlink()


def check_plot_file(path: Path, moves: bool) -> None:
    """That a chart can be saved there."""
    forms = (*PICTURES, "gif") if moves else PICTURES
    form = path.suffix.lower()[1:]
    if form not in forms:
        hint = " Only a chart that moves can be a GIF, and this is none." if form == "gif" else ""
        raise InputError(f"The plot {quote(path.name)} must end in .{', .'.join(forms)}.{hint}")
    check_writable(path)


def _descriptor(path: Path) -> int | None:
    """The descriptor by which this process has it open, as with /dev/stdout or /dev/fd/3."""
    for number in (1, 2, *([int(path.name)] if path.name.isdecimal() else [])):
        with suppress(OSError, OverflowError):
            if os.path.samestat(path.stat(), os.fstat(number)):
                return number
    return None


def is_stream(path: Path) -> bool:
    """Whether it is a pipe, a device or our own output, which can only be added to."""
    return _descriptor(path) is not None or (path.exists() and not path.is_file())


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


def _replace(path: Path, content: bytes, like: Path) -> None:
    """The content is on the disk in full, under another name, before it takes the file's place."""
    draft = path.with_name(f".draft-{secrets.token_hex(6)}")
    try:
        with draft.open("xb") as file:
            if like.exists():
                shutil.copystat(like, draft)  # With any access control list.
            if path.exists() and hasattr(os, "chown"):
                os.chown(draft, path.stat().st_uid, path.stat().st_gid)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    except OSError as error:
        # The file is another's, its folder is read-only, or it is a container's mount.
        if error.errno not in IN_USE or not path.exists():
            raise
        _overwrite(path, content)
    finally:
        draft.unlink(missing_ok=True)


def write_now(path: Path, content: bytes, like: Path | None = None) -> None:
    """Write all of it, or raise and leave what was there. Every user's file is written here.

    A file keeps its owner, group and permissions. A new one can take the permissions of ``like``.
    """
    if (descriptor := _descriptor(path)) is not None:
        sys.stdout.flush()
        with open(descriptor, "wb", closefd=False) as stream:
            stream.write(content)
    elif (status := _status(path)) and not stat.S_ISREG(status.st_mode):
        path.write_bytes(content)
    else:
        _replace(path.resolve(), content, like or path)


def write_whole(path: Path, content: bytes) -> None:
    """As ``write_now``, but it waits for a file that is in use, and raises ``InputError``."""
    deadline = None
    while True:
        try:
            return write_now(path, content)
        except BrokenPipeError:  # Whoever reads the pipe has seen enough.
            return
        except OSError as error:
            if error.errno not in IN_USE or (deadline and time.monotonic() > deadline):
                raise refusal(path, error) from None
        if deadline is None:
            deadline = time.monotonic() + PATIENCE
            say(f"{path} is in use. Close it; waiting up to {PATIENCE:g} s.")
        time.sleep(0.1)


def check_different(path: Path | None, other: object, what: str) -> None:
    """Refuse to write over ``other``, by whatever name. ``what`` says what that file is."""
    if path is None or not isinstance(other, str | os.PathLike):
        return
    other = check_path(what, other)
    is_linked = path.exists() and other.exists() and path.samefile(other)
    if is_linked or os.path.realpath(path) == os.path.realpath(other):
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


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if len(data) > limit:
        raise InputError(f"{path} is larger than the limit of {limit // 10**6} MB.")
    return data
