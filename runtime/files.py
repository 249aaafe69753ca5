"""Reads and writes whole files. A write that fails or is killed leaves the old file whole."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from mincc.runtime.errors import FileError, Place

PathLike = str | os.PathLike[str]


def read_bytes(path: PathLike) -> bytes:
    """`-` is standard input."""
    try:
        if path == "-" and sys.stdin:
            return sys.stdin.buffer.read()
        with open(path, "rb") as file:
            return file.read()
    except (OSError, ValueError) as error:
        raise _file_error("read", path, error) from None


def is_standard_output(path: PathLike) -> bool:
    return path in ("-", "/dev/stdout", "/dev/fd/1")


def check_writable(path: PathLike) -> None:
    """A folder would let a read-only file be replaced, but its owner meant it to stay."""
    try:
        if os.path.isfile(path) or os.path.isdir(path):
            os.close(os.open(path, os.O_WRONLY))
        elif not os.path.isdir(os.path.dirname(path) or os.curdir):
            raise ValueError("no such file can be made, since its folder does not exist")
    except (OSError, ValueError) as error:
        raise _file_error("write", path, error) from None


def write_atomically(path: PathLike, data: bytes) -> None:
    """`-` is standard output."""
    with replacing(path) as file:
        file.write(data)


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A file to write, which takes the path's place once the block has ended well."""
    if is_standard_output(path):
        sys.stdout.flush()
        # Buffered, since a raw stream may take only a part of what it is given.
        with open(sys.stdout.fileno(), "wb", closefd=False) as stream:
            yield stream
        return
    check_writable(path)
    try:
        is_device = os.path.exists(path) and not os.path.isfile(path)  # cannot be replaced
        with open(path, "wb") if is_device else _draft_of(os.path.realpath(path)) as file:
            yield file
    except (OSError, ValueError) as error:
        raise _file_error("write", path, error) from None


@contextmanager
def _draft_of(target: str) -> Iterator[BinaryIO]:
    draft = os.path.join(os.path.dirname(target), f".mincc-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            with suppress(OSError):  # there may be no old file, or no modes on this disk
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.unlink(draft)


def _file_error(verb: str, path: PathLike, error: Exception) -> FileError:
    reason = getattr(error, "strerror", None) or str(error)
    return FileError(f"cannot {verb} it: {reason[:1].lower()}{reason[1:]}", Place(os.fspath(path)))
