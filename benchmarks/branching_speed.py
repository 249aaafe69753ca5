"""The nodes a second of plain counting, and the time to train a selector on 100 formulas."""

from time import perf_counter

from branching_selectors import formulas
from figures import options, show, table

import mincc
from mincc._dpll import problems_of
from mincc.compiler.plan.plan import Branching
from mincc.learning.selectors.solvers import Problem, Solver

CLASSES = ("rdup", "flat50-115")
CHEAP_RULES = ("maxo", "moms", "mams", "jw2")
STEPS_A_RUN = 3_000_000


def node_rate(problems: list[Problem], rule: str) -> float:
    solver, start = Solver("count", STEPS_A_RUN), perf_counter()
    nodes = sum(solver.solve(problem, Branching(rule)).nodes for problem in problems)
    return nodes / (perf_counter() - start)


def main() -> None:
    parser = options(__doc__, writes=False)
    parser.add_argument("--files", type=int, default=100)
    arguments = parser.parse_args()
    lines = []
    for name in CLASSES:
        training, testing = formulas(name, arguments.files, arguments.shared)
        problems = problems_of(testing)
        rates = [f"{node_rate(problems, rule) / 1e6:.1f} million" for rule in CHEAP_RULES]
        start = perf_counter()
        mincc.train(training)
        lines.append([name, *rates, f"{perf_counter() - start:.0f} s"])
    header = ["class", *(f"{rule}, nodes a second" for rule in CHEAP_RULES), "training ALL"]
    show(table(header, lines))


if __name__ == "__main__":
    main()
