"""Runs the commands and the Python of the README and the manual, and follows their links."""

import doctest
import re
import shlex
import shutil
import subprocess

import pytest
from commands import MINCC, ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def pattern_of(output):
    """Three dots stand for part of a line, or, on a line of their own, for whole lines."""
    return "".join(
        r"(.*\n)+" if line.strip() == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in output.splitlines()
    )


def run_commands(page):
    for step in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)[1:]:
        command, _, expected = step.partition("\n")
        line = re.sub("^mincc", lambda _: shlex.join(MINCC), command)
        done = subprocess.run(line, shell=True, capture_output=True, text=True)
        assert done.returncode == 0, f"{command}\n{done.stderr}"
        assert re.fullmatch(pattern_of(expected), done.stdout), f"{command}\n{done.stdout}"


def run_python(page):
    source = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(source, {}, page.name, page.name, 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "(?:console|pycon)")],
    ids=lambda page: page.stem,
)
def test_the_examples_run_as_printed(page, tmp_path, monkeypatch):
    sample = "configurator" if page.stem == "tutorial" else "cooling"
    folder = shutil.copytree(SAMPLES / sample, tmp_path / sample)
    monkeypatch.chdir(folder)
    for model in blocks(page, "lgc"):
        if named := re.match(r"# (\w+\.lgc)\n", model):
            (folder / named[1]).write_text(model, "utf-8")
    run_commands(page)
    run_python(page)


def test_the_tutorial_quotes_the_sample():
    model = (SAMPLES / "configurator" / "configurator.lgc").read_text("utf-8")
    (quoted,) = blocks(ROOT / "docs/guide/tutorial.md", "lgc")
    assert set(quoted.splitlines()) <= set(model.splitlines())


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
            slugs = [re.sub(r"[^\w -]", "", item).lower().replace(" ", "-") for item in headings]
            assert anchor in slugs, f"{file}#{anchor}"
