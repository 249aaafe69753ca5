"""mincc learn"""

from collections.abc import Mapping
from typing import Any

import click

import mincc
from mincc import ENGINE_NAMES, FACT_KINDS, Stop
from mincc.cli import INTERRUPTED, destinations, options
from mincc.cli.progress import progress_display
from mincc.cli.summaries import counted
from mincc.output import is_standard_output, printable

ROWS = {
    "clauses": "clauses",
    "lemmas": "lemmas",
    "cost_pairs": "cost pairs",
    "cuts": "cuts",
    "solutions": "pooled solutions",
    "enumerated": "enumerated variables",
    "step_bound": "step bound",
    "mean_steps": "mean steps",
    "worst_steps": "worst steps",
}


@click.command("learn")
@click.argument("source", metavar="MODEL|PROGRAM")
@options.output
@click.option(
    "--engine", type=click.Choice(ENGINE_NAMES), help="By default, as the program was compiled."
)
@options.instances
@options.budget
@options.memory
@options.seed
@click.option("--sat-only", is_flag=True, help="Learn lemmas, but no cost pairs.")
@click.option(
    "--without",
    type=click.Choice(FACT_KINDS),
    multiple=True,
    help="A kind of fact that the search engine is not to learn. May be repeated.",
)
@click.option("--plot", metavar="FILE", help="Draw the performance curves: .png, .svg or .pdf.")
@options.jobs
@options.scheduler
@options.rule
@options.selector
@options.costs
@options.true_cost
def command(source: str, output: str | None, plot: str | None, **settings: Any) -> int:
    """Learn lemmas, cost pairs, cuts and solutions that make a class's instances faster to solve.

    Ctrl-C saves what has been learned. Without -o, a program is replaced by its learned form.

    \b
    Example:
      mincc learn cooling.mcc --instances instances.jsonl -o learned.mcc
    """
    path = options.output_path(
        source, output, *map(settings.get, ("instances", "costs", "selector"))
    )
    if plot:
        mincc.plot_format(plot)
    with progress_display() as progress:
        given = mincc.load(source) if options.is_program(source) else source
        program = mincc.learn(given, progress=progress, **settings)
    program.save(path)
    learning = program.summary()["learning"]
    destinations.report(path, f"{before_and_after(learning)}\nstopped: {learning['stop']}")
    if plot and "curves" in learning:
        mincc.plot(program, plot)
        click.echo(f"wrote {printable(plot)}", err=is_standard_output(path))
    return INTERRUPTED if learning["stop"] == Stop.INTERRUPTED else 0


def before_and_after(learning: Mapping[str, Any]) -> str:
    def cell(figures: Mapping[str, Any], key: str) -> str:
        value = figures[key]
        at_least = key.endswith("_steps") and figures["cut_short"]
        return "> " * bool(at_least) + (f"{value:,}" if isinstance(value, int) else value or "none")

    before, after = learning["before"], learning["after"]
    rows = [("", "before", "after")]
    rows += [(ROWS[key], cell(before, key), cell(after, key)) for key in ROWS if key in before]
    lines = [f"{label:<20}{first:>18}{second:>18}" for label, first, second in rows]
    if "fresh_instances" in learning:
        lines.append(f"steps are over {counted(learning['fresh_instances'], 'fresh instance')}")
    saved = learning.get("saved_steps", {}).items()
    lines += [f"saved by {kind:<11}{steps:>18,} steps a solve" for kind, steps in saved]
    return "\n".join(lines)
