"""mincc solutions"""

import sys

import click

from mincc.cli import destinations, options, question_options
from mincc.cli.answer_printer import paid_notes

DEFAULT_LIMIT = 10


@click.command("solutions")
@question_options.instance
@click.option(
    "--limit",
    type=click.IntRange(min=0),
    metavar="N",
    help=f"List at most N.  [default: {DEFAULT_LIMIT}, unless --within or --all is given]",
)
@click.option("--within", metavar="COST", help="List those within this of the optimum; 0 for ties.")
@click.option("--all", "everything", is_flag=True, help="List every solution.")
@click.option("--paid", is_flag=True, help="Show what each solution pays for.")
@question_options.new_cost
@options.costs
@options.true_cost
@destinations.answer_options
def command(
    source: str,
    fix: tuple[str, ...],
    remove: tuple[str, ...],
    limit: int | None,
    within: str | None,
    everything: bool,
    paid: bool,
    new_cost: tuple[str, ...],
    costs: str | None,
    true_cost: str | None,
    form: str | None,
    output: str,
    time_limit: float | None,
) -> None:
    """List the solutions of an instance, cheapest first, each numbered by its rank.

    \b
    Example:
      mincc solutions cooling.mcc --fix 'broken(main)' --within 2
    """
    cut_unasked = limit is None and within is None and not everything
    form = destinations.answer_format(form, output, source, costs)
    new_costs = question_options.new_costs_of(new_cost)
    program = options.open_program(source, costs=costs, true_cost=true_cost)
    fixing = options.fixing_of(program, fix)
    results = program.solutions(
        fixing, remove, limit=limit, within=within, costs=new_costs, time_limit=time_limit
    )
    with destinations.answers_to(output, form, program, ["paid"] if paid else []) as lines:
        sys.stdout.write(lines.header())
        rank = 0
        for rank, result in enumerate(results, 1):
            if cut_unasked and rank > DEFAULT_LIMIT:
                click.echo("there are more: use --limit, --within or --all", err=True)
                break
            notes = paid_notes(result, form == "jsonl") if paid else None
            click.echo(lines.answer(rank, result, notes), nl=False)
    if not rank and limit != 0:
        click.echo(question_options.NO_SOLUTION, err=True)
