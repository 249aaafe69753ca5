"""mincc inspect"""

import json
import os
import sys

import click

import mincc
from mincc import OptionError
from mincc.cli import destinations, options
from mincc.cli.summaries import full_summary
from mincc.output import write_atomically


@click.command("inspect")
@click.argument("source", metavar="PROGRAM")
@click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")
@click.option("--html", "page", metavar="FILE", help="Write a page that explains the class.")
@click.option(
    "--budget",
    type=options.SECONDS,
    metavar="SECONDS",
    help="With --html: work to spend on forced variables and redundant rules.  [default: 20]",
)
def command(source: str, as_json: bool, page: str | None, budget: float | None) -> None:
    """Show a program's components, their engines and why, and its step bound.

    \b
    Example:
      mincc inspect cooling.mcc --html cooling.html
    """
    if page and os.path.exists(page) and os.path.exists(source) and os.path.samefile(page, source):
        raise OptionError(f"{page} is what is inspected; name another file for the page")
    if page == "-" and as_json:
        raise OptionError("the page and the JSON cannot both go to standard output")
    program = options.open_program(source)
    sys.set_int_max_str_digits(0)  # a step bound can run to thousands of digits
    if page is not None:
        settings = {} if budget is None else {"budget": budget}
        write_atomically(page, mincc.html_report(program, **settings).encode())
    if as_json:
        click.echo(json.dumps(program.summary(), indent=2))
    elif page is not None:
        destinations.report(page)
    else:
        click.echo(full_summary(program.summary()))
