"""Checks a solution against the rules and costs as they were read, before any compiling.

Nothing that the compiler or an engine worked out is trusted. The values of helper variables come
from the result, but only as a witness: the clauses that define them are checked like the rest.
"""

from collections.abc import Collection, Iterable, Mapping

from mincc.runtime.costs import Cost, cost_text
from mincc.runtime.errors import MinccError, OptionError
from mincc.runtime.formula import DEFINITION, Formula
from mincc.runtime.names import Switch, Vocabulary
from mincc.runtime.query import CostPairs, FixingLike, NewCosts, RemovalLike, cost_pairs
from mincc.runtime.result import Result, Status
from mincc.runtime.solver import Solver


class CheckError(MinccError):
    """A result does not hold for the model and instance that it was checked against."""


class Checker(Solver):
    """The part of `Program` that checks results."""

    def check(
        self,
        result: Result,
        fixing: FixingLike = (),
        remove: RemovalLike = None,
        *,
        costs: NewCosts = None,
    ) -> None:
        """Raise CheckError unless the result's solution solves the instance at the stated cost.

        The arguments after `result` are those that `solve` took. That no cheaper solution exists
        is not checked, and a result with no solution passes.
        """
        costs = cost_pairs(self._image.vocabulary, costs)
        query = self._query(fixing, remove, costs)
        if not isinstance(result, Result) or result._source.image.data != query.terms.image.data:
            raise OptionError("`check` takes a result of this program")
        if not result.has_solution:
            return
        formula = query.terms.image.formula
        vocabulary, structure = formula.vocabulary, formula.structure
        true = set(result._decode(0, structure.variable_count, True))
        removed = {vocabulary.switches[place] for place in query.removed}
        unfixed = set(vocabulary.inputs).difference(map(abs, query.literals))
        _check_instance(vocabulary, true, [*query.literals, *(-item for item in unfixed)], removed)
        _check_rules(formula, true)
        rows = sum(table.cost(true) for table in structure.tables)
        levels = formula.levels | {0: _costs_in_force(formula, removed, costs)}
        _check_costs(
            result, {at: _total(true, own) + rows * (not at) for at, own in levels.items()}
        )


def _check_instance(
    vocabulary: Vocabulary, true: set[int], fixing: Iterable[int], removed: Collection[Switch]
) -> None:
    for literal in fixing:
        if literal not in true:
            name, value = vocabulary.name(abs(literal)), "true" if literal > 0 else "false"
            raise CheckError(f"the solution ignores that '{name}' is fixed {value}")
    for switch in vocabulary.switches:
        if switch in removed and (switch.variable in true or switch.removes in true):
            raise CheckError(f"the solution ignores that '{switch.name}' is removed")
        if switch not in removed and switch.variable not in true:
            raise CheckError(f"the solution removes '{switch.name}', and the instance does not")


def _check_rules(formula: Formula, true: set[int]) -> None:
    _, clauses, clause_rules, constraints = formula.structure
    broken = [place for place, clause in enumerate(clauses) if true.isdisjoint(clause)]
    numbers = [item.rule for item in constraints if not item.allows(true)]
    if not broken and not numbers:
        return
    if broken and not clause_rules:
        rule = formula.rule_of(broken[0])
    else:
        number = clause_rules[broken[0]] if broken else numbers[0]
        rule = None if number == DEFINITION else formula.rules[number]
    if rule is None:
        raise CheckError("the solution breaks the definition of a helper variable")
    where = f" ({rule.file}:{rule.line})" if rule.file and rule.line else ""
    raise CheckError(f"the solution breaks '{rule.name}'{where}")


def _costs_in_force(
    formula: Formula, removed: Iterable[Switch], new_costs: CostPairs
) -> Mapping[int, Cost]:
    if not new_costs:
        return formula.costs
    costs = dict(formula.costs)
    payers = {switch.removes: switch.when_false for switch in formula.vocabulary.switches}
    for variable, (if_true, if_false) in new_costs.items():
        if if_true is not None:
            costs[variable] = if_true
        if if_false is not None:
            costs[payers.get(variable) or -variable] = if_false
    for switch in removed:
        costs.pop(-switch.removes, None)
    return costs


def _total(true: set[int], costs: Mapping[int, Cost]) -> Cost:
    return sum(map(costs.__getitem__, true.intersection(costs)))


def _check_costs(result: Result, totals: Mapping[int, Cost]) -> None:
    cost, costs, bound = result.cost, result.costs, result.bound
    assert cost is not None and costs is not None and bound is not None
    for priority, total in totals.items():
        if costs[priority] != total:
            where, stated = (
                f" at priority {priority}" if priority else "",
                cost_text(costs[priority]),
            )
            raise CheckError(f"the solution costs {cost_text(total)}{where}, not {stated}")
    if bound > cost or (result.status is Status.OPTIMAL and bound != cost):
        raise CheckError(f"the bound {cost_text(bound)} does not fit the cost {cost_text(cost)}")
