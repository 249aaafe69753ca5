"""Learning to select branching rules, by the passes of Lagoudakis and Littman's section 5.1.

Within a pass the policy is fixed, so its episodes are independent and the selector does not
depend on how many workers ran them.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from mincc.compiler.plan.plan import Branching
from mincc.compiler.selector import Selector, new_selector
from mincc.learning.selectors.solvers import Problem, Solver
from mincc.learning.selectors.value_function import (
    RULE,
    Basis,
    Floats,
    LeastSquares,
    transitions_of,
)
from mincc.runtime.errors import BudgetError
from mincc.runtime.parallel.workers import Workers

PAPER_RULES = ("maxo", "moms", "mams", "jw2", "up", "gup", "sup")
EXPLORATION = {"ind": [], "all": [1.0] * 7 + [0.4] * 3, "scr": [1.0] * 14 + [0.4] * 3}
"""For each policy, the share of random choices in each pass that mixes the rules."""
POLICIES = (*EXPLORATION, "rnd")
SAMPLES_PER_STATE = 4


class Pass(NamedTuple):
    """One run over the training set."""

    number: int
    branching: Branching
    exploration: float
    rule_count: int


def pass_count(policy: str, rules: Sequence[str]) -> int:
    return len(EXPLORATION[policy]) + (0 if policy == "scr" else len(rules))


def learn_policy(
    play: Callable[[Pass], Floats], basis: Basis, rules: Sequence[str], policy: str
) -> Selector | None:
    """`play` runs a pass and gives its transitions. None if some rule never had a sample."""
    fit = LeastSquares(basis, rules)
    sampled: set[float] = set()
    alone = [] if policy == "scr" else rules
    for place, rule in enumerate(alone):
        transitions = play(Pass(place, Branching(rule), 0, 1))
        transitions[:, RULE] = place
        sampled.update(transitions[:1, RULE])
        fit.absorb(transitions, individual=True)
    for number, exploration in enumerate(EXPLORATION[policy], len(alone)):
        so_far = Branching(selector=dict(fit.selector()))
        transitions = play(Pass(number, so_far, exploration, len(rules)))
        sampled.update(np.unique(transitions[:, RULE]))
        fit.absorb(transitions, individual=False)
    return fit.selector(policy=policy) if len(sampled) == len(rules) else None


def random_policy(rules: Sequence[str]) -> Selector:
    return new_selector("random", policy="rnd", rules=list(rules))


def train_lstd(
    problems: Sequence[Problem],
    solver: Solver,
    workers: Workers,
    *,
    rules: Sequence[str],
    policy: str,
    state: str,
    degree: int,
    report: Callable[[int, int], None],
) -> Selector:
    def play(one_pass: Pass) -> Floats:
        units = [(one_pass, place) for place in range(len(problems))]
        transitions = np.vstack(list(workers.map(_episode, units, (problems, solver))))
        report(one_pass.number + 1, pass_count(policy, rules))
        return transitions

    scale = max(1, *(problem.variables for problem in problems))
    selector = learn_policy(play, Basis(state, degree, scale), rules, policy)
    if selector is None:
        raise BudgetError(
            "nothing to learn from: some rule never came to branch."
            " Give harder formulas, or a larger budget"
        )
    return selector


def _episode(shared: tuple[Sequence[Problem], Solver], unit: tuple[Pass, int]) -> Floats:
    (problems, solver), (one_pass, place) = shared, unit
    seed = (solver.seed << 32) + one_pass.number * len(problems) + place
    log = {"transitions": {"rules": one_pass.rule_count, "quota": SAMPLES_PER_STATE}}
    explorer = solver._replace(seed=seed, exploration=one_pass.exploration)
    run = explorer.run(problems[place], one_pass.branching, log)
    return transitions_of(run.tables["transitions"], problems[place].variables)
