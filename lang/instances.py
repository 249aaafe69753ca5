"""Instance files of every kind, read lazily: an instance comes as soon as its line has."""

import re
from collections.abc import Callable, Iterator
from itertools import chain

from mincc.lang.assumption_lines import is_comment, read_assumption_lines
from mincc.lang.byte_streams import Source, plain_suffix, source_name
from mincc.lang.csv_instances import read_csv_instances
from mincc.lang.csv_rows import NumberedLines
from mincc.lang.instance import Instance
from mincc.lang.json_instances import read_json_lines
from mincc.lang.text import OVERLONG_LINE, stream_lines
from mincc.runtime.errors import InstanceError, Place
from mincc.runtime.names import Vocabulary

__all__ = ["Instance", "read_instances"]

_KINDS = (
    (read_json_lines, (".jsonl", ".ndjson", ".json"), r"\s*(\{|\[\s*(\{|$))"),
    (read_assumption_lines, (), r"\s*(a\s+[-+]?[0-9]|p\s+inccnf|([-+]?[0-9]+ +)+0\s*$)"),
    (read_csv_instances, (".csv", ".tsv"), ""),
)
_MAX_KEPT_COMMENTS = 100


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
    names = vocabulary.names.values() if vocabulary else ()
    lines = enumerate(stream_lines(source, names, before_read), 1)
    for item in _read_by_kind(lines, file, vocabulary):
        if type(item) is not Instance and item.place and item.place.text == OVERLONG_LINE:
            yield InstanceError(OVERLONG_LINE, Place(file, item.place.line))
        else:
            yield item


def _read_by_kind(
    lines: NumberedLines, file: str, vocabulary: Vocabulary | None
) -> Iterator[Instance | InstanceError]:
    for read, suffixes, _ in _KINDS:
        if plain_suffix(file) in suffixes:
            return read(lines, file, vocabulary)
    comments: list[tuple[int, str]] = []  # kept, since a CSV header may start with a column `c`
    for number, line in lines:
        if line.strip() and not is_comment(line):
            read = next(read for read, _, opening in _KINDS if re.match(opening, line))
            kept = comments if read is read_csv_instances else []
            return read(chain(kept, [(number, line)], lines), file, vocabulary)
        if line.strip() and len(comments) < _MAX_KEPT_COMMENTS:
            comments.append((number, line))
    return iter(())
