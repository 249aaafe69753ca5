"""What the commands that ask a question share."""

import json
from collections.abc import Callable, Iterable

import click

import mincc
from mincc import InstanceError
from mincc.cli import options

NO_SOLUTION = "infeasible: the instance has no solution; `mincc explain` says why"

as_json = click.option("--json", "as_json", is_flag=True, help="Print the answer as JSON.")
_time_limit = click.option(
    "--time-limit",
    type=options.SECONDS,
    metavar="SECONDS",
    help="Give up after this long, with exit code 1.",
)
new_cost = click.option(
    "--new-cost",
    multiple=True,
    metavar="NAME=TRUE[,FALSE]",
    help="What a variable costs when true, and when false, for this question. May be repeated.",
)


def instance(function: Callable[..., None]) -> Callable[..., None]:
    """Adds what every question takes: `source`, `fix`, `remove` and `time_limit`."""
    source = click.argument("source", metavar="MODEL|PROGRAM")
    return source(options.fix(options.remove(_time_limit(function))))


def open_for_logic(path: str) -> mincc.Program:
    """For a question that ignores costs, a model is not worth compiling well."""
    return options.open_program(path, engine="search", budget=0)


def new_costs_of(texts: Iterable[str]) -> dict[str, tuple[str | None, str | None]]:
    costs = {}
    for text in texts:
        name, equals, pair = text.rpartition("=")
        if not equals or not pair.strip(", "):
            raise InstanceError(f"--new-cost {text}: write NAME=COST or NAME=IF_TRUE,IF_FALSE")
        if_true, _, if_false = pair.partition(",")
        costs[name] = if_true.strip() or None, if_false.strip() or None
    return costs


def echo_json(answer: object) -> None:
    click.echo(json.dumps(answer))
