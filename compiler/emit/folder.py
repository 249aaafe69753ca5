"""Writes files into a folder that may hold others, and never loses one of the user's.

A manifest remembers what was written. Only a file that still has those contents is replaced or
removed; if any other is in the way, nothing at all is written.
"""

import hashlib
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from mincc.runtime.errors import FileError, Place
from mincc.runtime.files import read_bytes, write_atomically

MANIFEST = ".mincc-emitted"
_ENTRY = re.compile(r"^([0-9a-f]{64})  ((?:kernel/(?:\w+/)?)?\w[\w.]*)$", re.MULTILINE)


def write_folder(folder: Path, files: Mapping[str, bytes]) -> None:
    try:
        _write(folder, files)
    except (OSError, ValueError) as error:
        reason = (getattr(error, "strerror", None) or str(error)).lower()
        place = Place(os.fspath(getattr(error, "filename", None) or folder))
        raise FileError(f"cannot write the solver there: {reason}", place) from None


def _write(folder: Path, files: Mapping[str, bytes]) -> None:
    earlier = _manifest(folder / MANIFEST)
    wanted = {name: _digest(data) for name, data in files.items()}
    present = {name: _digest_of(folder / name) for name in {**earlier, **wanted}}
    for name in wanted:
        if present[name] not in (None, wanted[name], earlier.get(name)):
            history = "was edited since mincc wrote it" if name in earlier else "is not from mincc"
            cause = f"this file {history}, so nothing was written; move it, or name another folder"
            raise FileError(cause, Place(os.fspath(folder / name)))
    for parent in sorted({(folder / name).parent for name in files}):
        if os.path.lexists(parent) and not parent.is_dir():
            raise FileError(
                "the solver needs a folder here, but this is a file", Place(str(parent))
            )
        parent.mkdir(parents=True, exist_ok=True)
    for name, digest in present.items():
        if name not in files and digest == earlier[name]:
            (folder / name).unlink()
            with suppress(OSError):  # it goes with its last file
                (folder / name).parent.rmdir()
        elif name in files and digest != wanted[name]:
            write_atomically(folder / name, files[name])
    entries = "".join(f"{digest}  {name}\n" for name, digest in sorted(wanted.items()))
    write_atomically(folder / MANIFEST, entries.encode())


def _manifest(path: Path) -> dict[str, str]:
    text = read_bytes(path).decode("latin-1") if path.is_file() else ""
    return {name: digest for digest, name in _ENTRY.findall(text)}


def _digest_of(path: Path) -> str | None:
    """None if nothing is there. A link or a folder matches no digest."""
    if not os.path.lexists(path):
        return None
    return _digest(read_bytes(path)) if path.is_file() and not path.is_symlink() else ""


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
