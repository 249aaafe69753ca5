"""Small random classes of many shapes, each with its truth, and random instances of them."""

from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple

import form_generators
from behaviour.truth_table import TruthTable, solutions_of
from oracles import cost_of

import mincc


class Instance(NamedTuple):
    fixing: list
    remove: tuple = ()
    costs: dict | None = None

    def ask(self, question, **options):
        if self.costs:
            options["costs"] = self.costs
        return question(self.fixing, remove=self.remove or None, **options)


class Subject:
    """A model, and what is true of it. `optional` maps names to a variable, or to 0 for a rule."""

    def __init__(self, model, variables, costs, cost_by_solution, optional=()):
        self.model, self.variables, self.costs = model, variables, costs
        self.optional = dict(optional)
        self.observed = ()
        """Variables that most instances fix, all at once."""
        self._table = cache(lambda removed: TruthTable(cost_by_solution(removed)))
        self.takes_new_costs = sum(map(abs, costs.values())) < 2**40

    def table(self, remove=()):
        return self._table(frozenset(remove))

    def instance(self, rng, new_costs=False):
        """Most fixings follow a solution, or nearly, since random ones are seldom feasible."""
        remove = tuple(name for name in self.optional if rng.random() < 0.25)
        gone = {self.optional[name] for name in remove}
        ranked = self.table(remove).ranked
        guide = rng.choice(ranked) if ranked else range(1, self.variables + 1)
        size = min(self.variables, rng.choice((0, 1, 1, 2, 2, 3, 4, 6, self.variables)))
        noise = rng.choice((0, 0, 0.2, 0.5))
        fixing = [-item if rng.random() < noise else item for item in rng.sample(guide, size)]
        if self.observed and rng.random() < 0.6:
            fixing = [*_signed(rng, self.observed), *fixing[: rng.choice((0, 0, 1))]]
        if fixing and rng.random() < 0.04:
            fixing.append(rng.choice((1, -1)) * rng.choice(fixing))
        costs = self._new_costs(rng) if new_costs and self.takes_new_costs else None
        return Instance([item for item in fixing if item not in gone], remove, costs)

    def _new_costs(self, rng):
        choices = (None, 0, 0, 1, 7, 30, -1, -12, 1000, *rng.choice([(), (), (Fraction(5, 3),)]))
        size = min(self.variables, rng.choice((1, 2, 3, 12)))
        chosen = rng.sample(range(1, self.variables + 1), size)
        return {variable: (rng.choice(choices), rng.choice(choices)) for variable in chosen}

    def changes(self, instance):
        gone = {self.optional[name] for name in instance.remove}
        return {
            literal: cost - self.costs.get(literal, 0)
            for variable, pair in (instance.costs or {}).items()
            for literal, cost in zip((variable, -variable), pair, strict=True)
            if cost is not None and variable not in gone
        }

    def judge(self, result, instance, limited=False):
        try:
            table = self.table(instance.remove)
            table.judge(result, instance.fixing, self.changes(instance), limited)
        except AssertionError as error:
            error.add_note(f"{result} with bound {result.bound} for {instance}")
            raise


def subject_of(variables, clauses, costs):
    formula = mincc.Formula(clauses, costs, variables=variables)
    truth = {row: cost_of(row, costs) for row in solutions_of(variables, clauses)}
    return Subject(formula, variables, costs, lambda _: truth)


def _signed(rng, variables):
    return tuple(rng.choice((variable, -variable)) for variable in variables)


def _generated(generator, least, most, rng):
    variables = rng.randint(least, most)
    return variables, *generator(rng, variables)


def _untidy(rng):
    """Units, equivalences, repeats, tautologies and unused variables: work for the simplifier."""
    variables = rng.randint(5, 11)
    numbers = range(1, variables)
    clauses = [_signed(rng, rng.choices(numbers, k=rng.randint(2, 4))) for _ in numbers]
    for _ in range(rng.randint(1, 3)):
        one, other, third = _signed(rng, rng.sample(numbers, 3))
        clauses += rng.choice(
            (
                [(one,)],
                [(one, third), (one, -third)],
                [(one, -other), (-one, other)],
                [(one, -other, third), (one, -other, -third), (-one, other)],
            )
        )
    return variables, clauses + clauses[:1], {}


def _components(rng):
    clauses = []
    for first in (1, 5, 9):
        group = range(first, first + 4)
        clauses += [_signed(rng, rng.sample(group, rng.randint(2, 3))) for _ in range(5)]
    return 13, clauses, {}


def _blocks(rng):
    """Dense blocks that meet only in one or two shared variables."""
    shared = list(range(1, rng.randint(1, 2) + 1))
    variables, clauses = len(shared), []
    for _ in range(rng.randint(2, 3)):
        block = range(variables + 1, variables + rng.randint(4, 6) + 1)
        variables = block[-1]
        for _ in range(3 * len(block) - 2):
            clauses.append(_signed(rng, rng.sample([*block, *shared], 3)))
    return variables, clauses, {}


def _covering(rng):
    variables = rng.randint(7, 12)
    numbers = range(1, variables + 1)
    clauses = [tuple(rng.sample(numbers, rng.randint(2, 4))) for _ in range(2 * variables)]
    clauses += [tuple(-v for v in rng.sample(numbers, 2)) for _ in range(rng.choice((0, 0, 2)))]
    return variables, clauses, {variable: rng.randint(1, 9) for variable in numbers}


def _gate(rng, output, inputs):
    one, other = _signed(rng, inputs)
    if rng.random() < 0.6:
        return [(-output, one), (-output, other), (output, -one, -other)]
    differ = [(-output, one, other), (-output, -one, -other)]
    return [*differ, (output, -one, other), (output, one, -other)]


def _diagnosis(rng):
    """Three inputs and five gates, each of which may break."""
    clauses = []
    for gate in range(4, 9):
        definition = _gate(rng, gate, rng.sample(range(1, gate), 2))
        clauses += [(*clause, gate + 5) for clause in definition]
    return 13, clauses, {broken: rng.randint(1, 3) for broken in range(9, 14)}


def _wide(rng):
    """Several words of variables, but few solutions, since nearly all are defined by gates."""
    free, variables = 7, rng.randint(62, 135)
    clauses = []
    for gate in range(free + 1, variables + 1):
        definition = _gate(rng, gate, rng.sample(range(1, gate), 2))
        excuse = (rng.randint(1, free),) if gate % 40 == 0 else ()
        clauses += [(*clause, *excuse) for clause in definition]
    clauses += [_signed(rng, rng.sample(range(1, variables + 1), 4)) for _ in range(3)]
    return variables, clauses, {}


SHAPES = {
    **{name: partial(_generated, form, 4, 11) for name, form in form_generators.FORMS.items()},
    **{
        f"near-{name}": partial(_generated, partial(form_generators.near, form), 7, 11)
        for name, form in form_generators.FORMS.items()
    },
    "random": partial(_generated, form_generators.random_clauses, 3, 17),
    "untidy": _untidy,
    "components": _components,
    "blocks": _blocks,
    "covering": _covering,
    "diagnosis": _diagnosis,
    "wide": _wide,
}


def _huge_costs(rng, literals):
    """They add up to exactly 2^62, and some differ by less than a float can tell."""
    share = 2**62 // len(literals)
    costs = [share - rng.choice((0, 1, 2, 3, share // 2, share - 1)) for _ in literals]
    costs[0] += 2**62 - sum(costs)
    sign = rng.choice((1, 1, -1))
    return {item: cost * rng.choice((1, sign)) for item, cost in zip(literals, costs, strict=True)}


def _costs_from(choices):
    return lambda rng, literals: {literal: rng.choice(choices) for literal in literals}


COSTS = {
    "zero": _costs_from([0]),
    "ties": _costs_from([0, 1, 1]),
    "positive": _costs_from(range(1, 30)),
    "negative": _costs_from(range(-20, 10)),
    "fractional": _costs_from([Fraction(n, d) for n in range(-3, 9) for d in (1, 3, 7, 10)]),
    "huge": _huge_costs,
}


def random_subject(rng, shape, kind=None):
    """With no `kind` of costs, a shape that has costs of its own keeps them, and so its form."""
    variables, clauses, costs = SHAPES[shape](rng)
    if kind or not costs:
        literals = _signed(rng, range(1, variables + 1))
        if shape == "covering":
            literals = tuple(map(abs, literals))
        elif rng.random() < 0.3:
            literals += tuple(-literal for literal in literals[::2])
        costs = COSTS[kind or "positive"](rng, literals)
    subject = subject_of(variables, clauses, costs)
    if shape == "diagnosis":
        subject.observed = [1, 2, 3, *(g for g in range(4, 9) if _is_output(g, clauses))]
    return subject


def _is_output(gate, clauses):
    return all(clause[-1] == gate + 5 for clause in clauses if gate in map(abs, clause))
