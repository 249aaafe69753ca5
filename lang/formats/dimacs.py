"""DIMACS CNF and both dialects of WCNF, read as the files in circulation are written.

Only 0 ends a clause and `%` ends the formula. A file that holds fewer clauses than it declares
is refused, since a lost 0 or a cut would otherwise change the formula silently.
"""

import re
from array import array
from typing import NamedTuple

from mincc.lang.formats.dimacs_names import named_variables
from mincc.lang.formats.directives import DIRECTIVE, with_directives
from mincc.lang.formats.plain_clauses import plain_block
from mincc.lang.formats.soft_clauses import add_soft_clauses
from mincc.lang.limits import MAX_CLAUSES
from mincc.lang.text import Text
from mincc.runtime.costs import Cost, exact
from mincc.runtime.errors import ModelError, Place, warn
from mincc.runtime.formula import MAX_VARIABLES, Clause, Formula

_INTEGER = re.compile(r"[-+]?[0-9]{1,30}")
_CLAUSE_END = re.compile(r"\s0(?=\s)")


def read_cnf(text: Text, all_soft: bool = False) -> Formula:
    """With `all_soft`, breaking any clause costs 1, as in unweighted MaxSAT."""
    return _Reader(text, weighted=False).formula(all_soft)


def read_wcnf(text: Text, all_soft: bool = False) -> Formula:
    """The file says which clauses are hard, so `all_soft` changes nothing."""
    return _Reader(text, weighted=True).formula(all_soft=False)


class _Header(NamedTuple):
    variables: int
    clauses: int
    top: Cost | None
    place: Place


class _Reader:
    def __init__(self, text: Text, weighted: bool) -> None:
        self.text = text
        self.weighted = weighted
        self.header: _Header | None = None
        self.largest_variable = 0
        self.clauses: list[Clause] = []
        self.lines = array("i")
        self.weights: list[Cost | None] = []
        """In a weighted file, one for each clause; None stands for `h`."""
        self.comments: list[tuple[int, str]] = []
        self.directives: list[Place] = []
        self.unfinished: list[int] | None = None
        self.first_unfinished: Place | None = None

    def formula(self, all_soft: bool) -> Formula:
        self._refuse_too_many_clauses()
        self._read_blocks()
        self._finish_last_clause()
        size = self._check_counts()
        formula = Formula(variables=size)
        formula.vocabulary = with_directives(
            named_variables(self.comments, size, self.text.file), self.directives
        )
        formula.file = self.text.file
        formula.clauses, formula.clause_lines = self.clauses, self.lines
        if all_soft:
            add_soft_clauses(formula, [1] * len(self.clauses))
        elif self.weighted:
            add_soft_clauses(formula, self._weights_below_top())
        return formula

    def _refuse_too_many_clauses(self) -> None:
        """Count before building, so that the refusal takes little time and memory."""
        if sum(block.count("0") for block in self.text.blocks) <= MAX_CLAUSES:
            return
        ends = 0
        for block in self.text.blocks:
            ends += len(_CLAUSE_END.findall(f"\n{block}"))
            if ends > MAX_CLAUSES + 1:
                cause = f"the file holds more than the limit of {MAX_CLAUSES:,} clauses"
                raise ModelError(cause, Place(self.text.file))

    def _read_blocks(self) -> None:
        first_line = 1
        for block in self.text.blocks:
            numbers = range(first_line, first_line + block.count("\n"))
            first_line = numbers.stop
            plain = plain_block(block, self.weighted) if self.unfinished is None else None
            if plain:
                self.clauses += plain.clauses
                self.weights += plain.weights
                self.lines.extend(numbers)
                self.largest_variable = max(self.largest_variable, plain.largest_variable)
                continue
            for number, line in zip(numbers, block.split("\n"), strict=False):
                words = line.split()
                if words[:1] == ["%"]:
                    return
                if words:
                    self._read_line(words, number, line)

    def _read_line(self, words: list[str], number: int, line: str) -> None:
        if words[0][0] in "c#":
            self._read_comment(words, number, line)
        elif words[0] == "p":
            self._read_header(words, Place(self.text.file, number, 0, line))
        else:
            self._read_words(words, number, line)

    def _read_comment(self, words: list[str], number: int, line: str) -> None:
        if len(words) > 2 and words[1][0].isdigit():
            self.comments.append((number, line))
        elif DIRECTIVE.match(line):
            self.directives.append(Place(self.text.file, number, 0, line))

    def _read_header(self, words: list[str], place: Place) -> None:
        if self.header or self.lines:
            raise ModelError("a header must come once, before the first clause", place)
        if not (
            4 <= len(words) <= 4 + self.weighted
            and words[1].lower() == ("wcnf" if self.weighted else "cnf")
            and all(_INTEGER.fullmatch(word) and int(word) >= 0 for word in words[2:4])
        ):
            form = "wcnf VARIABLES CLAUSES [TOP]" if self.weighted else "cnf VARIABLES CLAUSES"
            raise ModelError(f"the header should read 'p {form}'", place)
        variables, clauses = int(words[2]), int(words[3])
        if variables > MAX_VARIABLES:
            raise ModelError(f"{variables:,} variables; the limit is {MAX_VARIABLES:,}", place)
        if clauses > MAX_CLAUSES:
            raise ModelError(f"{clauses:,} clauses; the limit is {MAX_CLAUSES:,}", place)
        top = self._number(words, 4, place.line, place.text) if len(words) == 5 else None
        self.header = _Header(variables, clauses, top, place)

    def _read_words(self, words: list[str], number: int, line: str) -> None:
        for position, word in enumerate(words):
            if self.unfinished is None:
                if position and word[0] in "c#":
                    return
                self.unfinished = []
                self.lines.append(number)
                if self.weighted:
                    weight = None if word == "h" else self._number(words, position, number, line)
                    self.weights.append(weight)
                    continue
            if not _INTEGER.fullmatch(word) or abs(literal := int(word)) > MAX_VARIABLES:
                raise self._not_a_literal(word, self._place(position, number, line))
            if literal:
                self.unfinished.append(literal)
            else:
                self._close(self.unfinished)
        if self.unfinished is not None and not self.first_unfinished:
            self.first_unfinished = Place(self.text.file, number, len(line.rstrip()) + 1, line)
            if self.weighted and not self.header:
                # With no count to check, the next line's weight would pass for a literal.
                raise ModelError("the clause lacks its closing 0", self.first_unfinished)

    def _close(self, literals: list[int]) -> None:
        self.clauses.append(tuple(literals))
        self.largest_variable = max([self.largest_variable, *map(abs, literals)])
        self.unfinished = None

    def _weights_below_top(self) -> list[Cost | None]:
        """None for a hard clause. With no top weight in the header, only `h` makes one."""
        if not self.header or (top := self.header.top) is None:
            return self.weights
        given = {weight for weight in self.weights if weight is not None}
        if given and min(given) >= top and (top <= 0 or len(given) > 1):
            cause = "no weight is below the header's top weight, so every clause is hard"
            warn(cause, self.header.place)
        return [None if weight is None or weight >= top else weight for weight in self.weights]

    def _number(self, words: list[str], position: int, number: int, line: str) -> Cost:
        try:
            return exact(words[position])
        except ModelError as error:
            raise ModelError(error.cause, self._place(position, number, line)) from None

    def _place(self, position: int, number: int, line: str) -> Place:
        rest = line.split(maxsplit=position)[-1]
        return Place(self.text.file, number, len(line) - len(rest) + 1, line)

    @staticmethod
    def _not_a_literal(word: str, place: Place) -> ModelError:
        if _INTEGER.fullmatch(word):
            return ModelError(f"variable {word} is past the limit of {MAX_VARIABLES:,}", place)
        return ModelError(f"expected a literal such as 3 or -7, or 0, not '{word[:40]}'", place)

    def _finish_last_clause(self) -> None:
        if self.unfinished is None:
            return
        place = Place(self.text.file, self.lines[-1])
        if self.unfinished and self.header and self.header.clauses == len(self.lines):
            warn("the last clause lacks its closing 0", place)
            self._close(self.unfinished)
        elif self.header and not self.unfinished and self.weights[-1] == 0 and self._full():
            warn("a lone 0 follows the declared clauses, and is ignored", place)
            del self.lines[-1], self.weights[-1]
        else:
            raise ModelError("the file ends inside this clause; is it cut short?", place)

    def _full(self) -> bool:
        return self.header is not None and len(self.clauses) == self.header.clauses

    def _check_counts(self) -> int:
        """Hold the file to its header, and return the number of variables."""
        header, used = self.header, self.largest_variable
        if not header:
            if not self.weighted and self.clauses:
                cause = "no 'p cnf' header; each line is read as a hard clause with no weight"
                warn(cause, Place(self.text.file))
            return used
        surplus = self.clauses[header.clauses :]
        if surplus and not any(surplus) and not self.weighted:
            place = Place(self.text.file, self.lines[header.clauses])
            warn("a lone 0 follows the declared clauses, and is ignored", place)
            del self.clauses[header.clauses :], self.lines[header.clauses :]
        counts = f"the header declares {header.clauses} clauses, but {len(self.clauses)} follow"
        if len(self.clauses) < header.clauses:
            if self.first_unfinished:
                cause = f"{counts}; this is the first line that lacks a closing 0"
                raise ModelError(cause, self.first_unfinished)
            raise ModelError(f"{counts}; is the file cut short?", header.place)
        if len(self.clauses) > header.clauses:
            warn(f"{counts}; all of them count", header.place)
        if used > header.variables:
            warn(
                f"the header declares {header.variables} variables, but {used} occurs", header.place
            )
        return max(used, header.variables)
