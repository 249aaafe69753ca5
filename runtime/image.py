"""A program's bytes, opened: the kernel's tables at once, and the rest when first asked for."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from mincc.runtime import _kernel, stored_formula
from mincc.runtime.costs import Cost
from mincc.runtime.formula import Formula
from mincc.runtime.program_file import body_of, reading, require
from mincc.runtime.tables import entries, unpack

SECTIONS = {"kernel", "names", "costs", "formula", "compiler"}


class Image:
    """Immutable, and safe to share between threads."""

    def __init__(self, data: bytes, file: str = "") -> None:
        self.data = data
        self.file = file
        body = body_of(data, file)
        numbers: dict[str, object] = {}
        with reading("tables", file):
            self.sections = {name: view for name, _, view in entries(body)}
            require(self.sections.keys() >= SECTIONS, "a section is missing")
            self.kernel = _kernel.Kernel(self.sections["kernel"], numbers)
        with reading("names", file):
            self.vocabulary = stored_formula.read_vocabulary(
                self.sections["names"], self.kernel.user_variable_count, self.kernel.variable_count
            )
            require(len(self.vocabulary.switches) == self.kernel.switch_count, "switches differ")
            self.scale = stored_formula.read_scale(self.section("costs"))
            stored = self.sections.get("ranking")
            self.ranking = (
                stored_formula.read_ranking(stored, self.kernel.variable_count) if stored else None
            )
        numbers.update(self.vocabulary.numbers)
        for subject, _ in self.vocabulary.notices:
            if subject.startswith("name "):  # left to Python, which warns of it
                numbers.pop(subject.removeprefix("name "), None)
        for choice in self.vocabulary.choices:
            numbers[choice.name] = dict(zip(choice.values, choice.variables, strict=True))

    def __reduce__(self) -> tuple[type["Image"], tuple[bytes, str]]:
        return Image, (self.data, self.file)

    def section(self, name: str) -> dict[str, Any]:
        return unpack(self.sections[name])

    @cached_property
    def costs(self) -> Mapping[int, Cost]:
        """What each literal of the formula costs when true."""
        with reading("costs", self.file):
            return stored_formula.read_costs(self.section("costs"), self.kernel.variable_count)

    @cached_property
    def formula(self) -> Formula:
        costs = self.costs
        with reading("formula", self.file):
            formula = stored_formula.read_formula(
                self.section("formula"), self.vocabulary, costs, self.kernel.variable_count
            )
            formula.ranking = self.ranking
            stated = {level.priority for level in self.ranking.levels} if self.ranking else {0}
            require(stated == formula.levels.keys(), "the priorities differ")
            return formula
