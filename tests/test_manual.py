"""Runs the commands and the Python of the README and the manual, and follows their links."""

import doctest
import re
import shlex
import shutil
import subprocess

import pytest
from commands import MINCC, ROOT, SAMPLES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
USER_PAGES = [page for page in PAGES if page.parent.name in ("guide", "reference")]
MOST_WORDS = 14_000
RUN_ELSEWHERE = {
    "language": {"lgc"},
    "formats": {"dimacs", "opb", "bif", "uvl", "costs", "instances"},
    "embedding": {"c"},
}
"""By lang/test_manual.py and compiler/emit/test_interface.py."""


def blocks(page, language):
    return re.findall(f"```{language}\n(.*?)```", page.read_text("utf-8"), re.DOTALL)


def pattern_of(output):
    """Three dots stand for part of a line, or, on a line of their own, for whole lines."""
    return "".join(
        r"(.*\n)+" if line.strip() == "..." else ".*".join(map(re.escape, line.split("..."))) + "\n"
        for line in output.splitlines()
    )


def run_commands(session, web):
    for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, _, expected = step.partition("\n")
        if "--web" in command and not web:
            continue
        line = re.sub("^mincc", lambda _: shlex.join(MINCC), command)
        done = subprocess.run(line, shell=True, capture_output=True, text=True)
        assert done.returncode == 0, f"{command}\n{done.stderr}"
        assert re.fullmatch(pattern_of(expected), done.stdout), f"{command}\n{done.stdout}"


def run_python(page):
    source = "\n".join(blocks(page, "pycon"))
    test = doctest.DocTestParser().get_doctest(source, {}, page.name, page.name, 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed


def fences(page):
    return re.findall(r"(?ms)^```(\w*) ?(\S*)\n(.*?)^```", page.read_text("utf-8"))


def file_named(name, text):
    """A sheet names its file in its fence, and a model in its first line."""
    model = re.match(r"# (\w+\.lgc)\b", text)
    return model[1] if model else name


def follow(page, folder, monkeypatch, web):
    """As a reader would, from the top. The guide starts in an empty folder."""
    if page.parent.name != "guide":
        sample = "configurator" if page.stem == "web" else "cooling"
        shutil.copytree(SAMPLES / sample, folder, dirs_exist_ok=True)
    monkeypatch.chdir(folder)
    for kind, name, text in fences(page):
        if kind == "console":
            run_commands(text, web)
        elif name := file_named(name, text):
            with open(name, "a", encoding="utf-8") as file:
                file.write(text)
    run_python(page)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "(?:console|pycon)") and page.stem != "web"],
    ids=lambda page: page.stem,
)
def test_the_examples_run_as_printed(page, tmp_path, monkeypatch):
    follow(page, tmp_path, monkeypatch, web=False)


@pytest.mark.web
def test_the_tutorial_ends_with_its_page(tmp_path, monkeypatch):
    follow(ROOT / "docs/guide/tutorial.md", tmp_path, monkeypatch, web=True)
    assert "<title>Build your PC</title>" in (tmp_path / "shop/index.html").read_text("utf-8")


@pytest.mark.web
def test_the_example_in_javascript_runs(tmp_path, monkeypatch):
    page = ROOT / "docs/reference/web.md"
    follow(page, tmp_path, monkeypatch, web=True)
    (script,) = blocks(page, "js")
    (tmp_path / "example.mjs").write_text(script, "utf-8")
    printed = subprocess.check_output(["node", "example.mjs"], text=True)
    assert f"It prints `{printed.strip()}`" in page.read_text("utf-8")


@pytest.mark.parametrize("page", USER_PAGES, ids=lambda page: page.stem)
def test_no_example_is_left_unrun(page):
    kinds = {kind for kind, name, text in fences(page) if not file_named(name, text)}
    here = {"console", "js"} if page.stem == "web" else {"console", "pycon"}
    assert kinds <= here | RUN_ELSEWHERE.get(page.stem, set())


def test_the_guide_and_the_reference_are_read_in_an_hour():
    assert {page.parent.name for page in USER_PAGES} == {"guide", "reference"}
    assert sum(len(page.read_text("utf-8").split()) for page in USER_PAGES) < MOST_WORDS


def test_the_index_lists_every_page():
    index = ROOT / "docs/README.md"
    listed = re.findall(r"\]\((.*?)\)", index.read_text("utf-8"))
    assert {index.parent / file for file in listed} == set(PAGES) - {index, ROOT / "README.md"}


def test_each_figure_that_a_benchmark_names_has_one_place():
    manual = "".join(page.read_text("utf-8") for page in PAGES)
    places = re.findall(r"<!-- figures: (\S+) -->", manual)
    scripts = "".join(path.read_text("utf-8") for path in ROOT.glob("benchmarks/*.py"))
    named = re.findall(r'publish(?:_blocks)?\(\{?"([\w-]+)"', scripts)
    assert named and set(named) <= set(places)
    assert len(set(places)) == len(places) == manual.count("<!-- end -->")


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
