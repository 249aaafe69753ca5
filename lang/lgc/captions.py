"""The statements `title`, `unit` and `label`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from mincc.lang.builder.elements import element_text
from mincc.lang.lgc.csv_sources import csv_texts
from mincc.lang.lgc.long_lists import listed_rows
from mincc.lang.lgc.namespace import Namespace
from mincc.lang.lgc.syntax import Caption, Node
from mincc.runtime.display import Display
from mincc.runtime.errors import ModelError, Place
from mincc.runtime.names import Vocabulary


def captioned(
    vocabulary: Vocabulary, captions: Sequence[Caption], namespace: Namespace
) -> Vocabulary:
    """A later statement overrides an earlier one, so a model can reword what it imports."""
    texts, labels = {"title": "", "unit": ""}, dict[str, str]()
    for word, value in captions:
        if word != "label":
            texts[word] = _text(value)
            continue
        for key, text, place in _labels(value, namespace):
            try:
                labels[vocabulary.label_key(key)] = text
            except ModelError as error:
                raise ModelError(error.cause, place()) from None
    return replace(vocabulary, display=Display(texts["title"], texts["unit"], labels))


def _labels(value: Node, namespace: Namespace) -> Iterator[tuple[str, str, Callable[[], Place]]]:
    if value.kind == "csv":
        yield from csv_texts(value, namespace)
    elif value.kind == "keyed rows":
        for offset, row in listed_rows(value, lambda atom: atom.text):
            key, text = element_text(tuple(map(str, row[:-1]))), str(row[-1])
            yield key, text, partial(value.source.place, offset)
    elif value.kind == "entries":
        for name, label in (entry.children for entry in value.children):
            yield _key(name), _text(label), partial(name.source.place, name.offset)
    else:
        raise value.error('expected labels, such as {lamp: "Front light"}, or a CSV file of them')


def _key(node: Node) -> str:
    if node.kind == "call":
        return f"{node.text}({', '.join(map(_key, node.children))})"
    if node.kind == "==":
        return "=".join(map(_key, node.children))
    if node.kind not in ("name", "quoted", "number"):
        raise node.error("a label is for a variable, a choice, a family or an element")
    return node.text


def _text(node: Node) -> str:
    if node.kind not in ("name", "quoted", "number"):
        raise node.error("expected text in double quotes")
    return node.text
