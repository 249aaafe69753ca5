"""Bytes from a path, a pipe or a compressed file, handed on as soon as they arrive."""

import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from itertools import chain
from typing import IO, Any

from mincc.runtime.errors import FileError, Place

Source = str | os.PathLike[str] | IO[bytes]
"""A path, `-` for standard input, or an open binary stream."""

CHUNK_BYTES = 2**16
WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_XZ_MEMORY_BYTES = 2**28


def source_name(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "<stdin>" if source == "-" else os.fspath(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "<stream>"


def plain_suffix(file: str) -> str:
    """The suffix that tells the format: `.cnf` for `A.CNF.gz`."""
    stem, suffix = os.path.splitext(file.lower())
    return os.path.splitext(stem)[1] if suffix in (".gz", ".bz2", ".xz") else suffix


def read_chunks(
    source: Source, before_read: Callable[[], object] | None = None, allowed: tuple[bytes, ...] = ()
) -> Iterator[bytes]:
    """Decompressed chunks of bounded size. Compression is known by content, not by suffix."""
    place = Place(source_name(source))
    chunks = _raw_chunks(source, place, before_read)
    start = b""
    for chunk in chunks:
        start += chunk
        if len(start) >= 6 or b"\n" in start:
            break
    chunks = chain([start], chunks)
    for magic, cause in _UNREADABLE.items():
        if start.startswith(magic) and magic not in allowed:
            raise FileError(cause, place)
    for magics, decompress in _COMPRESSIONS.items():
        if start.startswith(magics):
            return decompress(chunks, place)
    return chunks


def _raw_chunks(
    source: Source, place: Place, before_read: Callable[[], object] | None
) -> Iterator[bytes]:
    with ExitStack() as stack:
        try:
            if not isinstance(source, str | os.PathLike):
                stream = source
            elif source == "-":
                if sys.stdin is None:
                    raise FileError("standard input is closed", place)
                stream = sys.stdin.buffer
            else:
                stream = stack.enter_context(open(source, "rb"))
        except (OSError, ValueError) as error:
            raise _cannot_read(error, place) from None
        read = getattr(stream, "read1", stream.read)
        while True:
            if before_read:
                before_read()
            try:
                chunk = read(CHUNK_BYTES)
            except OSError as error:
                raise _cannot_read(error, place) from None
            if not chunk:
                return
            yield chunk.encode() if isinstance(chunk, str) else chunk


def _cannot_read(error: Exception, place: Place) -> FileError:
    reason = getattr(error, "strerror", None) or str(error)
    return FileError(f"cannot read the file: {reason.lower()}", place)


def _gzip(chunks: Iterator[bytes], place: Place) -> Iterator[bytes]:
    import zlib

    return _inflate(chunks, partial(zlib.decompressobj, wbits=31), zlib.error, place)


def _bzip2(chunks: Iterator[bytes], place: Place) -> Iterator[bytes]:
    import bz2

    return _inflate(chunks, bz2.BZ2Decompressor, OSError, place)


def _xz(chunks: Iterator[bytes], place: Place) -> Iterator[bytes]:
    import lzma

    start = partial(lzma.LZMADecompressor, memlimit=_XZ_MEMORY_BYTES)
    return _inflate(chunks, start, lzma.LZMAError, place)


def _inflate(
    chunks: Iterator[bytes], start: Callable[[], Any], damage: type[Exception], place: Place
) -> Iterator[bytes]:
    """Run one decompressor after another, since archives may be concatenated."""
    member = start()
    for pending in chunks:
        while True:
            if member.eof:
                pending = pending.lstrip(b"\0")
                if not pending:
                    break
                member = start()
            try:
                plain = member.decompress(pending, CHUNK_BYTES)
            except damage as error:
                raise FileError(f"the compressed data is damaged: {error}", place) from None
            pending = member.unused_data if member.eof else getattr(member, "unconsumed_tail", b"")
            if plain:
                yield plain
            elif not pending:
                break
    if not member.eof:
        raise FileError("the compressed data ends early; the file is cut short", place)


_COMPRESSIONS = {
    (b"\x1f\x8b",): _gzip,
    tuple(b"BZh%d" % level for level in range(1, 10)): _bzip2,
    (b"\xfd7zXZ\0",): _xz,
}
_UNREADABLE = {
    WORKBOOK_MARKS[0]: "this is a zip archive or a workbook, not text; unpack it",
    WORKBOOK_MARKS[1]: "this is an Office document; save it as plain text",
    b"\x28\xb5\x2f\xfd": "this is compressed with Zstandard; use gzip, bzip2 or xz, or unpack it",
}
