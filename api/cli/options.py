"""Arguments and options that several commands share."""

import io
import os
import sys
from collections.abc import Iterable
from typing import Any

import click

import mincc
from mincc import InstanceError, OptionError, Vocabulary
from mincc.cli.destinations import check_output
from mincc.output import PROGRAM_SIGNATURE, truth_value

SECONDS = click.FloatRange(min=0)

fix = click.option(
    "--fix",
    multiple=True,
    metavar="NAME[=VALUE]",
    help="Fix a variable or a choice. May be repeated.",
)
remove = click.option(
    "--remove", multiple=True, metavar="NAME", help="Remove an optional rule or variable."
)
time_limit = click.option(
    "--time-limit", type=SECONDS, metavar="SECONDS", help="Stop each solve after this long."
)
output = click.option(
    "-o", "--output", metavar="OUT.mcc", help="The program to write, or - for standard output."
)
budget = click.option(
    "--budget",
    type=SECONDS,
    default=60,
    show_default=True,
    metavar="SECONDS",
    help="Work to spend, counted in steps at a fixed rate.",
)
memory = click.option(
    "--memory",
    type=click.FloatRange(min=0, min_open=True),
    default=4,
    show_default=True,
    metavar="GB",
    help="A method that would need more gives way to another.",
)
instances = click.option("--instances", metavar="FILE", help="Instances like those to come.")
seed = click.option("--seed", type=int, default=0, show_default=True, help="For sampling.")
rule = click.option("--rule", metavar="NAME", help="A branching rule, such as bohm or jw2.")
selector = click.option("--selector", metavar="FILE", help="A selector from `mincc train`.")
costs = click.option("--costs", metavar="FILE", help="CSV, BOOK.xlsx#SHEET or a UVL attribute.")
true_cost = click.option(
    "--true-cost", metavar="COST", help="What each variable with no other cost pays when true."
)
jobs = click.option(
    "--jobs", type=click.IntRange(min=1), default=1, show_default=True, help="Cores to use."
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Send the work to a Dask cluster.")


def open_program(path: str, **compile_options: Any) -> mincc.Program:
    """Load a program, or compile a model."""
    if not is_program(path):
        return mincc.compile(path, **compile_options)
    if any(compile_options.get(name) is not None for name in ("costs", "true_cost")):
        raise OptionError(f"{path} is compiled already; --costs and --true-cost are for a model")
    return mincc.load(path)


def is_program(path: str) -> bool:
    """A pipe may bring one too."""
    if path == "-" and sys.stdin and isinstance(sys.stdin.buffer, io.BufferedReader):
        return sys.stdin.buffer.peek(1).startswith(PROGRAM_SIGNATURE)
    return mincc.is_program(path)


def output_path(source: str, given: str | None, *inputs: str | None) -> str:
    """Where a program goes. It may replace an older program, but never its own model."""
    if given is None:
        if source == "-":
            raise OptionError("a model from standard input needs -o OUT.mcc")
        stem, suffix = os.path.splitext(source)
        if suffix.lower() in (".gz", ".bz2", ".xz"):
            stem = os.path.splitext(stem)[0]
        given = f"{stem}.mcc"
    both_exist = "-" not in (given, source) and os.path.exists(given) and os.path.exists(source)
    if both_exist and os.path.samefile(given, source) and not mincc.is_program(source):
        raise OptionError(f"{given} is the model itself; name another file for the program")
    check_output(given, *inputs, binary=True)
    return given


def fixing_of(program: mincc.Program, texts: Iterable[str]) -> list[int]:
    """Read the values of --fix as signed numbers, so that one variable may come both ways."""
    return literals_named(program.vocabulary, texts)


def literals_named(vocabulary: Vocabulary, texts: Iterable[str]) -> list[int]:
    literals = []
    for text in texts:
        name, equals, word = text.rpartition("=")
        if vocabulary.find(text) or not equals:
            negated = text[:1] == "-" and text[1:].isdigit() and not vocabulary.find(text)
            name, word = (text[1:], "false") if negated else (text, "true")
        value = truth_value(word)
        vocabulary.remind(f"name {name}")
        if vocabulary.choice(name) and equals:
            literals.append(vocabulary.literal(name, word))
        elif value is None:
            vocabulary.variable(name)
            raise InstanceError(f"--fix {text}: the value is true or false, not '{word}'")
        else:
            literals.append(vocabulary.literal(vocabulary.variable(name), value))
    return literals
