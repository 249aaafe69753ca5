"""mincc explain"""

from typing import Any

import click

from mincc.cli import options, question_options


@click.command("explain")
@question_options.instance
@question_options.as_json
def command(source: str, fix: tuple[str, ...], as_json: bool, **instance: Any) -> None:
    """Say why an instance has no solution: which fixings conflict, and by which rules.

    \b
    Example:
      mincc explain cooling.mcc --fix 'broken(main)' --fix flow
    """
    program = question_options.open_for_logic(source)
    explanation = program.explain(options.fixing_of(program, fix), **instance)
    if as_json:
        question_options.echo_json(explanation.as_json())
    else:
        click.echo(explanation)
