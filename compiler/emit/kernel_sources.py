"""Finds the kernel folders that a program needs, and the external names that they define.

Each kernel file includes the header of all that it calls, so following includes finds them all.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mincc import runtime

ROOT_FOLDER = "program"

_INCLUDE = re.compile(r'^#include "\.\./(\w+)/', re.MULTILINE)
_ENGINE = re.compile(r'^const Engine (\w+) = \{[^"}]*"(\w+)"', re.MULTILINE)
_DEFINITION = re.compile(
    r"^(?!static\b|typedef\b|extern\b)\w[\w\s*]*?[\s*](\w+)(?:\(|\[| =)", re.MULTILINE
)
_COMMENT = re.compile(r"/\*.*?\*/", re.DOTALL)
_HEAP_CALL = re.compile(r"\b(malloc|calloc|realloc|qsort)\(")


class EngineSource(NamedTuple):
    name: str
    header: str
    symbol: str


def engines_in(tables: Mapping[str, Any]) -> list[EngineSource]:
    """The engines that the kernel's tables name, at any depth."""
    known = {
        name: EngineSource(name, f"{file[:-2]}.h", symbol)
        for file, text in _kernel().items()
        for symbol, name in _ENGINE.findall(text)
    }
    return [known[name] for name in sorted(set(_engine_names(tables)))]


def files_for(engines: Iterable[EngineSource]) -> dict[str, str]:
    found: dict[str, str] = {}
    waiting = [ROOT_FOLDER, *(engine.header.partition("/")[0] for engine in engines)]
    for folder in waiting:
        for file, text in _kernel().items():
            if file.startswith(f"{folder}/") and file not in found:
                found[file] = text
                waiting += _INCLUDE.findall(text)
    return dict(sorted(found.items()))


def external_names(files: Mapping[str, str]) -> list[str]:
    sources = (_code(text) for file, text in files.items() if file.endswith(".c"))
    return sorted({name for source in sources for name in _DEFINITION.findall(source)})


def identifiers(texts: Iterable[str]) -> set[str]:
    return {word for text in texts for word in re.findall(r"\w+", _code(text))}


def uses_heap(files: Mapping[str, str]) -> bool:
    return any(_HEAP_CALL.search(_code(text)) for text in files.values())


def uses_math(files: Mapping[str, str]) -> bool:
    return any("#include <math.h>" in text for text in files.values())


def _engine_names(tables: Mapping[str, Any]) -> Iterator[str]:
    for name, table in tables.items():
        if isinstance(table, Mapping):
            yield from _engine_names(table)
        elif name == "engine":
            yield bytes(table).decode("latin-1")


def _code(text: str) -> str:
    return _COMMENT.sub("", text)


@cache
def _kernel() -> dict[str, str]:
    folder = Path(runtime.__file__).with_name("kernel")
    paths = folder.glob("*/*.[ch]")
    return {path.relative_to(folder).as_posix(): path.read_text("utf-8") for path in paths}
