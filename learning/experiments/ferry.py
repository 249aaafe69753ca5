"""Planning as satisfiability: a ferry that holds one car takes each car to its port.

One action happens at a step, and explanatory frame axioms keep what it does not change. With no
slack there are exactly as many steps as the shortest plan has; one fewer has no solution.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import permutations, product
from random import Random
from typing import NamedTuple

from mincc.learning.experiments.named_clauses import NamedClauses, require_size
from mincc.runtime.formula import Formula


class Action(NamedTuple):
    name: str
    needs: tuple[str, ...]
    adds: tuple[str, ...]
    deletes: tuple[str, ...]


def ferry(random: Random, cars: int = 6, ports: int = 3, slack: int = 0) -> Formula:
    """A ferry takes cars between ports in the fewest steps, plus `slack` (-1: no solution)."""
    require_size("cars", cars, 1, 20)
    require_size("ports", ports, 2, 8)
    require_size("slack", slack, -1, 20)
    trips = [tuple(random.sample(range(ports), 2)) for _ in range(cars)]
    berth = random.randrange(ports)
    horizon = 3 * cars + _empty_crossings(trips, berth) + slack
    alternatives = [
        [f"ferry_at({port})" for port in range(ports)],
        ["empty", *(f"aboard({car})" for car in range(cars))],
        *(
            [f"aboard({car})", *(f"at({car},{port})" for port in range(ports))]
            for car in range(cars)
        ),
    ]
    facts = list(dict.fromkeys(fact for group in alternatives for fact in group))
    start = {
        "empty",
        f"ferry_at({berth})",
        *(f"at({car},{trip[0]})" for car, trip in enumerate(trips)),
    }
    model = NamedClauses()
    model.clauses += [(model[f"{fact}@0"] * (1 if fact in start else -1),) for fact in facts]
    actions = list(_actions(cars, ports))
    for step in range(horizon):
        _add_step(model, actions, facts, step)
        for group in alternatives:
            model.at_most_one([model[f"{fact}@{step + 1}"] for fact in group])
    model.clauses += [(model[f"at({car},{trip[1]})@{horizon}"],) for car, trip in enumerate(trips)]
    return model.formula()


def _actions(cars: int, ports: int) -> Iterator[Action]:
    for origin, target in permutations(range(ports), 2):
        here, there = (f"ferry_at({origin})",), (f"ferry_at({target})",)
        yield Action(f"sail({origin},{target})", here, there, here)
    for car, port in product(range(cars), range(ports)):
        docked, ashore, aboard = (
            f"ferry_at({port})",
            (f"at({car},{port})", "empty"),
            (f"aboard({car})",),
        )
        yield Action(f"board({car},{port})", (docked, *ashore), aboard, ashore)
        yield Action(f"land({car},{port})", (docked, *aboard), ashore, aboard)


def _add_step(
    model: NamedClauses, actions: Sequence[Action], facts: Sequence[str], step: int
) -> None:
    causes: defaultdict[int, list[int]] = defaultdict(list)
    taken = [model[f"{action.name}@{step}"] for action in actions]
    for variable, action in zip(taken, actions, strict=True):
        effects = [model[f"{fact}@{step + 1}"] for fact in action.adds]
        effects += [-model[f"{fact}@{step + 1}"] for fact in action.deletes]
        needs = [model[f"{fact}@{step}"] for fact in action.needs]
        model.clauses += [(-variable, literal) for literal in needs + effects]
        for effect in effects:
            causes[effect].append(variable)
    model.at_most_one(taken)
    for fact, sign in product(facts, (1, -1)):
        before, after = sign * model[f"{fact}@{step}"], sign * model[f"{fact}@{step + 1}"]
        model.clauses.append((before, -after, *causes[after]))


def _empty_crossings(trips: Sequence[Sequence[int]], berth: int) -> int:
    """The trips of each connected group of ports fall into trails, by Euler's argument. The ferry
    crosses empty to the start of each, unless it lies there already."""
    groups: list[set[int]] = []
    for trip in trips:
        joined = set(trip).union(*(group for group in groups if not group.isdisjoint(trip)))
        groups = [*(group for group in groups if group.isdisjoint(trip)), joined]
    crossings = 0
    for group in groups:
        surplus = {port: sum((a == port) - (b == port) for a, b in trips) for port in group}
        starts = [port for port in group for _ in range(surplus[port])]
        crossings += max(len(starts), 1) - (berth in (starts or group))
    return crossings
