"""Arranges a model's names as a page's sections, controls and options.

A control offers one of its options or any of them. In a feature tree an option has controls of
its own. A control's options are variables, and `children` gives those controls by variable.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from mincc.runtime.choices import Choice, value_text
from mincc.runtime.display import Group, name_parts
from mincc.runtime.names import Vocabulary

_Control = dict[str, Any]
_WORDS = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)*")


class Layout:
    def __init__(self, vocabulary: Vocabulary, tree: Sequence[Group]) -> None:
        self._vocabulary, self._given = vocabulary, vocabulary.display.labels
        families = [name_parts(name)[0] for name in vocabulary.entries]
        self._rewords = 2 * sum(bool(_WORDS.fullmatch(it)) for it in families) > len(families)
        """Where most names are no plain words, the few that are must not stand out."""
        self.labels = [""] * (vocabulary.size + 1)
        """By variable: what its option shows."""
        self.children = defaultdict[int, list[_Control]](list)
        self.sections = self._tree(tree) if tree else self._families()

    def label(self, word: str) -> str:
        return self._given.get(word) or (readable(word) if self._rewords else word)

    def _member(self, name: str) -> str:
        """Under the heading of its family."""
        _, indices = name_parts(name)
        return self._given.get(name) or ", ".join(map(self.label, indices or [name]))

    def _families(self) -> list[dict[str, Any]]:
        """Inputs come first, since they say what the rest is for."""
        entries, inputs = self._vocabulary.entries, set(self._vocabulary.inputs)
        families = defaultdict[tuple[bool, str], list[str]](list)
        for name, item in entries.items():
            family, indices = name_parts(name)
            families[item not in inputs, family if indices else ""].append(name)
        sections = []
        for (is_rest, family), names in sorted(families.items(), key=lambda pair: pair[0][0]):
            controls: list[_Control] = []
            for is_choice, run in groupby(names, lambda name: isinstance(entries[name], Choice)):
                items = [entries[name] for name in run]
                controls += map(self._choice, items) if is_choice else [self._switches(items)]
            heading = self.label(family) if family else "Options" if is_rest else "Your needs"
            sections.append({"label": heading, "controls": controls})
        return sections

    def _choice(self, choice: Any) -> _Control:
        for variable, value in zip(choice.variables, choice.values, strict=True):
            own = self._given.get(self._vocabulary.name(variable))
            self.labels[variable] = own or self.label(value_text(value))
        return {"label": self._member(choice.name), "one": True, "options": [*choice.variables]}

    def _switches(self, variables: list[Any]) -> _Control:
        for variable in variables:
            self.labels[variable] = self._member(self._vocabulary.name(variable))
        return {"label": "", "one": False, "options": variables}

    def _tree(self, tree: Sequence[Group]) -> list[dict[str, Any]]:
        """The features that every product has, and that have parts, head the sections."""
        vocabulary = self._vocabulary
        self.labels[1:] = (self.label(vocabulary.name(it)) for it in range(1, vocabulary.size + 1))
        groups = defaultdict[int, list[Group]](list)
        for group in tree:
            groups[group.parent].append(group)
        for parent in groups.keys() - {1}:
            self.children[parent] = [_control(group, group.children) for group in groups[parent]]
        sections, rest = [], []
        for group in groups[1]:
            heads = [it for it in group.children if group.kind == "mandatory" and it in groups]
            sections += [
                {"label": self.labels[it], "controls": self.children.pop(it)} for it in heads
            ]
            if others := tuple(it for it in group.children if it not in heads):
                rest.append(_control(group, others))
        return sections + [{"label": "Options", "controls": rest}] * bool(rest)


def _control(group: Group, options: tuple[int, ...]) -> _Control:
    return {"label": "", "one": group.least == group.most == 1 < len(options), "options": options}


def readable(word: str) -> str:
    """`city_frame` as `City frame`. Any other spelling is the author's own."""
    return word.replace("_", " ").capitalize() if _WORDS.fullmatch(word) else word
