"""Races mincc against its peers, side by side, on a folder of classes.

Each instance is solved once, on one thread, and the whole Python call is timed. Every answer is
checked. The exit code is 1 if mincc fails or answers wrongly anywhere.

Example: python benchmarks/race.py --only scp41 ecos --peers HiGHS clingo-bb
"""

import json
import sys
from argparse import Namespace
from concurrent.futures import ThreadPoolExecutor
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

from figures import ROOT, options, publish
from racing.classes import class_folders
from racing.d4_pass import d4_circuit, plain_pass
from racing.peer_heats import Field, preload, race_peers
from racing.peers import PEERS
from racing.programs import MODES, Entry, Made, circuit_size, make_program, time_program
from racing.report import blocks, headline
from racing.standings import Standing

PAGE = "docs/performance.md"
PLOT = "docs/images/race.svg"


def parse() -> Namespace:
    parser = options(__doc__)
    add = parser.add_argument
    add("--classes", type=Path, help="a folder of classes (default: classes/ in --shared)")
    add("--only", nargs="+", metavar="CLASS", help="race these classes alone")
    add("--peers", nargs="*", choices=PEERS, help="default: all that are installed")
    add("--modes", nargs="*", choices=MODES, default=MODES, help="`mincc compile`, `mincc learn`")
    add("--reuse", nargs="+", choices=["programs", "peers"], default=[], help="from the cache")
    add("--cache", type=Path, default=ROOT / "build/race", help="default: build/race")
    add("--jobs", type=int, default=1, help="programs to make at once; heats always run alone")
    add("--prepare", action="store_true", help="make the programs and circuits, then stop")
    add("--thorough", action="store_true", help="stop a peer only when it can no longer win")
    add("--d4-seconds", type=float, default=10, help="d4's time for a class; 0 leaves d4 out")
    add("--block", help="with --write: fill only this block, with the last mode's table")
    chosen = parser.parse_args()
    if not chosen.classes and not chosen.shared:
        parser.error("give --classes or --shared, or set MINCC_SHARED")
    if chosen.write and "peers" in chosen.reuse:
        parser.error("published ratios must come from one run, so --write cannot reuse peers")
    if chosen.jobs < 1:
        parser.error("--jobs must be 1 or more")
    if chosen.peers is None:
        chosen.peers = [name for name, peer in PEERS.items() if peer.version]
    for name in chosen.peers:
        if not PEERS[name].version:
            parser.error(f"{name} is not installed: pip install '.[peers]'")
    chosen.modes = [mode for mode in MODES if mode in chosen.modes]
    return chosen


def cache_for(folder: Path, root: Path) -> Path:
    """Named for the class's content, so that a changed class never meets old results."""
    digest = sha256()
    for name in "model.wcnf", "instances.txt", "training.txt", "optima.txt":
        if not (folder / name).exists():
            raise SystemExit(f"{folder} has no {name}")
        digest.update((folder / name).read_bytes())
    cache = root / f"{folder.name}-{digest.hexdigest()[:8]}"
    cache.mkdir(parents=True, exist_ok=True)
    return cache


def prepare(folder: Path, chosen: Namespace) -> tuple[dict[str, Made], Path | None]:
    cache, made = cache_for(folder, chosen.cache), {}
    for mode in chosen.modes:
        if figures := make_program(folder, mode, cache, "programs" in chosen.reuse):
            print(f"{folder.name}: {mode} program took {figures.seconds:.1f} s", file=sys.stderr)
            made[mode] = figures
    with_d4 = chosen.d4_seconds > 0 and find_spec("py_d4")
    return made, d4_circuit(folder, cache, chosen.d4_seconds) if with_d4 else None


def race(folder: Path, made: dict[str, Made], circuit: Path | None, chosen: Namespace) -> Standing:
    cache, entries = cache_for(folder, chosen.cache), {}
    for mode, figures in made.items():
        if heat := time_program(folder, mode, cache):
            entries[mode] = Entry(figures, heat)
            if heat.wrong:
                print(f"{folder.name}, {mode}: WRONG on lines {heat.wrong}", file=sys.stderr)
    record = cache / "peers.json"
    if "peers" in chosen.reuse and record.exists():
        field = Field(*json.loads(record.read_text()))
    else:
        field = race_peers(folder, chosen.peers, chosen.thorough)
        if field.winner:
            record.write_text(json.dumps(field))
    plain = plain_pass(folder, circuit) if circuit else None
    size = circuit_size(folder, cache, "programs" in chosen.reuse) if plain else None
    standing = Standing(folder.name, entries, field, plain, size)
    ratios = (f", {mode} {ratio:.1f}x" for mode in entries if (ratio := standing.ratio(mode)))
    print(f"{folder.name}: fastest peer {field.winner}{''.join(ratios)}", file=sys.stderr)
    return standing


def report(standings: list[Standing], chosen: Namespace) -> None:
    from racing.plot import draw  # late: the commands' peak memory would count this process's

    last = chosen.modes[-1]
    whole = chosen.write and not chosen.block
    for name, text in blocks(standings, chosen.modes).items():
        if chosen.block and name == f"race-{last}":
            publish(PAGE, chosen.block, text, chosen.write)
        else:
            publish(PAGE, name, text, whole)
    if whole and last == "learned":
        publish("README.md", "race-headline", headline(standings, last), whole)
    draw(standings, chosen.modes, ROOT / PLOT if whole else chosen.cache / "race.svg")


def main() -> int:
    chosen = parse()
    folders = class_folders(chosen.classes or chosen.shared / "classes", chosen.only)
    with ThreadPoolExecutor(chosen.jobs) as pool:
        prepared = list(pool.map(lambda folder: prepare(folder, chosen), folders))
    if chosen.prepare:
        return any(len(made) < len(chosen.modes) for made, _ in prepared)
    preload(chosen.peers)
    standings = [
        race(folder, *parts, chosen) for folder, parts in zip(folders, prepared, strict=True)
    ]
    if chosen.modes:
        report(standings, chosen)
    return any(
        mode not in standing.entries or standing.entries[mode].heat.wrong
        for standing in standings
        for mode in chosen.modes
    )


if __name__ == "__main__":
    sys.exit(main())
