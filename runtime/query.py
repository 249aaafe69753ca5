"""Turns an instance, as the user gave it, into the numbers that the kernel takes."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import lcm
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

from mincc.runtime.costs import MAX_SCALED_TOTAL, Cost, check_total, common_scale, exact
from mincc.runtime.errors import InstanceError, ModelError, warn
from mincc.runtime.image import Image
from mincc.runtime.names import Named, Vocabulary
from mincc.runtime.priorities import Ranking, Stage
from mincc.runtime.result import Result, Terms
from mincc.runtime.values import (
    described,
    find_column,
    is_frame,
    is_missing,
    key_text,
    labelled,
    listed,
    plain,
)

FixingLike: TypeAlias = Mapping[Any, Any] | Iterable[Any] | Result | None
"""Names or numbers with their values; signed numbers; names to fix true; or an earlier result."""
RemovalLike: TypeAlias = str | Named | Iterable[Any] | None
NewCosts: TypeAlias = Mapping[Any, Any] | Iterable[Any] | None
"""For each variable (if true, if false), or the first alone. None keeps the compiled cost."""
CostPairs: TypeAlias = dict[int, tuple[Cost | None, Cost | None]]

TRUE_TITLES = ("cost", "true", "if true", "true cost", "cost if true", "cost true")
FALSE_TITLES = ("else", "false", "if false", "false cost", "cost if false", "cost false")
NAME_TITLES = ("variable", "name", "literal", "var", "feature", "choice", "node")
VALUE_TITLES = ("value", "state")
"""Of the columns of a table of costs."""
_ANSWER_TITLES = ["status", "cost", "bound"]
_NO_VALUES = "this result has no solution, so it holds no values to fix"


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
    pairs = cost_pairs(vocabulary, costs)
    if not pairs:
        return Query(literals, removed, Terms.of(image), {})
    try:
        return Query(literals, removed, *_repriced(image, pairs, gone))
    except ModelError as error:
        raise InstanceError(error.cause) from None


def literals_of(vocabulary: Vocabulary, fixing: FixingLike) -> list[int]:
    return stated(vocabulary, fixing).literals


class Stated(NamedTuple):
    """A fixing's literals, and how the user wrote each: as an item, or as a key and its value."""

    literals: list[int]
    written: list[Any]
    is_mapping: bool

    def part(self, literals: Iterable[int]) -> Any:
        """A fixing of some of the literals, in the user's own keys."""
        by_literal = dict(zip(self.literals, self.written, strict=True))
        items = [by_literal[literal] for literal in literals]
        return dict(items) if self.is_mapping and len(dict(items)) == len(items) else items


def stated(vocabulary: Vocabulary, fixing: FixingLike) -> Stated:
    given: Any = fixing
    items = None
    if type(given) is not dict:
        given = () if is_missing(given) else _unwrapped(vocabulary, given)
        items = listed(given)
    if items is not None:
        found = [(_listed(vocabulary, item), item) for item in items]
    elif (pairs := labelled(given)) is not None:
        found = [(_fixed(vocabulary, key, value), (key, value)) for key, value in pairs]
    else:
        raise InstanceError(
            "a fixing maps names to True or False, or lists signed numbers; "
            f"not {described(fixing)}"
        )
    literals = [literal for literal, _ in found if literal]
    return Stated(literals, [item for literal, item in found if literal], items is None)


def _unwrapped(vocabulary: Vocabulary, given: Any) -> Any:
    """Whatever holds one fixing, as a mapping or a list."""
    if hasattr(type(given), "literals") or "literals" in getattr(given, "__dict__", ()):
        if not given.literals and vocabulary.size:
            raise InstanceError(_NO_VALUES)
        return given if isinstance(given, Result) else given.literals
    if is_frame(given):
        given = _only_row(vocabulary, given)
    if hasattr(given, "iloc") and list(given.index[:3]) == _ANSWER_TITLES:
        return _answer_values(vocabulary, given)
    if getattr(given, "_fields", ())[:1] == ("Index",) and not vocabulary.find("Index"):
        return dict(zip(given._fields[1:], given[1:], strict=True))  # from `itertuples`
    if hasattr(given, "flat") and given.ndim == 1 and given.dtype.kind in "biu":
        if given.dtype.kind == "b" and len(given) == vocabulary.size:
            return dict(enumerate(given, 1))
        if given.dtype.kind != "b" and len(given) > 1 and (abs(given) == 1).all():
            warn("an array lists signed numbers, so this one fixes variable 1 alone")
    return given


def _only_row(vocabulary: Vocabulary, frame: Any) -> Any:
    """Or the only column, if it is the index that holds the names."""
    names = vocabulary.entries
    if hasattr(frame, "iloc"):
        is_column = frame.shape[1] == 1 and len(frame) and frame.columns[0] not in names
        if is_column and all(label in names for label in frame.index):
            return frame.iloc[:, 0]
        if len(frame) == 1:
            return frame.astype(object).iloc[0]
    raise InstanceError("a fixing is one row of a pandas frame; `solve_many` takes several")


def _answer_values(vocabulary: Vocabulary, row: Any) -> Any:
    """A row that `solve_many` gave has the columns of its status and costs, and then the values."""
    if "status" in vocabulary.entries and "status (variable)" not in row.index:
        return row
    if row["status"] not in ("optimal", "feasible"):
        raise InstanceError(_NO_VALUES)
    return {
        str(title).removesuffix(" (variable)"): value
        for title, value in row.items()
        if title not in _ANSWER_TITLES
        and not (title == "probability" and vocabulary.probabilistic)
        and not str(title).startswith("cost at priority ")
    }


def key_of(vocabulary: Vocabulary, key: object) -> str | int | Named:
    """Any key as a name or a number. An integer is a number wherever a variable has it."""
    if isinstance(key, str):
        if vocabulary.notices:
            vocabulary.remind(f"name {key}")
        return key
    if isinstance(key, Named):
        return key
    text = key_text(key := plain(key))
    if isinstance(key, Integral) and not isinstance(key, bool):
        is_name = not 1 <= int(key) <= vocabulary.size and text in vocabulary.numbers
        return text if is_name else int(key)
    if text in vocabulary.numbers or vocabulary.choice(text):
        return text
    if not isinstance(key, tuple):
        raise InstanceError(f"a variable is given by its name or number, not by {described(key)}")
    if len(key) == 2 and (choice := vocabulary.choice(key[0])):
        return choice.variable(key[1])
    return text


def keys_of(vocabulary: Vocabulary, names: Any) -> list[str | int | Named]:
    """From one name or several; or from whatever has names for its labels, as a fixing does."""
    is_one = isinstance(names, tuple | frozenset) and vocabulary.find(key_text(names))
    keys = None if is_one else listed(names)
    if keys is None:
        pairs = labelled(names)
        keys = [names] if pairs is None else [key for key, _ in pairs]
    return [key_of(vocabulary, key) for key in keys]


def _listed(vocabulary: Vocabulary, item: object) -> int:
    if isinstance(item, tuple) and len(item) == 2 and not vocabulary.find(key_text(item)):
        return _fixed(vocabulary, *item)  # as `zip` gives them
    key = key_of(vocabulary, item)
    if not isinstance(key, int):
        return vocabulary.variable(key)
    vocabulary.variable(abs(key))
    return key


def _fixed(vocabulary: Vocabulary, key: object, value: object) -> int:
    """0 for a value that is not given."""
    name = key_of(vocabulary, key)
    if not is_missing(value):
        return vocabulary.literal(name, plain(value))
    if not vocabulary.choice(name):
        vocabulary.variable(name)  # a misspelt name is a mistake, whatever its value
    return 0


def removed_names(remove: RemovalLike) -> tuple[str, ...]:
    """From one name, several, or a mapping that says of each whether it is removed."""
    if is_missing(remove):
        return ()
    names = [remove] if isinstance(remove, str | Named) else listed(remove)
    if names is None:
        pairs = labelled(remove)
        flags = [(name, plain(flag)) for name, flag in pairs or () if not is_missing(flag)]
        if pairs is None or any(hasattr(it, "__len__") or it not in (0, 1) for _, it in flags):
            raise InstanceError(
                "`remove` lists names of optional rules or variables, or maps them to True or "
                f"False; not {described(remove)}"
            )
        names = [name for name, flag in flags if flag]
    return tuple(map(key_text, names))


def _removed(vocabulary: Vocabulary, remove: RemovalLike) -> list[int]:
    return [place for name in removed_names(remove) for place in vocabulary.switches_named(name)]


def cost_pairs(vocabulary: Vocabulary, costs: NewCosts) -> CostPairs:
    """New costs by variable, in a form that is again new costs, and can be read many times."""
    pairs: CostPairs = {}
    for key, pair in () if is_missing(costs) else by_variable(vocabulary, costs):
        variable = vocabulary.variable(key)
        if any(cost is not None for cost in pair) and pairs.setdefault(variable, pair) != pair:
            raise InstanceError(f"'{vocabulary.name(variable)}' has two different costs")
    return pairs


def by_variable(
    vocabulary: Vocabulary, costs: Any
) -> Iterator[tuple[str | int | Named, tuple[Cost | None, Cost | None]]]:
    """Each key with its costs if true and if false. A choice may map its values to theirs."""
    entries = _frame_costs(vocabulary, costs) if is_frame(costs) else labelled(costs)
    if entries is None:
        entries = listed(costs)
        if entries is None or not all(type(it) is tuple and len(it) == 2 for it in entries):
            raise InstanceError(f"costs map names to (if true, if false), not {described(costs)}")
    for given, amount in entries:
        key = key_of(vocabulary, given)
        choice = vocabulary.choice(key)
        if choice and (by_value := labelled(amount)) is not None:
            yield from ((choice.variable(it), _pair(key, cost)) for it, cost in by_value)
        elif not (choice and is_missing(amount)):
            yield key, _pair(key, amount)


def _pair(key: object, given: Any) -> tuple[Cost | None, Cost | None]:
    is_pair = isinstance(given, tuple | list) or (hasattr(given, "flat") and given.ndim == 1)
    if is_pair and len(given) != 2:
        raise InstanceError(f"the cost of '{key}' is (if true, if false), not {described(given)}")
    try:
        if_true, if_false = (
            None if is_missing(cost) else exact(cost)
            for cost in (given if is_pair else (given, None))
        )
    except ModelError as error:
        raise InstanceError(f"the cost of '{key}': {error.cause}") from None
    return if_true, if_false


def _frame_costs(vocabulary: Vocabulary, frame: Any) -> list[tuple[Any, Any]] | None:
    """The columns go by the titles of a cost file. With no column of names, the index has them."""
    if not hasattr(frame, "iloc"):
        return None
    columns = [list(column.array) for _, column in frame.items()]
    titles = list(map(str, frame.columns))
    name, value, if_true, if_false = (
        find_column(titles, wanted)
        for wanted in (
            NAME_TITLES,
            VALUE_TITLES * bool(vocabulary.choices),
            TRUE_TITLES,
            FALSE_TITLES,
        )
    )
    others = [at for at in range(len(titles)) if at not in (name, value, if_true, if_false)]
    if name is None and frame.index.dtype.kind in "iu":
        texts = (at for at in others if all(isinstance(cell, str) for cell in columns[at]))
        name = next(texts, None)
        others = [at for at in others if at != name]
    if if_true is None and len(others) == 1:
        if_true = others[0]
    if if_true is None and if_false is None:
        raise InstanceError("title the columns of costs 'cost' (if true) and 'else' (if false)")
    keys = list(frame.index) if name is None else columns[name]
    if value is not None:
        keys = [
            key if is_missing(it) else (key, it)
            for key, it in zip(keys, columns[value], strict=True)
        ]
    sides = [[None] * len(keys) if at is None else columns[at] for at in (if_true, if_false)]
    return list(zip(keys, zip(*sides, strict=True), strict=True))


def _repriced(image: Image, pairs: CostPairs, gone: set[int]) -> tuple[Terms, dict[int, int]]:
    false_twins = {switch.removes: switch.when_false for switch in image.vocabulary.switches}
    new_costs: dict[int, Cost] = {}
    for variable, pair in pairs.items():
        if variable not in gone:
            for literal, cost in zip((variable, -variable), pair, strict=True):
                if cost is not None:
                    new_costs[literal] = cost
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
