"""mincc compiles a class of MINSAT problems once, and then solves its instances in microseconds.

>>> program = compile(Formula([[1, 2], [-1, 3]], {1: 2, 2: 5, 3: 1}))
>>> program.solve([-3]).cost
5
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mincc.program import Program, load
from mincc.questions.price_tags import PriceTag
from mincc.runtime.checker import CheckError
from mincc.runtime.errors import (
    BudgetError,
    FileError,
    InstanceError,
    MinccError,
    MinccWarning,
    ModelError,
    OptionError,
    OutOfMemoryError,
    ProgramError,
    TimeLimitError,
    WorkerError,
)
from mincc.runtime.formula import Formula, Rule
from mincc.runtime.result import Result, Stats, Status

if TYPE_CHECKING:
    from mincc._compare import compare
    from mincc._compile import compile
    from mincc._dpll import dpll, generate
    from mincc._emit import Emitted, emit
    from mincc._learn import learn, verify
    from mincc._solve import solve
    from mincc._train import train
    from mincc.compiler.selector import Selector
    from mincc.lang.models import read_lgc_text, read_model
    from mincc.learning.experiments.comparison import Comparison
    from mincc.learning.selectors.solvers import Search
    from mincc.learning.verify.facts import Verification
    from mincc.plots.branching import plot
    from mincc.questions.counting import count
    from mincc.questions.explanation import Explanation
    from mincc.report import html_report
    from mincc.results import Results
    from mincc.runtime.asked_rule import Node
    from mincc.runtime.payments import Payment

__version__ = "0.1.0"

_LAZY = {
    "Emitted": "mincc._emit",
    "Comparison": "mincc.learning.experiments.comparison",
    "Explanation": "mincc.questions.explanation",
    "Node": "mincc.runtime.asked_rule",
    "Payment": "mincc.runtime.payments",
    "Results": "mincc.results",
    "Search": "mincc.learning.selectors.solvers",
    "Selector": "mincc.compiler.selector",
    "compare": "mincc._compare",
    "Verification": "mincc.learning.verify.facts",
    "compile": "mincc._compile",
    "read_lgc_text": "mincc.lang.models",
    "read_model": "mincc.lang.models",
    "solve": "mincc._solve",
    "count": "mincc.questions.counting",
    "emit": "mincc._emit",
    "dpll": "mincc._dpll",
    "generate": "mincc._dpll",
    "html_report": "mincc.report",
    "plot": "mincc.plots.branching",
    "train": "mincc._train",
    "learn": "mincc._learn",
    "verify": "mincc._learn",
}
"""Loaded when first used, so that a process which only solves starts quickly."""

__all__ = [
    "BudgetError",
    "CheckError",
    "Comparison",
    "Emitted",
    "Explanation",
    "FileError",
    "Formula",
    "InstanceError",
    "MinccError",
    "MinccWarning",
    "ModelError",
    "Node",
    "OptionError",
    "OutOfMemoryError",
    "Payment",
    "PriceTag",
    "Program",
    "ProgramError",
    "Result",
    "Results",
    "Rule",
    "Search",
    "Selector",
    "Stats",
    "Status",
    "TimeLimitError",
    "Verification",
    "WorkerError",
    "compare",
    "compile",
    "count",
    "dpll",
    "emit",
    "generate",
    "html_report",
    "learn",
    "load",
    "plot",
    "read_lgc_text",
    "read_model",
    "solve",
    "train",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'mincc' has no attribute '{name}'")
    globals()[name] = found = getattr(import_module(_LAZY[name]), name)
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
