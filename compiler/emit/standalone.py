"""The files of a standalone solver. The same program and prefix always give the same bytes."""

import re
import struct
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from mincc.compiler.compilation import Compilation
from mincc.compiler.emit import c_text, kernel_sources
from mincc.compiler.emit.folder import write_folder
from mincc.runtime.errors import OptionError
from mincc.runtime.files import PathLike
from mincc.runtime.image import Image
from mincc.runtime.priorities import Ranking
from mincc.runtime.tables import kernel_literal

TEMPLATES = Path(__file__).with_name("templates")
LONGEST_PREFIX = 40
LARGEST_SCALE = 10**18
STATE_BYTES = 576
"""Room for the structures at the head of a workspace; the emitted code asserts that they fit."""
WORDS_PER_LINE = 8

_PREFIX = re.compile(r"[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)*")


class Constant(NamedTuple):
    identifier: str
    number: int
    name: str


class Emitted(NamedTuple):
    prefix: str
    """Of every name in the header, and every symbol in the library."""
    header: Path
    workspace_bytes: int
    uses_heap: bool


def write_solver(
    image: Image, compilation: Compilation, folder: PathLike, prefix: str | None
) -> Emitted:
    if (
        max([image.scale, *(level.scale for level in (image.ranking or Ranking(())).levels)])
        > LARGEST_SCALE
    ):
        raise OptionError("the costs are finer than 1e-18, past C's integers; use another unit")
    engines = kernel_sources.engines_in(image.section("kernel"))
    kernel = kernel_sources.files_for(engines)
    facts: dict[str, Any] = _facts(image, compilation) | {
        "engines": engines,
        "kernel_files": sorted([*kernel, "engines.c", "symbols.h"]),
        "symbols": [*kernel_sources.external_names(kernel), "ENGINES"],
        "allocates": kernel_sources.uses_heap(kernel),
        "uses_math": kernel_sources.uses_math(kernel),
    }
    prefix = _free_prefix(prefix, compilation.formula.name, facts, kernel)
    files = {f"kernel/{name}": text for name, text in kernel.items()}
    files["kernel/base/base.h"] = '#include "../symbols.h"\n\n' + kernel["base/base.h"]
    for path in sorted(TEMPLATES.glob("*.jinja")):
        name = path.stem.replace("kernel_", "kernel/").replace("prefix", prefix)
        files[name] = _rendered(path.name, prefix, facts)
    write_folder(Path(folder), {name: text.encode() for name, text in files.items()})
    header = Path(folder, f"{prefix}_solver.h")
    return Emitted(prefix, header, facts["workspace_bytes"], facts["allocates"])


def _facts(image: Image, compilation: Compilation) -> dict[str, Any]:
    vocabulary, bound = image.vocabulary, compilation.step_bound
    state_bytes = (STATE_BYTES + 8 * image.kernel.word_count + 17 * vocabulary.size) // 16 * 16 + 16
    # Structures are largest with 8-byte pointers, and at most twice their size with 4-byte ones.
    arena_bytes = image.kernel.arena_bytes * 8 // struct.calcsize("P")
    return {
        "title": compilation.formula.name or "a model",
        "variable_count": vocabulary.size,
        "variables": _constants(vocabulary.names),
        "variable_names": list(map(vocabulary.name, range(1, vocabulary.size + 1))),
        "parts": _constants(dict(enumerate(switch.name for switch in vocabulary.switches))),
        "part_variables": [switch.removes for switch in vocabulary.switches],
        "choices": _constants(dict(enumerate(choice.name for choice in vocabulary.choices))),
        "first_values": [choice.first for choice in vocabulary.choices],
        "inputs": list(map(vocabulary.name, vocabulary.inputs)),
        **(_ranking_facts(image.ranking) if image.ranking else {"levels": [], "stages": []}),
        "example": "a 1 0" if vocabulary.size else "a 0",
        "scale": image.scale,
        "step_bound": bound if bound is not None and bound < 2**64 else None,
        "word_count": image.kernel.word_count,
        "part_count": len(compilation.plans),
        "session_words": _session_words(image),
        "state_bytes": state_bytes,
        "arena_bytes": arena_bytes,
        "workspace_bytes": 16 + state_bytes + arena_bytes,
        "table_bytes": len(image.sections["kernel"]),
        "table_lines": _table_lines(image.sections["kernel"]),
    }


def _session_words(image: Image) -> int:
    """A price list and the scratch of `solve_nearest`; the emitted code asserts that they fit."""
    kernel = image.kernel
    return kernel.price_list_bytes // 8 + kernel.word_count + 6 * kernel.user_variable_count + 32


def _ranking_facts(ranking: Ranking) -> dict[str, Any]:
    """Stage 0 is the compiled costs, and each stage counts in units of its lowest priority."""
    groups = [ranking.compiled, *(stage.priorities for stage in ranking.stages)]
    units = [ranking.level(group[0]).weight for group in groups]
    levels = {
        level.priority: level._asdict() | {"stage": stage, "weight": level.weight // units[stage]}
        for stage, group in enumerate(groups)
        for level in map(ranking.level, group)
    }
    return {
        "levels": [levels[priority] for priority in sorted(levels, reverse=True)],
        "zero": levels[0],
        "origin": ranking.origin,
        "stages": [
            [(gain // unit, kernel_literal(bit)) for gain, bit in stage.bits]
            for stage, unit in zip(ranking.stages, units[1:], strict=True)
        ],
    }


def _constants(names: Mapping[int, str]) -> list[Constant]:
    identifiers = c_text.distinct_identifiers(names)
    return [Constant(identifiers[number], number, names[number]) for number in sorted(names)]


def _table_lines(tables: memoryview) -> list[str]:
    padded = bytes(tables) + bytes(-len(tables) % 8)
    words = [f"{word:#x}," for (word,) in struct.iter_unpack("<Q", padded)]
    return ["".join(words[at : at + WORDS_PER_LINE]) for at in range(0, len(words), WORDS_PER_LINE)]


def _free_prefix(
    given: str | None, model: str, facts: Mapping[str, Any], kernel: Mapping[str, str]
) -> str:
    """A prefix under which no public name is one that the solver's own code uses."""
    templates = (path.read_text("utf-8") for path in TEMPLATES.glob("*.[ch].*"))
    taken = kernel_sources.identifiers([*kernel.values(), *templates])

    def clashes(prefix: str) -> list[str]:
        public = kernel_sources.identifiers([_rendered("prefix_solver.h.jinja", prefix, facts)])
        own = {name for name in public if name.startswith((f"{prefix}_", f"{prefix.upper()}_"))}
        return sorted(own & taken)

    if given is None:
        prefix = c_text.identifier(model).lower()[: LONGEST_PREFIX - 8].rstrip("_")
        if not _PREFIX.fullmatch(prefix):
            prefix = f"model_{prefix}".rstrip("_")
        return f"{prefix}_model" if clashes(prefix) else prefix
    prefix = given.removesuffix("_") if isinstance(given, str) else ""
    if not _PREFIX.fullmatch(prefix) or len(prefix) > LONGEST_PREFIX:
        raise OptionError(
            f"a prefix is a letter and then letters, digits and single underscores, "
            f"{LONGEST_PREFIX} at most; not {given!r}"
        )
    for name in clashes(prefix):
        raise OptionError(f"the prefix '{prefix}' gives {name}, which the solver's own code uses")
    return prefix


def _rendered(template: str, prefix: str, facts: Mapping[str, Any]) -> str:
    return _environment().get_template(template).render(facts, p=prefix, P=prefix.upper())


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(comment=c_text.comment, c_string=c_text.string)
    return environment
