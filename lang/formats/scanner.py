"""A file as tokens, one at a time, each of which can say where it stands."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from mincc.lang.text import Text
from mincc.runtime.errors import ModelError, Place
from mincc.runtime.formula import Rule

C_COMMENT = r"//.*|/\*(?s:.*?)\*/"


class Scanner:
    """`token` is the next one, and `start` its offset. At the end of the file it is empty."""

    def __init__(self, text: Text, ignored: str, tokens: str) -> None:
        self.file, self.content = text.file, "".join(text.blocks)
        self._ignored = re.compile(ignored, re.MULTILINE).match
        self._next = re.compile(rf"{tokens}|(?s:.)").match
        self._counted, self._line = 0, 1
        self.token, self.start = "", 0
        self.resume(0)

    def resume(self, offset: int) -> None:
        while gap := self._ignored(self.content, offset):
            offset = gap.end()
        found = self._next(self.content, offset)
        self.token, self.start = found[0] if found else "", offset
        if self.token == "/*":
            raise self.error("the comment is never closed")

    def take(self) -> str:
        token = self.token
        self.resume(self.start + len(token))
        return token

    def accept(self, token: str) -> bool:
        return self.token == token and bool(self.take())

    def expect(self, token: str) -> None:
        if not self.accept(token):
            raise self.unexpected(f"'{token}'")

    def unexpected(self, wanted: str) -> ModelError:
        if not self.token:
            cause = f"expected {wanted}, but the file ends; is it cut short?"
            return self.error(cause, len(self.content.rstrip()))
        found = "the end of the line" if self.token == "\n" else f"'{self.token[:40]}'"
        return self.error(f"expected {wanted}, not {found}")

    def error(self, cause: str, offset: int | None = None) -> ModelError:
        return ModelError(cause, self.place(self.start if offset is None else offset))

    @contextmanager
    def blaming(self, offset: int) -> Iterator[None]:
        """Gives a place to an error that has none."""
        try:
            yield
        except ModelError as error:
            raise error if error.place else self.error(error.cause, offset) from None

    def place(self, offset: int) -> Place:
        start, end = self.content.rfind("\n", 0, offset) + 1, self.content.find("\n", offset)
        return Place(self.file, self.line_of(offset), offset - start + 1, self.content[start:end])

    def rule(self, name: str, offset: int) -> Rule:
        return Rule(name, self.file, self.line_of(offset))

    def line_of(self, offset: int) -> int:
        """Counts from the last offset asked for, so that going through a file takes linear time."""
        self._line += self.content.count("\n", self._counted, offset)
        self._line -= self.content.count("\n", offset, self._counted)
        self._counted = offset
        return self._line
