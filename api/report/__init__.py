"""One self-contained page that explains a class. It has no script, and names stay text in it."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import jinja2

from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.lemma_wording import worded_lemmas
from mincc.compiler.summary import summary_of
from mincc.program import Program
from mincc.report.findings import findings_of
from mincc.runtime.costs import STEPS_PER_SECOND, steps_text
from mincc.runtime.errors import OptionError, printable
from mincc.runtime.program_file import reading

DEFAULT_BUDGET = 20
TIME_UNITS = ((Decimal("1e-6"), "µs"), (Decimal("1e-3"), "ms"), (Decimal(1), "s"))


def html_report(program: Program, *, budget: float = DEFAULT_BUDGET) -> str:
    """The page that `mincc inspect --html` writes.

    `budget`, in seconds of work at a fixed rate, goes to finding forced variables and redundant
    rules. The page says so where that was not enough.
    """
    if not isinstance(program, Program):
        raise OptionError(f"a report is made of a mincc.Program, not {type(program).__name__}")
    work = Budget.of_seconds(budget)
    compilation = Compilation.of(program)
    findings = findings_of(program._rule_base, work)
    template = _templates().get_template("class.html")
    with reading("summary", program._image.file):
        summary = summary_of(compilation)
        return template.render(
            summary=summary,
            formula=compilation.formula,
            findings=findings,
            learned=worded_lemmas(compilation),
            curves=_curves(summary["learning"]),
            steps_per_second=STEPS_PER_SECOND,
        )


def _curves(learning: Mapping[str, Any]) -> str:
    if "curves" not in learning:
        return ""
    from mincc.plots.curves import curves_svg

    return curves_svg(learning["curves"])


def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__name__),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= {"number": _number, "seconds": _seconds, "text": _text}
    return templates


def _text(value: object) -> str:
    return printable(str(value))


def _number(value: object) -> str:
    if isinstance(value, float):
        return steps_text(round(value)) if value >= 100 else f"{value:.3g}"
    return steps_text(value) if isinstance(value, int) else _text("–" if value is None else value)


def _seconds(steps: int) -> str:
    seconds = Decimal(steps) / STEPS_PER_SECOND
    for size, unit in TIME_UNITS:
        if seconds < 995 * size:
            return f"{float(f'{seconds / size:.2g}'):g} {unit}"
    return f"{seconds:.1e} s"
