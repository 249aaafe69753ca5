"""The race's tables, by the name of their block in the manual."""

from collections.abc import Sequence
from math import ceil
from statistics import fmean, geometric_mean

from figures import machine, table

from racing.peers import PEERS
from racing.programs import Entry
from racing.standings import Standing, load_target, mean_ratio, targets

NOTHING = "-"


def blocks(standings: Sequence[Standing], modes: Sequence[str]) -> dict[str, str]:
    found = {}
    for mode in modes:
        found[f"race-{mode}"] = _times(standings, mode)
        found[f"race-{mode}-costs"] = _costs(standings, mode)
    if len(modes) == 2:
        found["race-learning"] = _learning(standings)
    outcomes = [(mode, *target) for mode in modes for target in targets(standings, mode, mode)]
    return found | {
        "race-circuits": _circuits(standings),
        "race-targets": table(["program", "target", "outcome"], outcomes),
        "race-setting": _setting(standings),
    }


def hard_blocks(standings: Sequence[Standing], mode: str, name: str) -> dict[str, str]:
    return {
        name: _times(standings, mode),
        f"{name}-costs": _costs(standings, mode),
        f"{name}-targets": table(["target", "outcome"], targets(standings, mode, "hard")),
        f"{name}-setting": _setting(standings),
    }


def headline(standings: Sequence[Standing], mode: str) -> str:
    ratios = {item.name: ratio for item in standings if (ratio := item.ratio(mode))}
    mean = mean_ratio(standings, mode)
    if mean is None:
        lacking = ", ".join(item.name for item in standings if item.name not in ratios)
        rest = f" Over the rest it is {figure(geometric_mean(ratios.values()))}." if ratios else ""
        return f"There is no geometric mean, for want of a ratio on {lacking}.{rest}"
    name = min(ratios, key=ratios.__getitem__)
    seconds = [standing.entries[mode].made.seconds for standing in standings]
    return (
        f"Over {len(standings)} classes, mincc is **{figure(mean)} times** as fast as each "
        f"class's fastest peer (geometric mean). The weakest class is {name}, at "
        f"{figure(ratios[name])}. {'Learning' if mode == 'learned' else 'Compiling'} took "
        f"{figure(fmean(seconds))} s on average, and {figure(max(seconds))} s at most."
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


def _outcome(standing: Standing, mode: str) -> str:
    heat = standing.entries[mode].heat
    if not heat.sound:
        return "WRONG" if heat.wrong else f"{len(heat.unfinished)} UNFINISHED"
    compared, ratio = len(standing.field.seconds), figure(standing.ratio(mode))
    return f"{ratio} (first {compared})" if 0 < compared < len(heat.seconds) else ratio


def _times(standings: Sequence[Standing], mode: str) -> str:
    with_d4 = any(standing.plain for standing in standings)
    rows = []
    for standing in standings:
        entry = standing.entries.get(mode)
        own = _mean_and_worst(entry.heat.seconds if entry else [])
        peer = [standing.field.winner or NOTHING, *_mean_and_worst(standing.field.seconds)]
        ratio = _outcome(standing, mode) if entry else NOTHING
        plain = _mean_and_worst(standing.plain.seconds if standing.plain else [])[:with_d4]
        engines = _engines(entry) if entry else "FAILED"
        rows.append([standing.name, engines, *own, *peer, ratio, *plain])
    header = ["class", "engines", "mean µs", "worst µs", "fastest peer", "its mean", "its worst"]
    header += ["ratio", "plain pass"] if with_d4 else ["ratio"]
    return f"{table(header, rows)}\n\n{headline(standings, mode)}"


def _costs(standings: Sequence[Standing], mode: str) -> str:
    rows = []
    for standing in standings:
        if mode not in standing.entries:
            continue
        made, heat = standing.entries[mode]
        saved = fmean(standing.field.seconds or [0]) - fmean(heat.seconds)
        never = "never" if standing.field.winner else NOTHING
        pays_off = f"{ceil(made.seconds / saved):,}" if saved > 0 else never
        loading = heat.program_megabytes, 1e3 * heat.load_seconds, 1e3 * load_target(heat)
        figures = made.seconds, made.megabytes, *loading, heat.megabytes
        steps = f"{fmean(heat.steps):,.0f}" if heat.steps else NOTHING
        rows.append([standing.name, *map(figure, figures), steps, pays_off])
    verb = "learn" if mode == "learned" else "compile"
    header = ["class", f"{verb} s", f"{verb} MB", "file MB", "load ms", "its target", "solve MB"]
    return table([*header, "mean steps", "instances to pay off"], rows)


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
                steps = (f"{fmean(heat.steps or [0]):,.0f}" for heat in (default, learned))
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
            raced = sum(map(bool, verdicts.values()))
            rows.append([name, f"{peer.package} {peer.version}", raced, *lists])
    header = ["peer", "package", "classes raced", "fastest on", "a wrong answer on", "crashed on"]
    return f"{machine()}\n\n{table(header, rows)}"
