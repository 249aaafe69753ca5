"""Random components, plans and networks for the search engine's tests, and their oracle."""

from dataclasses import replace
from itertools import product

import numpy as np
from oracles import satisfies
from scipy.optimize import Bounds, LinearConstraint, milp

from mincc.compiler.budget import Budget
from mincc.compiler.component import Component
from mincc.compiler.maxsat.parameters import Parameters
from mincc.compiler.maxsat.preparation import Preparation
from mincc.compiler.maxsat.variable_addition import with_added_variables


def random_literals(rng, size, count):
    return tuple(v * rng.choice((1, -1)) for v in rng.sample(range(1, size + 1), min(count, size)))


def random_component(rng, size):
    positive = rng.choice((0.4, 0.6, 0.9))
    lengths = rng.choice(((1, 2, 2, 3, 3, 3, 3, 4, 5), (2, 3), (3, 3, 4)))
    clauses = tuple(
        tuple(
            abs(item) if rng.random() < positive else -abs(item)
            for item in random_literals(rng, size, rng.choice(lengths))
        )
        for _ in range(rng.randrange(4 * size))
    )
    choices = rng.choice(((1,), (0, 1, 2), range(30), (0, 1, 2**55)))
    costs = tuple(rng.choice(choices) for _ in range(size))
    return Component(tuple(range(1, size + 1)), costs, clauses)


def random_parameters(rng):
    core_steps, improving_steps = rng.choice(((10**6, 0), (0, 10**6), (1, 1), (200, 50)))
    return Parameters(
        hasty_steps=rng.choice((0, 0, 200, 10**6)),
        lazy_steps=rng.choice((0, 1, 150, 10**6, 10**6)),
        core_steps=core_steps,
        improving_steps=improving_steps,
        minimising_steps=rng.choice((0, 1, 1000)),
        stratum_ratio=rng.choice((0, 1, 2)),
        hardens=rng.random() < 0.7,
    )


def random_plan(rng, component):
    """Any parameters, after a reformulation that is absent, cut short or finished."""
    prepared = Preparation.of(
        component, with_added_variables(component, Budget(rng.choice((0, 10**7))))
    )
    if steps := rng.choice((0, rng.randrange(40 * component.size**2), 10**7, 10**7)):
        prepared = prepared.reformulated(random_parameters(rng), Budget(steps))
    parameters = random_parameters(rng)
    return prepared.plan(parameters if prepared.is_tight else replace(parameters, lazy_steps=0))


def price(literals, costs):
    return sum(costs[literal - 1] for literal in literals if literal > 0)


def check(outcome, component, fixing, costs, best):
    assert outcome.status == ("infeasible" if best is None else "optimal")
    assert outcome.cost == best
    if best is not None:
        assert satisfies(outcome.literals, component.clauses, fixing)
        assert price(outcome.literals, costs) == best


def optimum_by_highs(component, fixing):
    rows = [*component.clauses, *((literal,) for literal in fixing)]
    matrix = np.zeros((len(rows), component.size))
    for row, clause in enumerate(rows):
        for literal in clause:
            matrix[row, abs(literal) - 1] = np.sign(literal)
    result = milp(
        component.costs,
        constraints=LinearConstraint(matrix, 1 - (matrix < 0).sum(axis=1)),
        integrality=1,
        bounds=Bounds(0, 1),
        options={"mip_rel_gap": 0},
    )
    return round(result.fun) if result.success else None


def gate_clauses(output, inputs, is_parity):
    if not is_parity:
        return [(output, *(-item for item in inputs)), *((-output, item) for item in inputs)]
    return [
        (output * (-1) ** (signs.count(-1) + 1), *map(int.__mul__, signs, inputs))
        for signs in product((1, -1), repeat=len(inputs))
    ]


class RandomNetlist:
    """Wires 1 to `sources` are inputs, each gate drives the next wire, and the costs come last."""

    def __init__(self, rng, sources, gates, costs=(1,), solid=0):
        self.rng, self.sources = rng, sources
        self.gates = []
        for wire in range(sources + 1, sources + gates + 1):
            near = range(max(1, wire - rng.choice((4, 12, 200))), wire)
            inputs = rng.sample(near, min(len(near), rng.choice((1, 2, 2, 2, 2, 3))))
            if wire <= 2 * sources and wire - sources not in inputs:
                inputs[0] = wire - sources
            output, *signed = (item * rng.choice((1, -1)) for item in (wire, *inputs))
            self.gates.append((output, signed, rng.random() < 0.25))
        feeding = {abs(item) for _, inputs, _ in self.gates for item in inputs}
        wires = range(sources + 1, sources + gates + 1)
        self.observed = [wire for wire in wires if wire not in feeding or rng.random() < 0.05]
        breakable = [wire for wire in wires if wire in self.observed or rng.random() >= solid]
        guards = {wire: (guard,) for guard, wire in enumerate(breakable, wires.stop)}
        self.component = Component(
            tuple(range(1, wires.stop + len(guards))),
            (0,) * (sources + gates) + tuple(rng.choice(costs) for _ in guards),
            tuple(
                clause + guards.get(abs(gate[0]), ())
                for gate in self.gates
                for clause in gate_clauses(*gate)
            ),
        )

    def observation(self, faults):
        true = {wire * self.rng.choice((1, -1)) for wire in range(1, self.sources + 1)}
        broken = self.rng.sample(self.gates, min(faults, len(self.gates)))
        for gate in self.gates:
            output, inputs, is_parity = gate
            count = len(true.intersection(inputs))
            value = count % 2 if is_parity else count == len(inputs)
            true.add(output if value != (gate in broken) else -output)
        seen = {*range(1, self.sources + 1), *self.observed}
        return tuple(literal for literal in sorted(true) if abs(literal) in seen)
