"""A class folder: a model, instances to time, their optima, and other instances to learn from.

The readers and the checker share no code with mincc, whose answers they judge.
"""

import gzip
import json
import lzma
import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from racing.networks import TOLERANCE, Network, parse_bif, parse_range

Fixing = Any
"""Signed numbers for a `Model`; a value for each of some choices for a `Network`."""
Optimum = float | None
"""None stands for infeasible."""

TWIN = "twin.opb"
TERM = r"\s*([-+]?\d+)\s+(~?)x(\d+)"


class Sum(NamedTuple):
    weights: dict[int, int]
    """By literal; always above 0."""
    least: int

    def holds(self, true: set[int]) -> bool:
        return sum(self.weights[literal] for literal in self.weights.keys() & true) >= self.least


class Model(NamedTuple):
    variables: int
    clauses: list[list[int]]
    costs: dict[int, int]
    """What each literal costs when true; always above 0."""
    sums: Sequence[Sum] = ()
    constant: int = 0

    def rows(self) -> list[Sum]:
        return [*(Sum(dict.fromkeys(clause, 1), 1) for clause in self.clauses), *self.sums]

    def is_solution(self, literals: Sequence[int], fixing: Fixing, cost: float) -> bool:
        true = set(literals)
        return (
            sorted(map(abs, literals)) == list(range(1, self.variables + 1))
            and true.issuperset(fixing)
            and not any(map(true.isdisjoint, self.clauses))
            and all(row.holds(true) for row in self.sums)
            and self.constant + sum(self.costs.get(literal, 0) for literal in literals) == cost
        )

    def completed(self, literals: Sequence[int]) -> list[int]:
        """A twin's own variables come last. Each is true only where some row needs it."""
        own = set(range(len(literals) + 1, self.variables + 1))
        true = {*literals, *(-variable for variable in own)}
        broken = (row for row in (self.rows() if own else ()) if not row.holds(true))
        needed = {literal for row in broken for literal in row.weights}
        return [*literals, *(item if item in needed else -item for item in sorted(own))]


def agree(answer: Optimum, optimum: Optimum) -> bool:
    if answer is None or optimum is None or isinstance(optimum, int):
        return answer == optimum
    return abs(answer - optimum) <= TOLERANCE


def class_folders(root: Path, names: Sequence[str] | None) -> list[Path]:
    found = {model.parent.name: model.parent for model in sorted(root.glob("[!.]*/model.*"))}
    if not found:
        raise SystemExit(f"{root} has no folder with a model")
    for name in names or ():
        if name not in found:
            raise SystemExit(f"{root} has no class named '{name}'; it has {', '.join(found)}")
    return [found[name] for name in names or found]


def class_file(folder: Path, stem: str) -> Path:
    """The folder's `model`, `instances`, `training` or `optima`, in whichever format."""
    found = sorted(folder.glob(f"{stem}.*"))
    if len(found) != 1:
        raise SystemExit(f"{folder} needs one file named {stem}.*, and has {len(found)}")
    return found[0]


def read_text(path: Path) -> str:
    opener = {".gz": gzip.open, ".xz": lzma.open}.get(path.suffix, open)
    with opener(path, "rt", encoding="utf-8-sig") as file:
        return file.read()


def read_class(folder: Path) -> Model | Network:
    """The model in its own structure."""
    return read_model(folder / TWIN if (folder / TWIN).exists() else class_file(folder, "model"))


def read_model(path: Path) -> Any:
    """A `Network` for .bif and .lgc, and otherwise a `Model`."""
    try:
        text = read_text(path)
        if ".lgc" in path.suffixes:
            return parse_range(text, path.parent)
        if ".bif" in path.suffixes:
            return parse_bif(text)
        return _parse_opb(text) if ".opb" in path.suffixes else _parse_wcnf(text)
    except KeyError as error:
        raise SystemExit(f"{path}: nothing is given for {error}") from None
    except (ValueError, OSError, EOFError, lzma.LZMAError) as error:
        raise SystemExit(f"{path}: {error}") from None


def _parse_wcnf(text: str) -> Model:
    clauses: list[list[int]] = []
    costs: Counter[int] = Counter()
    variables = 0
    for number, line in enumerate(text.splitlines(), 1):
        if not line.strip() or line.startswith("c"):
            continue
        weight, *words = line.split()
        if words[-1:] != ["0"] or not (weight == "h" or (len(words) == 2 and weight.isdigit())):
            raise ValueError(f"line {number} is no hard clause or soft unit clause")
        literals = list(map(int, words[:-1]))
        variables = max(variables, 0, *map(abs, literals))
        if weight == "h":
            clauses.append(literals)
        else:
            costs[-literals[0]] += int(weight)
    return Model(variables, clauses, dict(+costs))


def at_least(terms: Mapping[int, int], least: int) -> Sum:
    """From weights of either sign."""
    weights: Counter[int] = Counter()
    for literal, weight in terms.items():
        weights[literal if weight > 0 else -literal] += abs(weight)
    return Sum(dict(+weights), least - sum(weight for weight in terms.values() if weight < 0))


def _parse_opb(text: str) -> Model:
    declared = re.search(r"#variable=\s*(\d+)", text)
    variables = int(declared[1]) if declared else 0
    objective, clauses, sums = Sum({}, 0), [], []
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if not line or line.startswith("*"):
            continue
        parts = re.fullmatch(rf"(min:)?(?:{TERM})*\s*(?:([<>]?=)\s*([-+]?\d+))?\s*;", line)
        if not parts or bool(parts[1]) == bool(parts[5]):
            raise ValueError(f"line {number} is no objective or linear row")
        terms: Counter[int] = Counter()
        for weight, negated, variable in re.findall(TERM, line):
            terms[-int(variable) if negated else int(variable)] += int(weight)
            variables = max(variables, int(variable))
        if parts[1]:
            objective = at_least(terms, 0)
        for sign in {">=": [1], "<=": [-1], "=": [1, -1], None: []}[parts[5]]:
            row = at_least({item: sign * terms[item] for item in terms}, sign * int(parts[6]))
            if row.least > 0 and all(weight >= row.least for weight in row.weights.values()):
                clauses.append(list(row.weights))
            elif row.least > 0:
                sums.append(row)
    return Model(variables, clauses, objective.weights, sums, -objective.least)


def read_fixings(path: Path) -> list[Fixing]:
    lines = read_text(path).splitlines()
    if path.suffix == ".jsonl":
        return [json.loads(line)["fix"] for line in lines if line.strip()]
    return [list(map(int, line.split()[1:-1])) for line in lines if line.startswith("a")]


def read_optima(path: Path) -> list[Optimum]:
    words = read_text(path).split()
    return [None if word == "infeasible" else json.loads(word) for word in words]


def write_model(path: Path, model: Model, origin: str) -> None:
    if path.suffix == ".opb":
        rows = [f"{_terms(row.weights)} >= {row.least} ;" for row in model.rows()]
        header = f"* #variable= {model.variables} #constraint= {len(rows)}"
        write_lines(path, [header, f"* {origin}", f"min: {_terms(model.costs)} ;", *rows])
        return
    hard = (f"h {_ended(clause)}" for clause in model.clauses)
    soft = (f"{cost} {-literal} 0" for literal, cost in model.costs.items())
    write_lines(path, [f"c {origin}", *hard, *soft])


def write_fixings(path: Path, fixings: Iterable[Fixing]) -> None:
    if path.suffix == ".jsonl":
        write_lines(path, (json.dumps({"fix": fixing}) for fixing in fixings))
    else:
        write_lines(path, (f"a {_ended(fixing)}" for fixing in fixings))


def write_optima(path: Path, optima: Iterable[Optimum]) -> None:
    write_lines(path, ("infeasible" if item is None else str(round(item, 6)) for item in optima))


def write_lines(path: Path, lines: Iterable[str]) -> None:
    path.write_text("".join(f"{line}\n" for line in lines), "utf-8")


def _ended(literals: Iterable[int]) -> str:
    return " ".join(map(str, [*literals, 0]))


def _terms(weights: Mapping[int, int]) -> str:
    return " ".join(f"+{weights[item]} {'~' * (item < 0)}x{abs(item)}" for item in weights)
