"""Finds the fastest peer whose every answer is right.

Each heat has a process of its own, which ends when the peer has used up its allowance: a peer
that has taken longer than the leader took in all can no longer win. Where no peer finishes,
the one that got furthest leads.
"""

import gc
import multiprocessing
import os
from collections.abc import Sequence
from itertools import accumulate
from multiprocessing.connection import Connection
from pathlib import Path
from time import perf_counter
from typing import NamedTuple

from racing.classes import Model, Optimum, agree, class_file, read_class, read_fixings, read_optima
from racing.networks import Network, Table
from racing.peers import CLAUSES, PEERS, TABLES, structure
from racing.table_peers import UnsuitedError

PROBE_INSTANCES = 10
PROBE_SECONDS = (0.3, 1.5, 8.0)
SET_UP_SECONDS = 60.0
GRACE_SECONDS = 0.02
HOPELESS_FACTOR = 4
HOPELESS_SECONDS = 1.0
"""Unless the race is thorough, a peer also stops when it has run for this long, and for
HOPELESS_FACTOR times what the leader took for the same instances."""
WARM_UPS = {
    CLAUSES: (Model(2, [[1, 2]], {1: 1, 2: 2}), [1]),
    TABLES: (Network({"a": ["x", "y"]}, [Table(("a",), {(0,): 1, (1,): 2})]), {"a": "y"}),
}

CONTEXT = multiprocessing.get_context("forkserver")


class Heat(NamedTuple):
    seconds: list[float]
    answers: list[Optimum]
    crashed: bool


class Field(NamedTuple):
    winner: str | None
    seconds: list[float]
    """The winner's, on the first instances if it ran out of time."""
    verdicts: dict[str, str]
    """For each peer: `fastest`, `slower`, `wrong` or `crashed`."""


def preload(names: Sequence[str]) -> None:
    """Imports the peers once, not once for each heat."""
    CONTEXT.set_forkserver_preload([__name__, *sorted({PEERS[name].module for name in names})])


def race_peers(
    folder: Path, names: Sequence[str], cap: float, effort: str, earlier: Field | None
) -> Field:
    """With the effort `fastest`, the first peer that counts is the only one to run.

    That is the earlier winner, if there is one. Peers that do not run keep their earlier verdicts.
    """
    optima = read_optima(folder / "optima.txt")
    kind = structure(read_class(folder)) if names else None
    suited = [name for name in names if kind in PEERS[name].set_ups]
    verdicts = dict(earlier.verdicts if earlier else {})
    known = next((name for name in suited if verdicts.get(name) == "fastest"), None)
    winner, best = None, []
    if known:
        order = [known, *(name for name in suited if name != known)]
    else:
        order = _likeliest_first(folder, suited, cap)
    for name in order:
        allowances = _allowances(best, len(optima), cap, effort == "thorough")
        heat = run_heat(name, folder, "instances", allowances)
        if not all(map(agree, heat.answers, optima)):
            verdicts[name] = "wrong"
        elif heat.crashed:
            verdicts[name] = "crashed"
        else:
            verdicts[name] = "slower"
            if _rank(heat.seconds) < _rank(best):
                winner, best = name, heat.seconds
        if winner and effort == "fastest":
            break
    if winner:
        verdicts = {name: verdicts[name].replace("fastest", "slower") for name in verdicts}
        verdicts[winner] = "fastest"
    return Field(winner, best, verdicts)


def _rank(seconds: list[float]) -> tuple[int, float]:
    return -len(seconds), sum(seconds)


def _allowances(leader: list[float], count: int, cap: float, thorough: bool) -> list[float]:
    total = sum(leader) if len(leader) == count else cap
    paced = [
        total if thorough else min(total, max(HOPELESS_SECONDS, HOPELESS_FACTOR * so_far))
        for so_far in accumulate(leader)
    ]
    return paced + [total] * (count - len(leader))


def _likeliest_first(folder: Path, names: Sequence[str], cap: float) -> list[str]:
    """Probes for longer and longer, until some peer gets far enough to tell them apart."""
    order = list(names)
    for allowance in PROBE_SECONDS if len(names) > 1 else ():
        ranks, allowance = {}, min(allowance, cap)
        for name in order:
            seconds = run_heat(name, folder, "training", [allowance] * PROBE_INSTANCES).seconds
            ranks[name] = _rank(seconds)
            if len(seconds) == PROBE_INSTANCES:
                allowance = min(allowance, sum(seconds))
        order.sort(key=ranks.__getitem__)
        first, second = (-ranks[name][0] for name in order[:2])
        if first >= PROBE_INSTANCES // 2 or first > 2 * second or allowance == cap:
            break
    return order


def run_heat(name: str, folder: Path, instances: str, allowances: Sequence[float]) -> Heat:
    """`allowances` holds, for each instance to solve, the total time by which it must be done."""
    reader, writer = CONTEXT.Pipe(duplex=False)
    child = CONTEXT.Process(target=_heat, args=(name, folder, instances, len(allowances), writer))
    child.start()
    writer.close()
    seconds: list[float] = []
    answers = []
    crashed = False
    try:
        ready = reader.poll(SET_UP_SECONDS) and reader.recv()
        for allowance in allowances if ready else ():
            left = allowance - sum(seconds)
            if left < 0 or not reader.poll(left + GRACE_SECONDS):
                break
            elapsed, answer = reader.recv()
            seconds.append(elapsed)
            answers.append(answer)
    except EOFError:
        crashed = True
    finally:
        child.kill()  # from outside, since some peers take over the alarm signal
        child.join()
        reader.close()
    return Heat(seconds, answers, crashed)


def _heat(name: str, folder: Path, instances: str, count: int, pipe: Connection) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # some peers print their progress
    model = read_class(folder)
    if PEERS[name].warms_up:  # so that the heat does not pay for having been forked
        tiny, fixing = WARM_UPS[TABLES if structure(model) == TABLES else CLAUSES]
        PEERS[name].set_up(tiny)(fixing)
    try:
        solve = PEERS[name].set_up(model)
    except UnsuitedError:
        pipe.send(False)
        return
    fixings = read_fixings(class_file(folder, instances))[:count]
    gc.freeze()
    pipe.send(True)
    for fixing in fixings:
        start = perf_counter()
        answer = solve(fixing)
        pipe.send((perf_counter() - start, answer))
