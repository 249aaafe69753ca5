"""mincc emit"""

import shlex

import click

from mincc.cli import destinations, options
from mincc.output import printable


@click.command("emit")
@click.argument("source", metavar="PROGRAM")
@click.option("-o", "--output", required=True, metavar="FOLDER", help="Where the solver goes.")
@click.option("--prefix", metavar="NAME", help="For every C name.  [default: the model's name]")
def command(source: str, output: str, prefix: str | None) -> None:
    """Write a program as a standalone solver in C, with a header and a Makefile.

    Other files in the folder are left alone.

    \b
    Example:
      mincc emit cooling.mcc -o cooling-c
      make -C cooling-c
    """
    destinations.check_folder(output)
    emitted = options.open_program(source).emit(output, prefix=prefix)
    heap = "and the heap" if emitted.uses_heap else "and no heap"
    click.echo(f"a solve uses a workspace of {emitted.workspace_bytes:,} bytes {heap}")
    click.echo(printable(f"wrote {emitted.header}; build it with: make -C {shlex.quote(output)}"))
