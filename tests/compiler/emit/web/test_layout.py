import sys

import pytest
from commands import SAMPLES, run_mincc

import mincc
from mincc.compiler.emit.web.feature_tree import tree_in_clauses
from mincc.compiler.emit.web.layout import Layout
from mincc.runtime.display import Group


def test_inputs_come_first_and_a_family_is_a_section():
    text = 'var bell choice size({front}) in {s, extra_large} input night label {s: "Small"}'
    layout = Layout(mincc.read_lgc_text(text).vocabulary, ())
    assert layout.labels == ["", "Bell", "Small", "Extra large", "Night"]
    assert [
        (it["label"], [tuple(c.values()) for c in it["controls"]]) for it in layout.sections
    ] == [
        ("Your needs", [("", False, [4])]),
        ("Options", [("", False, [1])]),
        ("Size", [("Front", True, [2, 3])]),
    ]


def test_a_tree_is_found_in_clauses():
    upward = [(-2, 1), (-3, 2), (-4, 2), (-5, 1), (-6, 5), (-7, 5)]
    rest = [(-1, 2), (-2, 3, 4), (-3, -4), (-5, 6, 7), (-7, 3)]
    assert set(tree_in_clauses(mincc.Formula([(1,), *upward, *rest]))) == {
        Group(1, "mandatory", (2,), 1, 1),
        Group(1, "optional", (5,), 0, 1),
        Group(2, "alternative", (3, 4), 1, 1),
        Group(5, "or", (6, 7), 1, 2),
    }
    assert not tree_in_clauses(mincc.Formula([*upward, *rest]))
    assert not tree_in_clauses(mincc.Formula([(1,), *upward[1:], *rest]))


def test_without_the_extra_the_error_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "ziglang", None)
    with pytest.raises(mincc.OptionError, match=r"pip install '\.\[web\]'"):
        mincc.compile(mincc.Formula([(1, 2)])).emit_web(tmp_path / "page")
    assert not (tmp_path / "page").exists()


@pytest.mark.parametrize("words", [("--web", "--prefix", "p"), ("--unit", "kg")])
def test_options_that_do_not_go_together(tmp_path, words):
    done = run_mincc("emit", SAMPLES / "cooling/cooling.lgc", "-o", tmp_path, *words, expect=2)
    assert "--web" in done.stderr
