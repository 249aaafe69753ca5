"""The search engine's clauses, cores and rewritten objective.

Every solution of the component, with one value for each added variable and each counter's output,
satisfies all the plan's clauses and costs the same under both objectives.
"""

from collections.abc import Iterator
from functools import cache, cached_property

from mincc.compiler.component import CostPair
from mincc.learning.verify.checks import Check, whole
from mincc.learning.verify.core_proofs import CoreProver, Rewritten
from mincc.learning.verify.engines.netlist import netlist_faults
from mincc.learning.verify.prover import Helpers, Prover
from mincc.learning.verify.subject import Subject, assignment, stored_clauses
from mincc.runtime.constraints import Sum
from mincc.runtime.tables import unpack_rows

TABLES = {"plain_variables", "all_variables", "clauses", "plain_clauses", "pairs", "pair_costs"}
TABLES |= {"floor", "weights", "sums", "outputs", "sum_weights", "guess", "network"}
TABLES |= {"tactics", "guide", "splits", "activities"}


def checks(subject: Subject) -> Iterator[Check]:
    plan, tables = _Plan(subject), subject.tables
    yield subject.wording.implied("plan clause", plan.plain, lambda: plan.extended)
    yield subject.kept_by(lambda: Prover(plan.size, plan.plain))
    yield subject.wording.implied("core", plan.cores, lambda: plan.counting)
    yield subject.wording.implied("search lemma", plan.lemmas, lambda: plan.counting)
    yield whole("floor", plan.objective_faults())
    subject.proofs.shortcuts.append(lambda _, cost: cost <= tables["floor"][0] or None)
    if plan.cores:
        subject.proofs.cores = cache(plan.core_prover)
    yield subject.further_pairs(
        map(CostPair, stored_clauses(tables["pairs"]), tables["pair_costs"])
    )
    if len(tables["guess"]) or plan.is_lazy:
        yield whole("stored solution", plan.guess_faults())
    if "network" in tables:
        yield whole(
            "netlist", (item and f"false netlist: {item}" for item in netlist_faults(subject))
        )


class _Plan:
    def __init__(self, subject: Subject) -> None:
        self._subject, tables = subject, subject.tables
        self.size, self.is_lazy = tables["all_variables"][0], tables["tactics"]["lazy_steps"][0]
        clauses, plain = stored_clauses(tables["clauses"]), tables["plain_clauses"][0]
        inputs, outputs = (
            [tuple(item + 1 for item in row) for row in unpack_rows(tables[name])]
            for name in ("sums", "outputs")
        )
        self._counters = list(zip(inputs, outputs, tables["sum_weights"], strict=True))
        self.plain = clauses[:plain]
        units = (clause for clause in clauses[plain:] if len(clause) == 1)
        cores = {frozenset(core): core for core in (*units, *inputs)}
        self.cores = sorted(cores.values(), key=lambda core: max(map(abs, core)))
        self.lemmas = [clause for clause in clauses[plain:] if frozenset(clause) not in cores]

    @cached_property
    def _added(self) -> Helpers:
        first, last = self._subject.component.size + 1, self._subject.tables["plain_variables"][0]
        return Helpers.of(self.plain, range(-first, -last - 1, -1), self.size)

    @cached_property
    def extended(self) -> Prover:
        component = self._subject.component
        if self._subject.tables["plain_variables"][0] == component.size:
            return self._subject.prover
        clauses = [*component.clauses, *self._added.clauses]
        return Prover(self._added.size, clauses, component.constraints)

    @cached_property
    def counting(self) -> Prover:
        """It rests on the plain clauses, which have their own check."""
        sums = []
        for inputs, outputs, _ in self._counters:
            for rank, output in enumerate(outputs, 2):
                reached = Sum((1,) * len(inputs), inputs, rank)
                sums += [reached.unless([-output]), reached.negation().unless([output])]
        return Prover(self.size, self.plain, sums)

    def core_prover(self) -> CoreProver:
        tables, rules = self._subject.tables, self.counting.lowered
        weights = {item: weight for item, weight in enumerate(tables["weights"], 1) if weight}
        coming = {
            outputs[-1] if outputs else -1 - place: (inputs, len(outputs) + 2, weight)
            for place, (inputs, outputs, weight) in enumerate(self._counters)
        }
        clauses = [*rules.clauses, *self.cores, *self.lemmas]
        return CoreProver(
            rules._replace(clauses=clauses), Rewritten(tables["floor"][0], weights, coming)
        )

    def objective_faults(self) -> Iterator[str]:
        """A core's true inputs number one more than its true outputs. What that leaves of a cost
        must be the variable's weight, unless a unit clause fixes the variable."""
        tables, floor = self._subject.tables, 0
        left = [0, *self._subject.component.costs]
        left += [0] * (self.size + 1 - len(left))
        for inputs, outputs, weight in self._counters:
            floor += weight
            for variables, change in (inputs, -weight), (outputs, weight):
                for variable in variables:
                    left[variable] += change
        units = {core[0] for core in (*self.cores, *self.plain) if len(core) == 1}
        for variable, weight in enumerate(tables["weights"], 1):
            if variable in units:
                floor += left[variable] - weight
            elif left[variable] != weight and -variable not in units:
                yield f"wrong weight: {self._subject.wording.name(variable)}"
        if floor != tables["floor"][0]:
            yield f"false floor: {tables['floor'][0]}, where the cores give {floor}"

    def guess_faults(self) -> Iterator[str]:
        """Lazy loading takes it for an optimum that satisfies whatever is not loaded. The sparse
        mode's guess is all false and claims to be no solution: what it breaks is loaded at once."""
        subject = self._subject
        true = assignment(subject.tables["guess"], self.size)
        if self.is_lazy and subject.cost(true) != subject.tables["floor"][0]:
            yield "false stored solution: it does not cost the floor"
        if not len(subject.tables["guess"]):
            return
        if broken := subject.broken_by(true):
            yield f"false stored solution: it breaks {broken}"
        if not self.is_lazy:
            return
        for clause in filter(true.isdisjoint, (*self.plain, *self.cores, *self.lemmas)):
            yield f"false stored solution: it breaks {subject.wording(clause)}"
        for inputs, outputs, _ in self._counters:
            count = len(true.intersection(inputs))
            if any((item in true) != (count >= rank) for rank, item in enumerate(outputs, 2)):
                yield f"false stored solution: it miscounts {subject.wording(inputs)}"
