"""Feature models in UVL. Each feature is a variable, numbered from the top of the tree down.

An imported model stands where its root is named, and its features go by `alias.name`.
"""

import os
from collections import Counter, defaultdict
from dataclasses import replace
from typing import NamedTuple

from mincc.lang.builder.builder import Builder
from mincc.lang.builder.gates import (
    Gate,
    all_of,
    any_of,
    at_least,
    at_most,
    compared,
    opposite,
    parity,
)
from mincc.lang.formats.feature_model import FeatureModel, attribute_costs
from mincc.lang.formats.uvl_syntax import Expression, Node, UvlFile
from mincc.lang.limits import MAX_IMPORT_DEPTH, MAX_IMPORTED_MODELS, MAX_MODEL_SIZE
from mincc.lang.text import Text, read_text
from mincc.runtime.costs import exact
from mincc.runtime.display import Display, Group
from mincc.runtime.errors import Place, warn
from mincc.runtime.names import near_name


class _Part(NamedTuple):
    """A file at one place in the whole tree."""

    file: UvlFile
    prefix: str
    importers: tuple[str, ...]


def read_uvl(text: Text, all_soft: bool = False) -> FeatureModel:
    return _Composer().model(UvlFile(text))


def imported_path(importer: str, parts: list[str]) -> str:
    return os.path.join(os.path.dirname(importer), *parts) + ".uvl"


class _Composer:
    def __init__(self) -> None:
        self.builder = Builder()
        self.parts: dict[str, _Part] = {}
        self.files: dict[str, UvlFile] = {}
        self.groups: list[tuple[_Part, int, Node, list[int]]] = []
        self.attributes: defaultdict[str, dict[int, tuple[str, Place]]] = defaultdict(dict)
        self.summed = 0

    def model(self, top: UvlFile) -> FeatureModel:
        self._declare(self.parts.setdefault("", _Part(top, "", ())))
        names = ["", *self.builder.numbers]
        self.builder.require(top.rule(f"root {names[1]}", top.roots[0].start), [1])
        groups = [self._require_group(*group, names) for group in self.groups]
        for part in self.parts.values():
            self._require_constraints(part)
        model = FeatureModel()
        model.__dict__ = vars(self.builder.formula())
        model.name, model.groups, model.attributes = top.namespace, groups, dict(self.attributes)
        bare = Counter(name.rpartition(".")[2] for name in names)
        aliases = {
            own: variable
            for variable, name in enumerate(names)
            if "." in name and bare[own := name.rpartition(".")[2]] == 1
        }
        model.vocabulary = replace(
            model.vocabulary, aliases=aliases, display=Display(groups=tuple(groups))
        )
        return model

    def _declare(self, top: _Part) -> None:
        waiting: list[tuple[_Part, Node, list[int]]] = [(top, top.file.roots[0], [])]
        while waiting:
            part, feature, siblings = waiting.pop()
            mentions = [(part, feature)]
            while "." in mentions[-1][1].name:
                mentions.append(self._imported_root(*mentions[-1]))
            owner, root = mentions[-1]
            with part.file.blaming(feature.start):
                variable = self.builder.variable(owner.prefix + root.name)
            siblings.append(variable)
            below: list[tuple[_Part, Node, list[int]]] = []
            for part, feature in reversed(mentions):
                for name, value in feature.attributes.items():
                    self.attributes[name][variable] = value
                for group in feature.children:
                    children: list[int] = []
                    self.groups.append((part, variable, group, children))
                    below += [(part, child, children) for child in group.children]
            waiting += reversed(below)

    def _imported_root(self, part: _Part, mention: Node) -> tuple[_Part, Node]:
        file, (alias, _, name) = part.file, mention.name.rpartition(".")
        prefix = f"{part.prefix}{alias}."
        if alias not in file.imports:
            cause = f"no import is named '{alias}'{near_name(alias, file.imports)}"
            raise file.error(cause, mention.start)
        if prefix in self.parts:
            raise file.error(f"the import '{alias}' stands twice in the tree", mention.start)
        written, start = file.imports[alias]
        path = imported_path(file.file, written)
        importers = (*part.importers, os.path.realpath(file.file))
        if not os.path.isfile(path):
            raise file.error(f"there is no file '{path}'", start)
        if os.path.realpath(path) in importers:
            raise file.error(f"'{path}' imports itself, directly or through others", start)
        if len(importers) > MAX_IMPORT_DEPTH or len(self.parts) > MAX_IMPORTED_MODELS:
            limits = f"{MAX_IMPORT_DEPTH} levels or {MAX_IMPORTED_MODELS:,} models"
            raise file.error(f"the imports pass the limit of {limits}", start)
        if path not in self.files:
            self.files[path] = UvlFile(read_text(path))
        root = self.files[path].roots[0]
        if name != root.name.rpartition(".")[2]:
            raise file.error(f"the root of '{alias}' is '{root.name}', not '{name}'", mention.start)
        return self.parts.setdefault(prefix, _Part(self.files[path], prefix, importers)), root

    def _require_group(
        self, part: _Part, parent: int, group: Node, children: list[int], names: list[str]
    ) -> Group:
        size, kind = len(children), group.name
        named = {"mandatory": (size, size), "or": (1, size), "alternative": (1, 1)}
        least, most = named.get(kind, group.bounds)
        most = size if most is None else min(most, size)
        for child, node in zip(children, group.children, strict=True):
            gates = [any_of([-child, parent]), any_of([-parent, child])][
                : 1 + (kind == "mandatory")
            ]
            role = "is mandatory under" if kind == "mandatory" else "needs"
            rule = part.file.rule(f"{names[child]} {role} {names[parent]}", node.start)
            self.builder.require(rule, gates)
        if kind not in ("mandatory", "optional"):
            # No child is chosen without the parent, so the upper bound needs no condition.
            gates = [
                any_of([-parent, at_least(least, [*children])]),
                at_most(most, [*children], {}),
            ]
            rule = part.file.rule(f"{kind} group of {names[parent]}", group.start)
            self.builder.require(rule, gates)
        return Group(parent, kind, tuple(children), least, most)

    def _require_constraints(self, part: _Part) -> None:
        file = part.file
        for alias, (_, start) in file.imports.items():
            if f"{part.prefix}{alias}." not in self.parts:
                warn(f"'{alias}' is not in the tree, so it is left out", file.place(start))
        for number, constraint in enumerate(file.constraints, 1):
            with file.blaming(constraint.start):
                rule = file.rule(f"{part.prefix}constraint {number}", constraint.start)
                self.builder.require(rule, [self._gate(constraint, part)])

    def _gate(self, expression: Expression, part: _Part) -> Gate:
        text, numbers = expression.text, self.builder.numbers
        if expression.relation:
            return self._sum(expression, part)
        if not expression.operands:
            if variable := numbers.get(part.prefix + text):
                return variable
            cause = f"unknown feature '{text}'{near_name(part.prefix + text, numbers)}"
            if part.prefix + text.rpartition(".")[0] in numbers:
                cause = f"attributes in constraints, such as '{text}', are not supported"
            raise part.file.error(cause, expression.start)
        gates = [self._gate(operand, part) for operand in expression.operands]
        if text == "<=>":
            return parity(gates[0], gates[1], True, {})
        if text in ("!", "=>"):
            gates[0] = opposite(gates[0], {})
        return all_of(gates) if text == "&" else any_of(gates)

    def _sum(self, expression: Expression, part: _Part) -> Gate:
        """Over the chosen features."""
        name, start = expression.text, expression.start
        if part.prefix:
            raise part.file.error("aggregates in an imported model are not supported", start)
        if name not in self.attributes:
            cause = f"no feature has the attribute '{name}'{near_name(name, self.attributes)}"
            raise part.file.error(cause, start)
        self.summed += len(self.attributes[name])
        if self.summed > MAX_MODEL_SIZE:
            raise part.file.error(f"the sums pass the limit of {MAX_MODEL_SIZE:,} terms", start)
        terms = [(cost, item) for item, cost in attribute_costs(self.attributes[name]).items()]
        return compared(terms, expression.relation, exact(expression.bound))
