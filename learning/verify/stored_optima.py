"""What the kernel holds beside the plans: each component's optimum, and each variable's place."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from mincc.compiler.compilation import Compilation
from mincc.compiler.component import CostPair
from mincc.learning.verify.checks import Check, whole
from mincc.learning.verify.prover import negated
from mincc.learning.verify.subject import Subject, Wording, assignment_of_bits
from mincc.runtime.priorities import Ranking


def optimum_checks(
    subject: Subject, words: memoryview, extra: int, defaults: Sequence[int]
) -> Iterator[Check]:
    """It is a cheapest solution with the defaults, and `extra` is what its rows cost."""
    costs = subject.component.costs
    true = assignment_of_bits(words, len(costs))
    cost = extra + sum(costs[item - 1] for item in true if item > 0)

    def faults() -> Iterator[str]:
        if broken := subject.broken_by(true):
            yield f"false stored solution: it breaks {broken}"
        if not true.issuperset(defaults):
            yield "false stored solution: it departs from a default"
        if subject.cost(true) != cost:
            yield f"false stored solution: it costs {subject.cost(true)}, not {cost}"

    yield whole("stored solution", faults())
    yield subject.bounds("stored optimum", [CostPair(negated(defaults), cost)])


def first_words(compilation: Compilation) -> list[int]:
    """Of each component in an assignment, as kernel/program/program.h lays it out; then the end."""
    words = [len(compilation.layout.loose) // 64 + 1]
    for component in compilation.layout.components:
        words.append(words[-1] + -(-component.size // 64))
    return words


def layout_faults(
    compilation: Compilation, kernel: Mapping[str, Any], wording: Wording
) -> Iterator[str]:
    layout, formula, true = compilation.layout, compilation.formula, compilation.variable_count + 1
    literal_at = dict(enumerate([true, *layout.loose]))
    for component, word in zip(layout.components, first_words(compilation), strict=False):
        literal_at.update(enumerate(component.literals, 64 * word))
    image = layout.reduction.image(true)
    for variable, place in enumerate(kernel["places"], 1):
        if literal_at.get(place >> 1) != (-image[variable] if place & 1 else image[variable]):
            yield f"wrong place: {wording.name(variable)}"
    if layout.reduction.unsatisfiable > kernel["unsatisfiable"][0] or kernel["loose_costs"][0]:
        yield "the kernel's tables differ from the record"
    switches = [switch.variable for switch in formula.vocabulary.switches]
    for name, variables in ("switches", switches), ("inputs", formula.vocabulary.inputs):
        if [item + 1 for item in kernel.get(name, ())] != list(variables):
            yield f"the kernel's {name} are not the model's"
    stored = [
        (_net(zip(stage["variables"], stage["costs"], strict=True)), list(stage["bits"]))
        for stage in kernel.get("stages", {}).values()
    ]
    ranking, stated = formula.ranking or Ranking(()), []
    for priorities, bits in ranking.stages:
        costs = ranking.folded(formula.levels, priorities).items()
        net = _net((abs(item) - 1, cost if item > 0 else -cost) for item, cost in costs)
        stated.append((net, [abs(bit) - 1 for _, bit in bits]))
    if stored != stated:
        yield "the kernel's priorities are not the model's"


def _net(costs: Iterable[tuple[int, int]]) -> Counter[int]:
    net = Counter[int]()
    for variable, cost in costs:
        net[variable] += cost
    return net
