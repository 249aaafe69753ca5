"""Builds and runs emitted solvers."""

import subprocess

STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic"]


def call(*command, stdin=None, expect=0, cwd=None):
    done = subprocess.run(
        list(map(str, command)), input=stdin, cwd=cwd, capture_output=True, text=True
    )
    assert done.returncode == expect, done.stdout + done.stderr
    return done.stdout


def make(folder, *flags):
    call("make", "-C", folder, "CFLAGS=" + " ".join([*STRICT, "-pipe", *flags]))
    return folder


def library_of(folder):
    (library,) = folder.glob("*.a")
    return library


def run_c(source, *folders, flags=(), compiler=("cc", "-std=c11", "-x", "c")):
    """Compile a program against the solvers in the folders, run it, and give its output."""
    path = folders[0].parent / "user.txt"
    path.write_text(source)
    includes = [f"-I{folder}" for folder in folders]
    inputs = [path, "-x", "none", *map(library_of, folders), "-lm"]
    call(*compiler, *STRICT, *flags, *includes, *inputs, "-o", path.with_suffix(".out"))
    return call(path.with_suffix(".out"))


def answers_of(folder, fixings, *options):
    """For each fixing: the first word of the solver's line, and its other fields."""
    lines = "".join(f"a {' '.join(map(str, fixing))} 0\n" for fixing in fixings)
    answers = map(str.split, call(folder / "solver", *options, stdin=lines).splitlines())
    return [(first, dict(field.split("=") for field in rest)) for first, *rest in answers]
