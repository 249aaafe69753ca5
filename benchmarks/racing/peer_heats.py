"""Finds the fastest peer whose every answer is right.

Each heat has a process of its own, which ends when the peer has used up its allowance: a peer
that has taken longer than the leader took in all can no longer win.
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

from racing.classes import Model, Optimum, read_fixings, read_model, read_optima
from racing.peers import PEERS

PROBE_INSTANCES = 10
PROBE_SECONDS = (0.3, 1.5, 8.0)
FIRST_ALLOWANCE = 300.0
SET_UP_SECONDS = 60.0
GRACE_SECONDS = 0.02
HOPELESS_FACTOR = 4
HOPELESS_SECONDS = 1.0
"""Unless the race is thorough, a peer also stops when it has run for this long, and for
HOPELESS_FACTOR times what the leader took for the same instances."""
WARM_UP = Model(2, [[1, 2]], {1: 1, 2: 2})

CONTEXT = multiprocessing.get_context("forkserver")


class Heat(NamedTuple):
    seconds: list[float]
    answers: list[Optimum]
    crashed: bool


class Field(NamedTuple):
    winner: str | None
    seconds: list[float]
    verdicts: dict[str, str]
    """For each peer: `fastest`, `slower`, `wrong` or `crashed`."""


def preload(names: Sequence[str]) -> None:
    """Imports the peers once, not once for each heat."""
    CONTEXT.set_forkserver_preload([__name__, *sorted({PEERS[name].module for name in names})])


def race_peers(folder: Path, names: Sequence[str], thorough: bool) -> Field:
    optima = read_optima(folder / "optima.txt")
    winner, best, verdicts = None, [], {}
    allowances = [FIRST_ALLOWANCE] * len(optima)
    for name in _likeliest_first(folder, names):
        heat = run_heat(name, folder, "instances.txt", allowances)
        if heat.answers != optima[: len(heat.answers)]:
            verdicts[name] = "wrong"
        elif len(heat.answers) < len(optima):
            verdicts[name] = "crashed" if heat.crashed else "slower"
        else:
            verdicts[name] = "slower"
            if winner is None or sum(heat.seconds) < sum(best):
                winner, best = name, heat.seconds
                allowances = _allowances(best, thorough)
    return Field(winner, best, verdicts | ({winner: "fastest"} if winner else {}))


def _allowances(leader: list[float], thorough: bool) -> list[float]:
    total = sum(leader)
    return [
        total if thorough else min(total, max(HOPELESS_SECONDS, HOPELESS_FACTOR * so_far))
        for so_far in accumulate(leader)
    ]


def _likeliest_first(folder: Path, names: Sequence[str]) -> list[str]:
    """Probes for longer and longer, until some peer gets far enough to tell them apart."""
    order = list(names)
    for allowance in PROBE_SECONDS if len(names) > 1 else ():
        ranks = {}
        for name in order:
            seconds = run_heat(name, folder, "training.txt", [allowance] * PROBE_INSTANCES).seconds
            ranks[name] = -len(seconds), sum(seconds)
            if len(seconds) == PROBE_INSTANCES:
                allowance = min(allowance, sum(seconds))
        order.sort(key=ranks.__getitem__)
        first, second = (-ranks[name][0] for name in order[:2])
        if first >= PROBE_INSTANCES // 2 or first > 2 * second:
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
    PEERS[name].set_up(WARM_UP)([1])  # so that the heat does not pay for having been forked
    solve = PEERS[name].set_up(read_model(folder / "model.wcnf"))
    fixings = read_fixings(folder / instances)[:count]
    gc.freeze()
    pipe.send(True)
    for fixing in fixings:
        start = perf_counter()
        answer = solve(fixing)
        pipe.send((perf_counter() - start, answer))
