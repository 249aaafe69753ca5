import gzip
import io
import re
from fractions import Fraction
from itertools import product
from math import log, prod
from random import Random

import pytest
from formula_solutions import all_solutions

import mincc
from mincc.lang.models import read_model

pytestmark = pytest.mark.filterwarnings("error")
STATES = ["true", "1", "01", "<7.5", "a/b"]
NODES = """variable a { type discrete [2] { on, off }; }
variable b { type discrete [2] { 1, true }; }
probability (a) { table 0.25, 0.75; }
"""


def read(text, **options):
    return read_model(io.BytesIO(text.encode()), **options)


def random_network(rng):
    """The text, each node's states, and each node's parents with its distributions."""
    states = [rng.sample(STATES, rng.randint(1, 3)) for _ in range(4)]
    text, nodes = "/* a\nnetwork */ // b\nnetwork n { property at = http://a.b {c}; }\n", []
    for node, own in enumerate(states):
        parents = rng.sample(range(node), rng.randint(0, node))
        given = {}
        for setting in product(*(states[it] for it in parents)):
            shares = rng.sample([0, 1, 2, 5], len(own)) if own[1:] else [1]
            given[setting] = [share / sum(shares) for share in shares]
        lines = [f"({', '.join(key)}) {str(row)[1:-1]};" for key, row in given.items()]
        if rng.random() < 0.4:
            lines[0] = "default" + lines[0].partition(")")[2]
        elif rng.random() < 0.5:
            cells = (str(row[at]) for at in range(len(own)) for row in given.values())
            lines = [f"table {' '.join(cells)};"]
        rng.shuffle(lines)
        text += f'variable "n{node}" {{ type discrete[{len(own)}] {{{", ".join(own)}}};\n'
        text += f'property "a; b"; }}\nprobability (n{node} | '
        text += f"{', '.join(f'n{it}' for it in parents)}) {{ {' '.join(lines)} }}\n"
        nodes.append((parents, given))
    return text, states, nodes


def test_random_networks_agree_with_brute_force():
    rng = Random(0)
    for _ in range(60):
        text, states, nodes = random_network(rng)
        expected = []
        for world in product(*states):
            factors = [
                given[tuple(world[it] for it in parents)][states[node].index(world[node])]
                for node, (parents, given) in enumerate(nodes)
            ]
            if prod(factors):
                cost = sum(Fraction(f"{-log(factor):.9f}") for factor in factors)
                expected.append(([f"n{node}={it}" for node, it in enumerate(world)], cost))
        assert all_solutions(read(text).lowered()) == sorted(expected), text


def test_a_node_is_a_choice_with_one_table():
    text = NODES + "probability (b | a) { (on) 1e-400, 1; (off) 1, 0; }"
    formula = read(text)
    assert formula.vocabulary.choice("b").values == ("1", "true")
    table = formula.structure.tables[1]
    assert (table.holds, list(table.rows())) == (0, [(0, 0), (1, 0), (0, 1)])
    assert table.costs == (Fraction("921.034037198"), 0, 0)
    assert formula.rules[table.rule][::2] == ("P(b | a)", 4)
    assert formula.vocabulary.probabilistic
    assert not read(text, costs={"a=on": 3}).vocabulary.probabilistic


def test_a_distribution_that_does_not_add_up_gets_a_warning():
    with pytest.warns(mincc.MinccWarning, match="add up to 0.9"):
        read(NODES + "probability (b | a) { default 0.5 0.4; }")


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("", "2:10: 'b' has no probability block"),
        ("probability (b | c) {}", "4:18: unknown node 'c'"),
        ("probability (b | b) {}", "names 'b' twice"),
        ("probability (a) {}", "two probability blocks"),
        ("probability (b | a) { (on) 1, 0; }", r"no probabilities for \(off\)"),
        ("probability (b | a) { (of) 1, 0; }", "no state 'of'; did you mean 'off'"),
        ("probability (b | a) { (on, on) 1, 0; }", "1 parents, but 2"),
        ("probability (b | a) { (on) 1, 0; (on) 0, 1; }", r"gives \(on\) twice"),
        ("probability (b | a) { table 0.1 0.9 0.3 0.7; }", "changes slowest"),
        ("probability (b) { table 0,5 0,5; }", "expected a probability"),
        ("probability (b) { table -0.5 1.5; }", "expected a probability"),
        ("probability (b) { table 1; }", "expected 2 probabilities, not 1"),
        ("probability (b) { table 1 0", "cut short"),
        ("variable c { type discrete [3] {x, y}; }", "declares 3 states, but lists 2"),
        ("variable c { type discrete [2] {x, x}; }", "4:10: .*'c=x'"),
        ("variable c { type continuous; }", "expected 'discrete'"),
        ("variable c {type discrete [1] {x};} probability (b c) {} probability (c b) {}", "cycle"),
        ("/* a", "never closed"),
    ],
)
def test_mistakes(rest, message):
    with pytest.raises(mincc.ModelError, match=message):
        read(NODES + rest)


def test_a_default_cannot_stand_for_too_many_rows():
    names = [f"n{it}" for it in range(40)]
    text = "".join(f"variable {name} {{ type discrete [2] {{a, b}}; }}" for name in names)
    with pytest.raises(mincc.ModelError, match="limit of 2,000,000 rows"):
        read(f"{text} probability ({' '.join(names)}) {{ default 1 0; }}")


@pytest.mark.shared
def test_every_public_network_is_read(shared):
    files = list((shared / "data/bayes").iterdir())
    assert len(files) == 10
    for path in files:
        text = gzip.decompress(path.read_bytes()).decode()
        lists = re.findall(r"(?:\)|table) ([-+.e0-9, ]+);", text)
        numbers = [float(word) for words in lists for word in words.split(",")]
        costs = [cost for table in read_model(path).structure.tables for cost in table.costs]
        assert sorted(costs) == sorted(Fraction(f"{-log(it):.9f}") for it in numbers if it)


def least_cost_by_elimination(formula, fix):
    import numpy as np

    factors = [
        (
            [choice.first],
            np.where(np.array(choice.variables) == choice.variable(value), 0, np.inf),
        )
        for name, value in fix.items()
        for choice in [formula.vocabulary.choice(name)]
    ]
    for table in formula.structure.tables:
        costs = np.full([len(column) for column in table.columns], np.inf)
        costs[tuple(zip(*table.rows(), strict=True))] = list(map(float, table.costs))
        nodes = [column[0] for column in table.columns]
        factors.append((sorted(nodes), costs.transpose(np.argsort(nodes))))
    while any(scope for scope, _ in factors):
        around = {}
        for scope, _ in factors:
            for node in scope:
                around.setdefault(node, set()).update(scope)
        node = min(around, key=lambda it: len(around[it]))
        joint = sorted(around[node])
        total = sum(
            costs[tuple(slice(None) if it in scope else None for it in joint)]
            for scope, costs in factors
            if node in scope
        )
        factors = [factor for factor in factors if node not in factor[0]]
        factors.append(([it for it in joint if it != node], total.min(joint.index(node))))
    return sum(costs for _, costs in factors)


@pytest.mark.shared
@pytest.mark.parametrize("name", ["hailfinder", "andes", "pigs"])
def test_known_explanations_by_elimination(shared, name):
    from mincc.lang.instances.files import read_instances

    folder = shared / "hard-classes" / name
    formula = read_model(folder / "model.bif.gz")
    instances = read_instances(folder / "instances.jsonl", formula.vocabulary)
    for known, instance in zip(
        (folder / "optima.txt").read_text().split()[:3], instances, strict=False
    ):
        found = least_cost_by_elimination(formula, instance.fix)
        assert found == pytest.approx(float(known), abs=1e-5)


@pytest.mark.shared
@pytest.mark.parametrize("name", ["asia", "child", "alarm", "hailfinder", "win95pts"])
def test_public_networks_are_solved(shared, name):
    formula = read_model(shared / f"data/bayes/{name}.bif.gz")
    assert float(mincc.solve(formula).cost) == pytest.approx(least_cost_by_elimination(formula, {}))
