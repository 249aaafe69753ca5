"""Constants, sets, tables and variables, taken in the order written."""

from mincc.lang.builder.builder import Builder
from mincc.lang.lgc import syntax
from mincc.lang.lgc.binders import Binders
from mincc.lang.lgc.domains import Domains
from mincc.lang.lgc.elements import Element, indexed_name
from mincc.lang.lgc.namespace import Bindings, Constant, Family, Lookup, Namespace, Symbol
from mincc.lang.lgc.syntax import Declaration, Head, Node
from mincc.lang.lgc.tables import cost_function, is_listed, listed_table
from mincc.lang.lgc.terms import Terms
from mincc.lang.limits import MAX_NAMED_VARIABLES

_ENTRY_SIZE = 3
"""What a stored variable or table entry adds to the model's size."""


class Declarations:
    """After construction, every variable of the user's has its number, name and costs."""

    def __init__(self, statements: list[Declaration]) -> None:
        self.namespace = Namespace()
        self.builder = Builder()
        self._domains = Domains(self.namespace, introduces=True)
        for statement in statements:
            for name in _declared_names(statement):
                self.namespace.announce(name)
        for statement in statements:
            for position, name in enumerate(_declared_names(statement)):
                self.namespace.symbols[name.text] = self._symbol(statement, position)

    def _symbol(self, statement: Declaration, position: int) -> Symbol:
        match statement:
            case syntax.ConstantStatement(_, value):
                return Constant(Terms(self.namespace).term(value, ())({}))
            case syntax.SetStatement(_, value):
                return self._domains.domain(value, ())({})
            case syntax.TableStatement(head, value):
                return self._table(head, value)
            case syntax.VariableStatement():
                return self._family(statement, statement.heads[position])

    def _binders(self, head: Head) -> Binders:
        return self._domains.binders(head.binders, (), bare_sets=True)

    def _table(self, head: Head, value: Node) -> Lookup:
        if head.binders is None:
            raise head.name.error("give the table's indices, as in 'table price(Part)'")
        binders = self._binders(head)
        bindings: Bindings = {}
        self.namespace.spend(_ENTRY_SIZE * binders.tries(bindings), head.name)
        each = self._domains.loop(binders, head.name, bindings)
        if is_listed(value, self.namespace):
            indices = dict.fromkeys(binders.index(bindings) for _ in each)
            values, default = listed_table(value, head.name.text, indices, self.namespace)
            # Filled in now, so that the default cannot hide an index that is out of range.
            filled = {index: values.get(index, default) for index in indices}
            return Lookup({index: entry for index, entry in filled.items() if entry is not None})
        term = Terms(self.namespace).term(value, binders.scope)
        return Lookup({binders.index(bindings): term(bindings) for _ in each})

    def _family(self, statement: syntax.VariableStatement, head: Head) -> Family:
        binders = self._binders(head)
        bindings: Bindings = {}
        each = self._domains.loop(binders, head.name, bindings) if binders.where else None
        count = binders.tries(bindings) if each is None else sum(1 for _ in each)
        if len(self.builder.numbers) + count > MAX_NAMED_VARIABLES:
            cause = f"with these, the model passes the limit of {MAX_NAMED_VARIABLES:,} variables"
            raise head.name.error(cause)
        costs = [
            (sign, cost_function(value, head.name.text, binders, self.namespace))
            for sign, value in ((1, statement.if_true), (-1, statement.if_false))
            if value
        ]
        family: dict[Element, int] = {}
        for _ in binders.each(bindings):
            index = binders.index(bindings)
            name = indexed_name(head.name.text, index)
            if name in self.builder.numbers:
                raise head.name.error(f"two variables would both be named '{name}'")
            variable = family[index] = self.builder.variable(name, optional=statement.optional)
            for sign, cost in costs:
                self.builder.costs[0][sign * variable] = cost(bindings)
        return Family(family)


def _declared_names(statement: Declaration) -> list[Node]:
    if isinstance(statement, syntax.VariableStatement):
        return [head.name for head in statement.heads]
    return [statement.head.name if isinstance(statement, syntax.TableStatement) else statement.name]
