"""A component: a piece of the class that can be solved alone."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from mincc.runtime.constraints import Clause, Constraint, Structure
from mincc.runtime.lowering import lower

Fixing = tuple[int, ...]


def numbering(literals: Iterable[int]) -> dict[int, int]:
    """Maps the literals to 1, 2, ..., and their negations to -1, -2, ..."""
    return {sign * item: sign * new for new, item in enumerate(literals, 1) for sign in (1, -1)}


class CostPair(NamedTuple):
    """Every solution of the component that violates `clause` costs at least `cost`."""

    clause: Clause
    cost: int


@dataclass(frozen=True)
class Component:
    """Clauses over variables 1 to n, in which false is free and true costs an integer >= 0.

    No clause is empty, repeats a variable or is a tautology.
    """

    literals: tuple[int, ...]
    """The formula's literal that each variable stands for."""
    costs: tuple[int, ...]
    """The cost of variable v is at v - 1."""
    clauses: tuple[Clause, ...]
    lemmas: tuple[Clause, ...] = ()
    """Implied by `clauses`, so an engine may use or ignore each."""
    pairs: tuple[CostPair, ...] = ()
    constraints: tuple[Constraint, ...] = ()
    """Beside the clauses. Only some methods take these; the others get the component lowered.
    The costs of a table's rows are integers >= 0."""

    @property
    def size(self) -> int:
        return len(self.literals)

    def outer(self, literal: int) -> int:
        """The formula's literal for one of the component's."""
        return self.literals[literal - 1] if literal > 0 else -self.literals[-literal - 1]

    def lowered(self, first_helper: int, keeping: tuple[type, ...] = ()) -> "Component":
        """With clauses, and the kinds of constraint that it is `keeping`. Its helpers come last,
        and stand for new variables of the formula."""
        going = [item for item in self.constraints if not isinstance(item, keeping)]
        plain, costs = lower(Structure(self.size, self.clauses, (), going))
        helpers = range(self.size + 1, plain.variable_count + 1)
        return replace(
            self,
            literals=(*self.literals, *range(first_helper, first_helper + len(helpers))),
            costs=(*self.costs, *(int(costs.get(helper, 0)) for helper in helpers)),
            clauses=tuple(plain.clauses),
            constraints=tuple(item for item in self.constraints if isinstance(item, keeping)),
        )

    def fixings(self, samples: Iterable[Fixing]) -> list[Fixing]:
        """The part of each sample, given in the formula's literals, that falls in here."""
        number = numbering(self.literals)
        return [tuple(number[item] for item in sample if item in number) for sample in samples]

    def reordered(self, order: Sequence[int]) -> "Component":
        """The same component, with `order[0]` as variable 1, and so on."""
        number = numbering(order)

        def renumber(clause: Clause) -> Clause:
            return tuple(map(number.__getitem__, clause))

        return replace(
            self,
            literals=tuple(self.literals[variable - 1] for variable in order),
            costs=tuple(self.costs[variable - 1] for variable in order),
            clauses=tuple(map(renumber, self.clauses)),
            lemmas=tuple(map(renumber, self.lemmas)),
            constraints=tuple(item.renamed(number.__getitem__) for item in self.constraints),
            pairs=tuple(CostPair(renumber(clause), cost) for clause, cost in self.pairs),
        )
