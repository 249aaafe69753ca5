"""Reproduces tables 1 to 3 of Remshagen and Truemper with `mincc learn --engine enumerate`.

In the table of parts, "lemmas" include the backbone and the equivalences, which the paper learns
as short lemmas, and "starts" are the starting solutions.

Counting the steps before learning takes minutes, so programs and counts are cached. A count is
used again only if its worst instance still takes exactly those steps.
"""

import argparse
import json
import os
import subprocess
import sys
from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from random import Random
from time import perf_counter

import paper_results
from figures import ROOT, options, publish, show
from paper_results import CASES, PAPER, STAGES, Run
from racing.classes import read_fixings, read_model, read_optima, write_model
from racing.own_heat import megabytes

import mincc
from mincc.compiler.compilation import Compilation
from mincc.compiler.enumerate.build import ENGINE, partition_of, plan_of, rebranched
from mincc.compiler.plan.plan import Branching, Plan
from mincc.plots.curves import plot_curves
from mincc.runtime.tables import pack

LEVELS, PER_LEVEL = 10, 100
TIMED_INSTANCES = 3
PLOTTED = "sat200-4.0"


def instances(variables: int) -> list[list[int]]:
    """The paper's sample, from a seed that learning does not use."""
    random = Random("tables")
    return [
        [
            variable * random.choice((1, -1))
            for variable in random.sample(range(1, variables + 1), level)
        ]
        for level in range(1, LEVELS + 1)
        for _ in range(PER_LEVEL)
    ]


def learn(model: Path, path: Path, case: str) -> tuple[float, float]:
    """Runs the command, and gives its seconds and megabytes."""
    words = ["learn", model, "--engine", "enumerate", "-o", path, *["--sat-only"] * (case == "sat")]
    with path.with_suffix(".log").open("w") as log:
        start = perf_counter()
        child = subprocess.Popen([sys.executable, "-m", "mincc", *words], stdout=log, stderr=log)
        _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        raise SystemExit(f"learning failed; see {log.name}")
    return perf_counter() - start, megabytes(usage)


def stripped(program: mincc.Program, stage: str) -> mincc.Program:
    """The learned program under Böhm's rule, without the parts that come after this stage."""

    def without_later_parts(plan: Plan) -> Plan:
        if plan.engine != ENGINE:
            return plan
        if stage == "starts":
            return rebranched(plan, Branching())
        component = plan.component if stage == "pairs" else replace(plan.component, pairs=())
        return plan_of(component, partition_of(plan), Branching())

    compilation = Compilation.of(program)
    plans = tuple(map(without_later_parts, compilation.plans))
    return mincc.Program._of(compilation.with_plans(plans))


def counted_steps(program: mincc.Program, fixings: list[list[int]], cache: Path) -> list[int]:
    kernel_tables = [plan.kernel_tables() for plan in Compilation.of(program).plans]
    digest = sha256(pack({"plans": kernel_tables}) + repr(fixings).encode()).hexdigest()
    path = cache / f"{digest[:20]}.json"
    if path.exists():
        steps: list[int] = json.loads(path.read_text())
        if program.solve(fixings[steps.index(max(steps))]).stats.steps == max(steps):
            return steps
    distinct = {tuple(fixing): fixing for fixing in fixings}
    found = {key: program.solve(fixing).stats.steps for key, fixing in distinct.items()}
    steps = [found[tuple(fixing)] for fixing in fixings]
    path.write_text(json.dumps(steps))
    return steps


def worst_seconds(program: mincc.Program, fixings: list[list[int]], steps: list[int]) -> float:
    """Times the instances with the most steps; each counts with the best of three runs."""

    def seconds(fixing: list[int]) -> float:
        start = perf_counter()
        program.solve(fixing)
        return perf_counter() - start

    hardest = sorted(zip(steps, fixings, strict=True), reverse=True)[:TIMED_INSTANCES]
    return max(min(seconds(fixing) for _ in range(3)) for _, fixing in hardest)


def check_optima(program: mincc.Program, folder: Path) -> None:
    model, fixings = read_model(folder / "model.wcnf"), read_fixings(folder / "instances.txt")
    for fixing, optimum in zip(fixings, read_optima(folder / "optima.txt"), strict=True):
        result = program.solve(fixing)
        if result.cost != optimum or (
            optimum is not None and not model.is_solution(result.literals, fixing, optimum)
        ):
            raise SystemExit(f"{folder.name}: a wrong answer for {fixing}")


def run_case(folder: Path, case: str, arguments: argparse.Namespace) -> Run:
    model, path = folder / "model.wcnf", arguments.cache / f"{folder.name}.{case}.mcc"
    if case == "sat":
        costless = read_model(model)._replace(costs={})
        write_model(model := path.with_suffix(".wcnf"), costless, "the class without its costs")
    relearn = arguments.timed or arguments.relearn or not path.exists()
    seconds, memory = learn(model, path, case) if relearn else (0, 0)
    programs = {"before": mincc.compile(model, engine="enumerate"), "after": mincc.load(path)}
    if case == "minsat":
        check_optima(programs["after"], folder)
        programs |= {stage: stripped(programs["after"], stage) for stage in STAGES[1:-1]}
    fixings = instances(len(programs["before"].variables))
    steps = {key: counted_steps(item, fixings, arguments.cache) for key, item in programs.items()}
    timed = ("before", "after") if arguments.timed else ()
    worst = {stage: worst_seconds(programs[stage], fixings, steps[stage]) for stage in timed}
    print(f"{folder.name}, {case}: done", file=sys.stderr)
    summaries = {stage: program.summary() for stage, program in programs.items()}
    return Run(summaries, steps, seconds, memory, worst)


def draw(run: Run) -> None:
    curves: dict[str, object] = {"fixed": list(range(1, LEVELS + 1))}
    for stage in "before", "after":
        steps = run.steps[stage]
        levels = [steps[start : start + PER_LEVEL] for start in range(0, len(steps), PER_LEVEL)]
        means = [sum(level) / PER_LEVEL for level in levels]
        curves[stage] = {"mean": means, "worst": list(map(max, levels))}
    (ROOT / "docs/images").mkdir(exist_ok=True)
    plot_curves(curves, str(ROOT / "docs/images/learning-curves.svg"), PLOTTED)


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--only", nargs="+", choices=PAPER, default=list(PAPER), metavar="CLASS")
    parser.add_argument("--cache", type=Path, default=ROOT / "build/paper")
    parser.add_argument("--relearn", action="store_true", help="ignore the cached programs")
    parser.add_argument("--timed", action="store_true", help="learn again, and give times too")
    arguments = parser.parse_args()
    if not arguments.shared:
        parser.error("--shared or MINCC_SHARED must name the folder that holds classes/")
    arguments.cache.mkdir(parents=True, exist_ok=True)
    runs = {
        name: {
            case: run_case(arguments.shared / "classes" / name, case, arguments) for case in CASES
        }
        for name in arguments.only
    }
    show(f"Sizes\n{paper_results.sizes(runs)}")
    show(f"Without costs\n{paper_results.steps(runs, 'sat')}\n\nWith costs")
    publish("paper-minsat-steps", paper_results.steps(runs, "minsat"), arguments.write)
    show(f"Worst / mean steps, part by part\n{paper_results.contributions(runs)}")
    for case in CASES if arguments.timed else ():
        show(f"Times, {case}\n{paper_results.times(runs, case)}")
    if arguments.write and PLOTTED in runs:
        draw(runs[PLOTTED]["minsat"])


if __name__ == "__main__":
    main()
