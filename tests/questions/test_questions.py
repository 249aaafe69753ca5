"""Limits, laziness, threads, the forms of answers, and published counts."""

import csv
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import combinations, islice
from random import Random

import pytest
from commands import SAMPLES

import mincc
from mincc.lang.models import read_lgc_text
from mincc.questions import counting

QUESTIONS = {
    "explain": mincc.Program.explain,
    "solutions": lambda *given, **named: [
        result.literals for result in mincc.Program.solutions(*given, limit=30, **named)
    ],
    "consequences": mincc.Program.consequences,
    "prices": mincc.Program.prices,
    "count": mincc.Program.count,
}


@pytest.fixture(scope="module")
def cooling():
    return mincc.compile(SAMPLES / "cooling" / "cooling.lgc")


def pigeonhole(holes):
    """Variable 1 demands one pigeon more than there are holes."""
    rows = [range(2 + row * holes, 2 + (row + 1) * holes) for row in range(holes + 1)]
    apart = [[-a, -b] for hole in zip(*rows, strict=True) for a, b in combinations(hole, 2)]
    return mincc.Formula([[-1, *row] for row in rows] + apart)


@pytest.fixture(scope="module")
def hard():
    return mincc.compile(pigeonhole(24), engine="search", budget=0)


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_time_limit_raises_and_leaves_the_program_usable(hard, question):
    with pytest.raises(mincc.TimeLimitError, match=r"time limit of 0\.05 s"):
        QUESTIONS[question](hard, [1], time_limit=0.05)
    assert hard.explain([2, 26]).fixings == [2, 26]


@pytest.mark.parametrize("question", ["solutions", "consequences", "prices"])
def test_a_time_limit_raises_where_only_the_first_answer_is_easy(hard, question):
    with pytest.raises(mincc.TimeLimitError):
        QUESTIONS[question](hard, time_limit=0.05)


@pytest.mark.parametrize("question", QUESTIONS)
def test_bad_arguments_are_refused(cooling, question):
    with pytest.raises(mincc.InstanceError, match="did you mean 'flow'"):
        QUESTIONS[question](cooling, {"flwo": True})
    with pytest.raises(mincc.InstanceError, match="signed numbers"):
        QUESTIONS[question](cooling, "flow")
    with pytest.raises(mincc.OptionError, match="time limit"):
        QUESTIONS[question](cooling, time_limit=-1)


@pytest.mark.parametrize("wrong", [{"limit": -1}, {"limit": 1.5}, {"within": -1}, {"within": "x"}])
def test_solutions_checks_its_arguments_before_the_first_is_asked_for(cooling, wrong):
    with pytest.raises(mincc.OptionError):
        cooling.solutions(**wrong)


def test_solutions_are_lazy_among_endless_ties():
    program = mincc.compile(mincc.Formula([[1, 2]], variables=300))
    assert len({tuple(item.literals) for item in islice(program.solutions(within=0), 500)}) == 500
    assert list(program.solutions(limit=0)) == []
    assert program.count() == 3 << 298


def test_the_time_between_solutions_is_not_counted(cooling, monkeypatch):
    now = [0]
    monkeypatch.setattr("mincc.runtime.deadline.monotonic", lambda: now[0])
    for _ in cooling.solutions(time_limit=60):
        now[0] += 100
    assert now[0] == 256 * 100


def test_an_explanation_keeps_the_form_of_the_fixing(cooling):
    flow, broken = cooling.number("flow"), cooling.number("broken(main)")
    assert cooling.explain(iter([flow, flow, broken])).fixings == [flow, broken]
    assert cooling.explain(("flow", "broken( main )")).fixings == ["flow", "broken( main )"]
    assert cooling.explain({flow: 1, "broken(main)": 1}).fixings == {flow: 1, "broken(main)": 1}
    both_ways = cooling.explain([flow, -flow])
    assert (both_ways.fixings, both_ways.rules, len(both_ways.give_up)) == ([flow, -flow], [], 1)


def test_a_dimacs_rule_has_its_number_and_line(tmp_path):
    path = tmp_path / "chain.cnf"
    path.write_text("c a comment\np cnf 4 4\n-1 2 0\n3 4 0\n\n-2 3 0\n-1 2 0\n")
    rules = mincc.compile(path).explain([4, 1, -3]).rules
    assert rules == [("clause 1", str(path), 3), ("clause 3", str(path), 6)]


def test_giving_up_many_fixings_takes_the_fewest():
    """At most one of each nine holds, so totalizers must grow."""
    groups = [range(start, start + 9) for start in (1, 10, 19)]
    clauses = [[-a, -b] for group in groups for a, b in combinations(group, 2)]
    program = mincc.compile(mincc.Formula(clauses, variables=30))
    give_up = program.explain(range(1, 31)).give_up
    assert len(give_up) == 24
    assert program.solve(set(range(1, 31)) - set(give_up)).has_solution


def test_the_warning_names_the_rules_that_conflict():
    text = (
        "var a\nvar b\nrule first: a\nrule idle: a or b\nrule second: a -> b\nrule third: not b\n"
    )
    with pytest.warns(
        mincc.MinccWarning, match=r"first \(.*:3\), second \(.*:5\), third \(.*:6\)$"
    ):
        program = mincc.compile(read_lgc_text(text))
    explanation = program.explain({"a": True})
    assert (explanation.fixings, explanation.give_up) == ({}, None)
    assert (program.count(), program.consequences(), program.prices()) == (0, None, None)


def test_a_formula_with_no_variables_or_an_empty_clause():
    program = mincc.compile(mincc.Formula())
    assert (program.count(), program.consequences(), program.prices()) == (1, {}, {})
    assert [item.literals for item in program.solutions()] == [[]]
    with pytest.warns(mincc.MinccWarning, match="this rule cannot hold: clause 2"):
        mincc.compile(mincc.Formula([[1], []]))


@pytest.mark.parametrize("engine", ["enumerate", "circuit", "search"])
def test_new_costs_may_break_a_hidden_horn_renaming(engine):
    """Variables 1 and 2 are free, so the compiler may complement them; then they are priced."""
    program = mincc.compile(mincc.Formula([[1, 2, 3], [1, 2, -4]], {3: 9, 4: 1}), engine=engine)
    costs = {1: 5, 2: Fraction(7, 2), 4: -2}
    assert program.solve(costs=costs).true == ["2", "4"]
    assert program.prices(costs=costs)["2"] == (Fraction(3, 2), 3)
    assert program.solve().cost == 0


def test_a_count_falls_back_on_a_circuit_for_the_fixing(monkeypatch):
    whole_or_not = counting._circuit
    monkeypatch.setattr(
        counting,
        "_circuit",
        lambda component, steps, deadline: (
            None if steps == counting.WHOLE_STEPS else whole_or_not(component, steps, deadline)
        ),
    )
    program = mincc.compile(pigeonhole(4), engine="search", true_cost=-1)
    assert [program.count(fixing) for fixing in ([], [1], [2])] == [6**4, 0, 6**3]


def test_threads_get_the_answers_of_one_thread():
    path = SAMPLES / "configurator" / "configurator.lgc"
    data, rng = mincc.compile(path, engine="search", budget=0.1).to_bytes(), Random(0)
    jobs = [
        (question, [rng.choice((1, -1)) * item for item in rng.sample(range(1, 61), 5)])
        for question in QUESTIONS
        for _ in range(8)
    ]
    alone, shared = mincc.Program.from_bytes(data), mincc.Program.from_bytes(data)
    expected = [QUESTIONS[question](alone, fixing) for question, fixing in reversed(jobs)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda job: QUESTIONS[job[0]](shared, job[1]), jobs)) == expected[::-1]


@pytest.mark.shared
@pytest.mark.parametrize("engine", ["auto", "search"])
def test_the_published_counts_of_the_automotive_model(shared, engine):
    folder = shared / "data" / "feature-models"
    program = mincc.compile(folder / "automotive01.dimacs", engine=engine, budget=10)
    rows = list(csv.reader((folder / "automotive01-counts.csv").read_text().splitlines()))
    assert len(rows) == 200
    for fixing, count in rows:
        assert program.count(map(int, fixing.split())) == int(count)
    fixing, count = rows[0]
    assert mincc.count(folder / "automotive01.dimacs", map(int, fixing.split())) == int(count)
