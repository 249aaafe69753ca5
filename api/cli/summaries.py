"""A program's summary as text."""

from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from mincc.output import STEPS_PER_SECOND, printable, steps_text

SHOWN_COMPONENTS = 40
COLUMNS = ("engine", "variables", "clauses", "form", "easy", "enumerated", "step_bound", "why")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def short_summary(summary: Mapping[str, Any]) -> str:
    components = summary["components"]
    engines = Counter(str(component["engine"]) for component in components)
    by_engine = ", ".join(f"{count:,} {engine}" for engine, count in engines.most_common())
    structure = {
        "choice": len(summary["choices"]),
        "sum": summary["sums"],
        "table": summary["tables"],
    }
    sizes = [counted(summary["variables"], "variable"), counted(summary["clauses"], "clause")]
    sizes += [counted(count, noun) for noun, count in structure.items() if count]
    lines = [
        f"{summary['name'] or 'model'}: {', '.join(sizes)}",
        counted(len(components), "component") + (f": {by_engine}" if components else ""),
        _bound_line(summary["step_bound"]),
    ]
    if forecast := summary["forecast"]:
        mean, worst = (forecast[f"{key}_steps"] for key in ("mean", "worst"))
        at_least = "at least " * bool(forecast["cut_short"])
        noun = "made-up instance" if forecast["made_up"] else "instance"
        lines.append(
            f"a solve takes {at_least}{steps_text(mean)} steps on average and {steps_text(worst)} "
            f"at worst, over {counted(forecast['samples'], noun)}"
        )
    return "\n".join(map(printable, lines))


def full_summary(summary: Mapping[str, Any]) -> str:
    simplified, components = summary["simplified"], summary["components"]
    lines = [
        f"simplified: {simplified['forced']:,} variables forced, {simplified['merged']:,} merged, "
        f"{simplified['unconstrained']:,} unconstrained; "
        f"{counted(simplified['clauses'], 'clause')} left",
        f"learned: {counted(summary['lemmas'], 'lemma')}, "
        f"{counted(summary['cost_pairs'], 'cost pair')}, {counted(summary['cuts'], 'cut')}, "
        f"{counted(summary['solutions'], 'solution')}",
    ]
    lines += [f"  {lemma}" for lemma in summary["useful_lemmas"]]
    if components:
        lines += ["", *_table(components[:SHOWN_COMPONENTS])]
    if len(components) > SHOWN_COMPONENTS:
        lines.append(f"and {len(components) - SHOWN_COMPONENTS:,} smaller ones; --json lists all")
    return "\n".join([short_summary(summary), *map(printable, lines)])


def _bound_line(bound: int | None) -> str:
    if bound is None:
        return "step bound: none, since a component uses the search engine"
    seconds = f"{Decimal(bound) / STEPS_PER_SECOND:.1e}" if bound else "0"
    return f"step bound: {steps_text(bound)} (guaranteed), about {seconds} s (an estimate)"


def _table(components: list[Mapping[str, Any]]) -> list[str]:
    def cell(value: object) -> str:
        return steps_text(value) if isinstance(value, int) else str(value or "-")

    rows = [["component", *(column.replace("_", " ") for column in COLUMNS)]]
    for number, component in enumerate(components, 1):
        rows.append([str(number), *(cell(component.get(column)) for column in COLUMNS)])
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
