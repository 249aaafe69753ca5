"""Turns an instance, as the user gave it, into the numbers that the kernel takes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import lcm
from operator import index
from typing import Any, NamedTuple, TypeAlias

from mincc.runtime.costs import MAX_SCALED_TOTAL, Cost, CostLike, check_total, common_scale, exact
from mincc.runtime.errors import InstanceError, ModelError
from mincc.runtime.image import Image
from mincc.runtime.names import Named, Vocabulary
from mincc.runtime.priorities import Ranking, Stage
from mincc.runtime.result import Terms

FixingLike: TypeAlias = Mapping[Any, Any] | Iterable[int] | Iterable[str | Named] | None
"""Names or numbers with their values; signed numbers; or names to fix true."""
RemovalLike: TypeAlias = str | Iterable[str] | None
NewCosts: TypeAlias = (
    Mapping[Any, CostLike | Sequence[CostLike | None] | Mapping[Any, CostLike]] | None
)
"""For each variable (if true, if false), or the first alone. None keeps the compiled cost."""


class Query(NamedTuple):
    """An instance in the formula's numbers. `literals` may also fix helper variables."""

    literals: list[int]
    removed: Sequence[int]
    """Places in the vocabulary's switches."""
    terms: Terms
    surcharges: Mapping[int, int]
    """What each variable costs more when true, at the scale of `terms`."""

    def defaults(self) -> list[int]:
        """What the instance fixes without saying: the switches, and the other inputs."""
        return self.terms.image.vocabulary.defaults(self.literals, self.removed)


class SpillError(InstanceError):
    """New costs do not fit below the priorities that a program has folded in with them."""


def all_literals(vocabulary: Vocabulary, fixing: FixingLike, remove: RemovalLike) -> list[int]:
    """The fixing, and then its defaults."""
    literals = literals_of(vocabulary, fixing)
    return literals + vocabulary.defaults(literals, _removed(vocabulary, remove))


def query_of(image: Image, fixing: FixingLike, remove: RemovalLike, costs: NewCosts) -> Query:
    vocabulary = image.vocabulary
    literals = literals_of(vocabulary, fixing)
    removed = _removed(vocabulary, remove)
    gone = {vocabulary.switches[place].removes for place in removed}
    for variable in gone.intersection(literals):
        raise InstanceError(f"'{vocabulary.name(variable)}' is removed, so it cannot be fixed true")
    if not costs:
        return Query(literals, removed, Terms.of(image), {})
    try:
        return Query(literals, removed, *_repriced(image, costs, gone))
    except ModelError as error:
        raise InstanceError(error.cause) from None


def literals_of(vocabulary: Vocabulary, fixing: FixingLike) -> list[int]:
    if fixing is None:
        return []
    if isinstance(fixing, Mapping):
        return [_fixed(vocabulary, name, value) for name, value in fixing.items()]
    if isinstance(fixing, str | bytes) or not isinstance(fixing, Iterable):
        raise InstanceError(
            f"a fixing maps names to True or False, or lists signed numbers; not {fixing!r}"
        )
    return [_listed(vocabulary, item) for item in fixing]


def _number(item: Any) -> int:
    try:
        if not isinstance(item, bool):
            return index(item)
    except TypeError:
        pass
    raise InstanceError(f"a variable is given by its name or number, not by {item!r}")


def _variable(vocabulary: Vocabulary, name: object) -> int:
    return vocabulary.variable(name if isinstance(name, str | Named) else _number(name))


def _listed(vocabulary: Vocabulary, item: object) -> int:
    if isinstance(item, str | Named):
        return vocabulary.variable(item)
    literal = _number(item)
    vocabulary.variable(abs(literal))
    return literal


def _fixed(vocabulary: Vocabulary, name: object, value: object) -> int:
    return vocabulary.literal(name if isinstance(name, str | Named) else _number(name), value)


def _removed(vocabulary: Vocabulary, remove: RemovalLike) -> list[int]:
    names = [remove] if isinstance(remove, str | Named) else () if remove is None else remove
    if not isinstance(names, Iterable):
        raise InstanceError(f"`remove` lists names of optional rules or variables, not {remove!r}")
    return [place for name in names for place in vocabulary.switches_named(str(name))]


def _repriced(image: Image, costs: NewCosts, gone: set[int]) -> tuple[Terms, dict[int, int]]:
    if not isinstance(costs, Mapping):
        raise InstanceError(f"new costs map names to (if true, if false), not {costs!r}")
    false_twins = {switch.removes: switch.when_false for switch in image.vocabulary.switches}
    new_costs: dict[int, Cost] = {}
    for name, given in by_variable(image.vocabulary, costs):
        variable = _variable(image.vocabulary, name)
        pair = given if isinstance(given, tuple | list) else (given, None)
        if len(pair) != 2:
            raise InstanceError(f"the new cost of '{name}' is (if true, if false), not {pair!r}")
        if variable not in gone:
            for literal, cost in zip((variable, -variable), pair, strict=True):
                if cost is not None:
                    new_costs[literal] = exact(cost)
            if -variable in new_costs and false_twins.get(variable):
                new_costs[false_twins[variable]] = 0
    scale = lcm(image.scale, common_scale(new_costs.values()))
    if image.ranking:
        ranking, changes = _refolded(image, image.ranking, new_costs, scale)
    else:
        ranking, old = None, image.costs
        changes = {item: int((cost - old.get(item, 0)) * scale) for item, cost in new_costs.items()}
    constant = 0
    surcharges: dict[int, int] = {}
    for literal, change in changes.items():
        if literal < 0:
            constant, change = constant + change, -change
        surcharges[abs(literal)] = surcharges.get(abs(literal), 0) + change
    compiled = max(image.kernel.magnitude, -image.kernel.offset, 1) * (scale // image.scale)
    total = compiled + sum(map(abs, surcharges.values()))
    if ranking and total > MAX_SCALED_TOTAL and max(ranking.compiled) > 0:
        raise SpillError("these new costs are too large for a batch of this program; use `solve`")
    check_total(total, scale)
    changed = {variable: change for variable, change in surcharges.items() if change}
    return Terms(image, scale, constant, new_costs, ranking), changed


def by_variable(vocabulary: Vocabulary, costs: Mapping[Any, Any]) -> Iterator[tuple[Any, Any]]:
    """A choice may map its values to their costs."""
    for name, given in costs.items():
        if isinstance(given, Mapping) and (choice := vocabulary.choice(name)):
            yield from ((choice.variable(value), cost) for value, cost in given.items())
        else:
            yield name, given


def _refolded(
    image: Image, old: Ranking, new_costs: Mapping[int, Cost], scale: int
) -> tuple[Ranking, dict[int, int]]:
    """The higher priorities move up to make room for the new costs."""
    if 0 not in old.compiled:
        raise InstanceError("this program takes no new costs: its priorities below 0 leave no room")
    formula, multiplier = image.formula, scale // image.scale
    levels = formula.levels | {0: {**formula.costs, **new_costs}}
    new = Ranking.of(levels, formula.structure.tables, scale)
    before, after = old.folded(formula.levels, old.compiled), new.folded(levels, old.compiled)
    stages = [
        Stage(
            priorities,
            [
                (gain // old.level(priorities[0]).weight * new.level(priorities[0]).weight, bit)
                for gain, bit in bits
            ],
        )
        for priorities, bits in old.stages
    ]
    changes = {item: cost - multiplier * before.get(item, 0) for item, cost in after.items()}
    return new._replace(stages=stages), changes
