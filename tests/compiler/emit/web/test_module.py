"""The ES module, and so the emitted C's questions, against brute force."""

import json
from fractions import Fraction
from random import Random

import pytest
from behaviour.builds import Build
from behaviour.methods import with_method
from behaviour.structured_models import structured_model
from behaviour.subjects import random_subject
from c_builds import call

from mincc.compiler.emit.kernel_sources import engines_in

pytestmark = pytest.mark.web
SCRIPT = """
import { readFileSync } from "node:fs";
import { decimal, load, model } from "./solver.mjs";
const solver = await load();
const every = model.names.flatMap((_, variable) => (variable ? [variable, -variable] : []));
const answers = JSON.parse(readFileSync(0)).map(({ fixing, near, ...options }) => {
  try {
    return {
      best: solver.solve(fixing, options),
      near: solver.solve(fixing, { near, ...options }),
      prices: solver.prices(fixing, every, options),
      consequences: solver.consequences(fixing, options),
      conflict: solver.conflict(fixing, options),
      repairs: solver.repairs(fixing, near, { limit: 99, ...options }),
      scale: model.scale,
      text: decimal(-3n * model.scale),
    };
  } catch (error) {
    return String(error);
  }
});
const plain = (_, it) => (typeof it === "bigint" ? `${it}` : it);
console.log(JSON.stringify(answers, plain));
"""


def asked(program, folder, questions):
    program.emit_web(folder)
    (folder / "ask.mjs").write_text(SCRIPT)
    return json.loads(call("node", folder / "ask.mjs", stdin=json.dumps(questions)))


def assert_answer(answer, program, subject, fixing, near, terms):
    def cost(text):
        return text and Fraction(int(text), int(answer["scale"]))

    def best(fixing):
        return next((costs for _, costs in subject.solutions(fixing, **terms)), None)

    def named(literals):
        return {
            name: it for name, it in fixing.items() if program.literals({name: it})[0] in literals
        }

    solutions = [(set(program.literals(at)), it) for at, it in subject.solutions(fixing, **terms)]
    if not solutions:
        assert answer["best"] is answer["prices"] is answer["consequences"] is None
        conflict = named(answer["conflict"])
        assert not best(conflict)
        assert all(best(dict(conflict.items() - {pair})) for pair in conflict.items())
        return
    every = [sign * it for it in range(1, len(program.variables) + 1) for sign in (1, -1)]

    def holds(true, literal):
        return (abs(literal) in true) == (literal > 0)

    assert answer["conflict"] is None and cost(answer["best"]["cost"]) == solutions[0][1][0]
    prices = [next((c[0] for true, c in solutions if holds(true, it)), None) for it in every]
    assert list(map(cost, answer["prices"])) == prices
    forced = [it for it in every if all(holds(true, it) for true, _ in solutions)]
    assert answer["consequences"] == forced
    by_loss = {}
    for true, costs in solutions:
        by_loss.setdefault(tuple(it for it in near if not holds(true, it)), costs[0])
    fewest = {lost: it for lost, it in by_loss.items() if len(lost) == min(map(len, by_loss))}
    assert {tuple(it["giveUp"]): cost(it["cost"]) for it in answer["repairs"]} == fewest
    assert [cost(it["cost"]) for it in answer["repairs"]] == list(fewest.values())
    assert cost(answer["near"]["cost"]) == next(iter(fewest.values()))


@pytest.mark.parametrize(
    ("engine", "priorities"),
    [
        ("circuit", "folded"),
        ("search", "staged"),
        ("buckets", "none"),
        ("branch-and-cut", "none"),
    ],
)
def test_questions(tmp_path, engine, priorities):
    rng = Random(engine)
    subjects = iter(lambda: structured_model(rng, priorities), None)
    subject = next(it for it in subjects if it.inputs and 9 < len(it.solutions({}, [])) < 30)
    program, cases, questions = Build(engine, False)(subject.model, budget=0.3), [], []
    for turn in range(60):
        instance = subject.instance(rng)
        fixing, terms = instance["fixing"], {"remove": instance["remove"]}
        names = [it for it in subject.domains if it not in subject.inputs + terms["remove"]]
        near = program.literals({it: rng.choice(subject.domains[it]) for it in names})
        question = {"fixing": program.literals(fixing), "near": near, **terms}
        if priorities == "none" and turn % 2:
            name, extra = rng.choice(names[:2]), rng.randint(-9, 9)
            value = rng.choice(subject.domains[name])
            terms["costs"] = {name: {value: subject.prices[name, value, 0] + extra}}
            variable = program.vocabulary.name(*program.literals({name: value}))
            question["surcharges"] = {variable: extra * program._image.scale}
        cases.append((fixing, near, terms))
        questions.append(question)
    answers = asked(program, tmp_path, questions)
    assert {answer["best"] is None for answer in answers} == {True, False}
    for answer, case in zip(answers, cases, strict=True):
        assert_answer(answer, program, subject, *case)


def test_diagnosis_and_mistakes(tmp_path):
    subject = random_subject(rng := Random(0), "diagnosis")
    program = with_method(Build("search", False)(subject.model), "short-turns", rng)
    assert "network" in program._image.section("kernel")["components"]["0"]
    questions = [{"fixing": subject.instance(rng).fixing, "near": []} for _ in range(30)]
    name = program.vocabulary.name(1)
    mistakes = {
        "unknown name 'nothing'": {"fixing": {"nothing": True}},
        "can be true or false": {"fixing": {name: "yes"}},
        "there is no variable 0": {"fixing": [0]},
        "no optional rule or variable": {"fixing": [], "remove": ["nothing"]},
        "do not fit": {"fixing": [], "surcharges": {name: str(2**63 - 1)}},
    }
    answers = asked(program, tmp_path, [*mistakes.values(), *questions])
    for words, answer in zip(mistakes, answers, strict=False):
        assert answer.startswith("RangeError") and words in answer
    for question, answer in zip(questions, answers[len(mistakes) :], strict=True):
        cost = answer["best"] and Fraction(int(answer["best"]["cost"]), int(answer["scale"]))
        assert cost == program.solve(question["fixing"]).cost and answer["text"] == "-3"


def test_a_learned_portfolio(tmp_path):
    rng = Random(0)
    subject = random_subject(rng, "covering")
    program = Build("search", True)(subject.model)
    assert "portfolio" in [it.name for it in engines_in(program._image.section("kernel"))]
    fixings = [subject.instance(rng).fixing for _ in range(20)]
    answers = asked(program, tmp_path, [{"fixing": it, "near": []} for it in fixings])
    for fixing, answer in zip(fixings, answers, strict=True):
        tags = (program.prices(fixing) or {}).values()
        assert [it and int(it) for it in answer["prices"] or ()] == [
            it for tag in tags for it in tag
        ]
