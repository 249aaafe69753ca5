"""mincc inspect"""

import json
import sys

import click

from mincc.cli import options
from mincc.cli.summaries import full_summary


@click.command("inspect")
@click.argument("program")
@click.option("--json", "as_json", is_flag=True, help="Print the summary as JSON.")
def command(program: str, as_json: bool) -> None:
    """Show a program's components, their engines and why, and its step bound.

    \b
    Example:
      mincc inspect cooling.mcc --json
    """
    summary = options.open_program(program).summary()
    sys.set_int_max_str_digits(0)  # a step bound can run to thousands of digits
    click.echo(json.dumps(summary, indent=2) if as_json else full_summary(summary))
