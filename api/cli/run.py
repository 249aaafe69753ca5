"""mincc run"""

import gc
import os
import warnings
from typing import Any

import click

from mincc import FileError, MinccWarning, OptionError, Stream, Workers
from mincc.cli import destinations, options
from mincc.cli.answer_printer import Extras, Printer
from mincc.output import split_sheet

YOUNG_OBJECTS = 100_000
"""A batch is freed whole and holds no cycles, so collecting within one finds nothing."""


@click.command("run")
@click.argument("source", metavar="MODEL|PROGRAM")
@click.argument("instances", required=False, metavar="[INSTANCES|-]")
@options.fix
@options.remove
@destinations.answer_options
@click.option("--explain", is_flag=True, help="Say why an infeasible instance has no solution.")
@click.option("--paid", is_flag=True, help="Show what each solution pays for.")
@click.option("--stats", is_flag=True, help="Show the nodes and steps of each solve.")
@click.option("--check", is_flag=True, help="Check each solution against the original clauses.")
@options.time_limit
@options.jobs
@options.scheduler
@options.costs
@options.true_cost
def command(
    source: str,
    instances: str | None,
    fix: tuple[str, ...],
    remove: tuple[str, ...],
    form: str | None,
    output: str,
    time_limit: float | None,
    jobs: int,
    scheduler: str | None,
    costs: str | None,
    true_cost: str | None,
    **extras: Any,
) -> int:
    """Solve each instance of a file, or the one that --fix and --remove describe.

    INSTANCES holds lines such as `a 3 -7 0`, JSON Lines, CSV or a sheet (BOOK.xlsx#SHEET).
    --fix and --remove add to each.
    With `-` they come from standard input, and each is answered as it arrives. A bad line gets
    an error record, the rest go on, and the exit code is 2.

    \b
    Example:
      mincc run cooling.mcc --fix 'broken(main)' --remove night
      mincc run cooling.mcc instances.jsonl --format jsonl --jobs 2
    """
    if source == instances == "-":
        raise OptionError("the model and the instances cannot both come from standard input")
    if (
        instances is not None
        and (file := split_sheet(instances)[0]) != "-"
        and not os.path.exists(file)
    ):
        raise FileError(
            f"{instances}: cannot read it: no such file or directory"
        )  # before compiling
    form = destinations.answer_format(form, output, source, instances, costs)
    wanted = Extras(**extras)
    with Workers(jobs, scheduler) as workers:
        program = options.open_program(source, costs=costs, true_cost=true_cost)
        fixing = options.fixing_of(program, fix)
        with destinations.answers_to(output, form, program, wanted.note_keys()) as lines:
            printer = Printer(program, lines, form, wanted, fixing, remove, time_limit)
            gc.set_threshold(YOUNG_OBJECTS)
            Stream(program, workers, printer, fixing, remove, time_limit).answer(instances)
            if not printer.count:
                warnings.warn(f"{instances} holds no instance", MinccWarning, stacklevel=1)
            return printer.finish()
