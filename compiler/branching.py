"""From a rule's name or a selector to the tables of kernel/branching/branching.h, and to a step
bound."""

from array import array
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from mincc.compiler.plan.plan import Branching
from mincc.compiler.selector import FEATURES, RULE_NAMES, SelectorLike, selector_of
from mincc.runtime.asked_rule import RuleFunction
from mincc.runtime.errors import OptionError, ProgramError, suggestion
from mincc.runtime.tables import Table, Tables, int32s

__all__ = [
    "PYTHON_RULE",
    "RULE_NAMES",
    "branching_of",
    "branching_tables",
    "checked_rule",
    "choice_steps",
    "guide_tables",
]

PYTHON_RULE = "python"
"""Stands for a function, which the solve is given: see `mincc.runtime.asked_rule.asker`."""
PER_MILLE = 1000
LONGEST_TALLIED = 32


def branching_of(
    rule: str | RuleFunction | None = None,
    selector: SelectorLike | None = None,
    engine: str = "auto",
) -> Branching:
    """Check what a user gave as `rule=` and `selector=`, for the engine that they named."""
    if selector is None:
        if rule is None:
            return Branching()
        return Branching(PYTHON_RULE if callable(rule) else checked_rule(rule))
    if rule is not None:
        raise OptionError("give a branching rule or a selector, not both")
    checked = selector_of(selector)
    if engine == "search" and checked["method"] != "perceptron":
        raise ProgramError(
            f"the search engine takes only a perceptron, and this selector is '{checked['method']}'"
        )
    return Branching(selector=dict(checked))


def checked_rule(name: str) -> str:
    if name not in RULE_NAMES:
        hint = suggestion(str(name), RULE_NAMES) or f"; the rules are {', '.join(RULE_NAMES)}"
        raise OptionError(f"unknown branching rule '{name}'{hint}")
    return name


def branching_tables(
    branching: Branching,
    default_rule: str,
    literals: Sequence[int] = (),
    *,
    seed: int = 0,
    exploration: float = 0,
) -> Tables:
    """`literals` are the variables as a Python rule should see them. `exploration` is the share
    of a selector's choices that take one of its rules at random, as in training."""
    tables: dict[str, Table] = {"seed": seed % 2**63}
    selector = branching.selector
    if selector and selector["method"] == "perceptron":
        return tables | _perceptron_tables(selector)
    tables["rules"] = [{"name": name} for name in _rules_of(branching, default_rule)]
    if branching.rule == PYTHON_RULE and literals:
        tables["labels"] = int32s(literals)
    if selector and selector["method"] == "random":
        tables["exploration"] = PER_MILLE
    elif selector:
        tables |= {
            "exploration": round(exploration * PER_MILLE),
            "degree": selector["degree"],
            "rich": int(selector["state"] == "rich"),
            "scale": selector["scale"],
            "weights": array("d", chain.from_iterable(selector["weights"].values())),
        }
    return tables


def guide_tables(branching: Branching) -> Tables | None:
    """The tables of kernel/branching/perceptron_guide.h, if the selector is a perceptron."""
    selector = branching.selector
    if selector and selector["method"] == "perceptron":
        return _perceptron_tables(selector)
    return None


def choice_steps(
    branching: Branching,
    default_rule: str,
    clauses: Sequence[Sequence[int]],
    variables: int,
    candidates: int,
) -> int:
    """The most steps that one choice, or one reset, can take over these clauses."""
    literals = sum(map(len, clauses))
    longest = max(map(len, clauses), default=0)
    lengths = min(longest, LONGEST_TALLIED)
    probe = 3 * literals + 2 * variables
    scan = (lengths + 2) * candidates + 1

    def of_rule(rule: str) -> int:
        match rule:
            case "up" | "gup":
                return 2 * candidates * probe
            case "sup":
                return 4 * scan + 8 * probe
            case "positive-clause":
                return len(clauses) + literals + scan
            case "second-order":
                occurrences = Counter(map(abs, chain.from_iterable(clauses)))
                pairs = sum(count * count for count in occurrences.values())
                return pairs + literals + len(clauses) + scan
            case "python":
                return literals + len(clauses) + variables + 2 + scan
        return scan

    survey = 4 * literals + 2 * variables + candidates + longest
    selector = branching.selector
    if selector and selector["method"] == "perceptron":
        return survey + scan + 8 * candidates
    selection = 0
    if selector and selector["method"] == "lstd":
        selection = sum(map(len, selector["weights"].values()))
    return survey + selection + max(map(of_rule, _rules_of(branching, default_rule)))


def _rules_of(branching: Branching, default_rule: str) -> list[str]:
    selector = branching.selector
    if selector is None:
        return [branching.rule or default_rule]
    return list(selector["rules" if selector["method"] == "random" else "weights"])


def _perceptron_tables(selector: Mapping[str, Any]) -> dict[str, Table]:
    return {"weights": array("d", (selector["weights"].get(name, 0) for name in FEATURES))}
