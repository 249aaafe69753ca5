"""What compile time finds out about a component, and the tables that tell the kernel of it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain

from mincc.compiler.budget import PYTHON_STEPS, Budget
from mincc.compiler.component import Component
from mincc.compiler.diagnosis.build import NetlistTables
from mincc.compiler.maxsat.objective import Objective
from mincc.compiler.maxsat.parameters import HASTY_STEPS, LAZY_STEPS_PER_LITERAL, Parameters
from mincc.compiler.plan.plan import Plan
from mincc.runtime.formula import Clause
from mincc.runtime.routines import run_routine
from mincc.runtime.solver import NO_COST
from mincc.runtime.tables import Tables, clause_rows, int32s, int64s, kernel_literal, rows


@dataclass(frozen=True)
class Preparation:
    component: Component
    extended: Component
    """The same, perhaps with more variables. Everything below is in these."""
    objective: Objective
    solution: frozenset[int] | None = None
    """The true variables of the best solution known."""
    departures: Mapping[int, int] = field(default_factory=Counter)
    """How often each variable differed from `solution` in the samples' answers."""
    netlist: NetlistTables | None = None

    @classmethod
    def of(cls, component: Component, extended: Component | None = None) -> "Preparation":
        extended = extended or component
        return cls(component, extended, Objective.of(extended))

    @property
    def cost(self) -> int | None:
        if self.solution is None:
            return None
        return sum(self.extended.costs[variable - 1] for variable in self.solution)

    @property
    def is_tight(self) -> bool:
        """Whether the objective alone proves the solution optimal."""
        return self.cost == self.objective.floor

    @property
    def can_be_lazy(self) -> bool:
        """Lazy loading needs a guess that pays nothing above the floor. With no cores and no
        solution, that is the one with every variable false."""
        return self.is_tight or (self.solution is None and not self.objective.floor)

    @property
    def laying_out_steps(self) -> int:
        return 10 * PYTHON_STEPS * len(self.extended.clauses)

    def first_parameters(self) -> Parameters:
        if self.netlist or not self.is_tight:
            return Parameters()
        literals = sum(map(len, self.extended.clauses))
        return Parameters(HASTY_STEPS, HASTY_STEPS + LAZY_STEPS_PER_LITERAL * literals)

    def plan(self, parameters: Parameters) -> Plan:
        assert self.can_be_lazy or not parameters.lazy_steps
        facts = {
            "method": "clause learning",
            "cores": len(self.objective.cardinalities),
            "lazy": bool(parameters.lazy_steps),
        }
        tables = {**self._tables, "tactics": parameters.tables()}
        if parameters.splits:
            tables["splits"] = int32s(map(kernel_literal, self._commonest[: parameters.splits]))
        if self.netlist:
            tables["network"] = self.netlist.tables
            facts |= {"method": "simulation", "suspects": self.netlist.candidates}
        return Plan(self.component, "search", tables, None, facts)

    def reformulated(self, parameters: Parameters, budget: Budget) -> "Preparation":
        """With all the cores that the budget finds. The objective must be the component's own."""
        if not budget.left:
            return self
        plan = self.plan(replace(parameters, hardens=False))
        tables = replace(plan, component=self.extended).kernel_tables()
        finished = run_routine("reformulate", tables, step_limit=budget.left)
        budget.spend(finished.steps + self.laying_out_steps)
        found = finished.tables
        if found["lower"][0] == NO_COST:
            return self
        solution = self.solution
        if found["best"][0] != NO_COST:
            words = found["values"]
            variables = range(self.extended.size)
            solution = frozenset(v + 1 for v in variables if words[v // 64] >> v % 64 & 1)
        objective = Objective.from_kernel(self.extended, found)
        return replace(self, objective=objective, solution=solution)

    @cached_property
    def _commonest(self) -> list[int]:
        """True first, which in such a variable tends to allow more."""
        mentions = Counter(map(abs, chain.from_iterable(self.component.clauses)))
        return [variable for variable, _ in mentions.most_common()]

    @cached_property
    def _tables(self) -> Tables:
        component, objective = self.extended, self.objective
        guess = objective.completed(self.solution or ())
        plain = [*component.clauses, *component.lemmas]
        cores = [item.inputs for item in objective.cardinalities]
        pairs = sorted(component.pairs, key=lambda pair: -pair.cost)
        clauses: Iterable[Clause] = [*plain, *cores]
        if self.can_be_lazy:
            clauses = self._steadiest_first(clauses, guess)
        return {
            "plain_variables": component.size,
            "all_variables": len(objective.weights),
            "floor": objective.floor,
            "weights": int64s(objective.weights),
            "clauses": clause_rows([*clauses, *((unit,) for unit in objective.units)]),
            "plain_clauses": len(plain),
            "sums": rows([item - 1 for item in inputs] for inputs, _, _ in objective.cardinalities),
            "outputs": rows(
                [item - 1 for item in outputs] for _, outputs, _ in objective.cardinalities
            ),
            "sum_weights": int64s(item.weight for item in objective.cardinalities),
            "pairs": clause_rows(pair.clause for pair in pairs),
            "pair_costs": int64s(min(pair.cost, NO_COST) for pair in pairs),
            "guess": int32s(sorted(variable - 1 for variable in guess)),
        }

    def _steadiest_first(self, clauses: Iterable[Clause], guess: set[int]) -> list[Clause]:
        """The kernel looks at a clause when its first literal fails, then tries the next ones."""
        rank: dict[int, float] = {}
        for variable in range(1, len(self.objective.weights) + 1):
            true = variable if variable in guess else -variable
            rank[true] = self.departures.get(variable, 0)
            rank[-true] = float("inf")
        return [tuple(sorted(clause, key=rank.__getitem__)) for clause in clauses]
