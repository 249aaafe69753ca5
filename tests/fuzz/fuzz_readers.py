"""Coverage-guided fuzzing of the readers. Needs the `fuzz` extra.

    python tests/fuzz/fuzz_readers.py lgc|dimacs|opb|bif|uvl|tables -max_total_time=600

A reader may refuse its input with a MinccError. Any other exception, a malformed result, a hang
or a message with control characters is a finding, and libFuzzer saves the input.
"""

import io
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["mincc"]):
    # Small limits keep each run short, and let the fuzzer reach the refusals.
    from mincc.lang import limits

    limits.MAX_SET_SIZE = limits.MAX_NAMED_VARIABLES = 300
    limits.MAX_RULE_SIZE = limits.MAX_MODEL_SIZE = limits.MAX_CLAUSES = 5000
    limits.MAX_FILE_BYTES = limits.MAX_LINE_BYTES = 2**16

    from mincc.lang.formats import uvl
    from mincc.lang.instances.files import read_instances
    from mincc.lang.lgc import csv_sources, modules
    from mincc.lang.models import open_model, read_lgc_text
    from mincc.lang.tables.cost_tables import read_costs
    from mincc.runtime.choices import Choice
    from mincc.runtime.errors import InstanceError, MinccError
    from mincc.runtime.names import Vocabulary

VOCABULARY = Vocabulary(
    5,
    {1: "flow", 2: "open(main, 1)", 3: "Kühler", 4: "size=true", 5: "size=2"},
    choices=[Choice("size", ("true", 2), 4)],
)
COOLING = Path(__file__).parents[2] / "samples/cooling/cooling.lgc"
TABLE_MODEL = 'set P = csv "t.csv" (name) var x(P) cost csv "t.csv" (name, cost) default 0'
SEEDS = {
    "lgc": [
        COOLING.read_text(),
        TABLE_MODEL,
        "import part const n = 2 * 3 % 4 var x(i in 1..n, {a, b} where i != 1) cost i / 3 else -1",
        "set E = {(1, 2), (2, 3)} + {(i, i) for i in 1..2} - {} var x(E)\n"
        "optional rule r(a in 1..2): exists (a, _) in E: x(a, a) xor true",
        'optional var a, "b c" table t(1..2) = {1: 2} default 1\n'
        'optional prefer p(1..2) cost t: exactly t(1) (a, not a, "b c"; a for i in 1..9) <-> a',
        "set S = {a} * (1..2) var x(S)\n"
        "rule: forall e in S where e not in {(a, 1)}: atleast 1 (x(e))",
    ],
    "dimacs": [
        "c 1 flow\nc 2 B bool\np cnf 3 3\n1 -2 0\n2\n3 0 0\n%\n0\n",
        "p wcnf 2 3 10\n10 1 2 0\n3 -1 0\n0.5 1 -2 0\n",
        "c x\r\nh 1 2 0\r\n-3 -1 0\r\n7 0\r\n",
    ],
    "opb": [
        "* #variable= 3 #constraint= 2\nmin: +2 x1 -1 x2 ~x3;\n+1*x1 +2*x2 >= 1;\n3 x1 x3 -x2 = 2;",
        "soft: 5;\n[2] +1 x1 +2 ~x2 <= 1;\n[3] +1 x2 != 0;\n",
    ],
    "bif": [
        'network n { property "a;" b; } /* c */ variable a { type discrete [2] { x, 1 }; }\n'
        "variable b { type discrete [1] { y }; } probability (a) { table 0.5, 5e-1; }\n"
        "probability (b | a) { (x) 1; default 1.0; } // d\n",
    ],
    "uvl": [
        "namespace n\ninclude\n Boolean.*\nimports\n part as p\nfeatures\n"
        " R {a 1, b {c [1, 'x']}}\n"
        '  or // c\n   "A b" {constraints [R]}\n   p.P\n  [1..*]\n   Boolean B {a 2.5}\n'
        'constraints\n !(R & B) | p.P => "A b" <=> sum(a) < 3\n',
    ],
    "tables": [
        '{"fix": {"size": 2.0}, "costs": {"size": {"true": 1}}}\n',
        "id,status,cost,bound,error,size\n,optimal,1,1,,TRUE\n",
        "choice,value,cost\nsize,2,3\n",
        "c x\na 1 -2 0\n",
        '{"id": 1.5, "fix": {"flow": true, "flow": 0}, "remove": ["a"]}\n'
        '{"costs": {"a": [1, "1/3"]}}\n',
        '[\n{"fix": [1, -2]},\n{"id": "x"}\n]\n',
        'Title\nid,flow,"open(main, 1)",remove\nx,yes,0,a;b\n',
        "sep=;\nname;cost;else\nKühler;1.250,5;2\n-1;3\n",
        "name,cost\nopen(main, 1),2\n",
        "1 5\n-2 2.5\n",
    ],
}
WORDS = """module import const set table var optional rule prefer cost else default csv forall
exists atmost atleast exactly for in where not and or xor true false <-> -> .. == <= cnf wcnf fix
remove costs id null sep= min: max: soft: table property mandatory alternative cardinality
constraint Integer <=> =>"""


def check_formula(formula):
    literals = {literal for clause in formula.clauses for literal in clause} | set(formula.costs)
    assert all(0 < abs(literal) <= formula.variable_count for literal in literals)
    assert not any(isinstance(cost, float) for cost in formula.costs.values())
    assert len(formula.clause_rules) in (0, len(formula.clauses))
    for clause in range(len(formula.clauses)):
        formula.rule_of(clause)
    for variable, name in formula.vocabulary.names.items():
        assert formula.vocabulary.variable(name) == variable


def check_message(error):
    assert str(error).replace("\n", "").isprintable()


def fuzz_lgc(data, folder):
    check_formula(read_lgc_text(data.decode(errors="replace")))


def fuzz_format(data, folder):
    model = open_model(io.BytesIO(data))
    if model.format != "lgc":
        check_formula(model.read(all_soft=len(data) % 2 == 1))


def fuzz_tables(data, folder):
    (folder / "t.csv").write_bytes(data)
    with suppress(MinccError):
        read_costs(folder / "t.csv", VOCABULARY)
    if b"name" in data:
        with suppress(MinccError):
            check_formula(read_lgc_text(TABLE_MODEL))
    for vocabulary in (VOCABULARY, None):
        for item in read_instances(io.BytesIO(data), vocabulary):
            assert item.place.line > 0
            if isinstance(item, InstanceError):
                check_message(item)


def main():
    name, *flags = sys.argv[1:]
    target = {"lgc": fuzz_lgc, "tables": fuzz_tables}.get(name, fuzz_format)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "t.csv").write_text("name,cost\na,1\nb,2\n")
        (folder / "part.lgc").write_text("var imported")
        (folder / "part.uvl").write_text("features\n P")
        (folder / "words").write_text("".join(f'"{word}"\n' for word in WORDS.split()))
        (folder / "corpus").mkdir()
        for number, seed in enumerate(SEEDS[name]):
            (folder / "corpus" / str(number)).write_text(seed, "utf-8")
        # Whatever path the fuzzer makes up stays inside the scratch folder.
        modules.path_beside = csv_sources.path_beside = lambda _, path: str(
            folder / Path(path).name
        )
        uvl.imported_path = lambda _, parts: str(folder / Path(f"{parts[-1]}.uvl").name)

        def run(data):
            try:
                target(data, folder)
            except MinccError as error:
                check_message(error)

        options = [f"-dict={folder / 'words'}", "-max_len=1000", "-timeout=20", *flags]
        atheris.Setup([sys.argv[0], *options, str(folder / "corpus")], run)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
