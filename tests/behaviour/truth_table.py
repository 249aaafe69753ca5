"""Every solution of a small class, by brute force, indexed so that instances are quick to judge."""

from functools import cache


def solutions_of(variables, clauses):
    """Tries both values of each variable in turn, and drops what breaks a clause."""
    ending_at = [[] for _ in range(variables + 1)]
    for clause in clauses:
        positive = sum({1 << literal for literal in clause if literal > 0})
        negative = sum({1 << -literal for literal in clause if literal < 0})
        ending_at[max(map(abs, clause), default=0)].append((positive, negative))
    masks = [] if ending_at[0] else [0]
    for variable in range(1, variables + 1):
        masks += [mask | 1 << variable for mask in masks]
        for positive, negative in ending_at[variable]:
            masks = [mask for mask in masks if mask & positive or ~mask & negative]
    numbers = range(1, variables + 1)
    return [tuple(v if mask >> v & 1 else -v for v in numbers) for mask in masks]


class TruthTable:
    """`cost_by_solution` maps each solution, a tuple of signed numbers, to its cost."""

    def __init__(self, cost_by_solution):
        self.cost_by_solution = cost_by_solution
        self.ranked = sorted(cost_by_solution, key=cost_by_solution.get)
        self._column = cache(self._column_of)

    def _column_of(self, literal):
        place = abs(literal) - 1
        return sum(1 << rank for rank, row in enumerate(self.ranked) if row[place] == literal)

    def _ranks(self, fixing):
        ranks = (1 << len(self.ranked)) - 1
        for literal in fixing:
            ranks &= self._column(literal)
        return ranks

    def count(self, fixing):
        return self._ranks(fixing).bit_count()

    def solutions(self, fixing):
        """Cheapest first."""
        ranks = self._ranks(fixing)
        while ranks:
            yield self.ranked[(ranks & -ranks).bit_length() - 1]
            ranks &= ranks - 1

    def cost(self, solution, changes=None):
        """`changes` maps a literal to what it costs more than it did."""
        cost = self.cost_by_solution[solution]
        for literal, change in (changes or {}).items():
            if solution[abs(literal) - 1] == literal:
                cost += change
        return cost

    def optimum(self, fixing, changes=None):
        solutions = self.solutions(fixing)
        if changes:
            return min((self.cost(solution, changes) for solution in solutions), default=None)
        return self.cost_by_solution.get(next(solutions, None))

    def judge(self, result, fixing, changes=None, limited=False):
        """Asserts that all which the result claims is true."""
        optimum, status = self.optimum(fixing, changes), result.status
        assert limited or status in ("optimal", "infeasible")
        if status in ("optimal", "feasible"):
            solution = tuple(result.literals)
            assert solution in self.cost_by_solution, "not a solution"
            assert all(solution[abs(literal) - 1] == literal for literal in fixing)
            assert result.cost == self.cost(solution, changes)
            assert result.bound <= optimum
            assert (result.bound == result.cost) == (status == "optimal")
        else:
            assert result.cost is None and not result.literals
            assert optimum is None or (status == "unknown" and result.bound <= optimum)
