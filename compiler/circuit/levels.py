"""Ways to turn a tree decomposition into levels: the search decides lower levels first."""

from collections.abc import Iterable

from mincc.compiler.decompose.elimination import EliminationTree


def flat(tree: EliminationTree) -> list[int]:
    """No guidance: for formulas with no structure, the scores alone do best."""
    return [0] * tree.variables


def by_depth(tree: EliminationTree) -> list[int]:
    """The elimination order backwards. A run of vertices within one bag shares a level."""
    levels = [0] * len(tree.parents)
    for vertex in reversed(tree.order[:-1]):
        parent = tree.parents[vertex]
        same_bag = len(tree.separators[vertex]) == len(tree.bag(parent))
        levels[vertex] = levels[parent] + (not same_bag)
    return levels[: tree.variables]


def from_centre(tree: EliminationTree) -> list[int]:
    """Outwards from the bag that splits the tree most evenly, as Korhonen and Järvisalo do."""
    reached = _walk(tree, tree.root, set())
    distances: dict[int, int] = {}
    for vertex, previous in _walk(tree, _centre(reached), set()).items():
        distances[vertex] = 0 if vertex == previous else distances[previous] + 1
    return _first_levels(tree, distances.items())


def by_halving(tree: EliminationTree) -> list[int]:
    """Each level halves what is left, so the circuit is shallow."""
    cuts: list[tuple[int, int]] = []
    removed: set[int] = set()
    parts = [(tree.root, 0)]
    for start, level in parts:
        centre = _centre(_walk(tree, start, removed))
        removed.add(centre)
        cuts.append((centre, level))
        parts += [(near, level + 1) for near in _around(tree, centre) if near not in removed]
    return _first_levels(tree, cuts)


def _around(tree: EliminationTree, vertex: int) -> list[int]:
    return [*tree.children[vertex], tree.parents[vertex]]


def _walk(tree: EliminationTree, start: int, removed: set[int]) -> dict[int, int]:
    """Each vertex within reach, nearest first, and the one before it."""
    reached, queue = {start: start}, [start]
    for vertex in queue:
        for near in _around(tree, vertex):
            if near not in reached and near not in removed:
                reached[near] = vertex
                queue.append(near)
    return reached


def _centre(reached: dict[int, int]) -> int:
    sizes = dict.fromkeys(reached, 1)
    for vertex, previous in reversed(reached.items()):
        if 2 * sizes[vertex] > len(reached):
            break
        sizes[previous] += sizes[vertex]
    return vertex


def _first_levels(tree: EliminationTree, bags: Iterable[tuple[int, int]]) -> list[int]:
    levels: dict[int, int] = {}
    for vertex, level in bags:
        for member in tree.bag(vertex):
            levels.setdefault(member, level)
    return [levels[vertex] for vertex in range(tree.variables)]
