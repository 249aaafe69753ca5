"""`mincc.count`: the solutions of a model, with no program."""

from mincc._compile import ModelLike, formula_of
from mincc.compiler.selector import SelectorLike
from mincc.questions.counting import count_by_dpll, count_once
from mincc.questions.projection import count_projected
from mincc.runtime.asked_rule import RuleFunction
from mincc.runtime.deadline import Deadline
from mincc.runtime.query import FixingLike, RemovalLike, all_literals


def count(
    model: ModelLike,
    fixing: FixingLike = (),
    remove: RemovalLike = None,
    *,
    rule: str | RuleFunction | None = None,
    selector: SelectorLike | None = None,
    time_limit: float | None = None,
) -> int:
    """Count the solutions of one instance of a model, as `Program.count` does, with no program."""
    deadline = Deadline("the count", time_limit)
    formula = formula_of(model)
    literals = all_literals(formula.vocabulary, fixing, remove)

    def count_all() -> int:
        if rule is None and selector is None:
            return count_once(formula.structure, literals, deadline)
        return count_by_dpll(formula, literals, rule, selector, deadline)

    formula.vocabulary.remind("count")
    if formula.vocabulary.projection is None:
        return count_all()
    return count_projected(formula, literals, deadline, count_all)
