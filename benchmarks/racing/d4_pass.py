"""d4's circuit for a class, and the time of a plain pass over it, measured inside C.

Usage, for the child process: python -m racing.d4_pass MODEL OUT.nnf
"""

import ctypes
import os
import subprocess
import sys
from array import array
from collections import defaultdict
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from racing.classes import class_file, read_fixings, read_model, read_optima

BENCHMARKS = Path(__file__).resolve().parent.parent


class PlainPass(NamedTuple):
    nodes: int
    arcs: int
    seconds: list[float]


def d4_circuit(folder: Path, cache: Path, time_limit: float) -> Path | None:
    """None if d4 does not finish. Both outcomes are kept for later runs."""
    cache.mkdir(parents=True, exist_ok=True)
    circuit, gave_up = cache / "d4.nnf", cache / f"d4.none-in-{time_limit:g}s"
    if not circuit.exists() and not gave_up.exists():
        paths = class_file(folder, "model").resolve(), circuit.resolve()
        command: list[str | Path] = [sys.executable, "-m", "racing.d4_pass", *paths]
        try:
            subprocess.run(command, cwd=BENCHMARKS, stdout=subprocess.DEVNULL, timeout=time_limit)
        except subprocess.TimeoutExpired:
            gave_up.touch()
    return circuit if circuit.exists() else None


def _write_circuit(model_path: Path, target: Path) -> None:
    import py_d4

    model = read_model(model_path)
    # d4 crashes on repeated literals and tautologies.
    clauses = [
        list(dict.fromkeys(clause))
        for clause in model.clauses
        if not any(-literal in clause for literal in clause)
    ]
    unfinished = target.with_suffix(".part")
    unfinished.write_text(py_d4.Solver(clauses, model.variables).compile().getNNFString())
    unfinished.replace(target)


def _index(literal: int) -> int:
    return 2 * abs(literal) + (literal < 0)


def _children_first(root: int, arcs_of: dict[int, list[list[int]]]) -> list[int]:
    """Depth first, which keeps a node near its children in memory."""
    order: dict[int, None] = {}
    stack = [root]
    while stack:
        waiting = [arc[0] for arc in arcs_of[stack[-1]] if arc[0] not in order]
        if waiting:
            stack += waiting
        else:
            order[stack.pop()] = None
    return list(order)


def _flatten(circuit: Path) -> "list[array[int]]":
    """The five arrays of plain_pass.c. True is an empty `and`, and false an empty `or`."""
    is_and: dict[int, bool] = {}
    arcs_of: dict[int, list[list[int]]] = defaultdict(list)
    for line in circuit.read_text().splitlines():
        first, *numbers = line.split()[:-1]
        if first.isalpha():
            is_and[int(numbers[0])] = first in "at"
        else:
            arcs_of[int(first)].append(list(map(int, numbers)))
    order = _children_first(next(iter(is_and)), arcs_of)
    place = {node: index for index, node in enumerate(order)}
    arcs = [arc for node in order for arc in arcs_of[node]]
    return [
        array("i", (is_and[node] for node in order)),
        array("i", accumulate((len(arcs_of[node]) for node in order), initial=0)),
        array("i", (place[arc[0]] for arc in arcs)),
        array("i", accumulate((len(arc) - 1 for arc in arcs), initial=0)),
        array("i", (_index(literal) for arc in arcs for literal in arc[1:])),
    ]


def plain_pass(folder: Path, circuit: Path) -> PlainPass:
    library = circuit.with_name("plain_pass.so")
    compiler = os.environ.get("CC", "cc")
    source = BENCHMARKS / "plain_pass.c"
    subprocess.run([compiler, "-O3", "-shared", "-fPIC", "-o", library, source], check=True)
    function = ctypes.CDLL(str(library.resolve())).plain_pass
    function.argtypes = [ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64, ctypes.c_void_p]
    function.restype = ctypes.c_int64

    model = read_model(class_file(folder, "model"))
    costs, constant = array("q", [0, 0]), 0
    for variable in range(1, model.variables + 1):
        both = model.costs.get(variable, 0), model.costs.get(-variable, 0)
        costs.extend(cost - min(both) for cost in both)
        constant += min(both)
    shape = _flatten(circuit)
    nodes, arcs = len(shape[0]), len(shape[2])
    arrays = [*shape, costs, costs[:], array("q", [0] * nodes)]
    fields = array("q", [nodes, *(items.buffer_info()[0] for items in arrays)])

    seconds, answers, elapsed = [], [], ctypes.c_double()
    for fixing in read_fixings(class_file(folder, "instances")):
        literals = array("i", map(_index, fixing))
        cost = function(fields.buffer_info()[0], *literals.buffer_info(), ctypes.byref(elapsed))
        seconds.append(elapsed.value)
        answers.append(None if cost < 0 else cost + constant)
    if answers != read_optima(folder / "optima.txt"):
        raise SystemExit(f"{folder.name}: the pass over {circuit} disagrees with optima.txt")
    return PlainPass(nodes, arcs, seconds)


if __name__ == "__main__":
    _write_circuit(*map(Path, sys.argv[1:3]))
