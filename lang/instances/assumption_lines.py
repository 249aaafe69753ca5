"""Instances as lines of signed numbers, `a 3 -7 0`, as incremental SAT solvers take them."""

import re
from collections.abc import Iterator

from mincc.lang.instances.instance import Instance, new_instance, new_place
from mincc.lang.tables.csv_rows import NumberedLines
from mincc.runtime.errors import InstanceError, Place
from mincc.runtime.names import Vocabulary

_MAX_KNOWN_WORDS = 2**16


class _Literals(dict[str, int]):
    """Looking a word up is quicker than parsing it again."""

    def __missing__(self, word: str) -> int:
        if not _is_literal(word):
            raise ValueError(word)
        if len(self) < _MAX_KNOWN_WORDS:
            self[word] = int(word)
        return int(word)


def is_comment(line: str) -> bool:
    return re.match(r"\s*(#|c(\s|$))", line) is not None


def read_assumption_lines(
    lines: NumberedLines, file: str, vocabulary: Vocabulary | None
) -> Iterator[Instance | InstanceError]:
    literal_of = _Literals().__getitem__
    for number, line in lines:
        words = line.split()
        if not words:
            continue
        if words[0] == "a" and words[-1] == "0":
            try:
                fix = list(map(literal_of, words[1:-1]))
            except ValueError:
                yield _fault(Place(file, number, 0, line))
            else:
                yield new_instance((fix, (), None, None, new_place((file, number, 0, line))))
        elif not is_comment(line) and words != ["p", "inccnf"]:
            yield _fault(Place(file, number, 0, line))


def _is_literal(word: str) -> bool:
    return re.fullmatch(r"[-+]?0{0,9}[1-9][0-9]{0,17}", word) is not None


def _fault(place: Place) -> InstanceError:
    first, *words = re.finditer(r"\S+", place.text)
    if first[0] != "a":
        cause = "an instance starts with 'a', as in 'a 3 -7 0'"
        return InstanceError(cause, place._replace(column=first.start() + 1))
    for word in words:
        if not _is_literal(word[0]):
            cause = f"expected a literal such as 3 or -7, not '{word[0][:40]}'"
            if word[0] == "0":
                cause = "0 ends the instance, but more follows; write one instance a line"
            return InstanceError(cause, place._replace(column=word.start() + 1))
    end = place._replace(column=len(place.text.rstrip()) + 1)
    return InstanceError("the instance lacks its closing 0", end)
