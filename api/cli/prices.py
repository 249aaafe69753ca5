"""mincc prices"""

from collections.abc import Mapping

import click

from mincc import PriceTag
from mincc.cli import options, question_options
from mincc.output import cost_text, json_cost, printable


@click.command("prices")
@question_options.instance
@question_options.new_cost
@options.costs
@options.true_cost
@question_options.as_json
def command(
    source: str,
    fix: tuple[str, ...],
    remove: tuple[str, ...],
    new_cost: tuple[str, ...],
    costs: str | None,
    true_cost: str | None,
    as_json: bool,
    time_limit: float | None,
) -> None:
    """Give the least cost with each variable true, and with it false; '-' where there is none.

    \b
    Example:
      mincc prices cooling.mcc --fix 'broken(main)' --new-cost flow=0,99
    """
    new_costs = question_options.new_costs_of(new_cost)
    program = options.open_program(source, costs=costs, true_cost=true_cost)
    fixing = options.fixing_of(program, fix)
    tags = program.prices(fixing, remove, costs=new_costs, time_limit=time_limit)
    if as_json:
        question_options.echo_json(tags and {name: _record(tag) for name, tag in tags.items()})
    else:
        click.echo(question_options.NO_SOLUTION if tags is None else _table(tags))


def _record(tag: PriceTag) -> dict[str, object]:
    return {"if_true": json_cost(tag.if_true), "if_false": json_cost(tag.if_false)}


def _table(tags: Mapping[str, PriceTag]) -> str:
    rows = [("if true", "if false", "variable")]
    for name, tag in tags.items():
        if_true, if_false = ("-" if cost is None else cost_text(cost) for cost in tag)
        rows.append((if_true, if_false, printable(name)))
    width = max(len(cell) for row in rows for cell in row[:2])
    return "\n".join(f"{true:>{width}}  {false:>{width}}  {name}" for true, false, name in rows)
