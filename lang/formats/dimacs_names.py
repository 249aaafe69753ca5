"""Names from DIMACS comments such as `c 12 NAME`. A spelling with two meanings gets a warning."""

import re
from collections import Counter
from collections.abc import Iterable

from mincc.runtime.errors import Place, warn
from mincc.runtime.names import Vocabulary, numbers_as_names

_NAMING = re.compile(r"\s*c\s+([0-9]{1,9})\$?\s+(\S.*)")
_STATISTIC = re.compile(r"(variables|vars|clauses|literals)\b(\s|,|$)")
_KCONFIG_TYPE = re.compile(r"(\S+) ((?:choice_|hidden_|non)?bool|tristate|int|hex|string)")


def named_variables(comments: Iterable[tuple[int, str]], size: int, file: str) -> Vocabulary:
    """`comments` are lines with their numbers. A variable's first name counts."""
    written: dict[int, str] = {}
    lines: dict[int, int] = {}
    for line, comment in comments:
        naming = _NAMING.match(comment)
        if not naming:
            continue
        variable, name = int(naming[1]), " ".join(naming[2].split())
        if 1 <= variable <= size and variable not in written and not _STATISTIC.match(name):
            written[variable], lines[variable] = name, line
    names = {variable: _without_type(name) for variable, name in written.items()}
    uses = Counter(names.values())
    shared = [variable for variable, name in names.items() if uses[name] > 1]
    if shared:
        name = names[shared[0]]
        cause = f"several variables are named '{name}', so this one goes by '{name}#{shared[0]}'"
        warn(cause, Place(file, lines[shared[0]]))
    for variable in shared:
        written.pop(variable)
        while names[variable] in uses:
            names[variable] += f"#{variable}"
    aliases = {name: variable for variable, name in written.items() if name != names[variable]}
    notices = tuple(
        (f"name {names[variable]}", f"{Place(file, lines[variable])}: {cause}")
        for variable, cause in numbers_as_names(names, size).items()
    )
    return Vocabulary(size, names, aliases, notices=notices)


def _without_type(name: str) -> str:
    typed = _KCONFIG_TYPE.fullmatch(name)
    return typed[1] if typed else name
