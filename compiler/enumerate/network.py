"""The two kinds of network form. Each is a matter of signs, which one pass of union-find settles.

Both functions admit the variables in the order given, whenever the form allows, so no further one
can join the part that they give; a formula that has the form is admitted whole, in any order.
"""

from collections.abc import Iterable, Sequence

from mincc.compiler.component import Component


def cut_heads(
    component: Component, places: Sequence[Sequence[int]], order: Iterable[int]
) -> set[int]:
    """The positive literals of a part whose clauses are implications: a minimum cut solves it."""
    signs = _Signs(component.size + 1)
    admitted: list[list[int]] = [[] for _ in component.clauses]
    easy = []
    for variable in order:
        demands = _implications(variable, places, admitted, signs)
        if demands is None:
            continue
        easy.append(variable)
        for root, differs in demands.items():
            signs.join(variable, root, differs)
        for literal in variable, -variable:
            for place in places[literal]:
                admitted[place].append(literal)
    return {-variable if signs.find(variable)[1] else variable for variable in easy}


def _implications(
    variable: int,
    places: Sequence[Sequence[int]],
    admitted: Sequence[Sequence[int]],
    signs: "_Signs",
) -> dict[int, bool] | None:
    """Whether the variable's sign must differ from each root's; None if it cannot be admitted."""
    demands: dict[int, bool] = {}
    for literal in variable, -variable:
        for place in places[literal]:
            others = admitted[place]
            if len(others) > 1:
                return None
            if others:
                root, flipped = signs.find(abs(others[0]))
                differs = flipped != (literal * others[0] > 0)
                if demands.setdefault(root, differs) != differs:
                    return None
    return demands


def flow_variables(
    component: Component, places: Sequence[Sequence[int]], order: Iterable[int]
) -> set[int]:
    """A part whose variables are arcs between clauses: a minimum-cost flow solves it.

    The signs scale rows of the clause matrix. They show that it is a network's, and change
    nothing that a clause demands.
    """
    signs = _Signs(len(component.clauses))
    easy = set()
    for variable in order:
        ends = [*places[variable], *places[-variable]]
        same_sign = len(places[variable]) != 1
        if len(ends) < 2 or (len(ends) == 2 and signs.join(ends[0], ends[1], same_sign)):
            easy.add(variable)
    return easy


class _Signs:
    """Union-find in which each item knows whether its sign differs from its parent's."""

    def __init__(self, count: int) -> None:
        self._parent = list(range(count))
        self._differs = [False] * count
        self._size = [1] * count

    def find(self, item: int) -> tuple[int, bool]:
        parent, differs, flipped = self._parent, self._differs, False
        while (above := parent[item]) != item:
            differs[item] ^= differs[above]
            parent[item] = parent[above]
            flipped ^= differs[item]
            item = parent[item]
        return item, flipped

    def join(self, first: int, second: int, differs: bool) -> bool:
        """Demands equal or different signs. False if that contradicts the demands so far."""
        (small, one), (large, other) = self.find(first), self.find(second)
        differs ^= one ^ other
        if small == large:
            return not differs
        if self._size[small] > self._size[large]:
            small, large = large, small
        self._parent[small], self._differs[small] = large, differs
        self._size[large] += self._size[small]
        return True
