"""Each mistake in a model gets its place, its cause and, where one is near, a suggestion."""

import pytest

from mincc.lang.models import read_lgc_text
from mincc.runtime.errors import ModelError

PRELUDE = "set Pump = {main, backup} set Edge = {(1, 2)} var on(Pump), at(1..3), flow\n"

# A caret marks the column that the message must point to.
MISTAKES = {
    "var x(^Pumps)": "unknown set 'Pumps'; did you mean 'Pump'?",
    "rule: ^flwo": "unknown variable 'flwo'; did you mean 'flow'?",
    "rule: on(^bakup)": "did you mean 'backup'?",
    "rule: forall p in Pump where p != ^mian: on(p)": "did you mean 'main'?",
    "rule: forall p in Pump where p in {^mian}: on(p)": "did you mean 'main'?",
    "rule: forall s in 1..3: ^at(s - 1)": "there is no 'at(0)' (where s = 1)",
    "rule: ^on": "'on' takes 1 index, not 0",
    "rule: ^flow(main)": "'flow' takes no index, not 1",
    "rule: ^Pump": "'Pump' is a set, but a variable must stand here",
    "rule: forall p in Pump: ^p": "'p' is an index",
    "rule: forall p in Pump where ^on(p): flow": "cannot depend on the variable 'on'",
    "rule: forall p in Pump: exists ^p in Pump: on(p)": "already bound",
    "rule: forall (^a, b, c) in Edge: flow": "the pattern has 3 parts",
    "rule: forall (a, ^a) in Edge: flow": "binds 'a' twice",
    "rule: forall ^Pump: flow": "as in 'p in Pump'",
    "rule: forall p in Pump: p ^< 2": "cannot compare 'main' with '2'",
    "rule: 1 ^in Edge": "not as many parts",
    "rule: atmost ^0.5 (flow)": "expected a whole number",
    "rule: 1 ^+ 2": "expected a formula",
    "rule: flow ^<-> flow <-> flow": "ambiguous",
    "var ^flow": "already declared, at m.lgc:1:",
    "rule a: flow rule ^a: flow": "already declared",
    "optional var s optional rule ^s: flow": "an optional variable is also named",
    "optional ^rule: flow": "needs a name",
    "var x(^Later) set Later = {}": "used before it is declared",
    "var x cost 1 ^/ 0": "division by zero",
    "var x cost ^main": "expected a number, not 'main'",
    "var x(Pump) cost ^{main: 1}": "no cost for 'x(backup)'",
    "var x(Pump) cost {main: 1, ^3: 1} default 0": "there is no 'x(3)'",
    "table t(1..2) = {} default 0 var x cost ^t(3)": "there is no 't(3)'",
    "table t(1..2) = 1 var x(Pump) cost t ^default 0": "other indices",
    'var "x(1)", ^x(1..1)': "both be named 'x(1)'",
    "set S = ^{1, (1, 2)}": "differ in length",
    'set S = ^csv "s.csv"': "name the columns",
    "module ^late": "first statement",
    'var ^""': "cannot be empty",
    "^rul a: flow": "did you mean 'rule'?",
    "rule a ^flow": "expected ':', not 'flow'",
    "rule: flow and^": "expected a formula after 'and'",
    "rule: flow and^\nrule: flow": "expected a formula after 'and'",
    "rule: ^(flow or flow\nrule: flow": "this '(' is never closed",
    "rule: flow ^adn flow": "did you mean 'and'?",
    "rule: flow ^order": "not 'order'",
    "rule: flow ^&& flow": "write 'and'",
    "rule: flow ^=> flow": "write '->'",
    "rule: ^!flow": "write 'not'",
    "rule: on^[main]": "round brackets",
    "set S = {^8GB}": "starts with a digit",
    "var ^“a b”": "plain double quotes",
    'var ^"a': "not closed",
    "var ^exists": 'write "exists"',
    "prefer p^: flow": "expected 'cost'",
}


@pytest.mark.parametrize(("marked", "cause"), MISTAKES.items())
def test_mistake(marked, cause):
    with pytest.raises(ModelError) as caught:
        read_lgc_text(PRELUDE + marked.replace("^", ""), "m.lgc")
    assert cause in caught.value.cause
    assert caught.value.place[:3] == ("m.lgc", 2, marked.index("^") + 1)


def test_the_message_reads_like_a_compilers():
    with pytest.raises(ModelError) as caught:
        read_lgc_text("set Pump = {a}\nvar on(Pumps)", "cooling.lgc")
    assert str(caught.value) == (
        "cooling.lgc:2:8: unknown set 'Pumps'; did you mean 'Pump'?\n"
        "    var on(Pumps)\n"
        "           ^"
    )


def test_control_characters_do_not_reach_the_message():
    with pytest.raises(ModelError) as caught:
        read_lgc_text('rule: "\x1b[2Jx"')
    assert "\x1b" not in str(caught.value)
