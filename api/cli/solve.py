"""mincc solve"""

import signal
from itertools import islice

import click

import mincc
from mincc import Finding, ModelError, OptionError, Status, open_model
from mincc.cli import options
from mincc.output import cost_text

VERDICTS = {
    Status.OPTIMAL: ("OPTIMUM FOUND", 30),
    Status.INFEASIBLE: ("UNSATISFIABLE", 20),
    Status.FEASIBLE: ("SATISFIABLE", 10),
    Status.UNKNOWN: ("UNKNOWN", 0),
}
STOPS = (signal.SIGTERM, signal.SIGINT, signal.SIGALRM)
LITERALS_A_LINE = 16


@click.command("solve")
@click.argument("file")
@click.option("--all-soft", is_flag=True, help="Read a `p cnf` file as unweighted MaxSAT.")
@options.costs
@options.true_cost
@options.time_limit
def command(
    file: str, all_soft: bool, costs: str | None, true_cost: str | None, time_limit: float | None
) -> int:
    """Solve one formula once, in the protocol of the MaxSAT, SAT or pseudo-Boolean competition.

    The exit code is 30 for an optimum, 20 for no solution, 10 for a solution (of a file with no
    objective, or one not proved cheapest) and 0 for none of these. SIGTERM prints the best
    solution so far.

    \b
    Example:
      mincc solve problem.wcnf --time-limit 60
    """
    if mincc.is_program(file):
        raise OptionError(f"{file} is a compiled program; `mincc run` solves its instances")
    for number in STOPS:
        signal.signal(number, _stop_reading)
    plain = named = False
    try:
        if time_limit is not None:
            signal.setitimer(signal.ITIMER_REAL, min(max(time_limit, 1e-6), 1e8))
        model = open_model(file)
        formula = model.read(costs=costs, true_cost=true_cost, all_soft=all_soft)
        named = model.format == "opb"
        priced = (all_soft and not named) or costs is not None or true_cost is not None
        plain = not model.has_objective and not priced
        found = mincc.solve(formula, improved=None if plain else _print_cost, stop_on=STOPS)
    except _Stopped:
        found = Finding(Status.UNKNOWN)
    except ModelError:
        if named:  # it was read, so it is well formed but past a limit
            click.echo("s UNSUPPORTED")
        raise
    for number in STOPS:
        signal.signal(number, signal.SIG_IGN)
    return _print_verdict(found, plain, named)


class _Stopped(BaseException):
    """A signal came while the file was still being read."""


def _stop_reading(*_: object) -> None:
    raise _Stopped


def _print_cost(found: Finding) -> None:
    click.echo(f"o {cost_text(found.cost or 0)}")


def _print_verdict(found: Finding, plain: bool, named: bool) -> int:
    solved = found.cost is not None
    verdict, code = VERDICTS[Status.FEASIBLE if plain and solved else found.status]
    click.echo(f"s {verdict}")
    if solved and (plain or named):
        names = (f"{'-' * (literal < 0)}x{abs(literal)}" for literal in found.literals)
        words = names if named else map(str, [*found.literals, 0])
        while line := list(islice(words, LITERALS_A_LINE)):
            click.echo(f"v {' '.join(line)}")
    elif solved:
        click.echo(f"v {''.join('01'[literal > 0] for literal in found.literals)}")
    return code
