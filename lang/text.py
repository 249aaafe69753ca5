"""The one place where bytes become text, so that every kind of file forgives the same things.

Text comes out in whole lines that end in LF, in composed Unicode, with no byte-order mark.
A line is handed on as soon as its end has arrived.
"""

import codecs
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

from mincc.lang.byte_streams import Source, read_chunks, source_name
from mincc.lang.limits import MAX_FILE_BYTES, MAX_LINE_BYTES
from mincc.runtime.errors import FileError, Place, warn

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gbk", "cp949", "cp950", "mac_roman", "cp850"),
)
OVERLONG_LINE = f"the line is longer than the limit of {MAX_LINE_BYTES // 2**20} MiB"


class Text(NamedTuple):
    """A whole file, in blocks of whole lines."""

    file: str
    blocks: list[str]
    is_sheet: bool = False
    """If so, tabs part its cells and its numbers have decimal points."""

    def lines(self) -> Iterator[str]:
        return _lines_of(self.blocks)


def read_text(source: Source, names: Iterable[str] = ()) -> Text:
    """`names` that the file may mention help to tell its code page."""
    return whole_text(read_chunks(source), source_name(source), names)


def whole_text(chunks: Iterable[bytes], file: str, names: Iterable[str]) -> Text:
    held = whole_chunks(chunks, file)[::-1]
    released = (held.pop() for _ in range(len(held)))
    return Text(file, list(_decoded_blocks(released, file, names)))


def whole_chunks(chunks: Iterable[bytes], file: str) -> list[bytes]:
    held, size = [], 0
    for chunk in chunks:
        size += len(chunk)
        if size > MAX_FILE_BYTES:
            limit = MAX_FILE_BYTES // 2**20
            raise FileError(f"the file holds more than the limit of {limit} MiB", Place(file))
        held.append(chunk)
    return held


def given_text(content: str, file: str) -> Text:
    """Text that a caller holds already, cleaned like that of a file."""
    return Text(file, list(_decoded_blocks(iter([content.encode(errors="replace")]), file, ())))


def stream_lines(chunks: Iterator[bytes], file: str, names: Iterable[str] = ()) -> Iterator[str]:
    """The lines of a file of any length, without their ends, in flat memory.

    After the first line, damage does not end the stream: zero bytes are handed on, and
    OVERLONG_LINE stands in for a line that is past the limit.
    """
    return _lines_of(_decoded_blocks(chunks, file, names, strict_lines=1))


def _lines_of(blocks: Iterable[str]) -> Iterator[str]:
    return chain.from_iterable(block[:-1].split("\n") for block in blocks)


def _decoded_blocks(
    chunks: Iterator[bytes], file: str, names: Iterable[str], strict_lines: int = sys.maxsize
) -> Iterator[str]:
    decoder = _Decoder(file, names)
    for line, block in _whole_lines(_narrowed(chunks, file)):
        if block is None:
            if line <= strict_lines:
                raise FileError(OVERLONG_LINE, Place(file, line))
            yield f"{OVERLONG_LINE}\n"
            continue
        if line <= strict_lines and b"\0" in block:
            damaged = line + block.count(b"\n", 0, block.index(b"\0"))
            if damaged <= strict_lines:
                raise FileError("this is not text: it holds a zero byte", Place(file, damaged))
        yield block.decode("ascii") if block.isascii() else decoder.decode(block, line)


def _narrowed(chunks: Iterator[bytes], file: str) -> Iterator[bytes]:
    """Turn UTF-16 and UTF-32 into UTF-8. Any other encoding writes line ends as ASCII does."""
    start = next(chunks, b"")
    encoding = _wide_encoding(start)
    if not encoding:
        yield start
        yield from chunks
        return
    try:
        yield from map(str.encode, codecs.iterdecode(chain([start], chunks), encoding))
    except UnicodeError:
        cause = f"the file starts as {encoding.upper()} text, but is damaged or is not text"
        raise FileError(cause, Place(file)) from None


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    even, odd = start[0:200:2].count(0), start[1:200:2].count(0)
    if 0 in start[:20] and abs(even - odd) * 8 > len(start[:200]):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _whole_lines(chunks: Iterable[bytes]) -> Iterator[tuple[int, bytes | None]]:
    """Blocks that end in LF, each with the number of its first line. None is an overlong line."""
    line = 1
    unfinished = bytearray()
    skipping = False
    for chunk in _with_line_feeds(chunks):
        if skipping:
            _, end, chunk = chunk.partition(b"\n")
            skipping = not end
        finished, end, rest = chunk.rpartition(b"\n")
        if end:
            yield line, b"".join((unfinished, finished, end))
            line += chunk.count(b"\n")
            unfinished.clear()
        unfinished += rest
        if len(unfinished) > MAX_LINE_BYTES:
            yield line, None
            line, skipping = line + 1, True
            unfinished.clear()
    last = bytes(unfinished).rstrip(b"\x1a")  # DOS marks the end of a file so
    if last:
        yield line, last + b"\n"


def _with_line_feeds(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """A CR ends its line at once, without waiting to see whether an LF follows."""
    after_return = False
    for chunk in chunks:
        rest = chunk.removeprefix(b"\n") if after_return else chunk
        after_return = chunk.endswith(b"\r")
        yield rest.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if b"\r" in rest else rest


class _Decoder:
    """Reads UTF-8 where it can, and otherwise one code page for the whole file."""

    def __init__(self, file: str, names: Iterable[str]) -> None:
        self.file = file
        self.names = names
        self.code_page = os.environ.get("MINCC_ENCODING", "")
        self.on_error = "strict"

    def decode(self, block: bytes, first_line: int) -> str:
        try:
            text = block.decode()
        except UnicodeDecodeError:
            lines = enumerate(block.splitlines(keepends=True), first_line)
            text = "".join(self._decode_line(line, number, block) for number, line in lines)
        # Files that were joined end to end have a mark at each joint.
        return unicodedata.normalize("NFC", text.replace("\ufeff", ""))

    def _decode_line(self, line: bytes, number: int, block: bytes) -> str:
        try:
            return line.decode()
        except UnicodeDecodeError:
            place = Place(self.file, number)
        if not self.code_page:
            self.code_page = self._likeliest_code_page(line, block, place)
            self.on_error = "backslashreplace"  # a guess must not fail on a mere comment
        try:
            return line.decode(self.code_page, self.on_error).rstrip("\n") + "\n"
        except LookupError:
            raise FileError(f"MINCC_ENCODING names no encoding: '{self.code_page}'") from None
        except UnicodeError:
            cause = f"the line is neither UTF-8 nor {self.code_page}, which MINCC_ENCODING names"
            raise FileError(cause, place) from None

    def _likeliest_code_page(self, line: bytes, block: bytes, place: Place) -> str:
        """The one that spells the most known names. With no such evidence, say what is assumed."""
        known = set(_FOREIGN.findall(" ".join(self.names)))
        matches = {
            page: len(known.intersection(_FOREIGN.findall(block.decode(page, "replace"))))
            for page in (_CODE_PAGES if known else _CODE_PAGES[:1])
        }
        best = max(matches, key=matches.__getitem__)
        if not matches[best]:
            word = next(word for word in line.split() if not word.isascii())
            shown = word.decode(best, "replace")[:60]
            assumed = f"not UTF-8, so read as Windows-1252, which gives '{shown}'"
            warn(f"{assumed}; if that is wrong, {_ENCODING_ADVICE}", place)
        return best


_FOREIGN = re.compile(r"[^\x00-\x7f]+")
_ENCODING_ADVICE = "save the file as UTF-8 or set MINCC_ENCODING, for example to cp1251"
