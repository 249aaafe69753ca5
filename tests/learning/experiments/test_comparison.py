import pytest

import mincc


def runs(*nodes, cut=()):
    return [mincc.Search(at not in cut, None, None, None, n, 0, 0) for at, n in enumerate(nodes)]


def test_the_interval_and_the_test_match_the_textbook():
    found = mincc.Comparison({"slow": runs(2, 4, 6, 8, 10, 12), "fast": runs(1, 2, 3, 4, 5, 6)})
    fast, slow = found.standings()
    assert (fast.name, fast.mean, fast.p_value) == ("fast", 3.5, None)
    assert fast.margin == pytest.approx(2.5706 * (3.5 / 6) ** 0.5, rel=1e-4)
    assert slow.p_value == pytest.approx(2 / 2**6)


def test_a_run_that_was_cut_off_never_counts_as_a_win():
    found = mincc.Comparison({"cut": runs(5, 50, 5, cut=[0, 1]), "whole": runs(20, 20, 40)})
    assert found.differences("cut", "whole") == [0, 30, -35]
    assert [item.name for item in found.standings()] == ["whole", "cut"]


def test_equal_rules_and_a_single_formula_give_a_table():
    found = mincc.compare(mincc.Formula([[1, 2]]), rules=["jw", "jw2"])
    assert found.p_value("jw", "jw2") == 1
    assert str(found).splitlines()[2].split() == [
        "|",
        "jw",
        "|",
        "4.0",
        "|",
        "|",
        "4.0",
        "|",
        "0",
        "|",
        "|",
    ]


def test_a_python_function_competes_under_its_name():
    def last_variable(node):
        return node.variables[-1]

    formulas = [
        mincc.generate("random-3cnf", seed=seed, variables=20, clauses=80) for seed in range(8)
    ]
    found = mincc.compare(formulas, rules=[last_variable, "jw2"])
    assert [item.name for item in found.standings()] == ["jw2", "last_variable"]


@pytest.mark.parametrize(
    "options", [{"rules": []}, {"rules": ["jw", "jw"]}, {"rules": "jw"}, {"measure": "time"}]
)
def test_bad_options_are_refused(options):
    with pytest.raises(mincc.OptionError):
        mincc.compare(mincc.Formula([[1, 2]]), **options)


@pytest.mark.shared
def test_hooker_and_vinays_findings_hold_on_jnh(shared):
    files = sorted((shared / "data/satlib/jnh").iterdir())
    found = mincc.compare(files, rules=["jw", "jw2", "reverse-jw", "first-order"], solver="dpll")
    means = {item.name: item.mean for item in found.standings()}
    assert means["jw2"] < means["jw"] < means["first-order"]
    assert max(found.p_value("jw", "jw2"), found.p_value("jw", "first-order")) < 0.05
    assert means["reverse-jw"] == pytest.approx(means["jw"], rel=0.25)
    assert sum(run.satisfiable for run in found.runs["jw2"]) == 16
