"""mincc compare"""

import json
from pathlib import Path
from typing import Any

import click

import mincc
from mincc.cli import destinations, options
from mincc.output import printable


@click.command("compare")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@click.option(
    "--rule", "rules", multiple=True, metavar="NAME", help="May be repeated (default: all sixteen)."
)
@click.option("--selector", "selectors", multiple=True, metavar="FILE", help="May be repeated.")
@click.option(
    "--solver",
    type=click.Choice(["count", "dpll", "bare-dpll", "search"]),
    default="count",
    show_default=True,
)
@click.option(
    "--measure",
    type=click.Choice(["nodes", "mistakes", "steps"]),
    default="nodes",
    show_default=True,
)
@click.option(
    "--budget",
    type=options.SECONDS,
    default=1,
    show_default=True,
    metavar="SECONDS",
    help="The most work for each run, counted in steps at a fixed rate.",
)
@click.option(
    "--plots",
    type=click.Path(file_okay=False, path_type=Path),
    metavar="FOLDER",
    help="Draw the means, and each selector, as SVG.",
)
@click.option("--json", "as_json", is_flag=True, help="Print the table and every run as JSON.")
@options.seed
@options.jobs
@options.scheduler
def command(
    files: tuple[str, ...],
    rules: tuple[str, ...],
    plots: Path | None,
    as_json: bool,
    **settings: Any,
) -> None:
    """Run branching rules and selectors over a set of formulas.

    The table gives means with 95% intervals, and Wilcoxon's test against the best.

    \b
    Example:
      mincc compare test/*.cnf --rule gup --rule jw2 --selector rdup.json --plots plots
    """
    if plots:
        destinations.check_folder(plots)
        plots.mkdir(parents=True, exist_ok=True)
    comparison = mincc.compare(files, rules=rules or None, **settings)
    if as_json:
        rows = [
            row._asdict() | {"values": comparison.values(row.name)}
            for row in comparison.standings()
        ]
        click.echo(json.dumps({"measure": comparison.measure, "files": files, "standings": rows}))
    else:
        click.echo("\n".join(map(printable, str(comparison).split("\n"))))
    if plots:
        mincc.plot(comparison, plots / f"{comparison.measure}.svg")
        for path in settings["selectors"]:
            if (selector := mincc.Selector.load(path))["method"] != "random":
                mincc.plot(selector, plots / f"selector-{Path(path).stem}.svg")
