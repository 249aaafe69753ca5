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
    from mincc.compiler.selector import Selector
    from mincc.compiling import compile
    from mincc.emitting import Emitted, emit
    from mincc.improving import learn, verify
    from mincc.lang.models import read_lgc_text, read_model
    from mincc.learning.comparison import Comparison
    from mincc.learning.solvers import Search
    from mincc.learning.verify import Verification
    from mincc.once import solve
    from mincc.plots.branching import plot
    from mincc.questions.counting import count
    from mincc.questions.explanation import Explanation
    from mincc.report import html_report
    from mincc.research.comparing import compare
    from mincc.research.searching import dpll, generate
    from mincc.research.training import train
    from mincc.result_arrays import Results
    from mincc.runtime.asked_rule import Node
    from mincc.runtime.payments import Payment

__version__ = "0.1.0"

_LAZY = {
    "Emitted": "mincc.emitting",
    "Comparison": "mincc.learning.comparison",
    "Explanation": "mincc.questions.explanation",
    "Node": "mincc.runtime.asked_rule",
    "Payment": "mincc.runtime.payments",
    "Results": "mincc.result_arrays",
    "Search": "mincc.learning.solvers",
    "Selector": "mincc.compiler.selector",
    "compare": "mincc.research.comparing",
    "Verification": "mincc.learning.verify",
    "compile": "mincc.compiling",
    "read_lgc_text": "mincc.lang.models",
    "read_model": "mincc.lang.models",
    "solve": "mincc.once",
    "count": "mincc.questions.counting",
    "emit": "mincc.emitting",
    "dpll": "mincc.research.searching",
    "generate": "mincc.research.searching",
    "html_report": "mincc.report",
    "plot": "mincc.plots.branching",
    "train": "mincc.research.training",
    "learn": "mincc.improving",
    "verify": "mincc.improving",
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
