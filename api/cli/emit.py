"""mincc emit"""

import shlex

import click

from mincc.cli import destinations, options
from mincc.output import printable


@click.command("emit")
@click.argument("source", metavar="PROGRAM")
@click.option("-o", "--output", required=True, metavar="FOLDER", help="Where the solver goes.")
@click.option("--prefix", metavar="NAME", help="For every C name.  [default: the model's name]")
@click.option("--web", is_flag=True, help="Write a configurator as one web page instead.")
@click.option("--title", help="Of the page.  [default: the model's]")
@click.option("--unit", help="Of the page's costs, such as EUR or kg.  [default: the model's]")
def command(
    source: str, output: str, prefix: str | None, web: bool, title: str | None, unit: str | None
) -> None:
    """Write a program as a standalone solver in C, or as a configurator for the browser.

    Other files in the folder are left alone.

    \b
    Example:
      mincc emit cooling.mcc -o cooling-c
      make -C cooling-c
      mincc emit configurator.mcc --web -o shop
    """
    destinations.check_folder(output)
    if web:
        if prefix is not None:
            raise click.UsageError("--prefix is for C names, so it does not go with --web")
        page = options.open_program(source).emit_web(output, title=title, unit=unit)
        click.echo(printable(f"wrote {page}; open it in a browser"))
        return
    if title is not None or unit is not None:
        raise click.UsageError("--title and --unit are for a page; add --web")
    emitted = options.open_program(source).emit(output, prefix=prefix)
    heap = "and the heap" if emitted.uses_heap else "and no heap"
    click.echo(f"a solve uses a workspace of {emitted.workspace_bytes:,} bytes {heap}")
    click.echo(printable(f"wrote {emitted.header}; build it with: make -C {shlex.quote(output)}"))
