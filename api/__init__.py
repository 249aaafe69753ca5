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
    from mincc.compiling import compile
    from mincc.questions.counting import count
    from mincc.questions.explanation import Explanation
    from mincc.report import html_report
    from mincc.result_arrays import Results
    from mincc.runtime.payments import Payment

__version__ = "0.1.0"

_LAZY = {
    "Explanation": "mincc.questions.explanation",
    "Payment": "mincc.runtime.payments",
    "Results": "mincc.result_arrays",
    "compile": "mincc.compiling",
    "count": "mincc.questions.counting",
    "html_report": "mincc.report",
}
"""Loaded when first used, so that a process which only solves starts quickly."""

__all__ = [
    "BudgetError",
    "CheckError",
    "Explanation",
    "FileError",
    "Formula",
    "InstanceError",
    "MinccError",
    "MinccWarning",
    "ModelError",
    "OptionError",
    "OutOfMemoryError",
    "Payment",
    "PriceTag",
    "Program",
    "ProgramError",
    "Result",
    "Results",
    "Rule",
    "Stats",
    "Status",
    "TimeLimitError",
    "WorkerError",
    "compile",
    "count",
    "html_report",
    "load",
]


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module 'mincc' has no attribute '{name}'")
    globals()[name] = found = getattr(import_module(_LAZY[name]), name)
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
