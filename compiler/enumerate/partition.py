"""Splits a component's variables into an easy part, as large as can be found, and the rest.

Follows section 4 of Remshagen and Truemper. Only real clauses count: the fast routines ignore
lemmas and cost pairs. A component that has one of the three forms is recognised in linear time,
whatever the budget.
"""

from dataclasses import dataclass
from enum import IntEnum

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component
from mincc.compiler.enumerate.hidden_horn import horn_heads, large_horn_part
from mincc.compiler.enumerate.network import cut_heads, flow_variables
from mincc.compiler.enumerate.scores import bohm_scores, occurrences


class FastRoutine(IntEnum):
    """Numbered as in kernel/enumerate/easy_part.h."""

    LEAST_HORN_MODEL = 0
    MINIMUM_CUT = 1
    MINIMUM_COST_FLOW = 2


@dataclass(frozen=True)
class Partition:
    form: str
    """`horn` or `network`."""
    easy: tuple[int, ...]
    enumerated: tuple[int, ...]
    routine: FastRoutine
    complemented: frozenset[int]
    """The easy variables whose negative literal counts as the positive one."""

    @property
    def facts(self) -> dict[str, str | int]:
        """For the component's entry in the summary."""
        return {"form": self.form, "easy": len(self.easy), "enumerated": len(self.enumerated)}


def partition(component: Component, budget: Budget, pure_only: bool = False) -> Partition:
    """`pure_only` spares the search for a Horn part, where only a whole form is of interest."""
    size, variables = component.size, range(1, component.size + 1)
    places = occurrences(size, component.clauses)
    one_pass = PYTHON_STEPS * (size + sum(map(len, component.clauses)))
    budget.spend(2 * one_pass)
    if (heads := horn_heads(component, places)) is not None:
        return _partition(size, FastRoutine.LEAST_HORN_MODEL, heads)

    order = sorted(variables, key=bohm_scores(size, component.clauses).__getitem__)
    parts = {
        FastRoutine.MINIMUM_CUT: cut_heads(component, places, order),
        FastRoutine.MINIMUM_COST_FLOW: flow_variables(component, places, order),
    }
    budget.spend(3 * one_pass)
    if not pure_only and all(len(part) < size for part in parts.values()):
        share = budget.share(at_most=40 * one_pass)
        parts[FastRoutine.LEAST_HORN_MODEL] = large_horn_part(component, places, share)
    routine = max(sorted(parts), key=lambda routine: len(parts[routine]))
    return _partition(size, routine, parts[routine])


def _partition(size: int, routine: FastRoutine, heads: set[int]) -> Partition:
    easy = set(map(abs, heads))
    return Partition(
        form="horn" if routine is FastRoutine.LEAST_HORN_MODEL else "network",
        easy=tuple(sorted(easy)),
        enumerated=tuple(variable for variable in range(1, size + 1) if variable not in easy),
        routine=routine,
        complemented=frozenset(-head for head in heads if head < 0),
    )
