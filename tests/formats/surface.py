"""The public surface, as lines of text. `python tests/formats/surface.py` prints this release's."""

import inspect
from enum import Enum

import click

import mincc
from mincc.cli import cli


def _call_lines(name, function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return
    for place, parameter in enumerate(parameters):
        where = "keyword" if parameter.kind >= parameter.KEYWORD_ONLY else place
        yield f"{name}({parameter.name}) at {where}"
        if parameter.default is parameter.empty and parameter.kind != parameter.VAR_KEYWORD:
            yield f"{name}({parameter.name}) is required"
        elif isinstance(parameter.default, int | float | str | None):
            yield f"{name}({parameter.name}) defaults to {parameter.default!r}"


def _python_lines():
    for name in mincc.__all__:
        thing = getattr(mincc, name)
        yield name
        if not (isinstance(thing, type) and issubclass(thing, Enum)):
            yield from _call_lines(name, thing)
        if not isinstance(thing, type):
            continue
        own = [base for base in thing.__mro__ if base.__module__.startswith("mincc")]
        yield from (
            f"{name} is a {base.__name__}" for base in own[1:] if base.__name__ in mincc.__all__
        )
        members = {
            item for base in own for item in [*vars(base), *vars(base).get("__annotations__", ())]
        }
        for member in sorted(item for item in members if not item.startswith("_")):
            yield f"{name}.{member}"
            if inspect.isroutine(getattr(thing, member, None)):
                yield from _call_lines(f"{name}.{member}", getattr(thing, member))


def _command_lines(name, command):
    yield name
    for parameter in command.params:
        for flag in parameter.opts:
            yield f"{name} {flag}"
            yield from (f"{name} {flag} {item}" for item in getattr(parameter.type, "choices", ()))
        if parameter.required:
            yield f"{name} {parameter.opts[-1]} is required"
    if isinstance(command, click.Group):
        for inner in command.list_commands(None):
            yield from _command_lines(f"{name} {inner}", command.get_command(None, inner))


def surface():
    return [*_python_lines(), *_command_lines("mincc", cli)]


if __name__ == "__main__":
    print(*surface(), sep="\n")
