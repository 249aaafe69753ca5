"""mincc verify"""

import click

import mincc
from mincc.cli.progress import progress_display
from mincc.cli.summaries import counted
from mincc.output import printable

FALSE_CLAIM = 1


@click.command("verify")
@click.argument("path", metavar="PROGRAM")
def command(path: str) -> int:
    """Prove a program's lemmas and cost pairs again from the original formula.

    The solvers share no code with mincc's kernel. Exits with 1 if anything is false.

    \b
    Example:
      mincc verify cooling.mcc
    """
    program = mincc.load(path)
    with progress_display() as progress:
        found = mincc.verify(program, progress=progress)
    for fault in found.faults:
        click.echo(printable(fault))
    checked = [
        counted(found.lemmas, "lemma"),
        counted(found.cost_pairs, "cost pair"),
        counted(found.forced, "forced value"),
        counted(found.equivalences, "equivalence"),
        counted(found.clauses, "clause"),
    ]
    verdict = "all hold" if found else counted(len(found.faults), "fault")
    click.echo(f"checked {', '.join(checked)}: {verdict}")
    return 0 if found else FALSE_CLAIM
