import io
from fractions import Fraction

import pytest
from formula_solutions import all_solutions

from mincc.lang.models import read_lgc_text, read_model
from mincc.lang.tables.cost_tables import apply_costs, read_costs
from mincc.runtime.errors import MinccWarning, ModelError
from mincc.runtime.names import Vocabulary

VOCABULARY = Vocabulary(3, {1: "flow rate", 2: "open(main, 1)", 3: "=x"})


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "costs.csv").write_text(content, "utf-8")
        return read_costs(tmp_path / "costs.csv", VOCABULARY)

    return read


@pytest.mark.parametrize(
    "content",
    [
        'variable,cost,else\nflow rate,1250.5\n"open(main, 1)",-2,3\n',
        "flow rate,1250.5\nopen(main, 1),-2,3\n",
        "Prices for 2024\n\nName;If true;If false\nflow rate;1250,5;\n;;\nopen(main,1);-2;3\n",
        "sep=;\nname;cost;else\nflow rate;1.250,50\n2;−2;3\n",
        'else,note,cost,name\n,new,"1,250.50",flow rate\n3,,-2,2\n',
        ",name,cost,else\n,1,1 250.5\n,2,-2,3\n",
        "1\t1.2505E+03\n2\t-2\t3\n",
        "# costs of 2024\nc 17 rows\nflow rate 2501/2\n2 -2\n-2 3\n",
        "flow rate;1250,5\n2;-2;3\n",
        "feature,price\n1,1250.5\n2,-2\n-2,3\n",
    ],
)
def test_forms_of_one_table(read, content):
    assert read(content) == {1: Fraction(2501, 2), 2: -2, -2: 3}


def test_a_guarded_name_is_found(read):
    assert read("'=x,4\n") == {3: 4}


@pytest.mark.parametrize(
    ("content", "cost"),
    [("1;1,250\n2;0,5\n", 1.25), ("1;1.250\n2;0,5\n", 1250), ("1,1.250\n", 1.25)],
)
def test_the_rest_of_the_table_settles_a_mark(read, content, cost):
    assert read(content)[1] == cost


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("1;2\n2;1,250\n", ":2:3: '1,250' may have a decimal mark or a thousands mark"),
        ("name,cost\n1,2,5\n", ":2:5: the row has 3 cells"),
        ("flow rat,1\n", ":1:1: unknown variable 'flow rat'; did you mean 'flow rate'"),
        ("name,cost\nflow rat,cheap\n1,2\n", ":2: expected a variable and its cost"),
        ("1,2\n4,1\n", ":2:1: no variable 4"),
        ("1,2\n1,3\n", ":2: 'flow rate' has two different costs"),
        ("1,2\n2,n/a\n", ":2:3: 'n/a' is not a cost"),
        ("1,2\n2\n", ":2: '2' has no cost"),
        ("name,price,weight\n1,2,3\n", "title the columns"),
        ('1,2\n"2,3\n', ":2: a quotation mark is never closed"),
        ("just some words\n", "expected a variable and its cost"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(ModelError, match=message):
        read(content)


def test_an_empty_table_warns(read):
    with pytest.warns(MinccWarning, match="no costs"):
        assert read("name,cost\n") == {}


def test_a_mapping():
    given = {"flow rate": (0.1, "1/3"), -2: 5}
    assert read_costs(given, VOCABULARY) == {1: Fraction(1, 10), -1: Fraction(1, 3), -2: 5}


def test_true_cost_goes_to_the_users_variables_that_have_none():
    formula = read_model(io.BytesIO(b"4 1 0\n6 2 3 0\n"), costs={2: 0}, true_cost="0.5")
    assert formula.costs == {-1: 4, 2: 0, 3: Fraction(1, 2), 4: 6}


def test_a_removed_variable_does_not_pay_a_cost_from_outside():
    formula = read_lgc_text("optional var x")
    apply_costs(formula, {"x": (1, 2)}, None)
    assert all_solutions(formula) == [([], 2), (["x"], 1)]
    assert all_solutions(formula, removed=["x"]) == [([], 0)]
