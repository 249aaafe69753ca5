"""The race's tables, by the name of their block in the manual."""

from collections.abc import Sequence
from math import ceil
from statistics import fmean

from figures import machine, table

from racing.peers import PEERS
from racing.programs import Entry
from racing.standings import Standing, mean_ratio, targets

NOTHING = "-"


def blocks(standings: Sequence[Standing], modes: Sequence[str]) -> dict[str, str]:
    found = {}
    for mode in modes:
        found[f"race-{mode}"] = _times(standings, mode)
        found[f"race-{mode}-costs"] = _costs(standings, mode)
    if len(modes) == 2:
        found["race-learning"] = _learning(standings)
    outcomes = [(mode, *target) for mode in modes for target in targets(standings, mode)]
    return found | {
        "race-circuits": _circuits(standings),
        "race-targets": table(["program", "target", "outcome"], outcomes),
        "race-setting": _setting(standings),
    }


def headline(standings: Sequence[Standing], mode: str) -> str:
    mean = mean_ratio(standings, mode)
    if mean is None:
        return "There is no geometric mean, since some class has no ratio."
    ratio, name = min((standing.ratio(mode) or 0, standing.name) for standing in standings)
    return (
        f"Over {len(standings)} classes, mincc is **{figure(mean)} times** as fast as each "
        f"class's fastest peer (geometric mean). The weakest class is {name}, at {figure(ratio)}."
    )


def figure(number: float | None) -> str:
    if number is None:
        return NOTHING
    return f"{number:,.{0 if number >= 100 else 1 if number >= 10 else 2}f}"


def _mean_and_worst(seconds: Sequence[float]) -> list[str]:
    if not seconds:
        return [NOTHING, NOTHING]
    return [figure(1e6 * fmean(seconds)), figure(1e6 * max(seconds))]


def _engines(entry: Entry) -> str:
    names = {part.get("method") or part["engine"] for part in entry.heat.components}
    return ", ".join(sorted(names)) or "none needed"


def _times(standings: Sequence[Standing], mode: str) -> str:
    rows = []
    for standing in standings:
        entry = standing.entries.get(mode)
        own = _mean_and_worst(entry.heat.seconds if entry else [])
        peer = [standing.field.winner or NOTHING, *_mean_and_worst(standing.field.seconds)]
        ratio = "WRONG" if entry and entry.heat.wrong else figure(standing.ratio(mode))
        plain = _mean_and_worst(standing.plain.seconds if standing.plain else [])[0]
        engines = _engines(entry) if entry else "FAILED"
        rows.append([standing.name, engines, *own, *peer, ratio, plain])
    header = ["class", "engines", "mean µs", "worst µs", "fastest peer", "its mean", "its worst"]
    return f"{table([*header, 'ratio', 'plain pass'], rows)}\n\n{headline(standings, mode)}"


def _costs(standings: Sequence[Standing], mode: str) -> str:
    rows = []
    for standing in standings:
        if mode not in standing.entries:
            continue
        made, heat = standing.entries[mode]
        saved = fmean(standing.field.seconds or [0]) - fmean(heat.seconds)
        never = "never" if standing.field.winner else NOTHING
        pays_off = f"{ceil(made.seconds / saved):,}" if saved > 0 else never
        figures = made.seconds, made.megabytes, 1e3 * heat.load_seconds, heat.megabytes
        rows.append([standing.name, *map(figure, figures), f"{fmean(heat.steps):,.0f}", pays_off])
    verb = "learn" if mode == "learned" else "compile"
    header = ["class", f"{verb} s", f"{verb} MB", "load ms", "solve MB", "mean steps"]
    return table([*header, "instances to pay off"], rows)


def _learning(standings: Sequence[Standing]) -> str:
    """Lists only the classes whose learned program takes other steps than the default one."""
    rows = []
    for standing in standings:
        if len(standing.entries) == 2:
            default, learned = (entry.heat for entry in standing.entries.values())
            kept = [
                sum(part["lemmas"] for part in learned.components),
                sum(part["cost_pairs"] for part in learned.components),
                sum("selector" in part for part in learned.components),
            ]
            if default.steps != learned.steps or any(kept):
                steps = (f"{fmean(heat.steps):,.0f}" for heat in (default, learned))
                rows.append([standing.name, *steps, *kept])
    return table(["class", "mean steps, default", "learned", "lemmas", "pairs", "selectors"], rows)


def _circuits(standings: Sequence[Standing]) -> str:
    rows = []
    for standing in standings:
        if standing.plain:
            own = [f"{count:,}" for count in standing.circuit or ()] or ["FAILED", NOTHING]
            rows.append(
                [standing.name, *own, f"{standing.plain.nodes:,}", f"{standing.plain.arcs:,}"]
            )
    return table(["class", "nodes", "arcs", "d4's nodes", "d4's arcs"], rows)


def _setting(standings: Sequence[Standing]) -> str:
    rows = []
    for name, peer in PEERS.items():
        verdicts = {standing.name: standing.field.verdicts.get(name) for standing in standings}
        if any(verdicts.values()):
            lists = (
                ", ".join(key for key in verdicts if verdicts[key] == verdict) or NOTHING
                for verdict in ("fastest", "wrong", "crashed")
            )
            rows.append([name, f"{peer.package} {peer.version}", *lists])
    header = ["peer", "package", "fastest on", "a wrong answer on", "crashed on"]
    return f"{machine()}\n\n{table(header, rows)}"
