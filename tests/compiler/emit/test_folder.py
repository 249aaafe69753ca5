import hashlib

import pytest

import mincc
from mincc.compiler.emit.folder import MANIFEST


@pytest.fixture(scope="module")
def program():
    return mincc.compile(mincc.Formula([[1, 2]], {1: 1, 2: 2}), engine="circuit")


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes()
        for path in folder.rglob("*.*")
        if path.is_file()
    }


def test_the_same_program_gives_the_same_files(program, tmp_path):
    program.emit(tmp_path / "a")
    mincc.Program.from_bytes(program.to_bytes()).emit(tmp_path / "b/c")
    assert contents(tmp_path / "a") == contents(tmp_path / "b/c")


def test_emitting_again_replaces_only_what_was_emitted(program, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    program.emit(tmp_path, prefix="old")
    (tmp_path / "kernel/mine.c").write_text("mine")
    (tmp_path / "old_names.c").write_text("edited")
    program.emit(tmp_path, prefix="new")
    assert [path.name for path in tmp_path.glob("old*")] == ["old_names.c"]
    kept = ["notes.txt", "kernel/mine.c", "old_names.c"]
    assert [(tmp_path / name).read_text() for name in kept] == ["mine", "mine", "edited"]


@pytest.mark.parametrize("emitted_before", [False, True])
def test_a_file_in_the_way_stops_everything(program, tmp_path, emitted_before):
    if emitted_before:
        program.emit(tmp_path, prefix="old")
    (tmp_path / "main.c").write_text("mine")
    before = contents(tmp_path)
    with pytest.raises(mincc.FileError, match="edited" if emitted_before else "not from mincc"):
        program.emit(tmp_path)
    assert contents(tmp_path) == before


def test_nothing_outside_the_folder_is_touched(program, tmp_path):
    outside, folder = tmp_path / "outside.txt", tmp_path / "c"
    outside.write_text("mine")
    folder.mkdir()
    (folder / MANIFEST).write_text(f"{hashlib.sha256(b'mine').hexdigest()}  ../outside.txt\n")
    (folder / "README.md").symlink_to(outside)
    with pytest.raises(mincc.FileError, match="README"):
        program.emit(folder)
    (folder / "README.md").unlink()
    program.emit(folder)
    assert outside.read_text() == "mine"


@pytest.mark.parametrize("name", ["file", "file/below"])
def test_a_file_is_no_folder(program, tmp_path, name):
    (tmp_path / "file").write_text("mine")
    with pytest.raises(mincc.FileError):
        program.emit(tmp_path / name)
    assert (tmp_path / "file").read_text() == "mine"
