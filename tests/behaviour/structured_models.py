"""Random models with choices, tables, sums, priorities and inputs, each made three ways: as text in
the language, by `mincc.Model`, and as functions for a brute force that never makes a clause.

    subject = structured_model(rng)
    program = build(subject.formula())
    instance = subject.instance(rng)
    subject.judge(program.solve(**instance), instance)
"""

import operator
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import product
from typing import Any, NamedTuple

from behaviour.random_models import CARDINALITIES, CONNECTIVES, COSTS, negation

import mincc

WEIGHTS = (1, 1, 2, 3, 7, -1, -2, Fraction(3, 2), Fraction(-1, 4), Fraction(2, 3))
PRIORITIES = {"none": [0], "folded": [0, 0, 1, 5, -1], "staged": [0, 1, 2], "below": [0, 1, -2]}
WIDE = 2**40 + 1
"""Costs of this size at two priorities do not fit one integer."""
RELATIONS = {"<=": "le", "<": "lt", "==": "eq", "!=": "ne", ">": "gt", ">=": "ge"}
METHODS = {"and": "__and__", "or": "__or__", "xor": "__xor__", "->": "implies", "<->": "iff"}
COUNTS = {"atleast": "at_least", "atmost": "at_most", "exactly": "exactly"}


class Part(NamedTuple):
    text: str
    python: Any
    value: Any
    """From the values by name. A removed variable is None, and so may a formula be."""


class Statement(NamedTuple):
    name: str
    holds: Any
    cost: Any
    """None for a rule."""
    priority: int


def _spelled(value):
    return str(value).lower() if isinstance(value, bool) else str(value)


def _row(cells):
    return f"({', '.join(map(_spelled, cells))})"


class StructuredModel:
    def __init__(self, rng, priorities):
        self.rng, self.levels = rng, PRIORITIES[priorities]
        self.unit = WIDE if priorities in ("staged", "below") else 1
        self.model, self.lines = mincc.Model(), []
        self.domains, self.python, self.prices = {}, {}, {}
        self.inputs, self.optional, self.statements = [], [], []
        self.used = {0}
        for number in range(rng.randint(2, 3)):
            self._declare_choice(f"c{number}")
        for number in range(rng.randint(2, 3)):
            self._declare_variable(f"v{number}")
        for number in range(rng.randint(3, 6)):
            self._state(f"r{number}", is_rule=number < 2)
        self.text = "\n".join(self.lines)
        self._rows = cache(self._rows_without)

    def formula(self):
        return mincc.read_lgc_text(self.text)

    def instance(self, rng, new_costs=False):
        """The keyword arguments of `solve`."""
        remove = [name for name in self.optional if rng.random() < 0.3]
        present = [name for name in self.domains if name not in remove]
        fixed = [name for name in present if rng.random() < 0.3]
        instance = {"fixing": {it: rng.choice(self.domains[it]) for it in fixed}, "remove": remove}
        if new_costs:
            name, cost = rng.choice(present), rng.choice((-4, Fraction(1, 7), 1000, 10**12))
            values = self.domains[name]
            instance["costs"] = {name: cost if name[0] == "v" else {rng.choice(values): cost}}
        return instance

    def solutions(self, fixing, remove, costs=None, rules=None):
        """Each as (values by name, costs by priority), best first. `rules` are the only ones."""
        fixing = dict.fromkeys(self.inputs, False) | fixing
        prices = dict(self.prices)
        for name, given in (costs or {}).items():
            changed = given if isinstance(given, dict) else {True: given}
            prices |= {(name, value, 0): cost for value, cost in changed.items()}
        found = []
        for values, broken, paid in self._rows(frozenset(remove)):
            allowed = not broken if rules is None else broken.isdisjoint(rules)
            if allowed and all(values[name] == value for name, value in fixing.items()):
                total = {
                    level: paid[level] + sum(prices.get((*it, level), 0) for it in values.items())
                    for level in sorted(self.used, reverse=True)
                }
                found.append(
                    ({name: False if it is None else it for name, it in values.items()}, total)
                )
        return sorted(found, key=lambda solution: list(solution[1].values()))

    def judge(self, result, instance):
        solutions = self.solutions(**instance)
        assert result.status == ("optimal" if solutions else "infeasible"), self.text
        if solutions:
            assert result.costs == solutions[0][1], self.text
            assert (dict(result), result.costs) in solutions, self.text

    def _rows_without(self, removed):
        rows = []
        for row in product(*([None] if it in removed else own for it, own in self.domains.items())):
            values, broken, paid = dict(zip(self.domains, row, strict=True)), set(), Counter()
            for name, holds, cost, priority in self.statements:
                if name not in removed and not holds(values):
                    if cost is None:
                        broken.add(name)
                    else:
                        paid[priority] += cost(values)
            rows.append((values, broken, paid))
        return rows

    def _cost(self):
        return self.rng.choice(COSTS) * self.unit + (self.unit > 1) * self.rng.randint(0, 1)

    def _priority(self):
        self.used.add(priority := self.rng.choice(self.levels))
        return priority

    def _declare_choice(self, name):
        pool = self.rng.choice((["a", "b", "c", "d"], [0, 1, 3, -2], [2, Fraction(1, 2), 0, 1]))
        values = self.domains[name] = pool[: self.rng.choice((1, 2, 3, 3, 3, 4))]
        costs, priority = {value: self._cost() for value in values}, self._priority()
        self.prices |= {(name, value, priority): cost for value, cost in costs.items()}
        listed = ", ".join(f"{value}: {cost}" for value, cost in costs.items())
        members = ", ".join(map(str, values))
        self.lines.append(f"choice {name} in {{{members}}} cost {{{listed}}} priority {priority}")
        self.python[name] = self.model.choice(name, values, cost=costs, priority=priority)

    def _declare_variable(self, name):
        word = self.rng.choice(("var", "var", "optional var", "input"))
        cost, other, priority = self._cost(), self._cost(), self._priority()
        self.domains[name] = [False, True]
        self.prices |= {(name, True, priority): cost, (name, False, priority): other}
        self.lines.append(f"{word} {name} cost {cost} else {other} priority {priority}")
        options = {"cost": cost, "else_cost": other, "priority": priority}
        if word == "input":
            self.inputs.append(name)
            self.python[name] = self.model.input(name, **options)
        else:
            self.optional += [name] * (word != "var")
            self.python[name] = self.model.var(name, optional=word != "var", **options)

    def _state(self, name, is_rule):
        rng, formula = self.rng, self._formula(self.rng.randint(0, 2))
        optional = rng.random() < 0.3
        kind = "rule" if is_rule else rng.choice(("prefer", "prefer", "varying", "minimize"))
        self.optional += [name] * optional
        start, options = "optional " * optional, {"name": name, "optional": optional}
        if kind == "rule":
            self.lines.append(f"{start}rule {name}: {formula.text}")
            self.model.add(formula.python, **options)
            self.statements.append(Statement(name, formula.value, None, 0))
            return
        priority, price = self._priority(), self._cost()
        cost = Part(str(price), price, lambda _: price) if kind == "prefer" else self._lookup()
        if kind == "minimize":
            self.lines.append(f"{start}minimize {name} priority {priority}: {cost.text}")
            self.model.minimize(cost.python, priority=priority, **options)
        else:
            head = f"{start}prefer {name} cost {cost.text} priority {priority}"
            self.lines.append(f"{head}: {formula.text}")
            self.model.prefer(formula.python, cost.python, priority=priority, **options)
        holds = (lambda _: False) if kind == "minimize" else formula.value
        self.statements.append(Statement(name, holds, cost.value, priority))

    def _columns(self):
        """In a table, a removed variable is false."""
        names = self.rng.sample(list(self.domains), self.rng.randint(2, 3))
        rows = list(product(*map(self.domains.get, names)))
        return names, rows, lambda at: tuple(False if at[it] is None else at[it] for it in names)

    def _lookup(self):
        """Over two or more columns, so that no variable's own cost takes it in."""
        rng, (names, rows, taken) = self.rng, self._columns()
        default = rng.choice((None, 0, 4))
        kept = rows if default is None else rng.sample(rows, rng.randint(1, len(rows)))
        entries, table = {row: rng.choice(COSTS) for row in kept}, f"t{len(self.lines)}"
        listed = ", ".join(f"{_row(row)}: {cost}" for row, cost in entries.items())
        self.lines.append(f"set {table}s = {{{', '.join(map(_row, kept))}}}")
        self.lines.append(f"table {table}({table}s) = {{{listed}}}")
        return Part(
            f"{table}{_row(names)}{'' if default is None else f' default {default}'}",
            self.model.lookup(entries, *map(self.python.get, names), default=default),
            lambda at: entries.get(taken(at), default),
        )

    def _table(self):
        names, rows, taken = self._columns()
        rows = [row for row in rows if self.rng.random() < 0.65]
        text = f"({_row(names)} in {{{', '.join(map(_row, rows))}}})"
        python = self.model.table(map(self.python.get, names), rows)
        return Part(text, python, lambda at: taken(at) in rows)

    def _atom(self):
        rng = self.rng
        name = rng.choice(list(self.domains))
        values, python = self.domains[name], self.python[name]
        if name[0] == "v":
            return Part(name, python, lambda at: at[name])
        peers = [it for it, own in self.domains.items() if it[0] == "c" and own[0] == values[0]]
        value, peer, some = rng.choice(values), rng.choice(peers), values[::2]
        return rng.choice(
            [
                Part(f"({name} == {value})", python == value, lambda at: at[name] == value),
                Part(f"({value} != {name})", python != value, lambda at: at[name] != value),
                Part(
                    f"({name} != {peer})",
                    python != self.python[peer],
                    lambda at: at[name] != at[peer],
                ),
                Part(
                    f"({name} in {{{_row(some)[1:-1]}}})",
                    python.isin(some),
                    lambda at: at[name] in some,
                ),
            ]
        )

    def _sum(self, depth):
        """A formula that is not true counts as 0."""
        rng, terms = self.rng, []
        numeric = [it for it, own in self.domains.items() if it[0] == "c" and own[0] != "a"]
        for _ in range(rng.randint(1, 5)):
            if numeric and rng.random() < 0.25:
                name = rng.choice(numeric)
                part = Part(name, self.python[name], operator.itemgetter(name))
            elif rng.random() < 0.08 and "default" not in (found := self._lookup()).text:
                part = found
            else:
                part = self._formula(rng.choice((0, 0, depth - 1))) if depth else self._atom()
            terms.append((rng.choice(WEIGHTS), part))
        return Part(
            " + ".join(f"{weight} * {part.text}" for weight, part in terms),
            sum(weight * part.python for weight, part in terms),
            lambda at: sum(weight * (part.value(at) or 0) for weight, part in terms),
        )

    def _comparison(self, depth):
        rng, left = self.rng, self._sum(depth)
        bound = left.value({name: rng.choice(values) for name, values in self.domains.items()})
        right = self._sum(0) if rng.random() < 0.2 else Part(str(bound), bound, lambda _: bound)
        sign = rng.choice(list(RELATIONS))
        relation = getattr(operator, RELATIONS[sign])
        return Part(
            f"({left.text} {sign} {right.text})",
            relation(left.python, right.python),
            lambda at: relation(left.value(at), right.value(at)),
        )

    def _formula(self, depth):
        rng = self.rng
        kind = rng.choice(("not", "count", "sum", *METHODS) if depth else ("atom", "sum", "table"))
        if kind in ("atom", "table"):
            return self._atom() if kind == "atom" else self._table()
        if kind == "sum":
            return self._comparison(depth)
        first = self._formula(depth - 1)
        if kind == "not":
            return Part(f"(not {first.text})", ~first.python, lambda at: negation(first.value(at)))
        if kind == "count":
            word, bound = rng.choice(list(COUNTS)), rng.randint(1, 2)
            parts = [first, self._atom(), self._atom(), self._atom()]
            return Part(
                f"({word} {bound + 1} - 1 ({', '.join(part.text for part in parts)}))",
                getattr(self.model, COUNTS[word])(bound, [part.python for part in parts]),
                lambda at: CARDINALITIES[word](bound, [part.value(at) for part in parts]),
            )
        second = self._formula(depth - 1)
        return Part(
            f"({first.text} {kind} {second.text})",
            getattr(first.python, METHODS[kind])(second.python),
            lambda at: CONNECTIVES[kind](first.value(at), second.value(at)),
        )


def structured_model(rng, priorities="none"):
    """`priorities` is a key of PRIORITIES."""
    return StructuredModel(rng, priorities)
