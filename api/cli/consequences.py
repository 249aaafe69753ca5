"""mincc consequences"""

from typing import Any

import click

from mincc.cli import options, question_options
from mincc.output import json_value, printable, setting_text


@click.command("consequences")
@question_options.instance
@click.option(
    "--only", multiple=True, metavar="NAME", help="Ask about this alone. May be repeated."
)
@question_options.as_json
def command(
    source: str, fix: tuple[str, ...], only: tuple[str, ...], as_json: bool, **instance: Any
) -> None:
    """List the variables that have only one value left.

    \b
    Example:
      mincc consequences cooling.mcc --fix 'broken(main)'
    """
    program = question_options.open_for_logic(source)
    forced = program.consequences(options.fixing_of(program, fix), names=only or None, **instance)
    if as_json:
        question_options.echo_json(forced and {name: json_value(it) for name, it in forced.items()})
    elif forced is None:
        click.echo(question_options.NO_SOLUTION)
    else:
        lines = (printable(setting_text(name, value)) for name, value in forced.items())
        click.echo("\n".join(lines) or "nothing is forced")
