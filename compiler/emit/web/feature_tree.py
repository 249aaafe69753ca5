"""Finds the tree of a feature model that was exported as clauses. No answer depends on it."""

from collections import defaultdict
from itertools import combinations

from mincc.runtime.display import Group
from mincc.runtime.formula import Formula


def tree_in_clauses(formula: Formula) -> list[Group]:
    """Empty unless variable 1 is always true and every other implies an earlier one."""
    vocabulary, size = formula.vocabulary, formula.vocabulary.size
    clauses = [sorted(it) for it in formula.clauses if all(abs(item) <= size for item in it)]
    if vocabulary.choices or vocabulary.inputs or [1] not in clauses:
        return []
    pairs = dict.fromkeys((clause[0], clause[1]) for clause in clauses if len(clause) == 2)
    parents: dict[int, int] = {}
    for child, parent in pairs:  # exporters write the tree before the other rules
        if 0 < parent < -child:
            parents.setdefault(-child, parent)
    if len(parents) < size - 1:
        return []
    groups: list[Group] = []
    for negated, *children in (clause for clause in clauses if len(clause) > 2):
        if all(parents.get(child) == -negated for child in children):
            one = all((-later, -earlier) in pairs for earlier, later in combinations(children, 2))
            kind, most = ("alternative", 1) if one else ("or", len(children))
            groups.append(Group(-negated, kind, tuple(children), 1, most))
            for child in children:
                parents.pop(child, None)
    rest = defaultdict[tuple[int, bool], list[int]](list)
    for child, parent in sorted(parents.items()):
        rest[parent, (-parent, child) in pairs].append(child)
    for (parent, required), children in rest.items():
        kind, most = "mandatory" if required else "optional", len(children)
        groups.append(Group(parent, kind, tuple(children), most * required, most))
    return groups
