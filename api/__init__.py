"""mincc compiles a class of MINSAT problems once, and then solves each of its instances exactly.

>>> program = compile(Formula([[1, 2], [-1, 3]], {1: 2, 2: 5, 3: 1}))
>>> program.solve([-3]).cost
5
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# The stub lists the public names. Each is loaded when first used, so that solving starts quickly.
with open(f"{__file__}i", encoding="utf-8") as _stub:
    _HOMES = {words[3]: words[1] for words in map(str.split, _stub) if words[:1] == ["from"]}
__all__ = sorted(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'mincc' has no attribute '{name}'")
    globals()[name] = found = getattr(import_module(_HOMES[name]), name)
    return found


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
