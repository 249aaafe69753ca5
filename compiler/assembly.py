"""Lays a compilation out as a program's bytes, with each component's optimum stored."""

from collections.abc import Iterable, Iterator, Sequence

from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.plan.samples import samples_by_component
from mincc.compiler.plan.trial import Trial
from mincc.runtime import stored_formula
from mincc.runtime.formula import Formula
from mincc.runtime.priorities import Ranking
from mincc.runtime.program_file import framed
from mincc.runtime.result import Status
from mincc.runtime.tables import Tables, int32s, int64s, pack

OPTIMUM_STEPS = 300_000_000
"""For all stored optima, where no budget is given. A component without one is solved for every
instance."""
SURE_STEPS = 1_000_000
"""What each component gets however little is left."""


def assemble(compilation: Compilation, budget: Budget | None = None) -> bytes:
    formula, scale = compilation.formula, compilation.layout.reduction.scale
    budget = budget or Budget(OPTIMUM_STEPS)
    sections: Tables = {
        "kernel": _kernel_tables(compilation, budget),
        "names": stored_formula.vocabulary_table(formula.vocabulary),
        "costs": stored_formula.cost_tables(formula.costs, scale),
        "formula": stored_formula.formula_tables(formula),
        "compiler": compilation.tables(),
    }
    ranking = {"ranking": stored_formula.ranking_table(formula.ranking)} if formula.ranking else {}
    return framed(pack({**sections, **ranking}))


def _kernel_tables(compilation: Compilation, budget: Budget) -> Tables:
    layout, vocabulary = compilation.layout, compilation.formula.vocabulary
    # Even if the defaults conflict elsewhere, a component's stored optimum must keep its own.
    image = layout.reduction.image(compilation.variable_count + 1)
    defaults = tuple(image[item] for item in vocabulary.defaults())
    unsatisfiable = layout.reduction.unsatisfiable
    base = _words([1], 1 + len(layout.loose))
    settled, components = bytearray(), list[Tables]()
    shares = samples_by_component(layout.components, [defaults])
    for plan, share in zip(compilation.plans, shares, strict=True):
        (fixing,) = plan.component.fixings(share or [()])
        outcome = Trial(plan).solve(fixing, step_limit=max(budget.left // 2, SURE_STEPS))
        budget.spend(outcome.steps)
        unsatisfiable |= outcome.status is Status.INFEASIBLE and not fixing
        settled.append(outcome.status is Status.OPTIMAL)
        base += _words(outcome.literals, plan.component.size)
        costs = (plan.component.costs[item - 1] for item in outcome.literals if item > 0)
        components.append({**plan.kernel_tables(), "base_extra": (outcome.cost or 0) - sum(costs)})
    return {
        "unsatisfiable": int(unsatisfiable),
        "offset": layout.reduction.offset,
        "loose_variables": 1 + len(layout.loose),
        "loose_costs": int64s([0, *layout.loose.values()]),
        "components": components,
        "base": memoryview(base).cast("q"),
        "settled": bytes(settled),
        "places": int32s(_places(compilation)),
        "user_variables": vocabulary.size,
        "switches": int32s(switch.variable - 1 for switch in vocabulary.switches),
        "inputs": int32s(variable - 1 for variable in vocabulary.inputs),
        "stages": list(_stages(compilation.formula)),
    }


def _stages(formula: Formula) -> Iterator[Tables]:
    ranking = formula.ranking or Ranking(())
    for priorities, bits in ranking.stages:
        costs = ranking.folded(formula.levels, priorities)
        variables = sorted(set(map(abs, costs)))
        yield {
            "variables": int32s(variable - 1 for variable in variables),
            "costs": int64s(costs.get(item, 0) - costs.get(-item, 0) for item in variables),
            "bits": int32s(abs(bit) - 1 for _, bit in bits),
        }


def _words(literals: Iterable[int], size: int) -> bytearray:
    bits = bytearray(-(-size // 64) * 8)
    for literal in literals:
        if literal > 0:
            bits[(literal - 1) // 8] |= 1 << (literal - 1) % 8
    return bits


def _places(compilation: Compilation) -> list[int]:
    """Each variable's literal over the bits of an assignment, as kernel/program/program.h has
    them."""
    layout = compilation.layout
    places = [0] * (compilation.variable_count + 1)

    def place(literals: Sequence[int], first_bit: int) -> int:
        for bit, literal in enumerate(literals, first_bit):
            places[abs(literal)] = 2 * bit + (literal < 0)
        return -(-(first_bit + len(literals)) // 64) * 64

    next_bit = place(list(layout.loose), 1)
    for plan in compilation.plans:
        next_bit = place(plan.component.literals, next_bit)
    for literal in layout.reduction.backbone:
        places[abs(literal)] = int(literal < 0)
    for variable, leader in layout.reduction.merged.items():
        places[variable] = places[abs(leader)] ^ (leader < 0)
    return places[1 : compilation.formula.structure.variable_count + 1]
