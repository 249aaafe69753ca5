import shutil
import subprocess
from dataclasses import replace
from html.parser import HTMLParser
from random import Random

import pytest
from worded_models import WordedModel

import mincc
from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.component import CostPair
from mincc.compiler.lemma_wording import worded_lemmas
from mincc.lang.models import read_lgc_text
from mincc.questions.rule_base import RuleBase
from mincc.report.findings import findings_of

MARKUP = "</li><img src=x onerror=\"document.title='changed'\"> & {{ 7 * 7 }}"
BROWSER_OPTIONS = (
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--window-size=1100,1800",
)


class Page(HTMLParser):
    """The tags of a page, and the text of each list item under the last id before it."""

    def __init__(self, html):
        super().__init__()
        self.tags, self.links, self.items, self.text = [], [], {}, ""
        self.in_item = False
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.in_item = self.tags[-2:] == ["li", "bdi"]
        self.links += [value for name, value in attributes if name.endswith(("href", "src"))]
        if "id" in dict(attributes):
            self.current = self.items.setdefault(dict(attributes)["id"], [])

    def handle_data(self, data):
        self.text += data
        if self.in_item:
            self.current.append(data)

    def handle_endtag(self, tag):
        self.in_item = False


@pytest.fixture(scope="module")
def learned():
    rng = Random(3)
    signed = lambda variable: rng.choice((variable, -variable))  # noqa: E731
    clauses = [list(map(signed, rng.sample(range(3, 33), 3))) for _ in range(105)]
    names = {1: MARKUP, 2: "ποτέ\x1b"} | {number: f"part({number})" for number in range(3, 33)}
    formula = mincc.Formula([[1], [-2], *clauses, [1, 3]], names=names)
    formula.name = "<b>shop</b>"
    program = mincc.compile(formula, engine="enumerate", true_cost=1)
    return mincc.learn(program, budget=0.5)


def check(html, program):
    page = Page(html)
    assert MARKUP in page.items["never-false"] and "ποτέ\\x1b" in page.items["never-true"]
    assert "clause 108" in page.items["redundant"]
    assert len(page.items["lemmas"]) == program.summary()["lemmas"] > 0
    assert all("part(" in lemma for lemma in page.items["lemmas"])
    assert "<b>shop</b> · mincc" in page.text and "mean, after" in page.text
    assert page.tags.count("svg") == 2 and not {"img", "script", "b", "link"} & set(page.tags)
    assert all(link.startswith("#") for link in page.links)


def test_the_page_is_whole_and_names_stay_text(learned):
    html = mincc.html_report(learned)
    check(html, learned)
    assert html == mincc.html_report(learned)


@pytest.mark.shared
def test_the_page_in_a_browser(learned, tmp_path):
    from matplotlib.image import imread

    browser = shutil.which("chromium")
    assert browser, "this test needs chromium"
    path, screenshot = tmp_path / "page.html", tmp_path / "page.png"
    path.write_text(mincc.html_report(learned), "utf-8")
    command = [browser, *BROWSER_OPTIONS, f"--user-data-dir={tmp_path / 'profile'}"]
    command += ["--dump-dom", f"--screenshot={screenshot}", path.as_uri()]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True)
    check(done.stdout, learned)
    pixels = (imread(screenshot)[..., :3] * 255).round()
    for easy_or_enumerated in ((0x8F, 0xD0, 0xA8), (0xC2, 0x57, 0x1A)):
        assert (pixels == easy_or_enumerated).all(axis=-1).sum() > 1000


def test_the_page_says_what_the_budget_left_unchecked(learned):
    text = Page(mincc.html_report(learned, budget=0)).text
    assert "The budget ended before these were found" in text
    assert "The budget ended after 0 of 108 rules" in text


def test_the_page_of_a_model_with_no_solution():
    with pytest.warns(mincc.MinccWarning):
        program = mincc.compile(mincc.Formula([[1], [2, 3], [-1]]))
    assert Page(mincc.html_report(program)).items["conflict"] == ["clause 1", "clause 3"]


def test_lemmas_and_pairs_keep_their_signs_and_the_scale_of_costs():
    formula = mincc.Formula([[1, 2, 3], [-1, -2, -3]], {1: "0.5", -2: 1}, names={1: "a", 2: "b"})
    compilation = Compilation.of(mincc.compile(formula, engine="search"))
    (plan,) = compilation.plans
    own = {item: place for place, item in enumerate(plan.component.literals, 1)}
    own |= {-item: -place for item, place in own.items()}
    lemmas = [tuple(map(own.get, lemma)) for lemma in ([-1, 2, 3], [-1, -2], [2, 3])]
    pairs = (CostPair((own[-1], own[2]), 3),)
    plan = replace(plan, component=replace(plan.component, lemmas=lemmas, pairs=pairs))
    assert worded_lemmas(compilation.with_plans((plan,))) == (
        ["b or #3", "not (a and b)", "a -> b or #3"],
        ["a and not b: at least 1.5"],
    )


def test_findings_against_brute_force():
    redundant = 0
    for seed in range(40):
        model = WordedModel(Random(seed))
        findings = findings_of(RuleBase(read_lgc_text(model.text())), Budget(10**9))
        every = model.solutions({}, [])
        assert findings.feasible == bool(every)
        if not every:
            continue
        assert findings.never_true == [x for x in model.names if not any(v[x] for v in every)]
        assert findings.never_false == [x for x in model.names if all(v[x] for v in every)]
        optional = model.optional + [rule.name for rule in model.rules if rule.optional]
        removals = [
            [name for place, name in enumerate(optional) if choice >> place & 1]
            for choice in range(2 ** len(optional))
        ]

        def meaning(rules, model=model, removals=removals):
            return [model.solutions({}, remove, rules) for remove in removals]

        kept = {rule.name for rule in model.rules} - {rule.name for rule in findings.redundant}
        whole = meaning(None)
        assert meaning(kept) == whole
        assert all(meaning(kept - {name}) != whole for name in kept)
        redundant += len(findings.redundant)
    assert redundant > 10
