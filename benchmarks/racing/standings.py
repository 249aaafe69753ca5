"""What one class's race gave, and the targets that the classes together must meet."""

from collections.abc import Callable, Iterator, Sequence
from statistics import fmean, geometric_mean
from typing import NamedTuple

from racing.d4_pass import PlainPass
from racing.own_heat import OwnHeat
from racing.peer_heats import Field
from racing.programs import Entry

CALL_SECONDS = 2e-6
"""What a Python call may add to the plain pass, which is timed inside C."""


class Standing(NamedTuple):
    name: str
    entries: dict[str, Entry]
    """By mode. A mode whose command or heat failed is missing."""
    field: Field
    plain: PlainPass | None
    circuit: tuple[int, int] | None
    """Its nodes and arcs, where d4 has a circuit too."""

    def ratio(self, mode: str) -> float | None:
        """The fastest peer's time over mincc's, on the instances that the peer finished.

        Wrong or unfinished answers earn no ratio.
        """
        entry, peer = self.entries.get(mode), self.field.seconds
        if not entry or not entry.heat.sound or not peer:
            return None
        return sum(peer) / sum(entry.heat.seconds[: len(peer)])


def load_target(heat: OwnHeat) -> float:
    return 0.1 + 0.002 * heat.program_megabytes


def mean_ratio(standings: Sequence[Standing], mode: str) -> float | None:
    ratios = [ratio for standing in standings if (ratio := standing.ratio(mode))]
    return geometric_mean(ratios) if ratios and len(ratios) == len(standings) else None


Check = Callable[[Standing, Entry], bool | None]
"""None where the race has nothing to compare with."""


def _faster(factor: float) -> Check:
    def check(standing: Standing, entry: Entry) -> bool | None:
        peer = standing.field.seconds
        own = entry.heat.seconds[: len(peer)]
        return entry.heat.sound and factor * sum(own) < sum(peer) if peer else None

    return check


def _better_at_worst(standing: Standing, entry: Entry) -> bool | None:
    peer = standing.field.seconds
    return entry.heat.sound and max(entry.heat.seconds) < max(peer) if peer else None


def _keeps_up_with_the_pass(standing: Standing, entry: Entry) -> bool | None:
    plain = standing.plain
    return fmean(entry.heat.seconds) <= fmean(plain.seconds) + CALL_SECONDS if plain else None


def _is_compact(standing: Standing, _: Entry) -> bool | None:
    if not standing.plain or not standing.circuit:
        return False if standing.plain else None
    nodes, arcs = standing.circuit
    return nodes <= 2 * standing.plain.nodes and arcs <= 2 * standing.plain.arcs


CHECKS: dict[str, dict[str, Check]] = {
    "default": {
        "every answer is right": lambda _, entry: entry.heat.sound,
        "compiles in 120 s": lambda _, entry: entry.made.seconds <= 120,
        "compiles in 4 GB": lambda _, entry: entry.made.megabytes <= 4096,
        "mean below the fastest peer's": _faster(1),
        "circuit at most twice the size of d4's": _is_compact,
    },
    "learned": {
        "every answer is right": lambda _, entry: entry.heat.sound,
        "learns in 120 s": lambda _, entry: entry.made.seconds <= 120,
        "mean at most half the fastest peer's": _faster(2),
        "worst below that peer's worst": _better_at_worst,
        "mean within 2 µs of the plain pass, or below it": _keeps_up_with_the_pass,
        "loads in 100 ms": lambda _, entry: entry.heat.load_seconds < 0.1,
        "solves in 200 MB": lambda _, entry: entry.heat.megabytes < 200,
    },
    "hard": {
        "every answer is right": lambda _, entry: entry.heat.sound,
        "learns in 120 s": lambda _, entry: entry.made.seconds <= 120,
        "learns in 4 GB": lambda _, entry: entry.made.megabytes <= 4096,
        "mean 3 times below the fastest peer's": _faster(3),
        "mean 10 times below it": _faster(10),
        "worst below that peer's worst": _better_at_worst,
        "loads in 100 ms and 2 ms for each MB": lambda _, entry: (
            entry.heat.load_seconds < load_target(entry.heat)
        ),
    },
}
MEAN_RATIOS = {"default": 15, "learned": 40, "hard": 150}


def targets(standings: Sequence[Standing], mode: str, goal: str) -> Iterator[tuple[str, str]]:
    """Each target of the goal, with its outcome for the mode's programs."""
    for target, check in CHECKS[goal].items():
        outcomes = {
            standing.name: mode in standing.entries and check(standing, standing.entries[mode])
            for standing in standings
        }
        missed = [name for name, outcome in outcomes.items() if outcome is False]
        met = sum(outcome is True for outcome in outcomes.values())
        if missed:
            yield target, f"**missed** on {', '.join(missed)}"
        else:
            yield target, f"met on {met} of {met}" if met else "not measured"
    mean, least = mean_ratio(standings, mode), MEAN_RATIOS[goal]
    verdict = f"{'met' if mean >= least else '**missed**'}: {mean:.1f}" if mean else "not measured"
    yield f"geometric mean of the ratios at least {least}", verdict
