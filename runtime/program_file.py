"""The frame of a .mcc file: a signature, a format version, a length and a checksum."""

import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from mincc.runtime.errors import MinccError, OutOfMemoryError, Place, ProgramError

SIGNATURE = b"\x89MCC\r\n\x1a\n"
FORMAT_VERSION = 2
HEADER = struct.Struct("<8sIIQ")
"""The signature, the version, the body's CRC-32 and the body's length."""


def framed(body: bytes) -> bytes:
    return HEADER.pack(SIGNATURE, FORMAT_VERSION, zlib.crc32(body), len(body)) + body


def body_of(data: bytes, file: str) -> memoryview:
    place = Place(file) if file else None
    if not data or not SIGNATURE.startswith(data[: len(SIGNATURE)]):
        raise ProgramError("not a compiled program; `mincc compile` makes one", place)
    if len(data) < HEADER.size:
        raise ProgramError("the program is cut short within its header", place)
    _, version, checksum, length = HEADER.unpack_from(data)
    body = memoryview(data)[HEADER.size :]
    if version > FORMAT_VERSION:
        raise ProgramError(
            f"the program has format version {version}, and this release reads versions up to "
            f"{FORMAT_VERSION}; upgrade mincc, or compile the model again",
            place,
        )
    if len(body) < length:
        raise ProgramError(f"the program is cut short: {len(body):,} of {length:,} bytes", place)
    if version < 1 or len(body) > length or zlib.crc32(body) != checksum:
        raise ProgramError("the program is damaged: its checksum does not match", place)
    return body


@contextmanager
def reading(part: str, file: str) -> Iterator[None]:
    """Report whatever goes wrong while decoding a part of a program as damage to that part."""
    try:
        yield
    except MemoryError:
        raise OutOfMemoryError(f"out of memory while opening the program's {part}") from None
    except (
        MinccError,
        ArithmeticError,
        AttributeError,
        LookupError,
        RecursionError,
        TypeError,
        ValueError,
    ) as error:
        detail = error.cause if isinstance(error, MinccError) else str(error)
        raise ProgramError(
            f"the program is damaged in its {part} ({detail[:80]}); compile the model again",
            Place(file) if file else None,
        ) from None


def require(holds: object, what: str) -> None:
    """A check on stored data, for use inside `reading`."""
    if not holds:
        raise ValueError(what)
