"""Hooker and Vinay's comparison of nine rules on the DIMACS files, in nodes."""

import warnings
from collections.abc import Mapping
from pathlib import Path

from figures import options, plot_path, publish, show, table
from scipy.stats import rankdata

import mincc

RULES = (
    *("random", "jw", "first-order", "second-order", "reverse-jw"),
    *("jw2", "positive-clause", "positive-jw", "positive-jw2"),
)
IN_FULL = {"aim50": "aim/aim-50-*", "jnh": "jnh/*", "par8": "parity/par8-*"}
WITH_LIMIT = {
    "aim100": "aim/aim-100-*",
    "aim200": "aim/aim-200-*",
    "dubois": "dubois/dubois2?.*",
    "ii8": "ii/ii8*",
    "ii32": "ii/ii32*",
    "par16": "parity/par16-*",
    "pret": "pret/pret60_*",
    "ssa": "ssa/*",
}
FULL_BUDGET = 60
PAPER_NODES = {
    "aim50": (39_900, 2_000, 34_600, 2_300, 1_800, 1_000, 9_500, 1_300, 900),
    "jnh": (9_190, 180, 4_620, 460, 200, 80, 1_260, 190, 80),
    "par8": (105, 17, 68, 20, 19, 17, 29, 19, 19),
}
"""From the paper's table 5, in the order of RULES."""
FINDINGS = (
    ("jw2", "jw", "better"),
    ("reverse-jw", "jw", "level"),
    ("first-order", "jw", "worse"),
    ("jw", "random", "better"),
    ("second-order", "jw", "no better"),
    ("positive-clause", "jw2", "worse"),
    ("positive-jw2", "jw2", "a little better"),
)
SIGNIFICANCE = 0.05


def nodes_table(comparisons: Mapping[str, mincc.Comparison]) -> str:
    lines = []
    for name, comparison in comparisons.items():
        cells = {
            item.name: f"{item.mean:,.0f}" + (f" ({item.cut_off})" if item.cut_off else "")
            for item in comparison.standings()
        }
        lines.append([name, len(comparison.runs["jw"]), *(cells[rule] for rule in RULES)])
        if name in PAPER_NODES:
            lines.append(["*paper*", "", *(f"*{nodes:,}*" for nodes in PAPER_NODES[name])])
    return table(["class", "files", *RULES], lines)


def verdict(comparison: mincc.Comparison, rule: str, other: str) -> str:
    pairs = zip(comparison.runs[rule], comparison.runs[other], strict=True)
    if not any(first.finished or second.finished for first, second in pairs):
        return "unsolved"
    if (p_value := comparison.p_value(rule, other)) >= SIGNIFICANCE:
        return "level"
    differences = [item for item in comparison.differences(rule, other) if item]
    ranks = rankdata([abs(item) for item in differences])
    lead = sum(rank if item > 0 else -rank for rank, item in zip(ranks, differences, strict=True))
    return f"{'worse' if lead > 0 else 'better'} (p {p_value:.1g})"


def findings_table(comparisons: Mapping[str, mincc.Comparison]) -> str:
    return table(
        ["class", *(f"{rule} against {other}" for rule, other, _ in FINDINGS)],
        [
            ["*paper*", *(f"*{found}*" for *_, found in FINDINGS)],
            *(
                [name, *(verdict(comparison, rule, other) for rule, other, _ in FINDINGS)]
                for name, comparison in comparisons.items()
            ),
        ],
    )


def main() -> None:
    parser = options(__doc__)
    parser.add_argument(
        "--budget", type=float, default=0.5, help="a run, beyond the first three classes"
    )
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    if arguments.shared is None:
        parser.error("the DIMACS files need --shared")
    warnings.simplefilter("ignore", mincc.MinccWarning)
    folder: Path = arguments.shared / "data/satlib"
    comparisons = {
        name: mincc.compare(
            sorted(folder.glob(pattern)),
            rules=RULES,
            solver="dpll",
            budget=FULL_BUDGET if name in IN_FULL else arguments.budget,
            jobs=arguments.jobs,
        )
        for name, pattern in (IN_FULL | WITH_LIMIT).items()
    }
    show(nodes_table(comparisons))
    publish("rules-findings", findings_table(comparisons), arguments.write)
    mincc.plot(comparisons["jnh"], plot_path("jnh-nodes"))


if __name__ == "__main__":
    main()
