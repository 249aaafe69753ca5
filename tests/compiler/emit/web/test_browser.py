"""Drives the page in Chromium, and holds all that it shows against a session in Python."""

import csv
import re
import shutil
from contextlib import contextmanager
from fractions import Fraction
from random import Random

import pytest
from commands import SAMPLES, run_mincc

import mincc

pytestmark = pytest.mark.web
MARKUP = "</script><img src=x onerror=alert(1)><!-- {{ 1 }} &amp;"
READ_OPTIONS = """all => all.map(it => [it.dataset.name, it.role, it.ariaChecked === "true",
    it.dataset.state, it.querySelector(".tag").textContent])"""
READ_RIVALS = """all => Object.fromEntries(all.map(it => [it.dataset.name,
    [...document.querySelectorAll(".control > [role=radiogroup] > *")]
    .filter(other => other.parentElement.parentElement.contains(it))
    .map(other => other.dataset.name)]))"""


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture(scope="module")
def bicycle(tmp_path_factory):
    program = mincc.compile(SAMPLES / "configurator/configurator.lgc")
    return program, program.emit_web(tmp_path_factory.mktemp("bicycle"))


def amount(text):
    return Fraction(re.sub(r"[^-\d.]", "", text.replace("−", "-")))


class Shop:
    def __init__(self, page, program):
        self.page, self.program = page, program

    def wait(self):
        self.page.wait_for_selector("body[aria-busy=false]")

    def press(self, selector):
        self.page.locator(selector).first.click()
        self.wait()

    def click(self, name):
        self.press(f'[data-name="{name}"]')

    def options(self):
        return self.page.eval_on_selector_all(".option", READ_OPTIONS)

    def named(self, *states):
        return [name for name, _, _, state, _ in self.options() if state in states]

    def open(self, address):
        self.page.goto("about:blank")
        self.page.goto(address)
        self.wait()

    def assert_shows(self, clicks, replaces=lambda name, click: False):
        """`replaces` says whether pressing an option takes an earlier click back."""
        session = self.program.session(dict.fromkeys(clicks, True))
        total, options = session.result.cost, self.options()
        assert amount(self.page.inner_text("#total")) == total
        assert self.page.locator("#clicks li").count() == len(clicks)
        self.rivals = self.page.eval_on_selector_all("[data-state=chosen]", READ_RIVALS)
        shown = {name: is_on for name, _, is_on, _, _ in options}
        assert self.program.solve(shown | dict.fromkeys(clicks, True)).cost == total
        for name, _, is_on, state, tag in options:
            if name in clicks:
                assert is_on and state == "chosen", name
            elif is_on:
                without = self.program.solve(dict.fromkeys(clicks, True) | {name: False})
                assert state == ("cheapest" if without.has_solution else "forced"), name
            else:
                kept = [click for click in clicks if not replaces(name, click)]
                cost = self.program.solve(dict.fromkeys([*kept, name], True)).cost
                assert (total + amount(tag) if tag else None) == cost, name
                assert (state == "open") == (cost is not None), name


@contextmanager
def opened(browser, program, path, **context):
    page, faults = browser.new_page(locale="en-GB", **context), []
    page.set_default_timeout(120_000)
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("console", faults.append)
    page.on("request", lambda it: it.url.startswith((path.as_uri(), "blob:")) or faults.append(it))
    shop = Shop(page, program)
    shop.open(path.as_uri())
    yield shop
    page.close()
    assert not faults


def same_choice(name, click):
    return "=" in name and name.partition("=")[0] == click.partition("=")[0]


def walk(shop, clicks, blocked, replaces=same_choice):
    """The clicks, a conflict that is declined and then repaired, a reload, undo and reset."""
    page = shop.page
    for count, name in enumerate(clicks, 1):
        shop.click(name)
        shop.assert_shows(clicks[:count], replaces)
    before = shop.options()
    assert blocked in shop.named("blocked")
    shop.click(blocked)
    session = shop.program.session(dict.fromkeys(clicks, True))
    repairs = session.set(blocked).repairs
    extras = list(map(amount, page.locator(".repair .tag").all_inner_texts()))
    total = amount(page.inner_text("#total"))
    assert [total + it for it in extras] == [it.result.cost for it in repairs[:4]] != []
    assert page.locator("#in-the-way li").count() == len(session.conflict.fixings)
    page.keyboard.press("Escape")
    assert shop.options() == before
    shop.click(blocked)
    shop.press(".repair")
    kept = [name for name in [*clicks, blocked] if name in shop.named("chosen")]
    assert blocked in kept and len(clicks) + 1 - len(kept) == len(repairs[0].give_up)
    shop.assert_shows(kept, replaces)
    assert amount(page.inner_text("#total")) == repairs[0].result.cost
    address, repaired = page.url, shop.options()
    shop.press("#undo")
    assert shop.options() == before
    shop.open(address)
    assert shop.options() == repaired
    shop.press("#reset")
    shop.assert_shows([])


def assert_download_runs(shop, folder):
    with shop.page.expect_download() as download:
        shop.press("#download")
    shop.program.save(folder / "program.mcc")
    download.value.save_as(folder / "saved.jsonl")
    answer = run_mincc("run", folder / "program.mcc", folder / "saved.jsonl").stdout
    assert Fraction(re.search(r"cost (\S+)", answer)[1]) == amount(shop.page.inner_text("#total"))


def test_the_sample(browser, bicycle, tmp_path):
    with opened(browser, *bicycle) as shop:
        assert shop.page.title() == "Build your bicycle"
        assert shop.page.inner_text("#total").startswith("€")
        walk(shop, ["wish(commuting)", "part(frame)=gravel_frame"], "wish(racing)")
        shop.click("part(frame)=race_frame")
        shop.click("part(frame)=e_frame")
        shop.assert_shows(["part(frame)=e_frame"], same_choice)
        assert "part(motor)=mid_motor" in shop.named("forced")
        assert "part(gears)=hub_gears_14" in shop.named("impossible")
        assert_download_runs(shop, tmp_path)
        shop.click("part(frame)=e_frame")
        shop.assert_shows([])


def test_an_old_address_keeps_what_still_fits(browser, bicycle):
    with opened(browser, *bicycle) as shop:
        settings = "wish(family)=true&gone=true&part(gears)=hub_gears_14"
        shop.open(f"{bicycle[1].as_uri()}#{settings}")
        shop.assert_shows(["wish(family)"])
        assert shop.page.inner_text("#notice").startswith("2 of the choices")


def test_by_keyboard_on_a_phone(browser, bicycle):
    with opened(browser, *bicycle, viewport={"width": 340, "height": 640}) as shop:
        page = shop.page
        frames = page.get_by_role("radiogroup", name="Frame", exact=True)
        frames.get_by_role("radio", checked=True).focus()
        for key in ("ArrowRight", "Space"):
            page.keyboard.press(key)
        shop.wait()
        shop.assert_shows([page.evaluate("document.activeElement.dataset.name")], same_choice)
        page.keyboard.press("Tab")
        assert page.evaluate("document.activeElement.dataset.name").startswith("part(fork)")
        page.evaluate("scrollTo(0, 1500)")
        assert 0 < page.locator("#total").bounding_box()["y"] < 620
        assert page.evaluate("document.documentElement.scrollWidth") == 340


@pytest.mark.parametrize("model", ["feature-models/pc-richmond.dimacs", "uvl/pc-richmond.uvl"])
def test_pc_richmond(browser, shared, tmp_path, model):
    prices = shared / "data/feature-models/pc-richmond-prices.csv"
    formula = mincc.read_model(shared / "data" / model)
    with prices.open() as rows:  # the UVL file spells a few names otherwise
        costs = {
            name: cost for name, cost in csv.reader(rows) if name in formula.vocabulary.entries
        }
    program = mincc.compile(formula, costs=costs if "uvl" in model else prices)
    with opened(browser, program, program.emit_web(tmp_path / "page", unit="$")) as shop:
        page = shop.page
        assert page.inner_text("#total") == "$841.90"
        assert page.locator("main h2").first.inner_text() == "Processor"
        shop.assert_shows([])

        def replaces(name, click):
            return name in shop.rivals[click]

        shop.click("i7 Overclocked")
        blocked = shop.named("blocked")[0]
        shop.press("#undo")
        walk(shop, ["i7 Overclocked"], blocked, replaces)
        page.fill("#search", "i5-7400")
        shop.wait()
        assert shop.named("open") == ["i5-7400 Kaby Lake"]
        shop.click("i5-7400 Kaby Lake")
        assert amount(page.inner_text("#total")) == program.solve({"i5-7400 Kaby Lake": True}).cost
        assert_download_runs(shop, tmp_path)


def test_renault(browser, shared, tmp_path):
    program, rng = mincc.compile(shared / "hard-classes/renault-medium/model.lgc"), Random(0)
    with opened(browser, program, program.emit_web(tmp_path)) as shop:
        clicks = []
        for _ in range(3):
            others = [
                it for it in shop.named("open") if not any(same_choice(it, c) for c in clicks)
            ]
            clicks.append(rng.choice(others))
            shop.click(clicks[-1])
        blocked = [
            it for it in shop.named("blocked") if not any(same_choice(it, c) for c in clicks)
        ]
        shop.press("#reset")
        walk(shop, clicks, blocked[0])
        shown = len(shop.options())
        shop.press(".more")
        assert len(shop.options()) > shown
        shop.assert_shows([])


def test_names_are_text(browser, tmp_path):
    model = mincc.Model(title=MARKUP, unit="<b>")
    odd, other = model.var(MARKUP, cost=2.5), model.var("other", cost=1)
    colour = model.choice("colour", [MARKUP, "red"], cost={MARKUP: 4, "red": 0})
    model.add(~(odd & other) & odd.implies(colour == MARKUP))
    model.label({"other": f"2 {MARKUP}"})
    program = mincc.compile(model, engine="search")
    with opened(browser, program, program.emit_web(tmp_path / "page")) as shop:
        assert shop.page.title() == shop.page.inner_text("h1") == MARKUP
        assert shop.page.locator(".label").all_inner_texts() == [
            MARKUP,
            f"2 {MARKUP}",
            MARKUP,
            "Red",
        ]
        walk(shop, ["other"], MARKUP)
        shop.click(MARKUP)
        assert shop.page.inner_text("#total") == "6.5\xa0<b>"
        assert not shop.page.locator("img, b").count()
        assert_download_runs(shop, tmp_path)
