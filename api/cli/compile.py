"""mincc compile"""

from typing import Any

import click

import mincc
from mincc import ENGINE_NAMES, OptionError
from mincc.cli import destinations, options
from mincc.cli.summaries import short_summary


@click.command("compile")
@click.argument("model")
@options.output
@click.option("--engine", type=click.Choice(ENGINE_NAMES), default="auto", show_default=True)
@options.budget
@options.memory
@options.instances
@options.rule
@options.selector
@options.costs
@options.true_cost
@click.option(
    "--max-steps",
    type=click.IntRange(min=0),
    metavar="N",
    help="Guarantee that no solve takes more steps, or fail.",
)
@options.seed
def command(model: str, output: str | None, **settings: Any) -> None:
    """Compile a .lgc, DIMACS, WCNF, OPB, WBO, BIF or UVL model into a program.

    \b
    Example:
      mincc compile cooling.lgc -o cooling.mcc
    """
    if mincc.is_program(model):
        raise OptionError(f"{model} is a program already; `mincc learn` improves one")
    path = options.output_path(
        model, output, *map(settings.get, ("instances", "costs", "selector"))
    )
    program = mincc.compile(model, **settings)
    program.save(path)
    destinations.report(path, short_summary(program.summary()))
