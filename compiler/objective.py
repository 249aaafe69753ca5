"""What the kernel minimises: whole costs, with the priorities folded in or set apart in stages."""

from collections import Counter
from collections.abc import Mapping, Sequence
from copy import copy
from math import prod
from typing import NamedTuple

from mincc.runtime.constraints import DEFINITION, Constraint, Table
from mincc.runtime.costs import MAX_SCALED_TOTAL, check_total, common_scale
from mincc.runtime.formula import Formula
from mincc.runtime.lowering.definitions import Definitions
from mincc.runtime.lowering.sums import binary_sum
from mincc.runtime.priorities import Ranking, Stage


class Objective(NamedTuple):
    scale: int
    offset: int
    costs: Mapping[int, int]
    constraints: Sequence[Constraint]
    """The formula's, with whole costs on the rows of each table, of which the least is 0."""

    @classmethod
    def of(cls, formula: Formula) -> "Objective":
        structure, ranking = formula.structure, formula.ranking
        if ranking:
            scale = ranking.level(0).scale
            unit, costs = (
                scale * ranking.level(0).weight,
                ranking.folded(formula.levels, ranking.compiled),
            )
        else:
            rows = (cost for table in structure.tables for cost in table.costs)
            unit = scale = common_scale([*formula.costs.values(), *rows])
            costs = {literal: int(cost * scale) for literal, cost in formula.costs.items()}
        constraints, offset, costs = list(structure.constraints), 0, Counter(costs)
        for place, item in enumerate(constraints):
            if isinstance(item, Table) and item.costs:
                whole = [int(cost * unit) for cost in item.costs]
                least = min(whole)
                constraints[place] = item._replace(costs=[cost - least for cost in whole])
                if item.holds:
                    costs[item.holds] += least
                else:
                    offset += least
        return cls(scale, offset, costs, constraints)

    @property
    def magnitude(self) -> int:
        rows = (max(item.costs, default=0) for item in self.constraints if isinstance(item, Table))
        return int(sum(rows)) + sum(map(abs, self.costs.values())) + abs(self.offset)


def ranked(formula: Formula, apart: bool = False) -> Formula:
    """With a `ranking`, if it has priorities. `apart` stages all that lie above 0, fit or not."""
    if not formula.priorities or formula.ranking:
        return formula
    formula = copy(formula)
    formula.ranking = ranking = Ranking.of(formula.levels, formula.structure.tables)
    if not apart and Objective.of(formula).magnitude <= MAX_SCALED_TOTAL:
        return formula
    compiled, *staged = _groups(formula, ranking)
    if 0 not in compiled:
        formula = formula.lowered()  # a stage has costs on literals alone
        ranking = Ranking.of(formula.levels, ())
        compiled, *staged = _groups(formula, ranking)
    structure = formula.structure
    definitions = Definitions(structure.variable_count)
    stages = [_stage(formula, ranking, group, definitions) for group in reversed(staged)]
    formula.ranking = ranking._replace(stages=stages)
    formula.structure = structure._replace(
        variable_count=definitions.variable_count,
        clauses=[*structure.clauses, *definitions.clauses],
        clause_rules=[*structure.clause_rules, *[DEFINITION] * len(definitions.clauses)],
    )
    return formula


def _groups(formula: Formula, ranking: Ranking) -> list[list[int]]:
    """Neighbouring priorities that fit one integer, the lowest first."""
    groups: list[list[int]] = []
    for level in ranking.levels:
        own = sum(map(abs, ranking.folded(formula.levels, [level.priority]).values()))
        check_total(own, level.scale)
        joined = [*groups[-1], level.priority] if groups and groups[-1][-1] else []
        size = sum(map(abs, ranking.folded(formula.levels, joined).values())) if joined else 0
        if (
            joined
            and size + prod(ranking.level(item).radix for item in joined) <= MAX_SCALED_TOTAL // 2
        ):
            groups[-1] = joined
        else:
            groups.append([level.priority])
    return groups


def _stage(formula: Formula, ranking: Ranking, group: list[int], definitions: Definitions) -> Stage:
    costs = ranking.folded(formula.levels, group)
    net = {item: costs.get(item, 0) - costs.get(-item, 0) for item in sorted(set(map(abs, costs)))}
    terms = [(abs(cost), item if cost > 0 else -item) for item, cost in net.items() if cost]
    unit = ranking.level(group[0]).weight
    bits = binary_sum(terms, definitions)
    return Stage(group, [(unit << position, literal) for position, literal in bits.items()])
