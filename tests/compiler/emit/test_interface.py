"""The emitted header, library and program, as their users meet them."""

import re
import subprocess
from fractions import Fraction
from random import Random

import pytest
from c_builds import answers_of, call, make, run_c
from commands import ROOT, SAMPLES, run_mincc

import mincc
from mincc.compiler.emit import c_text
from mincc.runtime.costs import cost_text
from mincc.runtime.errors import printable

ODD_NAMES = [
    *("a */ #error x /* b", "tail\\", "??/", '"; exit(1); "', "%s%n", "new\nline", "\x1b[2J"),
    *("int", "NULL", "x(1)", "x(-1)", "x_1", "X 1", "x_1_n11", "水", "é", "e", "\u202e", "+", "*"),
    *("{{ p }}", "1st", "é" * 3000),
]


@pytest.fixture(scope="module")
def program():
    return mincc.compile(SAMPLES / "cooling/cooling.lgc", engine="circuit")


@pytest.fixture(scope="module")
def cooling(program, tmp_path_factory):
    folder = tmp_path_factory.mktemp("cooling") / "c"
    program.save(folder.with_suffix(".mcc"))
    said = run_mincc("emit", folder.with_suffix(".mcc"), "-o", folder).stdout
    assert "no heap" in said and "cooling_solver.h" in said
    return make(folder, "-O2")


@pytest.fixture(scope="module")
def odd(tmp_path_factory):
    """Its name is that of a kernel file, whose functions have the prefix that it would get."""
    count = len(ODD_NAMES)
    costs = {v: Fraction((-1) ** v * v, [8, 3, 20][v % 3]) for v in range(1, count + 1)}
    formula = mincc.Formula([[1, 2]], costs, names=dict(enumerate(ODD_NAMES, 1)))
    formula.name = "driver"
    folder = tmp_path_factory.mktemp("odd") / "c"
    program = mincc.compile(formula, engine="circuit")
    assert program.emit(folder).prefix == "driver_model"
    return program, make(folder, "-O0")


def test_only_the_engines_in_use_are_emitted(cooling):
    folders = {path.name for path in (cooling / "kernel").iterdir() if path.is_dir()}
    assert folders == {"base", "program", "circuit"}


def test_the_program_goes_on_after_bad_lines(cooling):
    lines = [
        "\ufeffa 0\r",
        "c a comment",
        "",
        "a 3 11 0",
        "a 13 0",
        "a 99999999999999999999999999999999999999999 0",
        "a 3 x 0",
        "a 3 0 4",
        "3 0",
        "a \0 0",
        "a 3",
        f"a {'3 ' * 500}0",
    ]
    said = call(cooling / "solver", stdin="\n".join(lines), expect=2).splitlines()
    assert [line.split()[0] for line in said] == ["2.5", "infeasible", *["error"] * 7, "50"]
    assert [line.split()[2] for line in said[2:-1]] == [f"{line}:" for line in range(5, 12)]


def test_the_program_answers_each_line_as_it_comes(cooling):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([cooling / "solver"], **pipes) as solver:
        for line, cost in [("a 3 0", "50"), ("a 0", "2.5")]:
            print(line, file=solver.stdin, flush=True)
            assert solver.stdout.readline().split()[0] == cost


def test_removals_match_python(program, cooling):
    fixings = [[v, -w] for v in range(1, 12) for w in range(1, 13)]
    for remove in (["night"], ["sensor_ok", "night", "night"]):
        options = [word for name in remove for word in ("--remove", name)]
        costs = [result.cost for result in program.solve_many(fixings, remove=remove)]
        expected = ["infeasible" if cost is None else cost_text(cost) for cost in costs]
        assert [first for first, _ in answers_of(cooling, fixings, *options)] == expected
    assert "removed" in call(cooling / "solver", "--remove", "sensor_ok", stdin="a 12 0", expect=2)
    for bad in (["--remove", "nigh"], ["--remove"], ["--step-limit", "-1"], ["file"]):
        call(cooling / "solver", *bad, stdin="", expect=2)


def test_the_header_serves_cpp(cooling):
    source = """
    #include <cstdio>
    #include <memory>
    #include "cooling_solver.h"
    int main() {
        auto workspace = std::make_unique<cooling_workspace>();
        const int32_t fixing[] = {COOLING_VAR_BROKEN_MAIN, -COOLING_VAR_SENSOR_OK, 13};
        const uint32_t removed[] = {COOLING_OPT_NIGHT, 2};
        cooling_instance instance{fixing, 2, removed, 1, 0, nullptr, nullptr};
        if (!cooling_setup(workspace.get())) return 1;
        cooling_result result = cooling_solve(workspace.get(), &instance);
        std::printf("%d/%d ", int(result.cost), int(COOLING_COST_SCALE));
        for (int32_t variable = -1; variable < 15; variable++)
            if (cooling_value(workspace.get(), variable))
                std::printf("%s ", cooling_variable_name(variable));
        if (result.steps > COOLING_STEP_BOUND || cooling_variable_name(13)) return 2;
        instance.removed_count = 2;
        if (cooling_solve(workspace.get(), &instance).status != COOLING_BAD_INSTANCE) return 3;
        instance = {fixing, 3, removed, 1, 0, nullptr, nullptr};
        if (cooling_solve(workspace.get(), &instance).status != COOLING_BAD_INSTANCE) return 4;
        return cooling_value(workspace.get(), COOLING_VAR_FLOW);
    }
    """
    said = run_c(source, cooling, compiler=("c++", "-std=c++14", "-x", "c++"))
    assert said == "85/2 running(backup) broken(main) flow "


def test_the_examples_run(cooling):
    pages = {
        cooling / "README.md": "2.5\n",
        ROOT / "docs/reference/embedding.md": "cost 42.5, backup on\n",
    }
    for page, output in pages.items():
        (source,) = re.findall(r"```c\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
        assert run_c(source, cooling) == output


def test_two_solvers_link_into_one_program_and_names_survive(cooling, odd):
    source = """
    #include <stdio.h>
    #include "cooling_solver.h"
    #include "driver_model_solver.h"
    static cooling_workspace one;
    static driver_model_workspace other;
    int main(void) {
        if (!cooling_setup(&one) || !driver_model_setup(&other)) return 1;
        printf("%lld\\n", (long long)cooling_solve(&one, &(cooling_instance){0}).cost);
        printf("%lld\\n", (long long)driver_model_solve(&other, &(driver_model_instance){0}).cost);
        for (int32_t v = 1; v <= DRIVER_MODEL_VARIABLE_COUNT; v++)
            puts(driver_model_variable_name(v));
    }
    """
    program, folder = odd
    first, second, *names = run_c(source, cooling, folder).splitlines()
    assert (int(first), int(second)) == (5, program.solve().cost * 120)
    assert names == list(map(printable, ODD_NAMES))


def test_costs_are_printed_exactly(odd):
    program, folder = odd
    rng = Random(0)
    fixings = [[rng.choice((v, -v)) for v in range(3, len(ODD_NAMES) + 1)] for _ in range(100)]
    expected = [cost_text(result.cost) for result in program.solve_many(fixings)]
    assert [first for first, _ in answers_of(folder, fixings)] == expected
    assert all(any(mark in cost for cost in expected) for mark in "-./")


def test_names_that_look_alike_get_their_numbers():
    names = {1: "x(1)", 2: "x_1", 3: "x(-1)", 4: "x_1_n1", 5: "+", 6: "Öl"}
    expected = ["X_1_N1N1", "X_1_N2", "X_MINUS_1", "X_1_N1", "N5", "OL"]
    assert list(c_text.distinct_identifiers(names).values()) == expected


@pytest.mark.filterwarnings("ignore::mincc.MinccWarning")
def test_a_class_with_no_variables_builds(tmp_path):
    for clauses, first in [([], "0"), ([[]], "infeasible")]:
        mincc.emit(mincc.compile(mincc.Formula(clauses)), tmp_path)
        assert answers_of(make(tmp_path, "-O0"), [[]])[0][0] == first


@pytest.mark.parametrize("prefix", ["", "1a", "a-b", "a__b", "_a", "é", "a" * 41, "driver", 3])
def test_a_bad_prefix_is_refused(program, tmp_path, prefix):
    with pytest.raises(mincc.OptionError, match="prefix"):
        program.emit(tmp_path, prefix=prefix)
    assert not list(tmp_path.iterdir())


def test_what_c_cannot_hold_is_refused(tmp_path):
    tiny = mincc.compile(mincc.Formula([[1]], {1: Fraction(1, 10**19)}))
    asking = mincc.compile(mincc.Formula([[1, 2]]), engine="enumerate", rule=lambda node: 1)
    for program, cause in [(tiny, "finer"), (asking, "Python function"), ("a.lgc", "compile")]:
        with pytest.raises(mincc.OptionError, match=cause):
            mincc.emit(program, tmp_path)
