"""mincc count"""

import sys
from math import log10
from typing import Any

import click

import mincc
from mincc import read_model
from mincc.cli import options, question_options


@click.command("count")
@question_options.instance
@options.rule
@options.selector
def command(source: str, fix: tuple[str, ...], remove: tuple[str, ...], **settings: Any) -> None:
    """Count an instance's solutions exactly, in the model counting competition's format.

    Circuits do the counting; with --rule or --selector, plain DPLL does. A projection
    (`c p show`) is obeyed, and weights are not.

    \b
    Example:
      mincc count cooling.lgc --fix 'broken(main)'
    """
    try:
        if options.is_program(source):
            program = mincc.load(source)
            vocabulary = program.vocabulary
            count = program.count(options.fixing_of(program, fix), remove, **settings)
        else:
            formula = read_model(source)
            vocabulary = formula.vocabulary
            fixing = options.literals_named(vocabulary, fix)
            count = mincc.count(formula, fixing, remove, **settings)
    except mincc.TimeLimitError:
        click.echo("s UNKNOWN")
        raise
    sys.set_int_max_str_digits(0)
    click.echo("s SATISFIABLE" if count else "s UNSATISFIABLE")
    click.echo(f"c s type {'mc' if vocabulary.projection is None else 'pmc'}")
    click.echo(f"c s log10-estimate {f'{log10(count):.15g}' if count else '-inf'}")
    click.echo(f"c s exact arb int {count}")
