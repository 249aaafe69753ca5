"""Past a limit comes a refusal, without the work or the memory that the input asks for."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys

import pytest

from mincc.lang import models, text
from mincc.lang.formats import dimacs
from mincc.lang.instances.files import read_instances
from mincc.lang.lgc import namespace
from mincc.lang.models import read_lgc_text, read_model
from mincc.runtime.errors import FileError, ModelError, OutOfMemoryError

MILLION = 10**6
RUNAWAYS = {
    "variables.cnf": ("p cnf 2000000000 1\n1 0\n", "limit is 10,000,000"),
    "clauses.cnf": ("p cnf 1 2000000000\n1 0\n", "limit is 10,000,000"),
    "literal.wcnf": ("h 2000000000 0\n", "past the limit"),
    "range.lgc": ("set S = 1..1000000000", "limit is 2,000,000"),
    "product.lgc": ("set S = 1..100000 set T = S * S", "limit is 2,000,000"),
    "pairs.lgc": ("set S = 1..100000 set T = {(a, b) for a in S, b in S}", "combinations"),
    "family.lgc": ("set S = 1..100000 var x(S, S)", "limit of 2,000,000 variables"),
    "rule.lgc": ("set S = 1..999 var x rule: forall a in S, b in S, c in S: x", "size limit"),
    "inner.lgc": ("var x rule: forall a in 1..99999: exists b in a..99999: x", "size limit"),
    "rules.lgc": ("set S = 1..3000 var x rule r(S, S): x", "size limit"),
    "brackets.lgc": ("var x rule: " + "(" * MILLION + "x" + ")" * MILLION, "nesting"),
    "negations.lgc": ("var x rule: " + "not " * MILLION + "x", "nesting"),
    "arrows.lgc": ("var x rule: " + "x -> " * MILLION + "x", "nesting"),
    "sum.lgc": ("const n = " + "1 + " * MILLION + "1", "100,000 terms"),
    "exponent.lgc": ("var x cost 1e999999999", "100 digits"),
    "squares.lgc": ("const a = 1e60 const b = a * a", "100 digits"),
    "cycle.lgc": ("import other", "import cycle: cycle.lgc -> other.lgc -> cycle.lgc"),
}
CAPPED_READER = """
import resource, sys
resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))
from mincc.lang.models import read_model
from mincc.runtime.errors import ModelError
for path in sys.argv[1:]:
    try:
        read_model(path)
        print("accepted")
    except ModelError as error:
        print(error.cause)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="needs a cap on the address space")
def test_runaways_are_refused_under_a_memory_cap(tmp_path):
    (tmp_path / "other.lgc").write_text("import cycle")
    for name, (content, _) in RUNAWAYS.items():
        (tmp_path / name).write_text(content)
    command = [sys.executable, "-c", CAPPED_READER, *RUNAWAYS]
    finished = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    for (name, (_, cause)), said in zip(
        RUNAWAYS.items(), finished.stdout.splitlines(), strict=True
    ):
        assert cause in said, name


@pytest.mark.parametrize(
    "rule",
    ["(" * 100 + "x" + ")" * 100, "not " * 100 + "x", "(x <-> " * 99 + "x" + ")" * 99],
    ids=["brackets", "negations", "equivalences"],
)
def test_nesting_up_to_the_limit_is_read(rule):
    assert read_lgc_text(f"var x rule: {rule}").vocabulary.size == 1


def test_a_long_flat_rule_is_no_nesting():
    rule = " or ".join(f"x({i})" for i in range(1, 2001))
    assert read_lgc_text(f"var x(1..2000) rule: {rule}").clauses == [tuple(range(1, 2001))]


def test_many_small_rules_add_up(monkeypatch):
    monkeypatch.setattr(namespace, "MAX_MODEL_SIZE", 1000)
    with pytest.raises(ModelError, match="the model passes the size limit"):
        read_lgc_text("var x" + " rule: forall i in 1..100: x" * 11)


def test_a_chain_of_imports_ends(tmp_path):
    for level in range(60):
        (tmp_path / f"m{level}.lgc").write_text(f"import m{level + 1}")
    with pytest.raises(ModelError, match="imports nest past"):
        read_model(tmp_path / "m0.lgc")


@pytest.mark.parametrize("module", [gzip, bz2, lzma])
def test_a_decompression_bomb_is_refused(module, monkeypatch):
    monkeypatch.setattr(text, "MAX_FILE_BYTES", 2**20)
    with pytest.raises(FileError, match="more than the limit of 1 MiB"):
        read_model(io.BytesIO(module.compress(b"\n" * 2**18) * 10_000))


def test_an_endless_line_is_refused():
    with pytest.raises(FileError, match="longer than the limit"):
        list(read_instances(io.BytesIO(gzip.compress(b" " * 2**20) * 10_000)))


def test_clauses_are_counted_with_no_header_too(monkeypatch):
    monkeypatch.setattr(dimacs, "MAX_CLAUSES", 100)
    with pytest.raises(ModelError, match="limit of 100 clauses"):
        read_model(io.BytesIO(b"h 1 0\n" * 200))


def test_running_out_of_memory_is_an_error_of_ours(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr(models, "apply_costs", exhausted)
    with pytest.raises(OutOfMemoryError, match="does not fit in memory"):
        read_lgc_text("var x")
