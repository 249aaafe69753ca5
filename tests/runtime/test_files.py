"""Saving either replaces a file whole, or leaves it as it was."""

import os
import signal
import stat
import subprocess
import sys

import pytest

import mincc

SAVE = """
import os, resource, signal, sys, mincc
program = mincc.load("new.mcc")
{trouble}
try:
    program.save("old.mcc")
except mincc.FileError as error:
    sys.exit(str(error))
"""
NO_ROOM = "resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))"


@pytest.fixture(scope="module")
def program():
    return mincc.compile(mincc.Formula([(1, 2)], {1: 1, 2: 2}))


def save_with(trouble, program, folder):
    program.save(folder / "new.mcc")
    (folder / "old.mcc").write_bytes(b"the old file")
    command = [sys.executable, "-B", "-c", SAVE.format(trouble=trouble)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert (folder / "old.mcc").read_bytes() == b"the old file"
    return done


def test_running_out_of_room_leaves_the_old_file_and_no_draft(program, tmp_path):
    done = save_with(NO_ROOM, program, tmp_path)
    assert done.stderr == "old.mcc: cannot write it: file too large\n"
    assert sorted(os.listdir(tmp_path)) == ["new.mcc", "old.mcc"]


def test_a_kill_halfway_through_the_bytes_leaves_the_old_file(program, tmp_path):
    trouble = f"signal.signal(signal.SIGXFSZ, signal.SIG_DFL); {NO_ROOM}"
    assert save_with(trouble, program, tmp_path).returncode == -signal.SIGXFSZ


def test_a_kill_just_before_the_swap_leaves_the_old_file(program, tmp_path):
    trouble = "os.replace = lambda *_: os.kill(os.getpid(), signal.SIGKILL)"
    assert save_with(trouble, program, tmp_path).returncode == -signal.SIGKILL


def test_saving_keeps_the_mode_and_follows_a_link(program, tmp_path):
    target, link = tmp_path / "target.mcc", tmp_path / "link.mcc"
    target.touch(mode=0o600)
    link.symlink_to(target)
    program.save(link)
    assert link.is_symlink() and target.read_bytes() == program.to_bytes()
    assert stat.S_IMODE(target.stat().st_mode) == 0o600


def test_a_pipe_is_written_to_and_not_replaced(program, tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    with open(os.open(pipe, os.O_RDONLY | os.O_NONBLOCK), "rb") as reader:
        program.save(pipe)
        assert reader.read() == program.to_bytes() and pipe.is_fifo()


@pytest.mark.parametrize(
    ("name", "cause"),
    [("missing/a.mcc", "no such file"), (".", "is a directory"), ("a\0b", "embedded null")],
)
def test_a_path_that_cannot_be_used(program, tmp_path, name, cause):
    with pytest.raises(mincc.FileError, match=f"cannot write it: .*{cause}"):
        program.save(tmp_path / name)
    with pytest.raises(mincc.FileError, match=f"cannot read it: .*{cause}"):
        mincc.load(tmp_path / name)
