"""Instance files of every kind, read lazily: an instance comes as soon as its line has."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from itertools import chain
from typing import Any

from mincc.lang.byte_streams import Source, plain_suffix, source_name
from mincc.lang.instances.assumption_lines import is_comment, read_assumption_lines
from mincc.lang.instances.csv_header import MAX_TITLE_LINES, Titles, is_header_or_row
from mincc.lang.instances.csv_instances import read_csv_instances
from mincc.lang.instances.frames import frame_instances
from mincc.lang.instances.instance import Instance
from mincc.lang.instances.json_instances import read_json_lines
from mincc.lang.tables.csv_rows import NumberedLines
from mincc.lang.tables.sources import table_lines
from mincc.lang.text import OVERLONG_LINE, Text
from mincc.runtime.errors import InstanceError, OptionError, Place
from mincc.runtime.names import Vocabulary
from mincc.runtime.values import described, is_frame, is_missing

__all__ = ["Instance", "given_instances", "read_instances"]

_READERS_BY_SUFFIX = {
    **dict.fromkeys((".jsonl", ".ndjson", ".json"), read_json_lines),
    **dict.fromkeys((".csv", ".tsv"), read_csv_instances),
}
_READERS_BY_OPENING = {
    r"\s*(\{|\[\s*(\{|\]|$))": read_json_lines,
    r"\s*(a\s+[-+]?[0-9]|a .* 0\s*$|p\s+inccnf|([-+]?[0-9]+ +)+0\s*$)": read_assumption_lines,
}


def read_instances(
    source: Source,
    vocabulary: Vocabulary | None = None,
    *,
    before_read: Callable[[], object] | None = None,
) -> Iterator[Instance | InstanceError]:
    """Yield each instance, or the error of a bad line, after which the rest go on.

    A file that cannot be read at all raises FileError. `vocabulary` helps to find a CSV header
    and a code page. `before_read` is called whenever the reader may have to wait for input,
    which is the moment to flush the answers so far.
    """
    file = source_name(source)
    names = (
        [*vocabulary.names.values(), *(it.name for it in vocabulary.choices), "id"]
        if vocabulary
        else ()
    )
    lines = table_lines(source, names, before_read)
    if isinstance(lines, Text):
        numbered = enumerate(chain(["sep=\t"], lines.lines()))
        yield from read_csv_instances(numbered, lines.file, vocabulary)
        return
    for item in _read_by_kind(enumerate(lines, 1), file, vocabulary):
        if type(item) is not Instance and item.place and item.place.text == OVERLONG_LINE:
            yield InstanceError(OVERLONG_LINE, Place(file, item.place.line))
        else:
            yield item


def given_instances(given: Any, vocabulary: Vocabulary) -> Iterable[Any]:
    """A file's instances or errors, a frame's instances, or the fixings of a list or array."""
    if isinstance(given, str | os.PathLike):
        return read_instances(given, vocabulary)
    if is_frame(given):
        return frame_instances(given, vocabulary)
    if is_missing(given):
        return ()
    if getattr(given, "ndim", 0) == 2:  # as in `solve_many`, 0 pads the signed numbers
        return (row[row != 0] if given.dtype.kind in "iu" else row for row in given)
    if isinstance(given, bytes | Mapping) or not isinstance(given, Iterable):
        raise OptionError(
            f"instances are a path, a frame or a list of fixings, not {described(given)}"
        )
    return given


def _read_by_kind(
    lines: NumberedLines, file: str, vocabulary: Vocabulary | None
) -> Iterator[Instance | InstanceError]:
    if plain_suffix(file) in _READERS_BY_SUFFIX:
        return _READERS_BY_SUFFIX[plain_suffix(file)](lines, file, vocabulary)
    # A line that fits no kind may be a title, a comment or damage; a later one must tell.
    titles = Titles(vocabulary)
    undecided: list[tuple[int, str]] = []
    for number, line in lines:
        if not line.strip() or (is_comment(line) and len(undecided) >= MAX_TITLE_LINES):
            continue
        undecided.append((number, line))
        if is_comment(line):
            continue
        for opening, read in _READERS_BY_OPENING.items():
            if re.match(opening, line):
                return read(chain(undecided, lines), file, vocabulary)
        if len(undecided) > MAX_TITLE_LINES or is_header_or_row(line, titles):
            break
    if all(is_comment(line) for _, line in undecided):
        return iter(())
    return read_csv_instances(chain(undecided, lines), file, vocabulary)
