"""Text to syntax, by lark's LALR parser. Nesting is refused as soon as it passes the limit."""

import re
from contextvars import ContextVar
from functools import cache
from importlib.resources import files
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from mincc.lang.lgc import syntax
from mincc.lang.lgc.long_lists import atoms, long_list
from mincc.lang.lgc.syntax import Head, Node, SourceFile, Statement
from mincc.lang.lgc.syntax_errors import STATEMENT_WORDS, explain
from mincc.lang.limits import MAX_NESTING
from mincc.runtime.errors import ModelError

TOO_DEEP = f"the nesting passes the limit of {MAX_NESTING} levels"
_SOFT_KEYWORDS = {*STATEMENT_WORDS, "cost", "else", "default"}
_UNRESERVED = {
    "choice": "_CHOICE",
    "input": "INPUT",
    "priority": "_PRIORITY",
    **dict.fromkeys(["minimize", "minimise", "maximize", "maximise"], "MINIMIZE"),
    **dict.fromkeys(["title", "unit", "label"], "CAPTION"),
}
MAX_WRITTEN_TERMS = 100_000
_MAX_PARSER_STACK = 12 * MAX_NESTING
_source: ContextVar[SourceFile] = ContextVar("source")


def parse(source: SourceFile) -> list[Statement]:
    reset = _source.set(source)
    parser: Any = _lark().parse_interactive(source.content)
    stack = parser.parser_state.state_stack
    brackets: list[Token] = []
    previous = None
    try:
        for token in parser.lexer_thread.lex(parser.parser_state):
            if token in _SOFT_KEYWORDS and _stands_as_name(token, parser.choices()):
                token.type = "NAME"
            elif token in _UNRESERVED and _stands_as_keyword(token, previous, parser.choices()):
                token.type = _UNRESERVED[token]
            elif token == "{" and (listed := long_list(source.content, token.start_pos or 0)):
                parser.lexer_thread.state.line_ctr.feed(listed[1][1:])
                token = Token.new_borrow_pos("ROWS", listed, token)
                token.end_pos = (token.start_pos or 0) + len(listed[1])
            parser.feed_token(token)
            previous = token.update(value="}") if token.type == "ROWS" else token
            if token in ("(", "{"):
                brackets.append(token)
            elif token in (")", "}"):
                brackets.pop()
            if len(brackets) > MAX_NESTING or len(stack) > _MAX_PARSER_STACK:
                raise ModelError(TOO_DEEP, source.place(token.start_pos or 0))
        statements: list[Statement] = parser.feed_eof(previous)
        return statements
    except UnexpectedInput as error:
        raise explain(error, source, _lark(), parser.accepts(), previous, brackets) from None
    finally:
        _source.reset(reset)


def _stands_as_name(keyword: Token, choices: dict[str, object]) -> bool:
    """Words such as `table` and `cost` are free for use where only a name can stand."""
    opens_statement = keyword.column == 1 and keyword in STATEMENT_WORDS
    return keyword.type not in choices and "NAME" in choices and not opens_statement


def _stands_as_keyword(word: Token, previous: Token | None, choices: dict[str, object]) -> bool:
    if word == "priority" and previous is not None and previous.type == "MINIMIZE":
        return True
    return "NAME" not in choices and _UNRESERVED[word] in choices


@cache
def _lark() -> Lark:
    grammar = files(__package__).joinpath("grammar.lark").read_text("utf-8")
    return Lark(grammar, parser="lalr", lexer="basic", transformer=_TreeBuilder())


def _node(kind: str, at: Token | Node, *children: Node, text: str = "", levels: int = 1) -> Node:
    offset = at.offset if isinstance(at, Node) else at.start_pos or 0
    depth = levels + max([child.depth for child in children]) if children else 0
    node = Node(kind, text, children, _source.get(), offset, depth)
    if depth > MAX_NESTING + 2:  # the innermost variable and its index are no nesting
        raise node.error(TOO_DEEP)
    return node


def _without_operands(bound: Node) -> tuple[Node, Node]:
    """In `atmost n (a, b)`, the bound's last name has taken the operands for its indices."""
    if bound.kind == "call":
        operands = _node("list", bound.children[0], *bound.children, levels=0)
        return _node("name", bound, text=bound.text), operands
    if bound.kind not in ("series", "*", "/", "%"):
        raise bound.error("expected a bound, and then the formulas to count in brackets")
    last, operands = _without_operands(bound.children[-1])
    return bound._replace(children=(*bound.children[:-1], last)), operands


@v_args(inline=True)
class _TreeBuilder(Transformer[Token, list[Statement]]):
    """One method for each rule of the grammar."""

    def start(self, *statements: Statement) -> list[Statement]:
        return list(statements)

    def module(self, name: Node) -> Statement:
        return syntax.ModuleName(name)

    def import_(self, name: Node) -> Statement:
        return syntax.Import(name)

    def caption(self, word: Token, value: Node) -> Statement:
        return syntax.Caption(word.value, value)

    def constant(self, name: Node, value: Node) -> Statement:
        return syntax.ConstantStatement(name, value)

    def set_(self, name: Node, value: Node) -> Statement:
        return syntax.SetStatement(name, value)

    def table(self, head: Head, value: Node) -> Statement:
        return syntax.TableStatement(head, value)

    def costs(self, *values: Node | None) -> syntax.Costs:
        return syntax.Costs(*values)

    def variables(
        self, optional: Token | None, heads: list[Head], costs: syntax.Costs
    ) -> Statement:
        return syntax.VariableStatement(heads, costs, optional=bool(optional))

    def inputs(self, word: Token, heads: list[Head], costs: syntax.Costs) -> Statement:
        return syntax.VariableStatement(heads, costs, is_input=True)

    def choices(
        self, heads: list[Head], word: Token, values: Node, cost: Node | None, priority: Node | None
    ) -> Statement:
        return syntax.VariableStatement(
            heads, syntax.Costs(cost, None, priority), values, word.line or 0
        )

    def rule(self, optional: Token | None, word: Token, head: Head | None, body: Node) -> Statement:
        return self.preference(optional, word, head, None, None, body)

    def objective(
        self, optional: Token | None, word: Token, head: Head | None, level: Node | None, cost: Node
    ) -> Statement:
        cost = self.negative(word, cost) if word.startswith("max") else cost
        return self.preference(optional, word, head, cost, level, _node("false", word))

    def preference(
        self,
        optional: Token | None,
        word: Token,
        head: Head | None,
        cost: Node | None,
        priority: Node | None,
        body: Node,
    ) -> Statement:
        if head is None:
            head = Head(_node("unnamed", word, text=f"line {word.line}"))
            if optional:
                raise head.name.error("an optional rule needs a name by which to remove it")
        return syntax.RuleStatement(bool(optional), head, cost, priority, body, word.line or 0)

    def heads(self, *heads: Head) -> list[Head]:
        return list(heads)

    def head(self, name: Node, binders: Node | None) -> Head:
        return Head(name, binders)

    def binders(self, first: Node, *rest: Node | None) -> Node:
        """Each binder, then any condition."""
        return _node("binders", first, first, *filter(None, rest), levels=len(rest))

    def binder(self, first: Node, word: Token | None, domain: Node | None) -> Node:
        return _node("binder", first, first, *filter(None, [domain]), levels=0)

    def chain(self, first: Node, operator: Token, *rest: Node | Token) -> Node:
        operands = [part for part in rest if isinstance(part, Node)]
        node = _node(operator.value, operator, first, *operands)
        if operator == "<->" and len(operands) > 1:
            raise node.error("'a <-> b <-> c' is ambiguous; add brackets, or write two rules")
        return node

    def binary(self, left: Node, operator: Token, right: Node) -> Node:
        return _node("==" if operator == "=" else operator.value, operator, left, right)

    def prefix(self, operator: Token, *operands: Node | None) -> Node:
        return _node(operator.value, operator, *filter(None, operands))

    def first_summands(self, first: Node, sign: Token, second: Node) -> list[tuple[Token, Node]]:
        return [(sign.update(value="+"), first), (sign, second)]

    def summands(
        self, earlier: list[tuple[Token, Node]], sign: Token, last: Node
    ) -> list[tuple[Token, Node]]:
        if len(earlier) >= MAX_WRITTEN_TERMS:
            cause = f"the limit is {MAX_WRITTEN_TERMS:,} terms in a row; write 'sum(... for ...)'"
            raise last.error(cause)
        earlier.append((sign, last))
        return earlier

    def series(self, summands: list[tuple[Token, Node]]) -> Node:
        """Flat, so that a long sum is no deep one. Its text holds the signs."""
        signs, operands = zip(*summands, strict=True)
        return _node("series", signs[-1], *operands, text="".join(signs))

    def count(self, word: Token, bound: Node, operands: Node | None) -> Node:
        return self.prefix(word, *((bound, operands) if operands else _without_operands(bound)))

    def rows(self, token: Any) -> Node:
        (kind, text), start = token.value, token.start_pos
        children = []
        for atom, offset in atoms(text).items():
            at = Token("", atom, start + offset)
            is_number = atom[0] in "-0123456789"
            children.append(
                (self.number if is_number else self.quoted if atom[0] == '"' else self.word)(at)
            )
        return _node(kind, token, *children, text=text)

    def outside(self, element: Node, negation: Token, word: Token, domain: Node) -> Node:
        return _node("not", negation, _node("in", word, element, domain))

    def negative(self, sign: Token, operand: Node) -> Node:
        return _node("series", sign, _node("number", sign, text="0"), operand, text="+-")

    def positive(self, sign: Token, operand: Node) -> Node:
        return operand

    def operands(self, *groups: Node) -> Node:
        """Expressions and generators, in one list."""
        items = [part for g in groups for part in (g.children if g.kind == "list" else [g])]
        return _node("list", items[0], *items, levels=0)

    def listing(self, *items: Node) -> Node:
        return _node("list", items[0], *items, levels=0)

    def tuple_(self, *items: Node) -> Node:
        return _node("tuple", items[0], *items)

    def braces(self, brace: Token, *groups: Node) -> Node:
        return _node("braces", brace, *(self.operands(*groups).children if groups else ()))

    def entries(self, brace: Token, *entries: Node) -> Node:
        return _node("entries", brace, *entries)

    def entry(self, key: Node, value: Node) -> Node:
        return _node("entry", key, key, value, levels=0)

    def call(self, name: Node, operands: Node) -> Node:
        return _node("call", name, *operands.children, text=name.text)

    def word(self, token: Token) -> Node:
        return _node("name", token, text=token.value)

    def quoted(self, token: Token) -> Node:
        node = _node("quoted", token, text=re.sub(r'\\(["\\])', r"\1", token[1:-1]).strip())
        if not node.text:
            raise node.error("a name cannot be empty")
        return node

    def number(self, token: Token) -> Node:
        return _node("number", token, text=token.value)
