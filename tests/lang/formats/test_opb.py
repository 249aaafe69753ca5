import gzip
import io
import operator
from itertools import product
from random import Random

import pytest
from formula_solutions import all_solutions

import mincc
from mincc.lang.models import open_model, read_model
from mincc.runtime.constraints import Sum

pytestmark = pytest.mark.filterwarnings("error")
RELATIONS = {">=": operator.ge, "<=": operator.le, "=": operator.eq, "!=": operator.ne}
OPTIMA = {"p0033": 3089, "p0201": 7615, "lseu": 1120, "stein27": 18, "pipex": 788263}
OPTIMA |= {"air01": 6796, "sentoy": -7772}


def read(text):
    return read_model(io.BytesIO(text.encode()))


def random_terms(rng, unit):
    literals = [sign * variable for sign in (1, -1) for variable in range(1, 6)]
    return [
        (rng.randint(-4, 6) * unit + rng.randint(0, 1), rng.choices(literals, k=length))
        for length in rng.choices((1, 1, 1, 2, 3), k=rng.randint(1, 5))
    ]


def written(terms):
    return " ".join(
        f"{weight:+} " + " ".join(f"{'~' * (it < 0)}x{abs(it)}" for it in literals)
        for weight, literals in terms
    )


def value(terms, true):
    return sum(weight for weight, literals in terms if set(literals) <= set(true))


@pytest.mark.parametrize("soft", [False, True])
def test_random_files_agree_with_brute_force(soft):
    rng = Random(soft)
    for _ in range(150):
        unit, top = rng.choice((1, 1, 10**30)), rng.choice(("", 1, 4, 9)) if soft else ""
        objective = [] if soft else random_terms(rng, 1)
        rows = [
            (rng.randint(0, 5) if soft and rng.random() < 0.7 else None, random_terms(rng, unit))
            for _ in range(rng.randint(1, 3))
        ]
        rows = [(*row, rng.choice([*RELATIONS]), rng.randint(-2, 4) * unit) for row in rows]
        text = "* #variable= 5\n" + (f"soft: {top};" if soft else f"min: {written(objective)};")
        for weight, terms, relation, bound in rows:
            text += f"\n{f'[{weight}]' * (weight is not None)} {written(terms)} {relation} {bound};"
        expected = []
        for true in product(*((it, -it) for it in range(1, 6))):
            broken = [w for w, terms, by, k in rows if not RELATIONS[by](value(terms, true), k)]
            if None not in broken and (not top or sum(broken) < top):
                cost = sum(broken) + value(objective, true)
                expected.append(([f"x{it}" for it in true if it > 0], cost))
        assert all_solutions(read(text)) == sorted(expected), text


def test_constraints_keep_their_form_and_line():
    formula = read("* note\n\n+1 x7 +1 ~x2 >= 1 ;\n* note\n+2 x1 +1 x2\n+1 x3 >= 2 ;\n")
    assert formula.vocabulary.variable("x7") == 7
    assert formula.structure.clauses == [(7, -2)]
    assert formula.structure.constraints == [Sum((2, 1, 1), (1, 2, 3), 2, 1)]
    assert [rule[::2] for rule in formula.rules] == [("constraint 1", 3), ("constraint 2", 5)]


@pytest.mark.parametrize(
    "text",
    ["+2*x1 -1 * x2>=+1;", "2 x1 - 1 x2 >= 1 ; * a note; x", "-2 x1 +x2 ≤ -1;", "2x1-1x2>0;"],
)
def test_spellings(text):
    assert all_solutions(read(text)) == [(["x1"], 0), (["x1", "x2"], 0)]


def test_maximising_negates_the_costs():
    with pytest.warns(mincc.MinccWarning, match="negation"):
        assert read("max: 3 x1 -1 ~x2;").costs == {1: -3, -2: 1}


def test_the_content_outranks_the_suffix(tmp_path):
    (tmp_path / "a.cnf.gz").write_bytes(gzip.compress(b"soft: ;\n[2] +1 x1 >= 1;"))
    assert open_model(tmp_path / "a.cnf.gz").format == "opb"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("+1 x1 >= 1\n+1 x2 >= 1;", "2:1: expected ';'"),
        ("+1 x1 +1 x2", "1:12: .*cut short"),
        ("min: +1 x1\n+1 x2 >= 1;", "2:7: expected ';'"),
        ("min: +1 x0;", "1:9: expected a literal"),
        ("min: +1 x1 +5;", "1:14: expected a literal"),
        ("min: +1.5 x1;", "1:6: expected a whole number"),
        ("+1 x1 >= 1;\nmin: +1 x1;", "2:1: a file has one 'min:'"),
        ("min: ;\n[2] +1 x1 >= 1;", "2:1: a soft constraint needs"),
        ("* #variable= 1 #constraint= 2\n+1 x1 >= 1;", "declares 2 constraints, but 1"),
        ("* #variable= 2000000000", "the limit is 2,000,000"),
        ("+1 x2000000000 >= 1;", "past the limit"),
        (f"+1 x1 >= {'9' * 1001};", "more than 1,000 digits"),
    ],
)
def test_mistakes(text, message):
    with pytest.raises(mincc.ModelError, match=message):
        read(text)


@pytest.mark.shared
@pytest.mark.parametrize("name", OPTIMA)
def test_public_optima_by_another_solver(shared, name):
    import numpy as np
    from scipy.optimize import milp

    formula = read_model(shared / f"data/opb/{name}.opb")
    structure = formula.structure

    def linear(terms):
        """The constant term comes first."""
        row = np.zeros(structure.variable_count + 1)
        for weight, literal in terms:
            row[0] += weight * (literal < 0)
            row[abs(literal)] += weight if literal > 0 else -weight
        return row

    sums = [Sum((1,) * len(clause), clause, 1) for clause in structure.clauses]
    sums += structure.constraints
    rows = np.array([linear(row.terms()) for row in sums])
    costs = linear((cost, literal) for literal, cost in formula.costs.items())
    least = [row.least for row in sums] - rows[:, 0]
    found = milp(
        costs[1:],
        integrality=1,
        bounds=(0, 1),
        constraints=(rows[:, 1:], least, np.inf),
        options={"mip_rel_gap": 0},
    )
    assert round(costs[0] + found.fun) == OPTIMA[name]


@pytest.mark.shared
@pytest.mark.parametrize("name", OPTIMA)
def test_public_optima(shared, name):
    assert mincc.solve(read_model(shared / f"data/opb/{name}.opb")).cost == OPTIMA[name]


@pytest.mark.shared
def test_every_public_file_is_read(shared):
    files = list((shared / "data/opb").iterdir())
    assert len(files) == 9
    for path in files:
        assert f"#constraint= {len(read_model(path).rules)}\n" in path.read_text()
