"""The perceptron paper's two experiments: planar colouring, and planning, in mistakes."""

from statistics import fmean, median

from figures import options, plot_path, publish, show, table

import mincc
from mincc.compiler.plan.plan import Branching
from mincc.learning.selectors.perceptron import (
    STARTS,
    UPDATES,
    perceptron_selector,
    update_from,
    updated,
)
from mincc.learning.selectors.solvers import Problem, Solver
from mincc.plots.canvas import drawing

UPDATE_COUNT, RATE = 40, 0.1
UNSEEN_SEED = 100_000
UNSEEN_MAPS = 100
STEP_LIMIT = 10**7
FERRY = {"ports": 3, "slack": 2}
TRAINING_PLANS, TRAINING_BUDGET = 16, 120
UNSEEN_PLANS = {4: 50, 6: 20}
"""By the number of cars. Training sees only the first size."""


def maps(first_seed: int, count: int) -> list[Problem]:
    seeds = range(first_seed, first_seed + count)
    return [Problem.of(mincc.generate("planar-colouring", seed=seed)) for seed in seeds]


def colouring_run(
    solver: Solver, update: str, run: int, unseen: list[Problem]
) -> tuple[list[int], int]:
    """From zero weights, one update for each new map, and every update kept. Gives the mistakes on
    each map, and the unseen maps on which the last weights make any."""
    selector, mistakes = perceptron_selector(STARTS["zero"]), []
    for problem in maps(run * UPDATE_COUNT, UPDATE_COUNT):
        step = update_from(problem, selector, solver, update)
        selector = updated(selector, step, RATE)
        mistakes.append(step.mistakes)
    return mistakes, faulty(solver, selector, unseen)


def faulty(solver: Solver, selector: mincc.Selector, problems: list[Problem]) -> int:
    return sum(solver.solve(item, Branching(selector=selector)).mistakes > 0 for item in problems)


def colouring(runs: int) -> None:
    unseen, lines, curves = maps(UNSEEN_SEED, UNSEEN_MAPS), [], {}
    for name in ("bare-dpll", "dpll"):
        solver = Solver(name, STEP_LIMIT)
        before = faulty(solver, perceptron_selector(STARTS["zero"]), unseen)
        for update in UPDATES:
            histories, after = zip(
                *(colouring_run(solver, update, run, unseen) for run in range(runs)), strict=True
            )
            lasts = [
                max((at for at, made in enumerate(history, 1) if made), default=0)
                for history in histories
            ]
            lines.append(
                [
                    name,
                    update,
                    f"{median(lasts):g}",
                    f"{sum(last <= UPDATE_COUNT - 10 for last in lasts)} of {runs}",
                    before,
                    f"{fmean(after):.1f}",
                    f"{after.count(0)} of {runs}",
                ]
            )
            curves[name, update] = [fmean(map(bool, made)) for made in zip(*histories, strict=True)]
    header = [
        "solver",
        "update",
        "last map with a mistake (median)",
        "runs with none on the last ten",
    ]
    header += [
        f"of {UNSEEN_MAPS} unseen maps, with a mistake before",
        "after (mean)",
        "runs with none after",
    ]
    show(table(header, lines))
    with drawing(plot_path("colouring-mistakes"), height=3) as axes:
        for update in UPDATES:
            axes.plot(range(1, UPDATE_COUNT + 1), curves["bare-dpll", update], label=update)
        axes.set(xlabel="training map (bare-dpll)", ylabel="share of runs with a mistake")
        axes.legend(frameon=False, title="update")


def planning(jobs: int, write: bool) -> None:
    def plans(first_seed: int, count: int, cars: int) -> list[mincc.Formula]:
        seeds = range(first_seed, first_seed + count)
        return [mincc.generate("ferry", seed=seed, cars=cars, **FERRY) for seed in seeds]

    training = plans(0, TRAINING_PLANS, min(UNSEEN_PLANS))
    selectors = {"untrained": perceptron_selector(STARTS["activity"])} | {
        update: mincc.train(
            training,
            method="perceptron",
            solver="search",
            update=update,
            budget=TRAINING_BUDGET,
            jobs=jobs,
        )
        for update in UPDATES
    }
    lines = []
    for cars, count in UNSEEN_PLANS.items():
        unseen = plans(UNSEEN_SEED, count, cars)
        comparison = mincc.compare(
            unseen, selectors=selectors, solver="search", measure="mistakes", budget=3, jobs=jobs
        )
        for item in comparison.standings():
            steps = fmean(run.steps for run in comparison.runs[item.name])
            p_value = (
                "" if item.name == "default" else f"{comparison.p_value(item.name, 'default'):.1g}"
            )
            mean = f"{item.mean:,.0f} ± {item.margin:,.0f}"
            lines.append(
                [
                    cars,
                    count,
                    item.name,
                    mean,
                    f"{item.median:,.0f}",
                    item.cut_off,
                    p_value,
                    f"{steps / 1e6:.1f}",
                ]
            )
    header = [
        "cars",
        "files",
        "decisions by",
        "mean mistakes",
        "median",
        "cut off",
        "p against default",
        "million steps",
    ]
    publish("perceptron-planning", table(header, lines), write)


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--only", choices=["colouring", "planning"])
    parser.add_argument("--runs", type=int, default=20, help="of the colouring experiment")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.only != "planning":
        colouring(arguments.runs)
    if arguments.only != "colouring":
        planning(arguments.jobs, arguments.write)


if __name__ == "__main__":
    main()
