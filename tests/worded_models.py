"""Small random .lgc models, with their meaning worked out here by trying every assignment."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product

COSTS = [0, 0, 1, 1, 2, 5, -3, Fraction(1, 3), Fraction(5, 2)]


@dataclass
class Statement:
    name: str
    text: str
    holds: object
    """Takes the values by name, in which a removed variable is missing."""
    optional: bool
    cost: object = None


class WordedModel:
    def __init__(self, rng):
        self.rng = rng
        self.names = [f"x{number}" for number in range(1, rng.randint(4, 7) + 1)]
        self.optional = self.names[-rng.randint(1, 2) :]
        self.costs = {name: (rng.choice(COSTS), rng.choice([0, *COSTS])) for name in self.names}
        self.rules = [self._statement(f"r{number}") for number in range(rng.randint(2, 8))]
        self.preferences = [self._statement(f"p{number}") for number in range(rng.randint(0, 2))]
        for preference in self.preferences:
            preference.cost = rng.choice([1, 4, Fraction(1, 2)])

    def _statement(self, name):
        rng = self.rng
        plain = [name for name in self.names if name not in self.optional]
        kind = rng.choice(["clause"] * 5 + ["xor", "either", "one"]) if plain[2:] else "clause"
        if kind == "clause":
            size = rng.choice([1, 2, 2, 2, 3, 3, 3])
            signs = [(name, rng.random() < 0.5) for name in rng.sample(self.names, size)]
            text = " or ".join(name if sign else f"not {name}" for name, sign in signs)
            holds = lambda values: any(values.get(name) is sign for name, sign in signs)  # noqa: E731
            return Statement(name, text, holds, rng.random() < 0.3)
        a, b, c = rng.sample(plain, 3)
        text, holds = {
            "xor": (f"({a} xor {b}) xor {c}", lambda v: v[a] ^ v[b] ^ v[c]),
            "either": (f"({a} and {b}) or (not {a} and {c})", lambda v: v[b] if v[a] else v[c]),
            "one": (f"exactly 1 ({a}, {b}, {c})", lambda v: v[a] + v[b] + v[c] == 1),
        }[kind]
        return Statement(name, text, holds, rng.random() < 0.3)

    def text(self):
        lines = [
            f"{'optional ' * (name in self.optional)}var {name} cost {true} else {false}"
            for name, (true, false) in self.costs.items()
        ]
        for rule in self.rules:
            lines.append(f"{'optional ' * rule.optional}rule {rule.name}: {rule.text}")
        for rule in self.preferences:
            head = f"{'optional ' * rule.optional}prefer {rule.name} cost {rule.cost}"
            lines.append(f"{head}: {rule.text}")
        return "\n".join(lines) + "\n"

    def instance(self, most_fixed=3):
        """A fixing, what is removed, and new costs."""
        rng = self.rng
        statements = [item.name for item in self.rules + self.preferences if item.optional]
        remove = [name for name in self.optional + statements if rng.random() < 0.3]
        present = [name for name in self.names if name not in remove]
        fixed = rng.sample(present, rng.randint(0, min(most_fixed, len(present))))
        repriced = rng.sample(self.names, rng.choice([0, 0, 1, 3]))
        costs = {
            name: (rng.choice(COSTS), rng.choice([Fraction(1, 7), -2, 0])) for name in repriced
        }
        return {name: rng.random() < 0.5 for name in fixed}, remove, costs

    def solutions(self, fixing, remove, rule_names=None):
        """Each as the values by name. With `rule_names`, those rules alone hold."""
        present = [name for name in self.names if name not in remove]
        rules = [rule for rule in self.rules if rule.name not in remove]
        if rule_names is not None:
            rules = [rule for rule in rules if rule.name in rule_names]
        choices = [[fixing[name]] if name in fixing else [False, True] for name in present]
        every = (dict(zip(present, values, strict=True)) for values in product(*choices))
        return [values for values in every if all(rule.holds(values) for rule in rules)]

    def payments(self, values, remove, new_costs):
        """What is paid, by the name of the variable or preference."""
        costs = self.costs | new_costs
        paid = {name: costs[name][not value] for name, value in values.items()}
        for rule in self.preferences:
            if rule.name not in remove and not rule.holds(values):
                paid[rule.name] = rule.cost
        return {name: cost for name, cost in paid.items() if cost}

    def cost(self, values, remove, new_costs):
        return sum(self.payments(values, remove, new_costs).values())
