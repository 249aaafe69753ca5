"""A long list of plain tuples, with or without values, as one node. The parser would take minutes.

The node's children are the distinct words and numbers, so each is resolved and blamed as usual.
"""

import re
from collections.abc import Callable, Iterator

from mincc.lang.builder.elements import Element
from mincc.lang.lgc.syntax import Node

_LEAST_ROWS = 50
_ATOM = r'(?:[^\W\d]\w*+|-?[0-9]++(?:\.[0-9]++)?+|"[^"\\\n,():#]++")'
_GAP = r"(?:\s|#[^\n]*+)*+"
_TUPLE = rf"\(\s*+{_ATOM}(?:\s*+,\s*+{_ATOM})++\s*+\)"
_ROWS = {"rows": _TUPLE, "keyed rows": rf"{_TUPLE}\s*+:\s*+{_ATOM}"}
_LISTS = {
    kind: re.compile(rf"\{{{_GAP}(?:{row}{_GAP}(?:,{_GAP}|(?=\}}))){{{_LEAST_ROWS},}}+\}}")
    for kind, row in _ROWS.items()
}
_ROW = re.compile(rf"#[^\n]*+|({_TUPLE}(?:\s*+:\s*+{_ATOM})?)")
_ATOMS = re.compile(_ATOM)


def long_list(content: str, offset: int) -> tuple[str, str] | None:
    """The kind and text of the list that starts here, if one does."""
    matches = ((kind, pattern.match(content, offset)) for kind, pattern in _LISTS.items())
    return next(((kind, found[0]) for kind, found in matches if found), None)


def atoms(text: str) -> dict[str, int]:
    """Each with the offset of its first use."""
    found: dict[str, int] = {}
    for start, row in _rows(text):
        if not all(map(found.__contains__, _ATOMS.findall(row))):
            for atom in _ATOMS.finditer(row):
                found.setdefault(atom[0], start + atom.start())
    return found


def listed_rows(
    node: Node, value: Callable[[Node], Element]
) -> Iterator[tuple[int, list[Element]]]:
    """Each row's offset in the file, and its values."""
    content = node.source.content
    values = {next(_ATOMS.finditer(content, it.offset))[0]: value(it) for it in node.children}
    for start, row in _rows(node.text):
        yield node.offset + start, list(map(values.__getitem__, _ATOMS.findall(row)))


def _rows(text: str) -> Iterator[tuple[int, str]]:
    return ((found.start(), found[1]) for found in _ROW.finditer(text) if found[1])
