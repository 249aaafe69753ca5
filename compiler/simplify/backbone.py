"""Finds the literals that every solution shares, and those that are equal in every solution.

Solutions split the variables into groups that have agreed so far. Each member of a group is then
either proved equal to its leader, or parted from it by a new solution.
"""

from collections.abc import Sequence

from mincc.compiler.budget import Budget
from mincc.compiler.cadical import SatOracle
from mincc.runtime.formula import Clause

MAX_STEPS = 500_000_000
REFINING_STEPS = 8
"""For each variable, to split the groups by one solution."""


def forced_literals_and_equivalences(clauses: Sequence[Clause], budget: Budget) -> list[Clause]:
    """Implied clauses of one or two literals, or the empty one. The budget may leave some out."""
    import numpy as np

    budget = budget.share(0.15, at_most=MAX_STEPS)
    variables = sorted({abs(literal) for clause in clauses for literal in clause})
    number = {variable: place for place, variable in enumerate(variables, 1)}
    number |= {-variable: -place for variable, place in number.items()}
    implied: list[Clause] = []
    random = np.random.default_rng(0)
    with SatOracle((tuple(map(number.__getitem__, item)) for item in clauses), budget) as oracle:
        satisfiable = oracle.satisfiable()
        if not satisfiable:
            return [] if satisfiable is None else [()]
        # Place 0 is the constant true. A signature hashes where solutions differ from the first.
        first = np.array([0, *oracle.solution()])
        signatures = np.zeros(len(first), np.uint64)

        def proves(clause: Clause) -> bool:
            satisfiable = oracle.satisfiable([-literal for literal in clause])
            if satisfiable:
                differs = np.array(oracle.solution()) != first[1:]
                signatures[1:][differs] ^= random.integers(2**63, dtype=np.uint64)
                budget.spend(REFINING_STEPS * len(first))
                chance = random.choice([0.05, 0.5, 0.95])
                flips = (random.random(len(first)) < chance) | (signatures == 0)
                oracle.prefer(np.where(flips, -first, first)[1:].tolist())
            return satisfiable is False

        def keep(*found: Clause) -> None:
            for clause in found:
                oracle.add(clause)
                implied.append(clause)

        literals: list[int] = first.tolist()
        for place in range(len(literals) - 1, 0, -1):
            if not signatures[place] and proves((literals[place],)):
                keep((literals[place],))
        for place in range(2, len(literals)):
            while signatures[place] and budget.left:
                leader = int(np.argmax(signatures == signatures[place]))
                budget.spend(len(literals) // 16)
                if leader == place:
                    break
                one, other = literals[leader], literals[place]
                if proves((one, -other)) and proves((-one, other)):
                    keep((one, -other), (-one, other))
                if signatures[leader] == signatures[place]:
                    break
    original = {place: variable for variable, place in number.items()}
    return [tuple(map(original.__getitem__, clause)) for clause in implied]
