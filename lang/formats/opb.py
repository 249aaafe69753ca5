"""OPB and WBO, the formats of the pseudo-Boolean competitions (Roussel and Manquinho).

`x7` is variable 7. Each constraint is a rule, and stays a sum unless it is a clause.
"""

import re
from typing import NamedTuple

from mincc.lang.builder.builder import Builder
from mincc.lang.builder.gates import Gate, all_of, compared, opposite
from mincc.lang.formats.directives import DIRECTIVE, with_directives
from mincc.lang.formats.scanner import Scanner
from mincc.lang.limits import MAX_CLAUSES, MAX_COEFFICIENT_DIGITS, MAX_NAMED_VARIABLES
from mincc.lang.text import Text
from mincc.runtime.errors import warn
from mincc.runtime.formula import Clause, Formula

# A star elsewhere on a line is the multiplication sign of the early competitions.
_IGNORED = r"(?:^|(?<=;))[^\S\n]*\*.*|[^\S\n]+|\n"
_TOKENS = r"(?:min|max|soft)\s*:|[-+]?[0-9][0-9.,]*(?:[eE][-+]?[0-9]+)?|~?\w+|[<>!=]="
_LITERAL = re.compile(r"(~?)x([1-9][0-9]{0,17})")
_RELATIONS = {"=": "==", "≥": ">=", "≤": "<="} | {it: it for it in (">=", "<=", ">", "<", "!=")}

Terms = list[tuple[int, Clause]]
"""Each a coefficient and a product of literals."""


class _Constraint(NamedTuple):
    start: int
    weight: int | None
    """None if it is hard."""
    terms: Terms
    relation: str
    bound: int


def read_opb(text: Text, all_soft: bool = False) -> Formula:
    return _Reader(text).formula()


def has_objective(text: Text) -> bool:
    """Even an empty one makes the file a question of optimisation."""
    return Scanner(text, _IGNORED, _TOKENS).token.endswith(":")


class _Reader(Scanner):
    def __init__(self, text: Text) -> None:
        super().__init__(text, _IGNORED, _TOKENS)
        self.literals: dict[str, int] = {}
        self.builder = Builder()

    def formula(self) -> Formula:
        declared = self._declared("variable", MAX_NAMED_VARIABLES)
        count = self._declared("constraint", MAX_CLAUSES)
        if self.content.count(";") > MAX_CLAUSES + 1:
            raise self.error(f"the file holds more than the limit of {MAX_CLAUSES:,} constraints")
        opening = self.start
        kind = self.take()[:-1].strip() if self.token.endswith(":") and self.token != ":" else ""
        objective = self._terms() if kind in ("min", "max") else []
        top = self._integer() if kind == "soft" and self.token != ";" else None
        if kind:
            self.expect(";")
        constraints = []
        while self.token:
            constraints.append(self._constraint(kind == "soft"))
        for variable in range(1, self._size(declared, count, len(constraints)) + 1):
            self.builder.variable(f"x{variable}")
        if kind == "max":
            warn("the objective is maximised, so costs are its negation", self.place(opening))
        with self.blaming(opening):
            self._pay(objective, -1 if kind == "max" else 1, opening)
            self._require(constraints)
            if top is not None:
                paid = [(cost, broken) for broken, cost in self.builder.costs[0].items()]
                self.builder.require(self.rule("top cost", opening), [compared(paid, "<", top)])
        formula = self.builder.formula()
        lines = (self.place(found.start()) for found in DIRECTIVE.finditer(self.content))
        formula.vocabulary = with_directives(formula.vocabulary, lines)
        return formula

    def _declared(self, what: str, limit: int) -> int | None:
        found = re.search(rf"#{what}=\s*([0-9]{{1,30}})", self.content[: self.start])
        if found and int(found[1]) > limit:
            raise self.error(f"{int(found[1]):,} {what}s; the limit is {limit:,}", found.start())
        return int(found[1]) if found else None

    def _size(self, variables: int | None, constraints: int | None, found: int) -> int:
        """Hold the file to its header, and return the number of variables."""
        header = max(0, self.content.find("#constraint=", 0, self.start))
        counts = f"the header declares {constraints} constraints, but {found} follow"
        if constraints is not None and found < constraints:
            raise self.error(f"{counts}; is the file cut short?", header)
        if constraints is not None and found > constraints:
            warn(f"{counts}; all of them count", self.place(header))
        used = max(map(abs, self.literals.values()), default=0)
        if variables is not None and used > variables:
            cause = f"the header declares {variables} variables, but x{used} occurs"
            warn(cause, self.place(header))
        return max(used, variables or 0)

    def _constraint(self, may_be_soft: bool) -> _Constraint:
        start, weight = self.start, None
        if len(self.token) > 1 and self.token.endswith(":"):
            raise self.error("a file has one 'min:' or 'soft:', before the first constraint")
        if self.accept("["):
            if not may_be_soft:
                raise self.error("a soft constraint needs 'soft: ;' at the top of the file", start)
            weight = self._integer()
            self.expect("]")
        terms = self._terms()
        if self.token not in _RELATIONS:
            raise self.unexpected("a term such as '+3 x1', or '>=', '<=' or '='")
        constraint = _Constraint(start, weight, terms, _RELATIONS[self.take()], self._integer())
        self.expect(";")
        return constraint

    def _terms(self) -> Terms:
        terms = []
        while self.token and self.token[0] in "+-0123456789x~":
            coefficient = self._integer(before_literal=True)
            product: list[int] = []
            while (self.accept("*") or not product) or self.token[:1] in ("x", "~"):
                product.append(self.literals.get(self.token) or self._new_literal())
                self.take()
            terms.append((coefficient, tuple(product)))
        return terms

    def _new_literal(self) -> int:
        found = _LITERAL.fullmatch(self.token)
        if not found:
            raise self.unexpected("a literal such as x1 or ~x7")
        if int(found[2]) > MAX_NAMED_VARIABLES:
            raise self.error(f"{self.token} is past the limit of {MAX_NAMED_VARIABLES:,} variables")
        self.literals[self.token] = int(found[2]) * (-1 if found[1] else 1)
        return self.literals[self.token]

    def _integer(self, before_literal: bool = False) -> int:
        sign = -1 if self.token in ("+", "-") and self.take() == "-" else 1
        if before_literal and self.token[:1] in ("x", "~"):
            return sign
        digits = self.token.lstrip("+-")
        if not (digits.isascii() and digits.isdigit()):
            raise self.unexpected("a whole number")
        if len(digits) > MAX_COEFFICIENT_DIGITS:
            raise self.error(f"a number has more than {MAX_COEFFICIENT_DIGITS:,} digits")
        return sign * int(self.take())

    def _pay(self, objective: Terms, sign: int, start: int) -> None:
        costs = self.builder.costs[0]
        for weight, product in objective:
            if len(product) == 1:
                costs[product[0]] = costs.get(product[0], 0) + sign * weight
            else:
                name = " ".join(f"{'~' * (literal < 0)}x{abs(literal)}" for literal in product)
                avoided = opposite(all_of(product), {})
                self.builder.prefer(self.rule(name, start), avoided, sign * weight)

    def _require(self, constraints: list[_Constraint]) -> None:
        for number, (start, weight, terms, relation, bound) in enumerate(constraints, 1):
            rule = self.rule(f"constraint {number}", start)
            gates: list[tuple[int, Gate]] = [
                (factor, all_of(product) if product[1:] else product[0])
                for factor, product in terms
            ]
            if weight is None:
                self.builder.require(rule, [compared(gates, relation, bound)])
            elif weight:
                self.builder.prefer(rule, compared(gates, relation, bound), weight)
