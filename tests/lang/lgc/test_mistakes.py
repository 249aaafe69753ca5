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
    "^chioce c in Pump": "did you mean 'choice'?",
    "choice c in Pump rule: ^c": "'c' is a choice; compare it with a value",
    "choice c in Pump rule: c ^== 3": "has no value '3'; its values are main, backup",
    "choice c in Pump rule: c == ^mian": "did you mean 'main'?",
    "choice pump in Pump rule: ^pmup == main": "did you mean 'pump'?",
    "choice c in Pump rule: c ^< backup": "are no numbers",
    "choice c in Pump rule: c ^+ 1 <= 2": "are no numbers",
    "choice c in Pump choice d in 1..2 rule: c ^!= d": "share no value",
    "choice c(Pump) in Pump rule: ^c == main": "'c' takes 1 index, not 0",
    "choice c in Pump rule: (c, flow) in ^{(main, 1, 1)}": "has 3 values where 2 are expected",
    "choice c in Pump rule: (c, flow) in ^Edge": "the choice 'c' has no value '1'",
    "choice c in Pump rule: (c, flow) in ^{(main, 2)}": "true or false, not '2'",
    "choice c in Pump rule: (c, c == main) ^in {(main, 1)}": "cannot both be looked up",
    "choice c in Pump rule: forall p in Pump where p == ^c: flow": "'c' is a choice",
    "choice ^c in {}": "has no value",
    "choice c in Pump cost ^{main: 1}": "no cost for 'c(backup)'",
    "choice c in 1..3 table t(1..2) = 1 minimize: ^t(c)": "there is no 't(3)'",
    "choice c in Pump minimize: ^c": "are no numbers",
    "choice a, b, c in 1..200 rule: ^max(a, b, c) < 9": "2,000,000 combinations",
    "choice ^c(1..2000) in 1..2000": "2,000,000 variables",
    "rule: flow ^* on(main) <= 1": "a product of two variables",
    "rule: 1 ^/ flow <= 1": "cannot divide by a variable",
    "rule: ^sum(on(p) for p in Pump)": "compare it",
    "rule: atmost ^1": "the formulas to count",
    "var x cost 1 priority ^0.5": "expected a whole number",
    "var x cost 1 priority ^1e9": "a priority is a whole number within",
    "const k = ^ln(0)": "above 0",
    "const k = ^sqrt(1, 2)": "takes one number",
    "const k = ^exp(1e50)": "100 digits",
    "const k = ^next(backup, Pump)": "nothing comes after 'backup'",
    "const k = ^first({})": "an empty set",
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
