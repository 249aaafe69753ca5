"""mincc run"""

import sys

import click

from mincc.cli import BAD_INPUT, options
from mincc.cli.answer_formats import FORMATS
from mincc.lang.instances import Instance, read_instances
from mincc.runtime.errors import InstanceError
from mincc.runtime.query import literals_of


@click.command("run")
@click.argument("program", metavar="MODEL|PROGRAM")
@click.argument("instances", required=False, metavar="[INSTANCES|-]")
@options.fix
@options.remove
@click.option("--format", "form", type=click.Choice(FORMATS), default="text", show_default=True)
@options.time_limit
@options.costs
@options.true_cost
def command(
    program: str,
    instances: str | None,
    fix: tuple[str, ...],
    remove: tuple[str, ...],
    form: str,
    time_limit: float | None,
    costs: str | None,
    true_cost: str | None,
) -> int:
    """Solve each instance of a file, or the one that --fix and --remove describe.

    \b
    Example:
      mincc run cooling.mcc --fix 'broken(main)' --remove night
    """
    solver = options.open_program(program, costs=costs, true_cost=true_cost)
    vocabulary = solver._image.vocabulary
    fixing = options.fixing_of(solver, fix)
    solver._query(fixing, remove)
    lines = FORMATS[form](solver._image)
    sys.stdout.write(lines.header())
    code = 0
    given = (
        read_instances(instances, vocabulary, before_read=sys.stdout.flush) if instances else None
    )
    for instance in given or [Instance([])]:
        try:
            if isinstance(instance, InstanceError):
                raise instance
            result = solver.solve(
                fixing + literals_of(vocabulary, instance.fix),
                [*remove, *instance.remove],
                costs=instance.costs,
                time_limit=time_limit,
            )
            sys.stdout.write(lines.answer(instance.id, result, None))
        except InstanceError as error:
            placed = InstanceError(error.cause, instance.place)
            sys.stdout.write(lines.error(getattr(instance, "id", None), placed))
            print(f"error: {placed}", file=sys.stderr)
            code = BAD_INPUT
    return code
