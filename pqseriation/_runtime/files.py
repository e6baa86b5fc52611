"""Write a file whole or not at all."""

import errno
import os
import signal
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import BinaryIO

MOST_LINKS = 40
ENDING_SIGNALS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]

_unfinished: set[str] = set()
if hasattr(os, "register_at_fork"):  # a child must not remove its parent's temporary files
    os.register_at_fork(after_in_child=_unfinished.clear)


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a binary file that takes the place of `path` once the block ends without an error.

    A symbolic link is followed. An existing file keeps its permissions and, where the system
    allows, its owner; a read-only one is refused. A pipe, a device or an open descriptor such as
    /dev/stdout cannot be replaced, so it is written directly.
    """
    if _is_stream(path):
        descriptor = _open_descriptor_at(os.fspath(path))
        with (
            _errors_named_after(path),
            open(path if descriptor is None else os.dup(descriptor), "wb") as stream,
        ):
            yield stream
        return
    _refuse_read_only_file(path)
    old = os.stat(path) if os.path.exists(path) else None
    target, scratch = os.path.realpath(path), _temporary_name(path)
    opener = partial(os.open, mode=0o666 if old is None else 0o600)
    with _errors_named_after(path, scratch), _removed_at_the_end(scratch):
        with open(scratch, "xb", opener=opener) as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if old is not None:
            _copy_owner_and_mode(old, scratch)
        os.replace(scratch, target)


def check_writable(path: str) -> None:
    """Raise, before any work is done, the `OSError` that `atomic_write` would raise after it."""
    if os.path.isdir(path):
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), path)
    if _is_stream(path):
        return
    _refuse_read_only_file(path)
    scratch = _temporary_name(path)
    with _errors_named_after(path, scratch), _removed_at_the_end(scratch):
        os.close(os.open(scratch, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600))


def _is_stream(path: str | os.PathLike[str]) -> bool:
    """Return whether the path leads to a pipe, a device or an open descriptor."""
    if not os.path.exists(path):
        return False
    return not os.path.isfile(path) or _open_descriptor_at(os.fspath(path)) is not None


def _refuse_read_only_file(path: str | os.PathLike[str]) -> None:
    if os.path.exists(path) and not (os.stat(path).st_mode & 0o222 and os.access(path, os.W_OK)):
        raise PermissionError(errno.EACCES, "the file is read-only", os.fspath(path))


def _temporary_name(path: str | os.PathLike[str]) -> str:
    """Return an unused name in the folder of the file that the path leads to."""
    return os.path.join(os.path.dirname(os.path.realpath(path)), f".{os.urandom(8).hex()}.part")


@contextmanager
def _errors_named_after(path: str | os.PathLike[str], scratch: str | None = None) -> Iterator[None]:
    """Give the user's file name to any `OSError` that has none, or has the temporary one."""
    try:
        yield
    except OSError as error:
        if error.filename not in (None, scratch):
            raise
        if error.errno is None:  # as from NumPy, which says only how much it wrote
            raise OSError(f"{os.fspath(path)}: {error}") from None
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def remove_unfinished() -> None:
    """Remove the temporary files of all writes in progress, before the process ends abruptly."""
    for scratch in list(_unfinished):
        with suppress(OSError):
            os.unlink(scratch)


def _open_descriptor_at(path: str) -> int | None:
    """Return the descriptor of this process that a path leads to, if it leads to one."""
    own = {os.path.realpath(name) for name in ("/dev/fd", "/proc/self/fd", "/proc/thread-self/fd")}
    for _ in range(MOST_LINKS):
        folder, name = os.path.split(path)
        if name.isdecimal() and os.path.realpath(folder) in own:
            return int(name)
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


def _copy_owner_and_mode(old: os.stat_result, path: str) -> None:
    for owner in ((-1, old.st_gid), (old.st_uid, -1)) if hasattr(os, "chown") else ():
        with suppress(OSError):
            os.chown(path, *owner)
    os.chmod(path, stat.S_IMODE(old.st_mode))


@contextmanager
def _removed_at_the_end(scratch: str) -> Iterator[None]:
    """Remove the file however the block ends, even by a signal that the program does not handle."""
    taken = [number for number in ENDING_SIGNALS if signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, _end_by_signal)
    except ValueError:  # only the main thread may set a signal handler
        taken = []
    try:
        _unfinished.add(scratch)
        yield
    finally:
        with suppress(OSError):
            os.unlink(scratch)
        _unfinished.discard(scratch)
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _end_by_signal(number: int, frame: object) -> None:
    remove_unfinished()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
