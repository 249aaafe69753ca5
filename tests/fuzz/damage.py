"""Alters a program or a selector but keeps its outer shape, so that the inner checks are met."""

import json
import struct

from mincc.runtime.program_file import HEADER, framed
from mincc.runtime.tables import HEADER as TABLE_HEADER
from mincc.runtime.tables import NESTED, entries

ITEM_FORMATS = "BIQd"
EDGES = (0, 1, 2, 63, 64, 255, 2**16, 2**28, 2**31 - 1, 2**31, 2**61, 2**62, 2**63 - 1, 2**63, -1)
ODD_FLOATS = (0.0, -1.0, 1e308, -1e308, 5e-324, float("inf"), float("nan"))
ODD_VALUES = (
    *(None, True, 0, -1, 1, 3, 2**31, 2**70, 0.5, 1e308, float("nan")),
    *("", "x", "0x1", "\ud800", "\x1b[2J", "[/bold]", "enumerate", "search", "circuit", "python"),
    *([], [0], [[]], [None, None], {}, {"x": 1}),
)


def tree_of(data):
    """A list of [name, kind, content], where content is bytes or again such a list."""
    return [
        [name, kind, tree_of(view) if kind == NESTED else bytes(view)]
        for name, kind, view in entries(data)
    ]


def bytes_of(tree):
    pieces = []
    for name, kind, content in tree:
        data = bytes_of(content) if isinstance(content, list) else content
        header = TABLE_HEADER.pack(name.encode("latin-1"), kind, len(data))
        pieces += [header, data, bytes(-len(data) % 8)]
    return b"".join(pieces)


def tables_in(tree, path=""):
    """Each table with its path and the list that holds it."""
    for table in tree:
        yield f"{path}/{table[0]}", table, tree
        if isinstance(table[2], list):
            yield from tables_in(table[2], f"{path}/{table[0]}")


def table_at(program, path):
    tree = tree_of(program[HEADER.size :])
    return next(table[2] for found, table, _ in tables_in(tree) if found == path)


def with_table(program, path, content):
    """The program's file with one table's bytes replaced, and a correct checksum."""
    tree = tree_of(program[HEADER.size :])
    (table,) = (table for found, table, _ in tables_in(tree) if found == path)
    table[2] = bytes(content)
    return framed(bytes_of(tree))


def damaged(program, rng, within="/"):
    """The program's file with a few changes to tables whose path starts with `within`."""
    tree = tree_of(program[HEADER.size :])
    for _ in range(rng.choice((1, 1, 1, 2, 4))):
        found = [entry for entry in tables_in(tree) if entry[0].startswith(within)]
        weights = [_weight(table[2]) for _, table, _ in found]
        if found:
            _, table, siblings = rng.choices(found, weights)[0]
            _damage_table(table, siblings, [other for _, other, _ in found], rng)
    return framed(bytes_of(tree))


def _weight(content):
    return 1 if isinstance(content, list) else 2 + len(content) ** 0.5


def _damage_table(table, siblings, others, rng):
    _, kind, content = table
    if isinstance(content, list) or rng.random() < 0.05:
        _, other_kind, other_content = rng.choice(others)
        copy = bytes_of(other_content) if isinstance(other_content, list) else other_content
        match rng.randrange(4):
            case 0:
                siblings.remove(table)
            case 1:
                siblings.append([rng.choice((table[0], "9")), kind, content])
            case 2:
                table[1:] = other_kind, copy
            case 3:
                table[1] = rng.randrange(NESTED + 2)
    elif kind == 0 and content.startswith(b"{"):
        try:
            table[2] = json.dumps(damaged_json(json.loads(content), rng)).encode()
        except ValueError:
            table[2] = b"{}"
    else:
        table[2] = _damaged_array(content, ITEM_FORMATS[kind % NESTED], rng)


def _damaged_array(content, code, rng):
    width = struct.calcsize(code)
    items = list(struct.unpack_from(f"{len(content) // width}{code}", content)) or [0]
    place, other = rng.randrange(len(items)), rng.randrange(len(items))
    match rng.randrange(12):
        case 0:
            del items[place:]
        case 1:
            items.insert(place, items[other])
        case 2:
            items[place], items[other] = items[other], items[place]
        case 3:
            items[place] = items[max(place - 1, 0)]
        case 4:
            items[place:] = [items[other]] * (len(items) - place)
        case 5 | 6:
            items[place] = rng.choice(ODD_FLOATS if code == "d" else EDGES)
        case 7 | 8:
            items[place] = items[other]
        case 9 if code != "d":
            items[place] ^= 1 << rng.choice((0, rng.randrange(8 * width)))
        case _:
            items[place] += rng.choice((-2, -1, 1, 2))
    if code != "d":
        items = [item % 256**width for item in items]
    return struct.pack(f"{len(items)}{code}", *items)


def damaged_json(value, rng):
    if not value or not isinstance(value, dict | list) or rng.random() < 0.1:
        nearby = isinstance(value, int) and rng.random() < 0.5
        return value + rng.choice((-1, 1, 5)) if nearby else rng.choice(ODD_VALUES)
    value = value.copy()
    key = rng.choice(list(value)) if isinstance(value, dict) else rng.randrange(len(value))
    if rng.random() < 0.15:
        del value[key]
    else:
        value[key] = damaged_json(value[key], rng)
    return value
