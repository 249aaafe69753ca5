"""Lagoudakis and Littman's experiment: learned policies against single rules, in nodes."""

from collections.abc import Sequence
from pathlib import Path

from figures import options, plot_path, publish, show, table

import mincc
from mincc.learning.selectors.lstd import PAPER_RULES

LEARNED = ("ind", "all", "scr")
CLASSES = ("rdup", "flat50-115", "random-3cnf", "reliability")

Formulas = Sequence[Path | mincc.Formula]


def formulas(name: str, count: int, shared: Path | None) -> tuple[Formulas, Formulas]:
    """Those to train on, and as many others to test on."""
    if name != "flat50-115":
        made = [mincc.generate(name, seed=seed) for seed in range(2 * count)]
        return made[:count], made[count:]
    if shared is None:
        raise SystemExit("flat50-115 needs --shared")
    files = sorted((shared / "data/satlib" / name).iterdir())
    return files[:count], files[count : 2 * count]


def compare(
    training: Formulas, testing: Formulas, jobs: int
) -> tuple[mincc.Comparison, mincc.Selector]:
    selectors = {
        policy.upper() + suffix: mincc.train(training, policy=policy, state=state, jobs=jobs)
        for state, suffix in (("size", ""), ("rich", " rich"))
        for policy in LEARNED
    }
    selectors["RND"] = mincc.train(training, policy="rnd")
    return mincc.compare(testing, rules=PAPER_RULES, selectors=selectors, jobs=jobs), selectors[
        "ALL"
    ]


def verdicts(comparison: mincc.Comparison) -> str:
    means = {standing.name: standing.mean for standing in comparison.standings()}
    best = next(name for name in means if name in PAPER_RULES)

    def against(name: str, other: str) -> str:
        return f"{means[name] / means[other]:.2f} (p {comparison.p_value(name, other):.1g})"

    return table(
        [
            "policy",
            f"nodes, over the best rule's ({best})",
            "over RND's",
            "rich state, over size alone",
        ],
        [
            [name, against(name, best), against(name, "RND"), against(f"{name} rich", name)]
            for name in map(str.upper, LEARNED)
        ],
    )


def summary_row(comparison: mincc.Comparison) -> list[str]:
    means = {standing.name: standing.mean for standing in comparison.standings()}
    best = next(name for name in means if name in PAPER_RULES)
    pairs = [*((name.upper(), best) for name in LEARNED), ("ALL", "RND"), ("ALL rich", "ALL")]
    return [best, *(f"{means[name] / means[other]:.2f}" for name, other in pairs)]


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("--only", nargs="+", choices=CLASSES, default=CLASSES)
    parser.add_argument("--files", type=int, default=100, help="to train on, and again to test on")
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    rows = []
    for name in arguments.only:
        training, testing = formulas(name, arguments.files, arguments.shared)
        comparison, selector = compare(training, testing, arguments.jobs)
        show(f"{name}\n{comparison}\n\n{verdicts(comparison)}")
        rows.append([name, *summary_row(comparison)])
        mincc.plot(comparison, plot_path(f"{name}-nodes"))
        mincc.plot(selector, plot_path(f"{name}-values"))
    header = ["class", "best rule", *map(str.upper, LEARNED), "ALL over RND"]
    header += ["ALL, rich state over size alone"]
    publish("selectors", table(header, rows), arguments.write)


if __name__ == "__main__":
    main()
