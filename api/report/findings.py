"""What a modeller may not have meant: rules that conflict or add nothing, and dead variables."""

from contextlib import suppress
from dataclasses import dataclass, field

from mincc.compiler.budget import Budget
from mincc.questions.rule_base import RuleBase, forced_literals
from mincc.runtime.deadline import Deadline
from mincc.runtime.errors import BudgetError
from mincc.runtime.formula import Rule


@dataclass
class Findings:
    """None stands where the budget ended first."""

    rule_count: int
    feasible: bool | None = None
    """With nothing removed, as for the three lists after it."""
    conflict: list[Rule] | None = None
    never_true: list[str] | None = None
    never_false: list[str] | None = None
    redundant: list[Rule] = field(default_factory=list)
    checked_rules: int = 0
    """So many of the last rules were tested for redundancy."""


def findings_of(rules: RuleBase, budget: Budget) -> Findings:
    formula, findings = rules.formula, Findings(len(rules))
    switches, name = (
        [item for item in formula.vocabulary.defaults() if item > 0],
        formula.vocabulary.name,
    )
    with suppress(BudgetError):
        forced = forced_literals(formula, switches, Deadline(), budget.share(0.5))
        findings.feasible = forced is not None
        if forced is not None:
            findings.never_true = [name(-literal) for literal in forced if literal < 0]
            findings.never_false = [name(literal) for literal in forced if literal > 0]
    with suppress(BudgetError):
        if findings.feasible is False:
            findings.conflict = rules.conflict(switches, Deadline(), budget)
        else:
            for rule, implied in rules.redundancies(Deadline(), budget):
                findings.checked_rules += 1
                if implied:
                    findings.redundant.append(rule)
    findings.redundant.reverse()
    return findings
