"""Runs the commands and the Python of the tutorial, and the examples of the page on questions."""

import doctest
import re
import shlex
import shutil
import subprocess

from commands import MINCC, ROOT, SAMPLES


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text("utf-8")
    return re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)


def pattern_of(output):
    """Three dots stand for part of a line, or, on a line of their own, for whole lines."""
    return "".join(
        r"(.*\n)+" if line.strip() == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in output.splitlines()
    )


def run_python(page):
    test = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon")), {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test)
    assert outcome.attempted > 5 and not outcome.failed


def test_the_tutorial_runs_as_printed(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SAMPLES / "configurator", tmp_path / "shop"))
    steps = re.split(r"^\$ ", "".join(blocks("tutorial.md", "console")), flags=re.MULTILINE)[1:]
    assert len(steps) > 10
    for step in steps:
        command, _, expected = step.partition("\n")
        line = re.sub("^mincc", lambda _: shlex.join(MINCC), command)
        done = subprocess.run(line, shell=True, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, ""), command
        assert re.fullmatch(pattern_of(expected), done.stdout), f"{command}\n{done.stdout}"
    run_python("tutorial.md")


def test_the_tutorial_quotes_the_sample():
    model = (SAMPLES / "configurator" / "configurator.lgc").read_text("utf-8")
    (quoted,) = blocks("tutorial.md", "lgc")
    assert set(quoted.splitlines()) <= set(model.splitlines())


def test_the_examples_of_the_reference_run(monkeypatch):
    monkeypatch.chdir(SAMPLES / "cooling")
    run_python("questions.md")
