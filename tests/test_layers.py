"""Folders import only downward, solving stays light, and the kernel stays plain C."""

import ast
import re
import subprocess
import sys

import pytest
from commands import ROOT

import mincc

LAYERS = ["runtime", "lang", "compiler", "learning", "questions", "api"]
KERNEL = sorted((ROOT / "runtime" / "kernel").glob("*/*.[ch]"))
STANDARD_HEADERS = {"float", "limits", "math", "stdbool", "stddef", "stdint", "stdlib", "string"}


def imported_modules(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def layer_of(module):
    folder = f"{module}.".split(".")[1]
    return folder if folder in LAYERS else "api"


@pytest.mark.parametrize("layer", LAYERS)
def test_a_folder_imports_only_from_those_below_it(layer):
    reached = {
        (layer_of(module), path.relative_to(ROOT).as_posix())
        for path in (ROOT / layer).rglob("*.py")
        for module in imported_modules(path)
        if module.partition(".")[0] == "mincc"
    }
    assert reached
    assert not [entry for entry in reached if LAYERS.index(entry[0]) > LAYERS.index(layer)]


USES = {
    "import": "import mincc",
    "load": "import mincc; assert mincc.load('small.mcc').solve([-1]).true == ['2']",
    "run": "import sys, mincc.cli; sys.argv[1:] = 'run', 'small.mcc', 'a.csv'; mincc.cli.main()",
}
LIST_NEW_MODULES = """
import atexit, sys
before = set(sys.modules)
atexit.register(lambda: print(*set(sys.modules) - before, file=sys.stderr))
"""


@pytest.mark.parametrize("use", USES)
def test_solving_imports_nothing_heavy(use, tmp_path):
    mincc.compile(mincc.Formula([(1, 2)], {1: 1, 2: 2})).save(tmp_path / "small.mcc")
    (tmp_path / "a.csv").write_text("1,2\nfalse,\n")
    command = [sys.executable, "-c", LIST_NEW_MODULES + USES[use]]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    modules = set(done.stderr.splitlines()[-1].split())
    outside = {name.partition(".")[0] for name in modules} - sys.stdlib_module_names
    assert outside == ({"mincc", "click"} if use == "run" else {"mincc"})
    assert not modules & {"mincc.compiler", "mincc.learning"}


def code_of(path):
    return re.sub(r"/\*.*?\*/|//[^\n]*", "", path.read_text(encoding="utf-8"), flags=re.DOTALL)


def test_only_the_binding_knows_python():
    beyond = {
        path.name
        for path in KERNEL
        if set(re.findall(r"#include <(.*)\.h>", code_of(path))) - STANDARD_HEADERS
    }
    assert beyond == {"module.c", "batch.c"}, "batch.c starts threads"
    assert [path.name for path in KERNEL if "Python.h" in code_of(path)] == ["module.c"]


def test_the_kernel_never_exits_and_has_no_global_state():
    exits = r"\b(?:exit|abort|assert|rand|srand)\("
    changeable_statics = r"\bstatic (?![^=;(]*\bconst\b)[^=;(]*[=;]"
    found = {
        path.name: re.findall(f"{exits}|{changeable_statics}", code_of(path))
        for path in KERNEL
        if not path.name.startswith("module")
    }
    assert not {name: uses for name, uses in found.items() if uses}
