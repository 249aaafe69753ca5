"""mincc verify"""

import warnings

import click

import mincc
from mincc.cli import options
from mincc.cli.progress import progress_display
from mincc.output import printable

NOT_PROVED = 1


@click.command("verify")
@click.argument("path", metavar="PROGRAM")
@click.option(
    "--time-limit",
    type=options.SECONDS,
    default=60,
    show_default=True,
    metavar="SECONDS",
    help="Stop after this long, and name what is not checked.",
)
@click.option("--strict", is_flag=True, help="Exit with 1 also if anything is not checked.")
def command(path: str, time_limit: float, strict: bool) -> int:
    """Prove every fact that a program stores again from its formula.

    The proofs share no code with mincc's kernel. Exits with 1 if anything is false.

    \b
    Example:
      mincc verify cooling.mcc
    """
    program = mincc.load(path)
    with progress_display() as progress, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "not checked", mincc.MinccWarning)
        found = mincc.verify(program, time_limit=time_limit, progress=progress)
    for line in [*found.faults, *found.summary()]:
        click.echo(printable(line))
    return 0 if found and not (strict and found.unchecked) else NOT_PROVED
