"""mincc train"""

import sys
from typing import Any

import click

import mincc
from mincc.cli import destinations, options


@click.command("train")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--method", type=click.Choice(["lstd", "perceptron"]), default="lstd", show_default=True
)
@click.option("-o", "--output", required=True, metavar="SELECTOR.json", help="The file to write.")
@click.option(
    "--solver",
    metavar="NAME",
    help="lstd: count (default) or dpll. perceptron: dpll (default), bare-dpll or search.",
)
@click.option("--policy", metavar="NAME", help="lstd: all (default), ind, scr or rnd.")
@click.option("--state", metavar="NAME", help="lstd: size (default) or rich.")
@click.option("--degree", type=int, help="lstd: of the polynomial (default 7).")
@click.option(
    "--rule",
    "rules",
    multiple=True,
    metavar="NAME",
    help="lstd: a rule to choose from. May be repeated.",
)
@click.option(
    "--start", metavar="NAME|FILE.json", help="perceptron: a rule to imitate, or weights."
)
@click.option("--update", metavar="NAME", help="perceptron: scaled, or paper (default for search).")
@click.option("--rate", type=float, help="perceptron: the learning rate (default 0.1).")
@click.option("--updates", type=int, help="perceptron: how many to try (default 40).")
@options.budget
@options.seed
@options.jobs
@options.scheduler
def command(files: tuple[str, ...], output: str, **settings: Any) -> None:
    """Learn a selector from formulas of one kind.

    \b
    Example:
      mincc generate rdup --count 100 -o train
      mincc train train/*.cnf --method lstd -o rdup.json
    """
    destinations.check_output(output, *files)
    given = {name: value for name, value in settings.items() if value not in (None, ())}
    selector = mincc.train(files, progress=_show_progress if sys.stderr.isatty() else None, **given)
    selector.save(output)
    destinations.report(output)


def _show_progress(done: int, total: int) -> None:
    click.echo(f"\rtraining: {done} of {total}", err=True, nl=done == total)
