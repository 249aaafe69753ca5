"""Comments that speak to model counters. The projection is kept, and the weights are not."""

import re
from collections.abc import Iterable
from dataclasses import replace

from mincc.runtime.errors import ModelError, Place, warn
from mincc.runtime.names import Vocabulary

DIRECTIVE = re.compile(
    r"(?m)^[ \t]*[c*][ \t]+(?:(?:p[ \t]+show\b|ind\b(?=[ \t0-9]*$))(?P<shown>.*)"
    r"|p[ \t]+weight\b|weights[ \t]+[.0-9]|w[ \t]+-?[0-9]+[ \t]+[.0-9])"
)
"""A comment of DIMACS or OPB."""


def with_directives(vocabulary: Vocabulary, lines: Iterable[Place]) -> Vocabulary:
    notices, shown = dict(vocabulary.notices), set[int]()
    for line in lines:
        directive, place = DIRECTIVE.match(line.text), line._replace(column=0)
        if directive and directive["shown"] is not None:
            shown.update(_variables(directive["shown"].split(), vocabulary.size, place))
            cause = "the projection is ignored here, so solutions are over all variables"
            notices.setdefault("projection", str(place))
            notices.setdefault("solutions", f"{place}: {cause}")
        elif "count" not in notices:
            notices["count"] = f"{place}: the weights are ignored, so each solution counts as 1"
            warn(notices["count"])
    projection = sorted(shown) if "projection" in notices else None
    return replace(vocabulary, projection=projection, notices=tuple(notices.items()))


def _variables(words: list[str], size: int, place: Place) -> Iterable[int]:
    for word in words[: -1 if words[-1:] == ["0"] else None]:
        if not re.fullmatch(r"\+?[0-9]{1,30}", word) or not 1 <= int(word) <= size:
            cause = f"a projection lists variables from 1 to {size}, not '{word[:40]}'"
            raise ModelError(cause, place)
        yield int(word)
