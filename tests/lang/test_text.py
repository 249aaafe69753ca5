"""Every kind of file reads the same however it was saved."""

import io
import unicodedata
import warnings

import pytest

from mincc.lang import byte_streams
from mincc.lang.instances.files import read_instances
from mincc.lang.models import read_model
from mincc.lang.tables.cost_tables import read_costs
from mincc.lang.text import read_text
from mincc.runtime.errors import FileError, MinccWarning
from mincc.runtime.names import Vocabulary

VOCABULARY = Vocabulary(2, {1: "Kühler", 2: "b"})


def model(path):
    formula = read_model(path)
    return formula.clauses, formula.costs, formula.vocabulary.names


def costs(path):
    return read_costs(path, VOCABULARY)


def fixings(path):
    return [instance.fix for instance in read_instances(path, VOCABULARY)]


MODEL = ([(1, -2)], {}, VOCABULARY.names)
FIXINGS = [{"Kühler": True, "b": False}, {"b": True}]
FILES = {
    "m.lgc": ("var Kühler, b\nrule r: Kühler or not b\n", model, MODEL),
    "m.cnf": ("c 1 Kühler\nc 2 b\np cnf 2 1\n1 -2 0\n", model, MODEL),
    "m.wcnf": ("c 1 Kühler\nc 2 b\nh 1 -2 0\n", model, MODEL),
    "costs.csv": ("name,cost\nKühler,3\nb,4\n", costs, {1: 3, 2: 4}),
    "costs.txt": ("Kühler 3\n-2 4\n", costs, {1: 3, -2: 4}),
    "i.csv": ("Kühler,b\n1,0\n,1\n", fixings, FIXINGS),
    "i.jsonl": ('{"fix": {"Kühler": true, "b": false}}\n{"fix": {"b": true}}\n', fixings, FIXINGS),
    "i.txt": ("a 1 -2 0\na 2 0\n", fixings, [[1, -2], [2]]),
}
SAVINGS = {
    **{
        encoding: lambda text, encoding=encoding: text.encode(encoding)
        for encoding in (
            "utf-8",
            "utf-8-sig",
            "utf-16",
            "utf-16-le",
            "utf-16-be",
            "utf-32",
            "cp1252",
        )
    },
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "tabs": lambda text: text.replace(" ", "\t").encode(),
    "trailing spaces": lambda text: text.replace("\n", " \t \n").encode(),
    "blank rows": lambda text: f"\n{text}".replace("\n", "\n\n \n").encode(),
    "no last line end": lambda text: text.rstrip().encode(),
    "decomposed": lambda text: unicodedata.normalize("NFD", text).encode(),
    "end-of-file mark": lambda text: text.encode() + b"\x1a",
}


@pytest.mark.parametrize("saving", SAVINGS)
@pytest.mark.parametrize("chunk_bytes", [3, 2**16])
def test_same_result(tmp_path, monkeypatch, saving, chunk_bytes):
    monkeypatch.setattr(byte_streams, "CHUNK_BYTES", chunk_bytes)
    for name, (content, read, expected) in FILES.items():
        (tmp_path / name).write_bytes(SAVINGS[saving](content))
        with warnings.catch_warnings(action="ignore" if saving == "cp1252" else "error"):
            assert read(tmp_path / name) == expected, name


def test_a_line_end_that_is_split_between_chunks_counts_once(monkeypatch):
    monkeypatch.setattr(byte_streams, "CHUNK_BYTES", 1)
    assert list(read_text(io.BytesIO(b"abcdef\r\nb\r\n\r\nc")).lines()) == ["abcdef", "b", "", "c"]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "page"), [("насос", "cp1251"), ("ポンプ", "cp932"), ("łódź", "cp1250")]
)
def test_known_names_tell_the_code_page(name, page):
    (instance,) = read_instances(io.BytesIO(f"{name}\n1\n".encode(page)), Vocabulary(1, {1: name}))
    assert instance.fix == {name: True}


def test_a_guessed_code_page_is_said_and_can_be_overruled(monkeypatch):
    saved = "\nvar насос".encode("cp1251")
    with pytest.warns(MinccWarning, match=":2: not UTF-8, so read as Windows-1252.*MINCC_ENCODING"):
        read_text(io.BytesIO(saved))
    monkeypatch.setenv("MINCC_ENCODING", "cp1251")
    assert list(read_text(io.BytesIO(saved)).lines()) == ["", "var насос"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"PK\x03\x04....", "a workbook, not text"),
        (b"a fairly long first line\nb\0c\n", ":2: this is not text"),
        (b"\xff\xfea\0\0\xd8a\0", "starts as UTF-16"),
    ],
)
def test_what_is_not_text_is_named(content, message):
    with pytest.raises(FileError, match=message):
        read_text(io.BytesIO(content))


def test_an_unreadable_path(tmp_path):
    for path, reason in ((tmp_path / "none", "no such file"), (tmp_path, "cannot read")):
        with pytest.raises(FileError, match=reason):
            read_text(path)
