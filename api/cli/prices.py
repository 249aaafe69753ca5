"""mincc prices"""

from collections.abc import Mapping
from typing import Any

import click

from mincc import PriceTag
from mincc.cli import options, question_options
from mincc.output import cost_text, json_cost, printable, setting_text, value_text


@click.command("prices")
@question_options.instance
@question_options.new_cost
@options.costs
@options.true_cost
@click.option("--priority", type=int, default=0, help="Show the costs at this priority, not at 0.")
@click.option(
    "--only", multiple=True, metavar="NAME", help="Ask about this alone. May be repeated."
)
@question_options.as_json
def command(
    source: str,
    fix: tuple[str, ...],
    remove: tuple[str, ...],
    new_cost: tuple[str, ...],
    costs: str | None,
    true_cost: str | None,
    priority: int,
    only: tuple[str, ...],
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
    tags = program.prices(
        fixing,
        remove,
        costs=new_costs,
        time_limit=time_limit,
        priority=priority,
        names=only or None,
    )
    if as_json:
        question_options.echo_json(tags and {name: _record(tag) for name, tag in tags.items()})
    else:
        click.echo(question_options.NO_SOLUTION if tags is None else _table(tags))


def _record(tag: Any) -> dict[str, object]:
    if isinstance(tag, PriceTag):
        return {"if_true": json_cost(tag.if_true), "if_false": json_cost(tag.if_false)}
    return {value_text(value): json_cost(cost) for value, cost in tag.items()}


def _table(tags: Mapping[str, Any]) -> str:
    def cell(cost: Any) -> str:
        return "-" if cost is None else cost_text(cost)

    rows = [("if true", "if false", "variable")]
    for name, tag in tags.items():
        if isinstance(tag, PriceTag):
            rows.append((cell(tag.if_true), cell(tag.if_false), printable(name)))
        else:
            rows += [(cell(tag[value]), "", printable(setting_text(name, value))) for value in tag]
    width = max(len(cell) for row in rows for cell in row[:2])
    return "\n".join(f"{true:>{width}}  {false:>{width}}  {name}" for true, false, name in rows)
