"""A program that is cut short, altered or too new is refused, or else is safe to use."""

import random
import subprocess
import sys
from array import array

import pytest
from behaviour.larger_classes import endless
from formats.specimens import RECIPES, specimen
from fuzz.damage import bytes_of, damaged, table_at, tree_of, with_table
from fuzz.exercise import QUESTIONS, exercise_program

import mincc
from mincc.runtime.program_file import FORMAT_VERSION, HEADER, framed


@pytest.fixture(scope="module")
def data():
    formula = mincc.Formula([(1, 2), (-1, 3, 4)], {1: 1, 2: 2, 3: 1}, names={1: "pump"})
    return mincc.compile(formula, engine="enumerate").to_bytes()


def refusal(data, use=lambda program: None):
    with pytest.raises(mincc.ProgramError) as caught:
        use(mincc.Program.from_bytes(data))
    return str(caught.value)


def test_a_file_cut_anywhere_is_refused(data):
    assert all("cut short" in refusal(data[:length]) for length in range(1, len(data)))
    body = data[HEADER.size :]
    for length in range(len(body)):
        assert "damaged" in refusal(framed(body[:length]))


def test_a_flipped_bit_or_an_extra_byte_is_refused(data):
    for place, byte in enumerate(data):
        refusal(data[:place] + bytes([byte ^ 1 << place % 8]) + data[place + 1 :])
    assert "damaged" in refusal(data + b"\n")


def test_a_newer_file_says_what_to_do(data, tmp_path):
    signature, _, checksum, length = HEADER.unpack_from(data)
    path = tmp_path / "newer.mcc"
    path.write_bytes(HEADER.pack(signature, FORMAT_VERSION + 1, checksum, length))
    with pytest.raises(
        mincc.ProgramError, match=rf"newer\.mcc: .* {FORMAT_VERSION + 1}.* upgrade mincc"
    ):
        mincc.load(path)


@pytest.mark.parametrize("other", [b"", b"p cnf 1 1\n1 0\n", b"\x89PNG\r\n\x1a\n" + bytes(99)])
def test_another_kind_of_file_is_refused(other):
    assert "not a compiled program" in refusal(other)


@pytest.mark.parametrize(
    ("table", "content"),
    [
        ("/kernel/places", array("i", [2**31 - 1] * 4)),
        ("/kernel/places", array("i", [2] * 4)),
        ("/kernel/user_variables", array("q", [5])),
        ("/kernel/loose_variables", array("q", [2**28])),
        ("/kernel/offset", array("q", [2**62])),
        ("/kernel/base", array("q", [1])),
        ("/kernel/switches", array("i", [4])),
        ("/kernel/components/0/engine", b"unheard-of"),
        ("/kernel/components/0/variables", array("q", [2**28])),
        ("/kernel/components/0/costs", array("q", [2**62, 1, 0, 0])),
        ("/kernel/components/0/costs", array("q", [-1, 0, 0, 0])),
        ("/kernel/components/0/all_clauses/starts", array("i", [0, 9, 5])),
        ("/kernel/components/0/all_clauses/items", array("i", [0, 1, 2, 3, 8])),
        ("/names", b"[" * 100_000),
        ("/names", b'{"names": [[9, "x"]], "aliases": {}, "switches": []}'),
        ("/costs/scale", b"0x0"),
        ("/costs/scale", b"f" * 100_000),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_length_or_index_is_refused_despite_a_correct_checksum(data, table, content):
    assert "damaged" in refusal(with_table(data, table, content))


def test_rows_that_overlap_cannot_blow_up_the_formula(data):
    hostile = with_table(data, "/formula/clauses/items", array("i", [1] * 100_000))
    hostile = with_table(hostile, "/formula/clauses/starts", array("i", [0, 100_000] * 100_000))
    assert "overlap" in refusal(hostile, mincc.Program.summary)


def test_the_kernel_and_python_cannot_be_shown_different_tables(data):
    tree = tree_of(data[HEADER.size :])
    tree[0][2].append(["offset", 2, bytes(8)])
    assert "two tables named 'offset'" in refusal(framed(bytes_of(tree)), mincc.verify)


@pytest.mark.parametrize("name", RECIPES)
def test_altered_tables_are_refused_or_solve_safely(name):
    rng, data = random.Random(name), specimen(name)[1].to_bytes()
    opened = [exercise_program(damaged(data, rng, "/kernel"), rng) for _ in range(60)]
    assert any(opened) and not all(opened)


def test_prices_are_safe_when_the_stored_optimum_lacks_an_optional_rule(tmp_path):
    """The rule's switch then looked unpriced, and the engine got it twice in one fixing."""
    path = tmp_path / "model.lgc"
    path.write_text("optional var a cost 1  var b, c cost 2  rule: a or b or c")
    sound = mincc.compile(path, engine="search", budget=0).to_bytes()
    first, own = array("q", table_at(sound, "/kernel/base"))
    for bit in range(5):
        altered = with_table(sound, "/kernel/base", array("q", [first, own ^ 1 << bit]))
        altered = with_table(altered, "/kernel/user_variables", array("q", [5]))
        assert len(mincc.Program.from_bytes(altered).prices()) == 5


@pytest.mark.parametrize("question", QUESTIONS)
def test_no_question_trips_over_an_altered_file(question):
    rng = random.Random(question)
    files = (damaged(specimen(name)[1].to_bytes(), rng) for name in [*RECIPES] * 2)
    assert sum(exercise_program(data, rng, [question]) for data in files) > 4


SHORT_OF_MEMORY = """
import resource, mincc
program = mincc.load("endless.mcc")
program.solve([1], time_limit=0)
resource.setrlimit(resource.RLIMIT_DATA, (1, resource.RLIM_INFINITY))
try:
    program.solve([1, -2], time_limit=60)
except mincc.OutOfMemoryError as error:
    resource.setrlimit(resource.RLIMIT_DATA, (resource.RLIM_INFINITY,) * 2)
    print(error, program.solve([1, 2]).cost, sep="\\n")
"""


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the limit")
def test_running_out_of_memory_in_the_kernel_is_an_exception(tmp_path):
    mincc.compile(endless(), engine="search", budget=0).save(tmp_path / "endless.mcc")
    command = [sys.executable, "-c", SHORT_OF_MEMORY]
    assert subprocess.check_output(command, cwd=tmp_path, text=True).splitlines() == [
        "out of memory during a solve; the program is still usable",
        "100",
    ]
