"""The parser's complaints, reworded for the author of the model."""

import re

from lark import Lark, Token, UnexpectedInput, UnexpectedToken

from mincc.lang.lgc.syntax import SourceFile
from mincc.runtime.errors import ModelError, suggestion

STATEMENT_WORDS = ("module", "import", "const", "set", "table", "var", "optional", "rule", "prefer")

_HABITS = {
    r"&&?|∧|/\\": "write 'and'",
    r"\|\|?|∨|\\/": "write 'or'",
    r"!(?!=)|~|¬": "write 'not'",
    r"<=>|<-->|↔|⇔": "write '<->'",
    r"=+>|-->|→|⇒|implies\b": "write '->'",
    r"\^|⊕": "write 'xor'",
    r"∀": "write 'forall'",
    r"∃": "write 'exists'",
    r"<>|≠": "write '!='",
    r"if\b": "write 'where' for a condition on indices, and '->' for an implication",
    r"//|/\*": "a comment starts with '#'",
    r"[\[\]]": "indices go in round brackets, and sets in braces",
    r"['“”„‘’`]": 'quote a name with plain double quotes, as in "main pump"',
    r"\.\.\.|…": "a range has two dots, as in 1..3",
    r"[0-9]+[^\W0-9]\w*": "put double quotes around a name that starts with a digit",
}
_CLOSING = {"(": ")", "{": "}"}


def explain(
    error: UnexpectedInput,
    source: SourceFile,
    lark: Lark,
    accepted: set[str],
    previous: Token | None,
    brackets: list[Token],
) -> ModelError:
    """`accepted` could have come next, `previous` came last, and `brackets` are still open."""
    token = error.token if isinstance(error, UnexpectedToken) else None
    if token is not None and token.type == "ROWS":
        token = token.update(value="{")
    at_end = token is not None and token.type == "$END"
    previous_end = (previous.end_pos or 0) if previous else 0
    offset = previous_end if at_end else error.pos_in_stream or 0
    starts = [previous.start_pos or 0] if previous and previous_end == offset else []
    for start in (*starts, offset):
        for habit, advice in _HABITS.items():
            found = re.compile(habit).match(source.content, start)
            if found and found.end() > offset:
                return ModelError(f"unexpected '{found[0][:40]}'; {advice}", source.place(start))
    if token is None:
        return ModelError(_stray_character(source.content[offset]), source.place(offset))
    words = {
        terminal.pattern.value
        for terminal in lark.terminals
        if terminal.name in accepted and terminal.pattern.type == "str"
    }
    starts_anew = at_end or (token in STATEMENT_WORDS and token.column == 1)
    if starts_anew and brackets and _CLOSING[brackets[-1]] in words:
        opening = brackets[-1]
        return ModelError(f"this '{opening}' is never closed", source.place(opening.start_pos or 0))
    words |= {
        word
        for word in ("choice", "input", "priority", "minimize")
        if accepted & {word.upper(), f"_{word.upper()}"}
    }
    expected = _expectation(accepted, words)
    if starts_anew:
        return ModelError(f"expected {expected} after '{previous}'", source.place(previous_end))
    advice = suggestion(token, sorted(filter(str.isalpha, words))) if token.type == "NAME" else ""
    if "NAME" in accepted and token.isalpha():
        advice = f'; to use the keyword as a name, write "{token}"'
    return ModelError(f"expected {expected}, not '{token[:40]}'{advice}", source.place(offset))


def _stray_character(character: str) -> str:
    if character == '"':
        return "this quotation mark is not closed on its line"
    if character.isascii():
        return f"unexpected '{character}'"
    return f"unexpected '{character}'; put double quotes around a name that holds it"


def _expectation(accepted: set[str], words: set[str]) -> str:
    """A few alternatives in plain words, in place of every token that could follow."""
    if "NAME" in accepted:
        if "TRUE" in accepted:
            return "a formula" if "NOT" in accepted else "a value"
        return "a name or a number" if "NUMBER" in accepted else "a name"
    if "QUOTED" in accepted:
        return "a file name in double quotes"
    choices = [f"'{word}'" for word in (",", ":", ")", "}") if word in words]
    if "and" in words:
        choices.insert(0, "an operator")
    else:
        choices[:0] = [f"'{word}'" for word in ("in", "=", "cost", "else") if word in words]
    if "set" in words:
        choices.append("a statement such as 'var' or 'rule'")
    choices = choices or [f"'{word}'" for word in sorted(words)]
    return " or ".join(filter(None, [", ".join(choices[:-1]), choices[-1]]))
