"""A class folder: model.wcnf, instances.txt, training.txt and optima.txt.

The reader and the checker share no code with mincc, whose answers they judge.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

Fixing = list[int]
Optimum = int | None
"""None stands for infeasible."""


class Model(NamedTuple):
    variables: int
    clauses: list[list[int]]
    costs: dict[int, int]
    """What each literal costs when true; always above 0."""

    def is_solution(self, literals: Sequence[int], fixing: Fixing, cost: int) -> bool:
        true = set(literals)
        return (
            sorted(map(abs, literals)) == list(range(1, self.variables + 1))
            and true.issuperset(fixing)
            and not any(map(true.isdisjoint, self.clauses))
            and sum(self.costs.get(literal, 0) for literal in literals) == cost
        )


def class_folders(root: Path, names: Sequence[str] | None) -> list[Path]:
    found = {model.parent.name: model.parent for model in sorted(root.glob("*/model.wcnf"))}
    if not found:
        raise SystemExit(f"{root} has no folder with a model.wcnf")
    for name in names or ():
        if name not in found:
            raise SystemExit(f"{root} has no class named '{name}'; it has {', '.join(found)}")
    return [found[name] for name in names or found]


def read_model(path: Path) -> Model:
    clauses: list[list[int]] = []
    costs: Counter[int] = Counter()
    variables = 0
    for number, line in enumerate(path.read_text("utf-8").splitlines(), 1):
        if not line.strip() or line.startswith("c"):
            continue
        weight, *words = line.split()
        literals = list(map(int, words[:-1]))
        variables = max(variables, 0, *map(abs, literals))
        if weight == "h":
            clauses.append(literals)
        elif len(literals) == 1 and weight.isdigit():
            costs[-literals[0]] += int(weight)
        else:
            raise SystemExit(f"{path}:{number}: expected a hard clause or a soft unit clause")
    return Model(variables, clauses, dict(+costs))


def read_fixings(path: Path) -> list[Fixing]:
    lines = path.read_text("utf-8").splitlines()
    return [list(map(int, line.split()[1:-1])) for line in lines if line.startswith("a")]


def read_optima(path: Path) -> list[Optimum]:
    words = path.read_text("utf-8").split()
    return [None if word == "infeasible" else int(word) for word in words]


def write_model(path: Path, model: Model, origin: str) -> None:
    hard = (f"h {_ended(clause)}" for clause in model.clauses)
    soft = (f"{cost} {-literal} 0" for literal, cost in model.costs.items())
    _write_lines(path, [f"c {origin}", *hard, *soft])


def write_fixings(path: Path, fixings: Iterable[Fixing]) -> None:
    _write_lines(path, (f"a {_ended(fixing)}" for fixing in fixings))


def write_optima(path: Path, optima: Iterable[Optimum]) -> None:
    _write_lines(path, ("infeasible" if optimum is None else str(optimum) for optimum in optima))


def _ended(literals: Iterable[int]) -> str:
    return " ".join(map(str, [*literals, 0]))


def _write_lines(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")
