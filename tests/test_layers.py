"""Folders import only downward, solving stays light, and the kernel stays plain C."""

import ast
import re
import subprocess
import sys
from collections import Counter
from graphlib import TopologicalSorter

import pytest
from commands import ROOT

import mincc
import mincc.output

LAYERS = ["runtime", "lang", "compiler", "learning", "questions", "api"]
KERNEL = sorted((ROOT / "runtime" / "kernel").glob("*/*.[ch]"))
KERNEL_LAYERS = (
    "base heap program propagate branching circuit buckets enumerate cdcl diagnosis maxsat lp"
)
KERNEL_LAYERS = [*KERNEL_LAYERS.split(), "portfolio", "compile", "training", "python"]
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


def module_name(path):
    name = ".".join(["mincc", *path.relative_to(ROOT).with_suffix("").parts])
    return name.replace("mincc.api", "mincc").removesuffix(".__init__")


MODULES = {module_name(path): path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")}


def test_no_modules_import_each_other():
    """Imports inside functions, and those for types alone, count too."""
    imports = {
        module: {
            name if name in MODULES else name.rpartition(".")[0] for name in imported_modules(path)
        }
        for module, path in MODULES.items()
    }
    assert "mincc.runtime.image" in imports["mincc.runtime.result"]
    TopologicalSorter(imports).prepare()


def kernel_includes():
    """A .c file with its header is one module."""
    found = {path.with_suffix(""): set() for path in KERNEL}
    for path in KERNEL:
        for header in re.findall(r'#include "(.*)\.h"', path.read_text(encoding="utf-8")):
            found[path.with_suffix("")] |= {(path.parent / header).resolve()} - {
                path.with_suffix("")
            }
    return found


def test_the_kernel_is_layered_and_has_no_circles():
    includes = kernel_includes()
    assert {module.parent.name for module in includes} == set(KERNEL_LAYERS)
    rank = {module: KERNEL_LAYERS.index(module.parent.name) for module in includes}
    assert not [(one, two) for one in includes for two in includes[one] if rank[two] > rank[one]]
    TopologicalSorter(includes).prepare()


def test_a_folder_fits_on_a_screen():
    sizes = Counter(path.parent for path in [*MODULES.values(), *kernel_includes()])
    assert not {folder: size for folder, size in sizes.items() if size > 25}


def test_the_command_line_uses_only_the_public_interface():
    public = {"mincc", *(f"mincc.{name}" for name in mincc.__all__)}
    public |= {f"mincc.output.{name}" for name in mincc.output.__all__}
    for path in (ROOT / "api/cli").glob("*.py"):
        used = {name for name in imported_modules(path) if re.match(r"mincc(?!\.cli)", name)}
        assert used <= public, path
        assert not re.findall(r"(?<!self)\._(?!_|asdict)\w+", path.read_text("utf-8")), path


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
        path.parent.name
        for path in KERNEL
        if set(re.findall(r"#include <(.*)\.h>", code_of(path))) - STANDARD_HEADERS
    }
    assert beyond == {"python"}


def test_the_kernel_never_exits_and_has_no_global_state():
    exits = r"\b(?:exit|abort|assert|rand|srand)\("
    changeable_statics = r"\bstatic (?![^=;(]*\bconst\b)[^=;(]*[=;]"
    found = {
        path.name: re.findall(f"{exits}|{changeable_statics}", code_of(path))
        for path in KERNEL
        if path.parent.name != "python"
    }
    assert not {name: uses for name, uses in found.items() if uses}
