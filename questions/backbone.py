"""The literals that every solution holds, found with a SAT solver."""

from collections.abc import Sequence
from random import Random

from mincc.questions.prover import Prover
from mincc.runtime.formula import Formula


def backbone(prover: Prover, formula: Formula, fixing: Sequence[int]) -> list[int] | None:
    """Over the user's variables. The prover holds the formula, and is left holding the fixing."""
    size = formula.vocabulary.size
    for literal in fixing:
        prover.add((literal,))
    if size:
        prover.add((size, -size))  # or else its solutions would lack the last unused variables
    if not prover.allows():
        return None
    random = Random(0)
    forced, candidates = [], prover.solution()[:size]
    while candidates:
        literal = candidates.pop()
        if not prover.allows([-literal]):
            prover.add((literal,))
            forced.append(literal)
            continue
        # Each solution clears every candidate that it contradicts, so the next should differ.
        solution = prover.solution()
        candidates = [item for item in candidates if solution[abs(item) - 1] == item]
        chance = random.choice((0.5, 1))
        prover.prefer([-item if random.random() < chance else item for item in candidates])
    return forced[::-1]
